from typing import NamedTuple

import pytest

import ptptw
from ptptw.cli.app import run
from tests.cli.samples import TWO_STOPS


class Done(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in a folder that holds two.json."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    ptptw.write(TWO_STOPS, "two.json")

    def call(line, *more):
        with pytest.raises(SystemExit) as ending:
            run([*line.split(), *map(str, more)])
        return Done(ending.value.code, *capsys.readouterr())

    return call
