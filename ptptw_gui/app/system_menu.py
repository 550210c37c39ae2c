"""Adds ptptw to the user's own menu of applications, and removes it."""

import contextlib
import ctypes
import os
import plistlib
import re
import shlex
import sys
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QBuffer, QSize, QStandardPaths
from PySide6.QtGui import QImageReader, QImageWriter

import ptptw
from ptptw_gui.widgets.theme import NAME, resource

PURPOSE = "Plan which stops to visit, in what order, and for how long"
ARGUMENTS = ("-P", "-m", "ptptw_gui")


def add() -> Path:
    """Returns the entry. It starts the Python that runs now."""
    files = _files()
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        _add_shortcut(*files)
    elif sys.platform == "darwin":
        _add_bundle(*files)
    else:
        _add_desktop_entry(*files)
    return entry()


def remove() -> bool:
    """Returns whether there was an entry."""
    found = entry().exists()
    for file in _files():
        file.unlink(missing_ok=True)
        for folder in file.parents:
            if folder.is_relative_to(entry()):
                with contextlib.suppress(OSError):  # it still holds another file
                    folder.rmdir()
    return found


def entry() -> Path:
    if sys.platform == "win32":
        programs = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
        return Path(programs, f"{NAME}.lnk")
    if sys.platform == "darwin":
        return Path.home() / "Applications" / f"{NAME}.app"
    return platformdirs.user_data_path() / "applications" / f"{NAME}.desktop"


def _files() -> tuple[Path, ...]:
    if sys.platform == "darwin":
        return tuple(entry() / "Contents" / name for name in ("Info.plist", f"Resources/{NAME}.icns", f"MacOS/{NAME}"))
    icon = "icon.ico" if sys.platform == "win32" else "icon.svg"
    return entry(), platformdirs.user_data_path(NAME, appauthor=False) / icon


def _add_desktop_entry(file: Path, icon: Path) -> None:
    """By freedesktop.org's Desktop Entry Specification, which quotes an argument and then escapes the whole value."""
    program = re.sub(r'["`$\\]', r"\\\g<0>", sys.executable).replace("%", "%%")
    values = {
        "Type": "Application",
        "Name": NAME,
        "GenericName": "Route planner",
        "Comment": PURPOSE,
        "Exec": f'"{program}" {" ".join(ARGUMENTS)} %f',
        "Icon": str(icon),
        "Categories": "Utility;Maps;",
        "StartupWMClass": NAME,
    }
    lines = [f"{key}={value}".replace("\\", "\\\\").replace("\n", "\\n") for key, value in values.items()]
    ptptw.write_bytes(icon, resource("icon.svg").read_bytes())
    ptptw.write_bytes(file, os.fsencode("\n".join(["[Desktop Entry]", *lines, ""])))


def _add_bundle(facts: Path, icon: Path, script: Path) -> None:
    ptptw.write_bytes(icon, _icon_as(b"icns"))
    ptptw.write_bytes(script, os.fsencode(f"#!/bin/sh\nexec {shlex.join([sys.executable, *ARGUMENTS])}\n"))
    script.chmod(0o755)
    names = {f"CFBundle{key}": NAME for key in ("Name", "Identifier", "Executable", "IconFile")}
    ptptw.write_bytes(facts, plistlib.dumps({**names, "CFBundlePackageType": "APPL"}))


def _add_shortcut(file: Path, icon: Path) -> None:
    """Through the shell's IShellLinkW and IPersistFile. The numbers are their methods' places in shobjidl.h."""
    if sys.platform == "win32":
        ptptw.write_bytes(icon, _icon_as(b"ico"))
        shell_link, link_interface, file_interface = (
            uuid.UUID(f"{number:08x}-0000-0000-c000-000000000046").bytes_le for number in (0x21401, 0x214F9, 0x10B)
        )
        link, saver = ctypes.c_void_p(), ctypes.c_void_p()
        ctypes.windll.ole32.CoInitialize(None)
        ctypes.oledll.ole32.CoCreateInstance(shell_link, None, 1, link_interface, ctypes.byref(link))
        calls: Sequence[tuple[ctypes.c_void_p, int, tuple[Any, ...]]] = (
            (link, 20, (str(Path(sys.executable).with_name("pythonw.exe")),)),  # SetPath; that Python has no console
            (link, 11, (" ".join(ARGUMENTS),)),  # SetArguments
            (link, 9, (str(Path.home()),)),  # SetWorkingDirectory
            (link, 7, (PURPOSE,)),  # SetDescription
            (link, 17, (str(icon), 0)),  # SetIconLocation
            (link, 0, (file_interface, ctypes.byref(saver))),  # QueryInterface
            (saver, 6, (str(file), 1)),  # Save
            (saver, 2, ()),  # Release
            (link, 2, ()),
        )
        for target, place, arguments in calls:
            method = ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * len(arguments))(place, "shortcut")
            method(target, *arguments)


def _icon_as(kind: bytes) -> bytes:
    reader = QImageReader(str(resource("icon.svg")))
    reader.setScaledSize(QSize(256, 256))
    buffer = QBuffer()
    writer = QImageWriter(buffer, kind)
    if not writer.write(reader.read()):
        raise OSError(f"the icon could not be made: {writer.errorString()}")
    return bytes(buffer.data().data())
