"""What Qt and Python need from a Linux system, and installing it where that is allowed."""

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from typing import NamedTuple

from launcher import SetupError, say


class Library(NamedTuple):
    """A shared library, and its package for each package manager. dnf and zypper install by `file`."""

    file: str
    apt: str
    pacman: str


BASIC = (
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libgssapi_krb5.so.2", "libgssapi-krb5-2", "krb5"),
    Library("libbrotlidec.so.1", "libbrotli1", "brotli"),
)
X11 = (
    Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Library("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
)
WAYLAND = (
    Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
    Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
)
INSTALL = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "zypper": ["--non-interactive", "install"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def needed_libraries(platform: str) -> tuple[Library, ...]:
    """What Qt loads for a value of QT_QPA_PLATFORM; an empty one leaves the choice to Qt."""
    if sys.platform != "linux":
        return ()
    x11 = "xcb" in platform or (not platform and os.environ.get("DISPLAY"))
    wayland = "wayland" in platform or (not platform and os.environ.get("WAYLAND_DISPLAY"))
    return (*BASIC, *(X11 if x11 else ()), *(WAYLAND if wayland else ()))


def ensure_libraries(libraries: tuple[Library, ...]) -> None:
    missing = [library for library in libraries if not _loads(library.file)]
    if not missing:
        return
    problem = f"The window needs system libraries that are missing: {', '.join(library.file for library in missing)}."
    manager = next(filter(shutil.which, INSTALL), None)
    if manager is None:
        raise SetupError(f"{problem}\nInstall them with your system's package manager, then run this again.")
    names = {"apt-get": [library.apt for library in missing], "pacman": [library.pacman for library in missing]}
    _install(manager, names.get(manager, [f"{library.file}()(64bit)" for library in missing]), problem)
    if broken := [library.file for library in missing if not _loads(library.file)]:
        raise SetupError(f"These libraries were installed and still cannot be loaded: {', '.join(broken)}.")


def ensure_venv_module() -> None:
    """Debian and Ubuntu ship Python without the part that puts pip into an environment."""
    if importlib.util.find_spec("ensurepip") is None and shutil.which("apt-get"):
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        _install("apt-get", [package], "This Python cannot create environments yet.")


def _loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def _install(manager: str, packages: list[str], problem: str) -> None:
    is_root = sys.platform != "win32" and os.geteuid() == 0
    steps = [[manager, *INSTALL[manager], *dict.fromkeys(packages)]]
    if manager == "apt-get":
        steps.insert(0, [manager, "update"])
    by_hand = " && ".join(shlex.join(step if is_root else ["sudo", *step]) for step in steps)
    if is_root or shutil.which("sudo"):
        say(f"{problem}\nRunning: {by_hand}")
        # Away from a terminal nobody can type a password, so sudo must not wait for one.
        prefix = [] if is_root else ["sudo"] if sys.stdin and sys.stdin.isatty() else ["sudo", "-n"]
        variables = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        # One dead source fails `apt-get update` and yet spoils nothing, so only the last step counts.
        for step in steps:
            done = subprocess.run([*prefix, *step], env=variables, stdout=subprocess.DEVNULL, check=False)
        if done.returncode == 0:
            return
    raise SetupError(f"{problem}\nRun this command, then try again:\n    {by_hand}")
