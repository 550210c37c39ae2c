import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, which holds `data/` and `cases/`."""
    folder = os.environ.get("PTPTW_DATA")
    if not folder:
        pytest.skip("PTPTW_DATA does not name a folder of public benchmark files")
    return Path(folder)
