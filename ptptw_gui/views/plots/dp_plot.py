"""The DP around the selected visit: the best profit before it and after it, against time."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QWidget

from ptptw.analysis.profiles import AroundVisit, Line, around_visit
from ptptw_gui.document import Document
from ptptw_gui.views.plots.plot import CAPTION, Plot
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import column
from ptptw_gui.widgets.lazy import Refresher
from ptptw_gui.widgets.legend import block_key, fitting, line_key, paint_legend
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.ticks import multiples, round_step
from ptptw_gui.widgets.wording import amount, name_of, span_text

REACH = 1.5  # of the longest stay, to either side


class DpPanel(QWidget):
    def __init__(self, document: Document):
        super().__init__()
        self._document = document
        self.plot, self.words = DpPlot(document), label(wrap=True)
        layout = column(self.plot, self.words, margins=(8, 8))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        Refresher(self, self._refresh, document.plan_changed, document.selection_changed, document.focus_changed)

    def _refresh(self) -> None:
        plan, selection = self._document.plan, self._document.selection
        tour = self._document.tour_of(selection[0]) if len(selection) == 1 else None
        around = around_visit(plan, selection[0], tour) if plan and tour is not None else None
        self.plot.around, self.plot.lack = around, "Select a visit to see how the DP times it."
        if plan and not around and len(selection) == 1 and selection[0] in plan.route:
            self.plot.lack = "The DP does not time a locked visit, a late order, or a day with rides."
        self.plot.refresh()
        self.words.setText(self._described(around) if around else "")

    def _described(self, around: AroundVisit) -> str:
        scenario, visit = self._document.scenario, around.visit
        parts = around.profit_before, visit.profit, around.profit_after
        unit = "minute" if scenario.clock else "unit"
        prices = f"{amount(around.price_before)} on the way there, and {amount(around.price_after)} on the way on"
        return (
            f"{name_of(scenario.stop(visit.id))} gets {span_text(scenario, visit.start, visit.departure)}. "
            f"The visits before it earn {amount(parts[0])}, it earns {amount(parts[1])} and those after it "
            f"{amount(parts[2])}. Before shows what the earlier ones would gain or lose if it started at another "
            "time, and After what the later ones would if it ended at another.\n\n"
            f"The price of time, which is what one {unit} saved would earn, is {prices}."
        )


@guarded
class DpPlot(Plot):
    """Each curve is drawn less its value at the chosen time, so that their slopes can be compared."""

    def __init__(self, document: Document):
        super().__init__(document)
        self.around: AroundVisit | None = None
        self.lack = ""
        self.setAccessibleName("The DP around the selected visit")
        self.setMinimumHeight(150)

    def tick_text(self, value: float) -> str:
        return f"{value:+,.10g}" if value else "0"

    def sizeHint(self) -> QSize:
        return QSize(300, 260)

    def redraw(self) -> None:
        if (around := self.around) is None:
            return self.hide_axes()
        scenario, visit = self.document.scenario, around.visit
        reach = REACH * max(scenario.stop(visit.id).max_stay, visit.travel, 1e-3)
        x = visit.start - reach, visit.departure + reach
        profits = [profit for line in self._lines(around, x) for _, profit in line]
        spread = max(max(profits) - min(profits), 1.0)
        step = round_step((x[1] - x[0]) * 52 / max(self.width() - 50, 60), clock=scenario.clock is not None)
        ticks = [(time, scenario.format_time(time)) for time in multiples(step, x[0], x[1] - step / 4)]
        self.set_axes(x, (min(profits) - 0.15 * spread, max(profits) + 0.25 * spread), ticks)

    def annotate(self, painter: QPainter) -> None:
        if (around := self.around) is None:
            return self.write_placeholder(painter, self.lack)
        shades, visit, frame = self.colors, around.visit, self.frame
        pens = ink.pen(shades.accent, 2), ink.pen(shades.baseline, 2, (3, 2))
        left, right = (self.to_pixel(time, 0).x() for time in (visit.start, visit.departure))
        painter.fillRect(
            QRectF(left, frame.top(), max(right - left, 1), frame.height()), ink.faded(shades.accent, 0.13)
        )
        with ink.saved(painter):
            painter.setClipRect(frame)
            for line, pen in zip(self._lines(around, self.ranges[0]), pens, strict=True):
                painter.setPen(pen)
                painter.drawPolyline([self.to_pixel(*corner) for corner in line])
            self._paint_window(painter, around)
            self._paint_choice(painter, visit.start, around.price_before, pens[0])
            self._paint_choice(painter, visit.departure, -around.price_after, pens[1])
        keys = [line_key("Before", pens[0]), line_key("After", pens[1]), line_key("Price", self._price_pen)]
        keys.append(block_key("Stay", shades.accent_wash))
        paint_legend(painter, fitting(keys, self.width() - 12), QPointF(8, CAPTION / 2), shades.text)

    @property
    def _price_pen(self) -> QPen:
        return ink.pen(self.colors.selection, 1.4)

    def _paint_choice(self, painter: QPainter, time: float, slope: float, pen: QPen) -> None:
        reach, at = (self.ranges[0][1] - self.ranges[0][0]) / 9, self.to_pixel(time, 0)
        painter.setPen(self._price_pen)
        painter.drawLine(
            QLineF(self.to_pixel(time - reach, -slope * reach), self.to_pixel(time + reach, slope * reach))
        )
        self.paint_dot(painter, at, 4, pen.color().name(), self.colors.surface)

    def _paint_window(self, painter: QPainter, around: AroundVisit) -> None:
        """It keeps the visit from times at which the others would earn more."""
        painter.setFont(ink.font(10))
        for line, (words, time) in enumerate(around.limits.items()):
            x, top = self.to_pixel(time, 0).x(), self.frame.top()
            if self.frame.left() <= x <= self.frame.right():
                painter.setPen(ink.pen(self.colors.muted, 1, (1, 2.5)))
                painter.drawLine(QLineF(x, top + 12 * line, x, self.frame.bottom()))
                on_left = x > self.frame.center().x() if line else x > self.frame.left() + 40
                ink.write(painter, x + (-3 if on_left else 3), top + 12 * line + 7, words, float(on_left))

    def _lines(self, around: AroundVisit, x: tuple[float, float]) -> tuple[Line, Line]:
        """Within these times. Each ends where the other visits no longer fit."""
        before = [*around.before, (max(x[1], around.before[-1][0]), around.before[-1][1])]
        after = [(min(x[0], around.after[0][0]), around.after[0][1]), *around.after]
        return _within(before, x, around.profit_before), _within(after, x, around.profit_after)


def _within(line: Line, x: tuple[float, float], level: float) -> Line:
    times, profits = zip(*line, strict=True)
    ends = np.clip([times[0], times[-1]], *x).tolist()
    kept = [ends[0], *(time for time in times if ends[0] < time < ends[1]), ends[1]]
    return [(time, float(np.interp(time, times, profits)) - level) for time in kept]
