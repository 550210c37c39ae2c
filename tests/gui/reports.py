import time

from PySide6.QtWidgets import QApplication

from ptptw_gui.tasks.exporting.picture_output import save_report


def save_pdf(path, view, only=None):
    """As the window does, and waits for the file."""
    written, deadline = [], time.monotonic() + 120
    save_report(path, view, only, lambda: written.append(path))
    while not written:
        assert time.monotonic() < deadline
        QApplication.processEvents()
