"""Brackets on the timeline, for the times that the paper's preprocessing leaves each visit."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from ptptw_gui.views.timeline.chart import Chart
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.legend import Key
from ptptw_gui.widgets.theme import Colors

LIMITS_HELP = "The paper's preprocessing: from the earliest arrival E to the latest end W, with ▴ the latest start MW"


def paint_limits(painter: QPainter, chart: Chart, colors: Colors) -> None:
    with ink.saved(painter):
        painter.setClipRect(chart.body)
        for index in chart.shown_rows():
            if (visit := chart.rows[index].visit) and visit.id in chart.limits:
                first, start, last = map(chart.x, chart.limits[visit.id])
                _paint_bracket(
                    painter, QRectF(first, chart.top(index) + 2, last - first, chart.row_height - 3.5), start, colors
                )


def limits_key(colors: Colors) -> Key:
    return Key("E, ▴ MW, W", lambda painter, box: _paint_bracket(painter, box, box.center().x(), colors))


def limits_text(chart: Chart, stop_id: str) -> str:
    return "E {}, MW {}, W {}".format(*map(chart.scenario.format_time, chart.limits[stop_id]))


def _paint_bracket(painter: QPainter, box: QRectF, start: float, colors: Colors) -> None:
    bottom = box.bottom()
    painter.setPen(ink.pen(colors.baseline, 1.3))
    painter.setBrush(QColor(colors.baseline))
    painter.drawPolyline([box.topLeft(), box.bottomLeft(), box.bottomRight(), box.topRight()])
    painter.drawPolygon([QPointF(start - 3, bottom), QPointF(start, bottom - 5), QPointF(start + 3, bottom)])
