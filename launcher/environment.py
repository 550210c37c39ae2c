"""The private environment: where it lives, and bringing it up to date."""

import contextlib
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from launcher import SetupError, say

CHECKOUT = Path(__file__).resolve().parents[1]
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
# Marks a folder as ours to empty; it is written before anything else.
MARK = "ptptw-environment"
RECEIPTS = "receipts"
INTEL_MAC = """ptptw cannot be set up on a Mac with an Intel processor: numba, its compiler, has no build for one.
If this Mac has Apple's own processor, run this with a Python that is built for it."""


def prepare(extras: tuple[str, ...], *, lowest: bool = False) -> Path:
    """The Python of an environment that holds this checkout and these extras. The lowest versions have their own."""
    folder = Path(f"{choose_folder()}-lowest") if lowest else choose_folder()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    receipts = [folder / RECEIPTS / _fingerprint(extra) for extra in ("", *extras)]

    def complete() -> bool:
        return python.exists() and all(receipt.exists() for receipt in receipts)

    if complete():
        return python
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        raise SetupError(INTEL_MAC)
    _claim(folder)
    with _lock(folder / MARK):
        if complete():
            return python
        # Receipts go first and return last: pip trusts a half-installed package, so an interrupted set-up starts anew.
        earlier = [path for path in (folder / RECEIPTS).glob("*") if receipts[0].exists()]
        shutil.rmtree(folder / RECEIPTS, ignore_errors=True)
        say(f"Setting up ptptw in {folder}. This takes a minute or two, once.")
        if not (earlier and python.exists()):
            _create(folder)
        _install(python, extras, _floors() if lowest else [])
        _install_engine(python)
        (folder / RECEIPTS).mkdir()
        for receipt in (*earlier, *receipts):
            receipt.touch()
    return python


def choose_folder() -> Path:
    """Beside the code, or where that is read-only, in the user's cache or a private temporary folder."""
    if chosen := os.environ.get("PTPTW_ENV"):
        return Path(chosen).absolute()
    if is_writable(CHECKOUT):
        return CHECKOUT / f".venv-{VERSION}"
    name = f"environment-{VERSION}-{hashlib.sha256(os.fsencode(CHECKOUT)).hexdigest()[:12]}"
    cache = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.path.isabs(cache) and is_writable(Path(cache, "ptptw")):
        return Path(cache, "ptptw", name)
    user = os.getuid() if hasattr(os, "getuid") else 0
    spare = Path(tempfile.gettempdir(), f"ptptw-{user}")
    spare.mkdir(mode=0o700, exist_ok=True)
    if os.name != "nt" and (spare.lstat().st_uid != user or spare.lstat().st_mode & 0o022):
        raise SetupError("No folder can be written. Set PTPTW_ENV to a new folder with about 1 GB free.")
    return spare / name


def is_writable(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        # Not TemporaryFile: on Windows it tries name after name in a folder that it may not write to.
        probe = folder / f"{uuid.uuid4().hex}.tmp"
        probe.touch(exist_ok=False)
        probe.unlink()
        return True
    return False


def _settings() -> dict[str, Any]:
    return tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))


def _floors() -> list[str]:
    """Each dependency, pinned to the lowest version that it may have."""
    parts = (each.partition(";") for each in _settings()["project"]["dependencies"])
    return [versions.replace(">=", "==") + mark + condition for versions, mark, condition in parts]


def _fingerprint(extra: str) -> str:
    """Changes when the checkout moves or its requirements do."""
    settings = _settings()
    project = settings["project"]
    wanted = project["optional-dependencies"][extra] if extra else project["dependencies"]
    facts = (CHECKOUT, VERSION, wanted, project["scripts"], project["gui-scripts"], settings["tool"]["hatch"])
    return f"{extra or 'base'}-{hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]}"


def _claim(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()) and not (folder / MARK).exists():
        raise SetupError(f"{folder} holds other files. Set PTPTW_ENV to a new or empty folder.")
    (folder / MARK).touch()


@contextlib.contextmanager
def _lock(path: Path) -> Iterator[None]:
    """Keeps a second launch waiting. The system lifts the lock when its holder dies."""
    with path.open("a") as file:
        if not _try_lock(file.fileno()):
            say("Waiting for another set-up to finish.")
            while not _try_lock(file.fileno()):
                time.sleep(0.5)
        yield


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _create(folder: Path) -> None:
    for old in folder.iterdir():
        if old.is_dir() and not old.is_symlink():
            shutil.rmtree(old)
        elif old.name != MARK:
            old.unlink()
    command = [sys.executable, "-m", "venv", str(folder)]
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        raise SetupError("Python could not create an environment; the cause is shown above.")


def _install(python: Path, extras: tuple[str, ...], pins: list[str]) -> None:
    target = f".[{','.join(extras)}]" if extras else "."
    options = ["--quiet", "--disable-pip-version-check", *pins, "--editable", target]
    command = [str(python), "-m", "pip", "install", *options]
    if subprocess.run(command, cwd=CHECKOUT, env=clean_variables(), stdout=sys.stderr, check=False).returncode:
        raise SetupError("The packages could not be installed. Check the network and the free disk space, then retry.")


def _install_engine(python: Path) -> None:
    """The routing engine has no build for some machines, and everything else works without it."""
    command = [str(python), "-P", "-m", "ptptw", "areas", "--install-engine"]
    if subprocess.run(command, env=clean_variables(), capture_output=True, check=False).returncode:
        say("The routing engine could not be fetched, so times are as the crow flies. To try again:")
        say("    python3 run.py areas --install-engine")


def clean_variables() -> dict[str, str]:
    """The process's variables, less those that would let other packages into the environment."""
    return {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME", "PIP_USER")}
