"""The names beside the markers."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from ptptw.editing.stops import is_rest
from ptptw_gui.views.map.map_layout import FEW_VISITS, Layout
from ptptw_gui.views.map.routes import Trace
from ptptw_gui.views.map.spacing import LabelPlacer, boxes_around
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.theme import Colors
from ptptw_gui.widgets.wording import failure_text, name_of, place_name

MOST_LABELS = 60
WIDEST = 170
HEIGHT = 15
FEW_PLACES = 40  # up to this many in view, stops with no name show their ids
# In a short tour, a visit with no room beside it gets its label at the end of a line: its length, and may it cross?
LEADERS = (14, False), (30, False), (50, False), (30, True), (50, True)


class Label(NamedTuple):
    row: int
    number: str  # the place in the order, where the marker is too small to hold it
    text: str
    box: QRectF
    far: bool


def place_labels(layout: Layout, keep_clear: list[QRectF], tour: Trace) -> list[Label]:
    scene, reaches = layout.scene, layout.reaches.copy()
    reaches[scene.rows_of(scene.selection)] += 4
    reaches[scene.troubled] += 8
    furniture = np.reshape([box.getCoords() for box in keep_clear], (-1, 4))
    markers = boxes_around(layout.pixels[layout.rows], reaches[layout.rows])
    placer = LabelPlacer(layout.viewport.size, markers, furniture, tour.samples())
    placed, plain, bold = [], ink.font(12), ink.font(12, bold=True)
    telling = {*scene.troubled, *scene.rows_of(scene.selection[:1]), *scene.places.terminals[:FEW_PLACES]}
    telling |= scene.numbers.keys() if len(scene.numbers) <= FEW_VISITS else set()
    for row, number, text in islice(_wanted(layout), MOST_LABELS):
        text = ink.one_line(text, plain, WIDEST * (2 if row in scene.troubled else 1))
        for length, crossing in ((0, False), *LEADERS) if row in telling else ((0, False),):
            # A line can be lost among the tours' own, so the label says whose it is as well.
            number = f"{scene.badge(row)} " if length and text and row in scene.numbers else number
            size = ink.width_of(text, plain) + ink.width_of(number, bold) + 6, HEIGHT
            if (box := placer.place(layout.pixels[row], reaches[row], size, length, crossing)) is not None:
                placed.append(Label(row, number, text, QRectF(box[0], box[1], *size), length > 0))
                break
    return placed


def _wanted(layout: Layout) -> Iterator[tuple[int, str, str]]:
    """Rows in view with their numbers and texts, the most telling first."""
    scene, stops = layout.scene, layout.scene.scenario.stops
    singled_out = [*scene.troubled, *scene.rows_of(scene.selection[:10])]
    few = len(layout.rows) <= FEW_PLACES
    dots = [row for row in scene.numbers if layout.in_view[row] and layout.marker(row).number is None]
    dots = dots if len(scene.numbers) <= FEW_VISITS or few else []
    others = layout.rows if few else layout.rows[scene.places.named[layout.rows]]
    by_worth = others[np.argsort(-scene.places.weights[others], kind="stable")[:MOST_LABELS]].tolist()
    for row in dict.fromkeys([*singled_out, *dots, *scene.places.terminals[:FEW_PLACES], *scene.numbers, *by_worth]):
        is_at_hotel = 0 < row <= len(stops) and is_rest(stops[row - 1])  # whose own label says where
        if not layout.in_view[row] or (is_at_hotel and row not in singled_out):
            continue
        if not 0 < row <= len(stops):
            text = place_name(scene.scenario, row)
        else:
            named = few or row in singled_out or scene.places.named[row]
            text = name_of(stops[row - 1]) if named else ""
        if scene.error is not None and row == scene.troubled[0]:
            text = f"{text[:30]}: {failure_text(scene.scenario, scene.error)}"
        unnumbered = row in scene.numbers and layout.marker(row).number is None
        if text or row in dots:
            yield row, f"{scene.badge(row)}{' ' if text else ''}" if unnumbered else "", text


def paint_leaders(painter: QPainter, labels: list[Label], layout: Layout, colors: Colors) -> None:
    painter.setPen(ink.pen(colors.muted, 0.8))
    for label in labels:
        if label.far:
            painter.drawLine(_leader(label, layout))


def paint_labels(painter: QPainter, labels: list[Label], layout: Layout, colors: Colors) -> None:
    scene, plain, bold = layout.scene, ink.font(12), ink.font(12, bold=True)
    selected = set(scene.rows_of(scene.selection))
    for row, number, text, box, _ in labels:
        troubled, marker = row in scene.troubled, layout.marker(row)
        ink.fill_rounded(painter, box, colors.danger_wash if troubled else ink.faded(colors.surface, 0.8), 4)
        x, y = box.left() + 3, box.center().y()
        if number:
            painter.setFont(bold)
            painter.setPen(QColor(colors.tour(marker.tour)))
            ink.write(painter, x, y, number)
            x += ink.width_of(number, bold)
        strong = row in selected or row in scene.numbers or marker.kind in ("start", "end") or scene.routes is None
        painter.setFont(plain)
        painter.setPen(QColor(colors.danger if troubled else colors.text if strong else colors.muted))
        ink.write(painter, x, y, text)


def _leader(label: Label, layout: Layout) -> QLineF:
    """From the marker's rim to the nearest point of its label."""
    centre, box = layout.pixels[label.row], label.box
    nearest = np.clip(centre, (box.left(), box.top()), (box.right(), box.bottom()))
    line = QLineF(QPointF(*nearest), QPointF(*centre))
    line.setLength(line.length() - layout.reaches[label.row] - 1)
    return line
