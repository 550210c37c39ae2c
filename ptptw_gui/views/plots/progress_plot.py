"""A run's trace: the best plan, the current solution and the proved bound. Dragging along it shows earlier plans."""

import math
from collections.abc import Sequence
from itertools import starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QWidget

from ptptw.solving.replay import STEPPED_METHODS
from ptptw_gui.document import Document
from ptptw_gui.document.run_history import Moment
from ptptw_gui.views.plots.plot import CAPTION, Plot, Range
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.legend import Key, fitting, legend_width, line_key, paint_legend
from ptptw_gui.widgets.wording import amount, bound_tells

BOUND_DASHES = 4.0, 3.0
EARLIER_DASHES = (), (0.5, 2.5), (8.0, 2.5, 0.5, 2.5), (2.0, 2.5)
MOST_DOTS, MOST_CORNERS = 200, 1500
FIRST_ITERATION = 0.6  # where iteration 0 stands
Series = list[tuple[float, float]]


def worth_range(plans: list[float], bounds: list[float]) -> Range:
    """All the plans, and the latest bound unless it is so loose that it would flatten them."""
    if plans and bounds:
        above, rise = bounds[-1] - max(plans), max(plans) - min(plans)
        if above > rise and not bound_tells(max(plans), bounds[-1]):
            bounds = []
    low, high = min([*plans, *bounds[-1:]]), max([*plans, *bounds[-1:]])
    spread = max(high - low, abs(high) * 0.01, 1e-6) if high or low else 1
    high = max(high, min(max(bounds, default=high), high + spread / 3))
    return low - spread * 0.12, high + spread * 0.12


