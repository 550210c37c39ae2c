"""Paints a map, layer by layer, on the screen or on a page."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPaintEngine, QPainter

from ptptw_gui.drawing import ink
from ptptw_gui.map.furniture import Furniture, paint_grid
from ptptw_gui.map.labels import paint_labels, place_labels
from ptptw_gui.map.layout import Layout
from ptptw_gui.map.markers import outline, paint_marker, paint_warning, sprite
from ptptw_gui.map.routes import paint_tours
from ptptw_gui.map.spacing import boxes_around
from ptptw_gui.map.streets.layer import paint_streets
from ptptw_gui.map.streets.loader import TileLoader
from ptptw_gui.theme import Colors

MOST_OUTLINES = 150


class Extras(NamedTuple):
    streets: TileLoader | None = None
    notice: str = ""
    covered: QRectF | None = None  # by buttons, so no label goes there


def paint_map(painter: QPainter, layout: Layout, colors: Colors, extras: Extras) -> Furniture:
    scene, viewport, (streets, notice, covered) = layout.scene, layout.viewport, extras
    whole = QRectF(0, 0, viewport.width, viewport.height)
    with ink.saved(painter):
        painter.setClipRect(whole)
        painter.fillRect(whole, QColor(colors.surface))
        if streets is None:
            paint_grid(painter, viewport, colors)
        else:
            paint_streets(painter, viewport, streets, QColor(colors.surface))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        tour = paint_tours(painter, scene, viewport, colors)
        _paint_markers(painter, layout, colors)
        _paint_rings(painter, layout, colors)
        furniture = Furniture(scene, viewport, colors, streets.source.attribution if streets else "", notice)
        keep_clear = [*furniture.boxes, *filter(None, [covered])]
        paint_labels(painter, place_labels(layout, keep_clear, tour.samples()), layout, colors)
        furniture.paint(painter)
    return furniture


def _paint_markers(painter: QPainter, layout: Layout, colors: Colors) -> None:
    spots = zip(layout.markers.values(), layout.pixels[layout.rows].tolist(), strict=True)
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:
        for marker, (x, y) in spots:
            with ink.saved(painter):
                painter.translate(x, y)
                paint_marker(painter, marker, colors)
        return
    ratio = painter.device().devicePixelRatioF()
    images = {marker: sprite(marker, colors, ratio) for marker in set(layout.markers.values())}
    halves = {marker: image.width() / ratio / 2 for marker, image in images.items()}
    for marker, (x, y) in spots:
        painter.drawImage(QPointF(x - halves[marker], y - halves[marker]), images[marker])


def _paint_rings(painter: QPainter, layout: Layout, colors: Colors) -> None:
    scene = layout.scene
    selected = [row for row in scene.rows_of(scene.selection) if row in layout.markers]
    if len(selected) > MOST_OUTLINES:
        # Square corners are far quicker to draw than rings.
        painter.setPen(ink.pen(colors.selection, 1))
        painter.setBrush(ink.NO_BRUSH)
        boxes = boxes_around(layout.pixels[selected], layout.reaches[selected] + 2).round() + 0.5
        painter.drawRects(
            [QRectF(left, top, right - left, bottom - top) for left, top, right, bottom in boxes.tolist()]
        )
    else:
        for row in selected:
            ring = outline(layout.markers[row].kind, layout.markers[row].radius + 3)
            painter.strokePath(ring.translated(*layout.pixels[row]), ink.pen(colors.selection, 2.4))
    for row in scene.troubled:
        if row in layout.markers:
            with ink.saved(painter):
                painter.translate(*layout.pixels[row])
                paint_warning(painter, layout.reaches[row] + 3 * (row in selected), colors)
