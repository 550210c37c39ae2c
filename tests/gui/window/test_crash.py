import importlib
import inspect
import pkgutil
import subprocess
import sys

from PySide6.QtCore import QObject

import ptptw
import ptptw_gui
from ptptw_gui.widgets.preferences import autosave_folder

# The real application, in which a key press runs into a fault that C code raises.
FAULT_IN_AN_EVENT_HANDLER = """
import os, sys
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication
from ptptw_gui import app
from ptptw_gui.app.main_window import MainWindow

def look():
    if dialog := QApplication.activeModalWidget():
        print(dialog.advice.text(), dialog.details.toPlainText(), flush=True)
        os._exit(0)

def start(window, path, solve):
    window.files.open(path)
    window.document.delete_stops(["park"])
    window.workspace.itinerary._drag = "no gesture"
    escape = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Escape, Qt.KeyboardModifier.NoModifier)
    QCoreApplication.postEvent(window.workspace.itinerary, escape)
    QTimer(window, timeout=look).start(10)

MainWindow.start = start
app.main(sys.argv[1:])
"""


def test_a_fault_in_an_event_handler_autosaves_and_shows_the_dialog(day_file):
    command = [sys.executable, "-c", FAULT_IN_AN_EVENT_HANDLER, day_file]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert "Your work is safe" in shown
    assert "AttributeError" in shown
    (copy,) = autosave_folder().glob("*.json")
    assert "park" not in ptptw.read(copy).place_numbers


def test_every_override_of_a_qt_method_is_guarded():
    overrides = {}
    for found in pkgutil.walk_packages(ptptw_gui.__path__, "ptptw_gui."):
        members = {} if found.name.endswith("__main__") else vars(importlib.import_module(found.name))
        for kind in members.values():
            if inspect.isclass(kind) and issubclass(kind, QObject) and kind.__module__ == found.name:
                qt_base = next(base for base in kind.__mro__ if base.__module__.startswith("PySide6."))
                for name, method in vars(kind).items():
                    if inspect.isfunction(method) and not name.startswith("_") and hasattr(qt_base, name):
                        overrides[f"{kind.__name__}.{name}"] = hasattr(method, "__wrapped__")
    assert "MainWindow.closeEvent" in overrides
    assert {name for name, guarded in overrides.items() if not guarded} == set()
