"""An area's streets, water and parks, drawn quietly under the tour."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPolygonF
from shiboken6 import VoidPtr

from ptptw import InputError
from ptptw_gui.views.map.viewport import Points, Viewport
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.errand import Job
from ptptw_gui.widgets.theme import Colors

if TYPE_CHECKING:
    from ptptw import Area, Shape

OVERHANG = 320  # pixels drawn beyond each side, to pan into
# A line's colour, its width in metres, and its least and most in pixels.
_LINES = {
    "stream": ("water", 6, 1.0, 5),
    "rail": ("road", 1.5, 0.7, 1.5),
    "path": ("street", 1.5, 0.7, 2.5),
    "street": ("street", 7, 0.8, 13),
    "road": ("road", 10, 1.2, 16),
    "highway": ("road", 16, 1.8, 20),
}
_NAMES_FROM_METRES, _MOST_NAMES = 1.6, 70  # a pixel; from further off, the stops' names need the room


def paint_backdrop(
    painter: QPainter, viewport: Viewport, area: "Area", colors: Colors, give_way: Callable[[], object] = lambda: None
) -> None:
    """As lines and surfaces, which stay sharp on a page. `give_way` is called before each of them."""
    metres = 1000 * viewport.projection.distance_per_unit(viewport.centre[1]) / viewport.scale
    sheet = np.clip(viewport.pixels_to_sheet(np.outer((0, 1), viewport.size + 18) - 9), 0, 1 - 1e-12)
    (west, north), (east, south) = viewport.projection.to_places(sheet).tolist()
    try:
        shapes = area.backdrop((west, south, east, north), metres)
    except InputError:  # deleted meanwhile
        return
    with ink.saved(painter):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for layer, group in groupby(shapes, key=lambda shape: shape.layer):
            _paint_layer(painter, viewport, layer, list(group), colors, metres, give_way)
        if metres < _NAMES_FROM_METRES:
            _paint_names(painter, viewport, shapes, colors)


def _paint_layer(
    painter: QPainter,
    viewport: Viewport,
    layer: str,
    shapes: list["Shape"],
    colors: Colors,
    metres: float,
    give_way: Callable[[], object],
) -> None:
    lines = [line for shape in shapes for line in shape.lines]
    points, starts = _polygon(viewport.to_pixels(np.concatenate(lines))), np.cumsum([0, *map(len, lines)]).tolist()
    parts = (QPolygonF(points.mid(start, len(line))) for start, line in zip(starts, lines, strict=False))
    if layer in _LINES:
        role, width, least, most = _LINES[layer]
        painter.setPen(ink.pen(getattr(colors, role), min(most, max(least, width / metres))))
        for part in parts:
            give_way()
            painter.drawPolyline(part)
        return
    for shape in shapes:
        give_way()
        path = QPainterPath()
        for _ in shape.lines:
            path.addPolygon(next(parts))
        painter.fillPath(path, QColor(getattr(colors, layer)))


def _polygon(pixels: Points) -> QPolygonF:
    """Filled in one copy, since a QPointF for each of a town's points would take seconds."""
    polygon = QPolygonF()
    polygon.resize(len(pixels))
    if len(pixels):
        np.frombuffer(VoidPtr(polygon.data(), pixels.size * 8, True), np.float64)[:] = pixels.ravel()  # type: ignore
    return polygon


def _paint_names(painter: QPainter, viewport: Viewport, shapes: list["Shape"], colors: Colors) -> None:
    """Each street once, on a straight piece that is long enough."""
    painter.setFont(ink.font(10))
    painter.setPen(QColor(colors.faint))
    metrics, written, taken = QFontMetricsF(painter.font()), set[str](), list[QRectF]()
    for shape in reversed(shapes):
        if (
            shape.layer not in ("street", "road")
            or not shape.name
            or shape.name in written
            or len(written) >= _MOST_NAMES
        ):
            continue
        line = viewport.to_pixels(shape.lines[0]) @ (1, 1j)
        chord, name = line[-1] - line[0], ink.CONTROLS.sub(" ", shape.name[:60])
        middle, width = (line[0] + line[-1]) / 2, metrics.horizontalAdvance(name)
        if abs(chord) < width / 2 or np.abs(((line - middle) / chord).imag).max() * abs(chord) > 5:
            continue
        reach = chord / abs(chord) * width / 2
        box = QRectF(
            QPointF(middle.real - abs(reach.real) - 6, middle.imag - abs(reach.imag) - 6),
            QPointF(middle.real + abs(reach.real) + 6, middle.imag + abs(reach.imag) + 6),
        )
        if viewport.shows(np.array([middle.real, middle.imag])) and not any(box.intersects(other) for other in taken):
            written.add(shape.name)
            taken.append(box)
            with ink.saved(painter):
                painter.translate(middle.real, middle.imag)
                painter.rotate((math.degrees(np.angle(chord)) + 90) % 180 - 90)
                painter.drawText(QPointF(-width / 2, metrics.capHeight() / 2), name)


class Backdrop(QObject):
    """For the screen: a picture drawn on another thread, which is shifted and scaled until the next one is ready."""

    changed = Signal()

    def __init__(self, parent: QObject):
        super().__init__(parent)
        self.job = Job(self)
        self.job.done.connect(self._take)
        self._drawn: tuple[tuple[Area, Colors, float], Viewport, QImage] | None = None
        self._between_frames = threading.Event()
        self._between_frames.set()

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        """Qt holds the interpreter's lock while it draws, so the other thread would take half of a frame's time."""
        self._between_frames.clear()
        try:
            yield
        finally:
            self._between_frames.set()

    def paint(self, painter: QPainter, viewport: Viewport, area: "Area", colors: Colors) -> None:
        look, fresh = (area, colors, painter.device().devicePixelRatioF()), False
        if self._drawn and self._drawn[0][:2] == look[:2]:
            drawn_look, view, image = self._drawn
            near, far = viewport.sheet_to_pixels(view.pixels_to_sheet(np.outer((0, 1), view.size)))
            same_scale = view.scale == viewport.scale
            fresh = same_scale and drawn_look == look and max(*near, *(viewport.size - far)) < -OVERHANG / 2
            if same_scale:
                painter.drawImage(QPointF(*near.round()), image)
            elif viewport.scale < 64 * view.scale:
                painter.drawImage(QRectF(*near, *(far - near)), image)
        if not fresh and not self.job.running:
            wide = replace(viewport, width=viewport.width + 2 * OVERHANG, height=viewport.height + 2 * OVERHANG)
            give_way = self._between_frames.wait
            self.job.start(lambda errand: (look, wide, _picture(wide, *look, give_way)))

    def release(self) -> None:
        self.job.finish()
        self._drawn = None

    def _take(self, drawn: "tuple[tuple[Area, Colors, float], Viewport, QImage]") -> None:
        self._drawn = drawn
        self.changed.emit()


def _picture(viewport: Viewport, area: "Area", colors: Colors, ratio: float, give_way: Callable[[], object]) -> QImage:
    image = QImage(math.ceil(viewport.width * ratio), math.ceil(viewport.height * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(colors.surface))
    with QPainter(image) as painter:
        give_way()
        paint_backdrop(painter, viewport, area, colors, give_way)
    return image
