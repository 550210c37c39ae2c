import shutil

import pytest

from tests.cli.conftest import cli
from tests.releases.samples import RELEASES

__all__ = ["cli"]


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def saved(release, tmp_path, monkeypatch):
    """Works in a copy of the release's files."""
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path
