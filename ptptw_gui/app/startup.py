"""The `ptptw-gui` command."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

NO_DISPLAY = (
    "ptptw-gui: there is no display to open a window on (DISPLAY, WAYLAND_DISPLAY and QT_QPA_PLATFORM are unset).\n"
    "To plan without a window, run: ptptw solve FILE"
)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="ptptw-gui", description="Plan a tour in a window.")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a scenario, a table or a benchmark file")
    parser.add_argument("--solve", action="store_true", help="start the search at once")
    menu = parser.add_mutually_exclusive_group()
    menu.add_argument("--add-to-menu", action="store_true", help="add ptptw to the system's menu, and end")
    menu.add_argument("--remove-from-menu", action="store_true", help="remove it from there, and end")
    options = parser.parse_args(arguments)
    if options.add_to_menu or options.remove_from_menu:
        return _change_menu(options.add_to_menu)
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        print(NO_DISPLAY, file=sys.stderr)
        return 2
    return _run(options.file, options.solve)


def _change_menu(wanted: bool) -> int:
    import ptptw
    from ptptw_gui.app import system_menu

    try:
        if wanted:
            print(f"ptptw is in the system's menu: {system_menu.add()}")
        else:
            print("ptptw is removed from the system's menu." if system_menu.remove() else "ptptw was not in the menu.")
    except (OSError, ptptw.InputError) as error:
        print(f"ptptw-gui: the menu could not be changed: {error}", file=sys.stderr)
        return 2
    return 0


def _run(path: Path | None, solve: bool) -> int:
    # Imported here, so that --help needs no Qt.
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from ptptw_gui.app import system_menu
    from ptptw_gui.app.crash import CrashGuard
    from ptptw_gui.app.main_window import MainWindow
    from ptptw_gui.app.style import dress
    from ptptw_gui.widgets.theme import NAME

    app = QApplication([NAME])
    app.setApplicationName(NAME)
    if system_menu.entry().exists():
        app.setDesktopFileName(NAME)  # by which Wayland finds the icon
    window = MainWindow()
    dress(app)  # afterwards, or each widget would be styled again whenever it joins another
    sys.excepthook = CrashGuard(window, window.autosave.save).handle
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: QTimer.singleShot(0, window, window.close_keeping_autosave))
    window.first_drawn.connect(lambda: window.start(path, solve=solve))
    window.show()
    return app.exec()
