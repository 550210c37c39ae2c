"""A row of small samples, each with its meaning."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

from ptptw import Scenario
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.theme import Colors
from ptptw_gui.widgets.tour_groups import tour_hue, tour_letter

SAMPLE_WIDTH = 18
SPACING = 14


class Key(NamedTuple):
    text: str
    draw: Callable[[QPainter, QRectF], None]


def line_key(text: str, pen: QPen) -> Key:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen)
        painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()))

    return Key(text, draw)


def block_key(text: str, color: str) -> Key:
    return Key(text, lambda painter, box: ink.fill_rounded(painter, box, color, 2))


def legend_width(keys: Sequence[Key]) -> float:
    return sum(SAMPLE_WIDTH + 5 + ink.width_of(key.text, ink.font(11)) + SPACING for key in keys) - SPACING


def fitting(keys: Sequence[Key], width: float) -> Sequence[Key]:
    """As many of the first keys as there is room for."""
    while keys and legend_width(keys) > width:
        keys = keys[:-1]
    return keys


def paint_legend(painter: QPainter, keys: Sequence[Key], at: QPointF, text_color: str) -> None:
    """`at` is the middle of the row's left end."""
    x = at.x()
    for key in keys:
        with ink.saved(painter):
            key.draw(painter, QRectF(x, at.y() - 5, SAMPLE_WIDTH, 10))
        painter.setFont(ink.font(11))
        painter.setPen(QColor(text_color))
        ink.write(painter, x + SAMPLE_WIDTH + 5, at.y(), key.text)
        x += legend_width([key]) + SPACING


def paint_tour_badge(painter: QPainter, box: QRectF, scenario: Scenario, tour: int, colors: Colors) -> None:
    _paint_badge(painter, box, tour_hue(scenario, tour), tour_letter(scenario, tour), colors)


def tour_key(text: str, scenario: Scenario, tour: int, colors: Colors) -> Key:
    return Key(text, lambda painter, box: paint_tour_badge(painter, box.adjusted(1, -3, 0, 3), scenario, tour, colors))


def tour_icon(scenario: Scenario, tour: int, colors: Colors) -> QIcon:
    return _icon(tour_hue(scenario, tour), tour_letter(scenario, tour), colors)


def _paint_badge(painter: QPainter, box: QRectF, hue: int, letter: str, colors: Colors) -> None:
    ink.fill_rounded(painter, box, colors.tour(hue), 4)
    painter.setFont(ink.font(11 if len(letter) < 2 else 9, bold=True))
    painter.setPen(QColor(colors.on_accent))
    ink.write(painter, box.center().x(), box.center().y(), letter, ink.CENTRE)


@lru_cache(maxsize=512)
def _icon(hue: int, letter: str, colors: Colors) -> QIcon:
    image = QPixmap(54, 54)
    image.setDevicePixelRatio(3)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint_badge(painter, QRectF(0, 0, 18, 18), hue, letter, colors)
    return QIcon(image)