@guarded
class TracePlot(Plot):
    """It only draws. Both time and iterations go by powers of ten, since most improvements come early."""

    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(document, parent)
        self.by_iterations = False
        self.best: Series = []
        self.bounds: Series = []
        self._samples: dict[bool, Series] = {}  # by whether they are late
        self._earlier: list[tuple[Series, float]] = []
        self._now = 0.0
        self.setAccessibleName("Search progress")
        self.setMinimumHeight(70)
        document.history_changed.connect(self.refresh)

    def sizeHint(self) -> QSize:
        return QSize(800, 220)

    def set_by_iterations(self, on: bool) -> None:
        self.by_iterations = on
        self.refresh()

    def position(self, iteration: int, seconds: float) -> float:
        return math.log10(max(iteration, FIRST_ITERATION) if self.by_iterations else max(seconds, 1e-3))

    def iteration_at(self, pixel: QPointF) -> int:
        """That of an improvement within reach, if there is one."""
        history, x = self.document.history, self.to_values(pixel)[0]
        improvements, samples = history.trace.improvements, history.trace.samples
        nearest = min(improvements, key=lambda each: abs(self.position(each.iteration, each.seconds) - x), default=None)
        if nearest and abs(self.to_pixel(self.position(nearest.iteration, nearest.seconds), 0).x() - pixel.x()) < 4:
            return nearest.iteration
        moments = [Moment(0, 0.0), *(Moment(sample.iteration, sample.seconds) for sample in samples), history.now]
        iterations, seconds = np.array(moments).T
        return round(10**x if self.by_iterations else np.interp(10**x, seconds, iterations))

    def redraw(self) -> None:
        history, runs = self.document.history, self.document.earlier_runs
        trace, at = history.trace, self.position
        self.best = [(at(each.iteration, each.seconds), each.best) for each in trace.improvements[history.first :]]
        self.bounds = [(at(each.iteration, each.seconds), each.bound) for each in trace.bounds]
        self._samples = {
            late: [(at(each.iteration, each.seconds), each.current) for each in trace.samples if each.late == late]
            for late in (True, False)
        }
        self._earlier = [([(at(*moment), worth) for moment, worth in run.curve], at(*run.end)) for run in runs]
        curves = [series for series in (self.best, self.bounds, *(curve for curve, _ in self._earlier)) if series]
        if not curves:
            return self.hide_axes()
        self._now = max([at(*history.now), *(series[-1][0] for series in (self.best, self.bounds) if series)])
        last = max([self._now, *(end for _, end in self._earlier)])
        x = min(min(series[0][0] for series in curves), last - 1) - 0.08, last + 0.08
        worths = [worth for series in curves if series is not self.bounds for _, worth in series]
        if worths and trace.samples:  # all but the wildest
            worths.append(min(float(np.percentile([each.current for each in trace.samples], 10)), max(worths)))
        self.set_axes(x, worth_range(worths, [bound for _, bound in self.bounds]), self._ticks(x))

    def annotate(self, painter: QPainter) -> None:
        if not (self.best or self.bounds or self._earlier):
            return self.write_placeholder(painter, "Solve, and watch the plan improve here.")
        shades = self.colors
        with ink.saved(painter):
            painter.setClipRect(self.frame)
            for late, samples in self._samples.items():
                painter.setPen(self._sample_pen(late))
                painter.drawPoints([self.to_pixel(*sample) for sample in samples])
            for number, (curve, end) in enumerate(self._earlier):
                self._paint_steps(painter, curve, end, self._earlier_pen(number))
            self._paint_steps(painter, self.bounds, self._now, ink.pen(shades.baseline, 1.8, BOUND_DASHES))
            self._paint_steps(painter, self.best, self._now, ink.pen(shades.accent, 2))
        for point in self.best[-MOST_DOTS:]:
            self.paint_dot(painter, self.to_pixel(*point), 2, shades.accent, shades.accent)
        self._list_earlier_runs(painter)
        keys = fitting(self._keys(), self.width() - 24)
        left = self.width() - legend_width(keys) - 14
        paint_legend(painter, keys, QPointF(left, CAPTION / 2), shades.text)
        self.paint_choice(painter, left)

    def paint_choice(self, painter: QPainter, caption_room: float) -> None:
        """Draw the moment that the user has picked."""

    def paint_cursor(self, painter: QPainter, x: float, worth: float) -> None:
        at = self.to_pixel(x, worth)
        painter.setPen(ink.pen(self.colors.selection, 1.4))
        painter.drawLine(QLineF(at.x(), self.frame.top(), at.x(), self.frame.bottom()))
        self.paint_dot(painter, at, 5, self.colors.selection, self.colors.surface)

    def _keys(self) -> list[Key]:
        shades, keys = self.colors, []
        name = f"{self.document.history.label}:" if self._earlier else "Best plan"
        if self.best:
            keys.append(line_key(f"{name} {amount(self.best[-1][1])}", ink.pen(shades.accent, 2)))
        for late, words in ((False, "Current"), (True, "Current, late")):
            if self._samples[late]:
                keys.append(line_key(words, ink.pen(self._sample_pen(late).color(), 2.6, (0.01, 2.4))))
        if self.bounds and self.bounds[-1][1] <= self.ranges[1][1]:
            bound_pen = ink.pen(shades.baseline, 1.8, BOUND_DASHES)
            keys.append(line_key(f"No plan can beat {amount(self.bounds[-1][1])}", bound_pen))
        return keys

    def _sample_pen(self, late: bool) -> QPen:
        return ink.pen(ink.faded(self.colors.danger, 0.4) if late else ink.faded(self.colors.muted, 0.75), 2.6)

    def _earlier_pen(self, number: int) -> QPen:
        return ink.pen(self.colors.tour(number + 1), 1.4, EARLIER_DASHES[number % len(EARLIER_DASHES)])

    def _paint_steps(self, painter: QPainter, series: Sequence[tuple[float, float]], end: float, pen: QPen) -> None:
        if not series:
            return
        (low, high), corners = self.ranges[1], [*series[: -1 : 1 + len(series) // MOST_CORNERS], series[-1]]
        times, worths = np.array(corners).T
        steps = np.repeat([*times, end], 2)[1:-1].tolist(), np.repeat(np.minimum(worths, 2 * high - low), 2).tolist()
        painter.setPen(pen)
        painter.drawPolyline([self.to_pixel(x, y) for x, y in zip(*steps, strict=True)])

    def _list_earlier_runs(self, painter: QPainter) -> None:
        """In the upper left corner, which rising curves leave free, unless the best begins up there."""
        keys = [
            line_key(f"{run.label}: {amount(run.curve[-1][1])}", self._earlier_pen(number))
            for number, run in enumerate(self.document.earlier_runs)
        ]
        if keys:
            width = max(legend_width([key]) for key in keys) + 12
            box = QRectF(self.frame.left() + 4, self.frame.top(), width, 14 * len(keys) + 6)
            if any(at.x() <= box.right() and at.y() <= box.bottom() for at in starmap(self.to_pixel, self.best)):
                box.moveBottomRight(self.frame.bottomRight() - QPointF(2, 2))
            ink.fill_rounded(painter, box, ink.faded(self.colors.surface, 0.85), 4)
            for number, key in enumerate(keys):
                paint_legend(painter, [key], QPointF(box.left() + 6, box.top() + 10 + 14 * number), self.colors.muted)

    def _ticks(self, x: Range) -> list[tuple[float, str]]:
        digits = (1, 2, 5) if self.width() / (x[1] - x[0]) > 220 else (1,)
        values = [digit * 10.0**power for power in range(math.floor(x[0]), math.ceil(x[1])) for digit in digits]
        values = [value for value in values if x[0] <= math.log10(value) <= x[1]]
        if not self.by_iterations:
            return [(math.log10(value), f"{value:,.10g} s") for value in values]
        return [(math.log10(k), "iteration 1" if k == 1 else f"{k:,.0f}") for k in values if k >= 1]


@guarded
class ConvergencePlot(TracePlot):
    keys_help = "Left and Right step through the plans that the search found. End goes back to the best."
    iteration_chosen = Signal(int)

    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(document, parent)
        self._scrubbing = False
        self.setCursor(Qt.CursorShape.SplitHCursor)

    def wants_escape(self) -> bool:
        return self.document.scrubbed is not None

    def paint_choice(self, painter: QPainter, caption_room: float) -> None:
        history, shown = self.document.history, self.document.scrubbed
        if shown is None:
            hint = "Drag to see earlier plans." if self.best[1:] else ""
            if hint and history.run and history.run.method in STEPPED_METHODS:
                hint += " Double-click to step through from there."
            return self.write_caption(painter, hint, self.colors.muted, caption_room)
        found, rank = history.trace.improvements[shown], shown - history.first
        self.paint_cursor(painter, *self.best[rank])
        when = f"after {found.seconds:.3g} s, in iteration {found.iteration:,}"
        text = f"Plan {rank + 1} of {len(self.best)}: {amount(found.best)} {when}. Esc goes back to the best."
        self.write_caption(painter, text, self.colors.text, caption_room)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._scrubbing = event.button() == Qt.MouseButton.LeftButton
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._scrubbing:
            history, x = self.document.history, self.to_values(event.position() + QPointF(4, 0))[0]
            self._show(sum(self.best[index - history.first][0] <= x for index in history.with_routes) - 1)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._scrubbing = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.document.scrub(None)
        if self.best:
            self.iteration_chosen.emit(self.iteration_at(event.position()))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._scrubbing = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        order, shown, key = self.document.history.with_routes, self.document.scrubbed, Qt.Key
        rank, best = order.index(shown) if shown in order else len(order) - 1, len(order) - 1
        ranks: dict[int, int] = {key.Key_Left: rank - 1, key.Key_Right: rank + 1, key.Key_Home: 0, key.Key_End: best}
        if event.key() == key.Key_Escape and shown is not None:
            self._scrubbing = False
            self._show(best)
        elif event.key() in ranks:
            self._show(ranks[event.key()])
        else:
            super().keyPressEvent(event)

    def _show(self, rank: int) -> None:
        order, rank = self.document.history.with_routes, max(rank, 0)
        self.document.scrub(order[rank] if rank < len(order) - 1 else None)


@guarded
class MomentPlot(TracePlot):
    """Marks the iteration on show. A click chooses another."""

    iteration_chosen = Signal(int)

    def __init__(self, document: Document):
        super().__init__(document)
        self.by_iterations, self._iteration = True, 0
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def mark(self, iteration: int) -> None:
        self._iteration = iteration
        self.refresh()

    def paint_choice(self, painter: QPainter, caption_room: float) -> None:
        x = self.position(self._iteration, 0)
        self.paint_cursor(painter, x, max((worth for at, worth in self.best if at <= x), default=self.ranges[1][0]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.iteration_chosen.emit(self.iteration_at(event.position()))
