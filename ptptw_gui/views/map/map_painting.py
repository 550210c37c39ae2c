"""Paints a map, layer by layer, on the screen or on a page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from ptptw_gui.views.map.furniture import Furniture, paint_grid
from ptptw_gui.views.map.labels import paint_labels, paint_leaders, place_labels
from ptptw_gui.views.map.map_layout import Layout
from ptptw_gui.views.map.markers import outline, paint_warning
from ptptw_gui.views.map.routes import paint_tours
from ptptw_gui.views.map.scene import Scene
from ptptw_gui.views.map.spacing import boxes_around
from ptptw_gui.views.map.stamping import DotLayer, stamp, stamp_dots
from ptptw_gui.views.map.streets.street_layer import paint_streets
from ptptw_gui.views.map.streets.tile_loader import TileLoader
from ptptw_gui.views.map.viewport import Viewport
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.theme import Colors

MOST_OUTLINES = 150


class Extras(NamedTuple):
    streets: TileLoader | None = None
    notice: str = ""
    covered: QRectF | None = None  # by buttons, so no label goes there
    dots: DotLayer | None = None
    backdrop: Callable[[QPainter], None] | None = None


def paint_map(painter: QPainter, layout: Layout, colors: Colors, extras: Extras) -> Furniture:
    with framed(painter, layout.scene, layout.viewport, colors, extras) as furniture:
        paint_places(painter, layout, colors, [*furniture.boxes, *filter(None, [extras.covered])], extras.dots)
        paint_rings(painter, layout, colors)
    return furniture


@contextmanager
def framed(painter: QPainter, scene: Scene, viewport: Viewport, colors: Colors, extras: Extras) -> Iterator[Furniture]:
    """Paints the ground before the places, and the furniture after them."""
    whole, streets = QRectF(0, 0, viewport.width, viewport.height), extras.streets
    with ink.saved(painter):
        painter.setClipRect(whole)
        painter.fillRect(whole, QColor(colors.surface))
        if streets is not None:
            paint_streets(painter, viewport, streets, QColor(colors.surface))
        elif extras.backdrop:
            extras.backdrop(painter)
        else:
            paint_grid(painter, viewport, colors)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        credit, own = streets.source.attribution if streets else "", scene.places.credit
        credit = credit if "OpenStreetMap" in credit else " · ".join(filter(None, [credit, own]))
        furniture = Furniture(scene, viewport, colors, credit, extras.notice)
        yield furniture
        furniture.paint(painter)


def paint_places(
    painter: QPainter, layout: Layout, colors: Colors, keep_clear: list[QRectF], dots: DotLayer | None = None
) -> None:
    """With the tours and the labels."""
    if dots is None:
        stamp_dots(painter, layout, layout.dots.tolist(), colors)
    else:
        dots.paint(painter, layout, colors)
    tour = paint_tours(painter, layout.scene, layout.viewport, colors)
    labels = place_labels(layout, keep_clear, tour)
    paint_leaders(painter, labels, layout, colors)  # under the markers, whose numbers they would strike through
    stamp(painter, list(layout.prominent.values()), layout.pixels[list(layout.prominent)], colors)
    paint_labels(painter, labels, layout, colors)


def paint_rings(painter: QPainter, layout: Layout, colors: Colors) -> None:
    scene = layout.scene
    selected = [row for row in scene.rows_of(scene.selection) if layout.in_view[row]]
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
            ring = outline(layout.marker(row).kind, layout.marker(row).radius + 3)
            painter.strokePath(ring.translated(*layout.pixels[row]), ink.pen(colors.selection, 2.4))
    for row in scene.troubled:
        if layout.in_view[row]:
            with ink.saved(painter):
                painter.translate(*layout.pixels[row])
                paint_warning(painter, layout.reaches[row] + 3 * (row in selected), colors)
