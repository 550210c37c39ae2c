import re
import sys
from pathlib import Path

import PySide6
import pytest

from launcher import SetupError, system

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")
LIBRARIES = (system.Library("libc.so.6", "libc6", "glibc"), system.Library("libabsent.so.0", "libabsent0", "absent"))


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Puts a stand-in, which logs its arguments, on an otherwise empty PATH."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def add(name, exit_code=0):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "$*" >> "{tmp_path}/log"\nexit {exit_code}\n')
        (tmp_path / name).chmod(0o755)

    return add


def test_root_installs_just_what_is_missing(program, tmp_path, monkeypatch):
    program("apt-get")
    monkeypatch.setattr("os.geteuid", lambda: 0)
    system.ensure_libraries(LIBRARIES[:1])
    with pytest.raises(SetupError, match="still cannot be loaded: libabsent"):
        system.ensure_libraries(LIBRARIES)
    assert (tmp_path / "log").read_text() == "update\ninstall -y --no-install-recommends libabsent0\n"


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y --no-install-recommends libabsent0"),
        ("dnf", "sudo dnf install -y 'libabsent.so.0()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm absent"),
        ("unknown", "libabsent.so.0"),
    ],
)
def test_others_are_given_the_exact_command(program, monkeypatch, manager, command):
    program(manager)
    program("sudo", exit_code=1)
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    with pytest.raises(SetupError, match=re.escape(command)):
        system.ensure_libraries(LIBRARIES)


def test_the_list_covers_what_qt_links_to_for_x11():
    qt = Path(PySide6.__file__).parent / "Qt"
    binaries = (qt / "lib/libQt6XcbQpa.so.6").read_bytes() + (qt / "lib/libQt6Gui.so.6").read_bytes()
    linked = {
        name.decode() for name in re.findall(rb"\0(lib(?:xcb-|xkb|X11|EGL|GL\.|font)[\w.-]*so\.\d)(?=\0)", binaries)
    }
    assert "libxcb-cursor.so.0" in linked
    assert linked <= {library.file for library in system.needed_libraries("xcb")}
