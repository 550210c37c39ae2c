"""Sends a picture to a file or to the clipboard. Pictures are always light, since they end up on white pages."""

from collections.abc import Callable, Collection
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize
from PySide6.QtGui import QGuiApplication

import ptptw
from ptptw import InputError, Plan
from ptptw.formats.writers.export import Export
from ptptw_gui.document import Document
from ptptw_gui.tasks.exporting import itinerary_text as itinerary
from ptptw_gui.tasks.exporting import pictures
from ptptw_gui.tasks.exporting.report_dialog import ReportDialog
from ptptw_gui.views.map import MapView
from ptptw_gui.widgets.theme import LIGHT

EXTENSIONS = dict.fromkeys(("map", "timeline", "plot"), (".png", ".svg")) | {"report": (".pdf",)}
PLOT_SIZE = QSize(800, 420)


def save_picture(subject: str, path: str | Path, view: MapView) -> None:
    """Write the "map" or "timeline" atomically, in the format that the extension names."""
    _save(subject, path, _picture(subject, view))


def save_progress(path: Path, document: Document, by_iterations: bool) -> None:
    from ptptw_gui.views.plots import TracePlot

    plot = TracePlot(document)
    plot.by_iterations = by_iterations
    plot.prepare_for_print(PLOT_SIZE, LIGHT)
    try:
        _save("plot", path, pictures.Picture(plot.width(), plot.height(), plot.print_on))
    finally:
        plot.hide()
        plot.deleteLater()


def _save(subject: str, path: str | Path, picture: pictures.Picture) -> None:
    is_svg = _extension(subject, path) == ".svg"
    ptptw.write_bytes(path, pictures.to_svg(picture, subject.capitalize()) if is_svg else pictures.to_png(picture))


def save_report(path: Path, view: MapView, only: Collection[str] | None, then: Callable[[], object]) -> None:
    """With progress and a way to cancel, so the file may be written only after this returns."""
    _extension("report", path)
    dialog = ReportDialog(view.window(), Export(_plan(view), only=only), view, path)
    dialog.accepted.connect(then)
    dialog.begin()


def copy_picture(subject: str, view: MapView) -> None:
    """Copy the "map", "timeline" or "itinerary"."""
    if subject == "itinerary":
        plan, shown, content = _plan(view), view.document.shown_tours, QMimeData()
        content.setText(itinerary.as_text(plan, shown))
        content.setHtml(itinerary.as_html(plan, shown))
        QGuiApplication.clipboard().setMimeData(content)
    else:
        QGuiApplication.clipboard().setImage(pictures.to_image(_picture(subject, view)))


def _extension(subject: str, path: str | Path) -> str:
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS[subject]:
        raise InputError(f"the {subject} can be saved as {' or '.join(EXTENSIONS[subject])}", file=str(path))
    return extension


def _plan(view: MapView) -> Plan:
    if view.document.plan is None:
        raise InputError("there is no plan to export yet")
    return view.document.plan


def _picture(subject: str, view: MapView) -> pictures.Picture:
    if subject == "map":
        return pictures.map_picture(view, LIGHT)
    return pictures.timeline_picture(pictures.chart_of(_plan(view), view.document.shown_tours), LIGHT)
