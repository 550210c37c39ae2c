"""Brackets on the timeline, for the times that the paper's preprocessing leaves each visit."""

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter

from ptptw import Plan
from ptptw.analysis.preprocessing import time_limits
from ptptw_gui.views.timeline.chart import Chart
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.theme import Colors

LIMITS_HELP = "The paper's preprocessing: a bracket from the earliest arrival to the latest end, ▴ the latest start"


def paint_limits(painter: QPainter, chart: Chart, plan: Plan, colors: Colors) -> None:
    """Only where each visit has a row."""
    limits = {} if chart.tour is None else time_limits(plan, chart.tour)
    with ink.saved(painter):
        painter.setClipRect(chart.body)
        painter.setBrush(QColor(colors.selection))
        for index in chart.shown_rows():
            if (visit := chart.rows[index].visit) and visit.id in limits:
                first, start, last = map(chart.x, limits[visit.id])
                top, bottom = chart.top(index) + 2, chart.top(index + 1) - 1.5
                painter.setPen(ink.pen(colors.selection, 1.3))
                painter.drawLines([QLineF(x, top, x, bottom) for x in (first, last)])
                painter.drawLine(QLineF(first, bottom, last, bottom))
                painter.drawPolygon(
                    [QPointF(start - 3, bottom), QPointF(start, bottom - 5), QPointF(start + 3, bottom)]
                )
