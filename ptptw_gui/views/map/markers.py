"""The symbols for places. A stop's kind shows in its shape, so that colour is never the only sign."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF

from ptptw_gui.widgets import ink
from ptptw_gui.widgets.theme import Colors

Kind = Literal["optional", "mandatory", "locked", "excluded", "start", "end"]
DIAMOND = 1.3  # how far its corners reach, in radii
HOUSE = ((0, -6), (6.5, 0), (4.5, 0), (4.5, 5), (1.3, 5), (1.3, 1.3), (-1.3, 1.3), (-1.3, 5), (-4.5, 5), (-4.5, 0))
FLAG = ((-4.5, 6), (-4.5, -5.5), (5.5, -5.5), (3, -2.2), (5.5, 1), (-3, 1), (-3, 6))


class Marker(NamedTuple):
    kind: Kind
    radius: float
    visited: bool = False
    number: int | None = None
    tour: int = 0
    letter: str = ""
    booked: bool = False

    @property
    def reach(self) -> float:
        return self.radius * (DIAMOND if self.kind == "mandatory" else 1)


def polygon(points: Iterable[tuple[float, float]]) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points])


def outline(kind: Kind, radius: float) -> QPainterPath:
    path = QPainterPath()
    if kind == "mandatory":
        reach = radius * DIAMOND
        path.addPolygon(polygon([(0, -reach), (reach, 0), (0, reach), (-reach, 0)]))
        path.closeSubpath()
    elif kind in ("locked", "start", "end"):
        path.addRoundedRect(QRectF(-radius, -radius, 2 * radius, 2 * radius), radius / 3, radius / 3)
    else:
        path.addEllipse(QPointF(), radius, radius)
    return path


def paint_marker(painter: QPainter, marker: Marker, colors: Colors) -> None:
    """Draw it round the painter's origin."""
    kind, radius = marker.kind, marker.radius
    if kind == "excluded" and not marker.visited:
        arm = max(radius * 0.8, 2.5)
        for pen in (ink.pen(colors.surface, 4), ink.pen(colors.muted, 1.6)):
            painter.setPen(pen)
            painter.drawLines([QLineF(-arm, -arm, arm, arm), QLineF(-arm, arm, arm, -arm)])
        return
    shape = outline(kind, radius)
    painter.strokePath(shape, ink.pen(colors.surface, 3 if radius > 4 else 1.5 if radius > 3 else 0.5))
    if kind in ("start", "end"):
        painter.fillPath(shape, QColor(colors.text))
        painter.setPen(ink.NO_PEN)
        painter.setBrush(QColor(colors.surface))
        glyph = (*HOUSE, (-6.5, 0)) if kind == "start" else FLAG
        painter.drawPolygon(polygon((x * radius / 10, y * radius / 10) for x, y in glyph))
    elif marker.visited:
        painter.fillPath(shape, QColor(colors.tour(marker.tour)))
    else:
        painter.fillPath(shape, ink.faded(colors.faint, 0.45))
        edge = ink.pen(colors.text, 1.4) if kind == "mandatory" else ink.pen(colors.faint, 1.1)
        painter.strokePath(shape, edge)
    if marker.number is not None:
        text = f"{marker.letter}{marker.number}"
        pixels = min(11, int(radius * (1.5, 1.25 if marker.letter else 1.35, 1.0, 0.8)[min(len(text), 4) - 1]))
        while pixels > 6 and ink.width_of(text, ink.font(pixels, bold=True)) > 2 * radius:
            pixels -= 1
        painter.setFont(ink.font(pixels, bold=True))
        painter.setPen(QColor(colors.on_accent))
        ink.write(painter, 0, 0, text, ink.CENTRE)
        if kind == "locked":
            _paint_padlock(painter, QPointF(radius + 1.5, -radius - 1.5), colors)
        elif marker.booked:
            paint_clock(painter, QPointF(radius + 1, -radius - 1), colors)


def paint_clock(painter: QPainter, at: QPointF, colors: Colors) -> None:
    painter.setPen(ink.pen(colors.text, 1.2))
    painter.setBrush(QColor(colors.surface))
    painter.drawEllipse(at, 4.6, 4.6)
    painter.drawPolyline(polygon([(at.x(), at.y() - 2.6), (at.x(), at.y()), (at.x() + 2, at.y() + 1)]))


def _paint_padlock(painter: QPainter, at: QPointF, colors: Colors) -> None:
    painter.setPen(ink.NO_PEN)
    painter.setBrush(QColor(colors.surface))
    painter.drawEllipse(at, 6, 6)
    painter.setPen(ink.pen(colors.text, 1.2))
    painter.setBrush(ink.NO_BRUSH)
    painter.drawRoundedRect(QRectF(at.x() - 1.9, at.y() - 4, 3.8, 6), 1.9, 1.9)
    ink.fill_rounded(painter, QRectF(at.x() - 3.3, at.y() - 1, 6.6, 5), colors.text, 1)


def paint_warning(painter: QPainter, reach: float, colors: Colors) -> None:
    """A ring round a marker at the origin, with a warning sign on it."""
    painter.setBrush(ink.NO_BRUSH)
    painter.setPen(ink.pen(colors.danger, 2))
    painter.drawEllipse(QPointF(), reach + 4, reach + 4)
    x, y = -(reach + 4) * 0.75, -(reach + 4) * 0.75
    painter.setPen(ink.pen(colors.surface, 1.2))
    painter.setBrush(QColor(colors.danger))
    painter.drawPolygon(polygon([(x, y - 9), (x + 8.5, y + 5.5), (x - 8.5, y + 5.5)]))
    painter.setFont(ink.font(10, bold=True))
    ink.write(painter, x, y + 0.3, "!", ink.CENTRE)


@lru_cache(maxsize=1500)
def sprite(marker: Marker, colors: Colors, pixel_ratio: float) -> QImage:
    """The marker as a square picture, since copying pixels is many times quicker than drawing shapes."""
    side = 2 * round((marker.reach + (9 if marker.kind == "locked" or marker.booked else 3)) * pixel_ratio)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    image.setDevicePixelRatio(pixel_ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / pixel_ratio / 2, side / pixel_ratio / 2)
        paint_marker(painter, marker, colors)
    return image
