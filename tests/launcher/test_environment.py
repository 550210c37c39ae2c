import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from launcher import SetupError, commands, environment
from ptptw.cli.app import COMMANDS

RUN = environment.CHECKOUT / "run.py"
ENGINE = "--install-engine"


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """A checkout in which venv and pip only note that they ran."""
    done = []

    def run(command, **options):
        done.append("venv" if "venv" in command else command[-1])
        for name in ("bin/python", "Scripts/python.exe") if "venv" in command else ():
            python = Path(command[-1], name)
            python.parent.mkdir()
            python.touch()
        return subprocess.CompletedProcess(command, 0)

    shutil.copy(environment.CHECKOUT / "pyproject.toml", tmp_path)
    monkeypatch.setattr(environment, "CHECKOUT", tmp_path)
    monkeypatch.setattr(environment.subprocess, "run", run)
    monkeypatch.delenv("PTPTW_ENV", raising=False)
    return done


def test_set_up_happens_once_and_again_when_the_requirements_change(steps, tmp_path):
    for extras in ((), (), ("test",), (), ("lint",), ("test",)):
        environment.prepare(extras)
    assert steps == ["venv", ".", ENGINE, ".[test]", ENGINE, ".[lint]", ENGINE]
    settings = tmp_path / "pyproject.toml"
    settings.write_text(settings.read_text().replace('"tzdata"', '"tzdata>=1"'))
    environment.prepare(())
    assert steps[7:] == ["venv", ".", ENGINE]


def test_the_lowest_versions_are_pinned_in_an_environment_of_their_own(steps, monkeypatch):
    usual, pinned = environment.prepare(()), []
    monkeypatch.setattr(environment, "_install", lambda python, extras, pins: pinned.extend(pins))
    assert environment.prepare((), lowest=True) != usual
    assert "defusedxml==0.7.1" in pinned
    assert any(pin.startswith("pyvalhalla==") and "python_version >= " in pin for pin in pinned)


def test_an_interrupted_set_up_starts_anew(steps, monkeypatch):
    def interrupt(python, extras, pins):
        (python.parent / "half-written").touch()
        raise KeyboardInterrupt

    environment.prepare(())
    with monkeypatch.context() as patch:
        patch.setattr(environment, "_install", interrupt)
        assert commands.main(["lint"], "") == 130
    assert not (environment.prepare(()).parent / "half-written").exists()
    assert steps == ["venv", ".", ENGINE] * 2


def test_an_intel_mac_is_told_the_true_cause(steps, monkeypatch):
    monkeypatch.setattr(environment, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(environment.platform, "machine", lambda: "x86_64")
    with pytest.raises(SetupError, match="numba"):
        environment.prepare(())
    assert steps == []


def test_two_launches_share_one_set_up(steps):
    with ThreadPoolExecutor(2) as pool:
        assert len(set(pool.map(environment.prepare, [(), ()]))) == 1
    assert steps == ["venv", ".", ENGINE]


def test_the_set_up_stands_without_the_routing_engine(steps, monkeypatch, capsys):
    run = subprocess.run

    def offline(command, **options):
        return subprocess.CompletedProcess(command, 2) if ENGINE in command else run(command, **options)

    monkeypatch.setattr(environment.subprocess, "run", offline)
    assert environment.prepare(()) == environment.prepare(())
    assert steps == ["venv", "."]
    assert f"run.py areas {ENGINE}" in capsys.readouterr().err


def test_a_folder_of_the_users_is_never_emptied(steps, tmp_path, monkeypatch):
    monkeypatch.setenv("PTPTW_ENV", str(tmp_path))
    with pytest.raises(SetupError, match="holds other files"):
        environment.prepare(())
    assert (tmp_path / "pyproject.toml").exists()


@pytest.mark.skipif(os.name != "posix", reason="uses XDG_CACHE_HOME")
def test_a_read_only_checkout_and_home(steps, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(environment, "is_writable", lambda folder: folder != tmp_path)
    assert environment.choose_folder().parent == tmp_path / "home/ptptw"
    monkeypatch.setattr(environment, "is_writable", lambda folder: False)
    assert environment.choose_folder().parent == tmp_path / f"ptptw-{os.getuid()}"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_nothing_is_set_up(tmp_path):
    variables = {"PTPTW_ENV": str(tmp_path / "env")}
    done = subprocess.run([sys.executable, RUN], env=variables, capture_output=True, text=True)
    assert done.returncode == 1
    assert "ptptw solve" in done.stderr
    assert not (tmp_path / "env").exists()


def test_every_command_is_passed_on():
    assert set(commands.COMMANDS) == {command.__name__ for command in COMMANDS}
