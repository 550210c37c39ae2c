"""Paints a map, layer by layer, on the screen or on a page."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPaintEngine, QPainter

from ptptw_gui.drawing import ink
from ptptw_gui.drawing.wording import failure_text, stop_title
from ptptw_gui.map.furniture import Furniture, paint_grid
from ptptw_gui.map.labels import LabelPlacer, boxes_around
from ptptw_gui.map.layout import Layout
from ptptw_gui.map.markers import outline, paint_marker, paint_warning, sprite
from ptptw_gui.map.projection import Points
from ptptw_gui.map.routes import paint_tours
from ptptw_gui.map.streets.layer import paint_streets
from ptptw_gui.map.streets.loader import TileLoader
from ptptw_gui.theme import Colors

MOST_LABELS = 70
WIDEST_LABEL = 170
LABEL_HEIGHT = 16
FEW_PLACES = 40  # up to this many in view, stops with no name show their ids
MOST_OUTLINES = 150


def paint_map(
    painter: QPainter, layout: Layout, colors: Colors, streets: TileLoader | None = None, notice: str = ""
) -> Furniture:
    scene, viewport = layout.scene, layout.viewport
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
        _paint_labels(painter, place_labels(layout, furniture.boxes, tour.samples()), layout, colors)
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


def place_labels(layout: Layout, keep_clear: list[QRectF], lines: Points) -> dict[int, tuple[str, QRectF]]:
    """The text and box of each label that finds room, by row."""
    scene, reaches = layout.scene, layout.reaches.copy()
    reaches[scene.rows_of(scene.selection)] += 4
    reaches[scene.troubled] += 8
    furniture = np.reshape([box.getCoords() for box in keep_clear], (-1, 4))
    markers = boxes_around(layout.pixels[layout.rows], reaches[layout.rows])
    placer = LabelPlacer(layout.viewport.size, np.vstack([markers, furniture]), lines)
    placed, typeface = {}, ink.font(12)
    for _, (row, text) in zip(range(MOST_LABELS), _wanted_labels(layout), strict=False):
        text = ink.one_line(text, typeface, WIDEST_LABEL * (2 if row in scene.troubled else 1))
        size = ink.width_of(text, typeface) + 6, LABEL_HEIGHT
        if (box := placer.place(layout.pixels[row], reaches[row], size)) is not None:
            placed[row] = text, QRectF(box[0], box[1], *size)
    return placed


def _wanted_labels(layout: Layout) -> Iterator[tuple[int, str]]:
    """Rows in view with their texts, the most telling first."""
    scene, stops = layout.scene, layout.scene.scenario.stops
    singled_out = [*scene.troubled, *scene.rows_of(scene.selection[:10])]
    few = len(layout.rows) <= FEW_PLACES
    by_worth = layout.rows[np.argsort(-scene.places.weights[layout.rows], kind="stable")].tolist()
    for row in dict.fromkeys([*singled_out, 0, len(stops) + 1, *scene.numbers, *by_worth]):
        if row not in layout.markers:
            continue
        if not 0 < row <= len(stops):
            text = "End" if row else "Start"
        elif few or row in singled_out or not stops[row - 1].label.isdigit():
            text = stop_title(stops[row - 1])
        else:
            continue
        if scene.error is not None and row == scene.troubled[0]:
            text = f"{text[:30]}: {failure_text(scene.scenario, scene.error)}"
        yield row, text


def _paint_labels(painter: QPainter, labels: dict[int, tuple[str, QRectF]], layout: Layout, colors: Colors) -> None:
    scene = layout.scene
    selected = set(scene.rows_of(scene.selection))
    painter.setFont(ink.font(12))
    for row, (text, box) in labels.items():
        troubled = row in scene.troubled
        ink.fill_rounded(painter, box, colors.danger_wash if troubled else ink.faded(colors.surface, 0.8), 4)
        strong = row in selected or layout.markers[row].radius > 8 or layout.markers[row].visited
        painter.setPen(QColor(colors.danger if troubled else colors.text if strong else colors.muted))
        ink.write(painter, box.left() + 3, box.center().y(), text)
