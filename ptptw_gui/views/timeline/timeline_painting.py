"""Paints the timeline, on the screen or on a page."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from ptptw import ItineraryRow, Stop, TourPlan, TourRules, Visit
from ptptw.model.stop import GUESSED_HOURS
from ptptw.text.rule_notes import shown_leave_by
from ptptw_gui.views.timeline import bars
from ptptw_gui.views.timeline.chart import AXIS, FOOTER, HEADER, OVERVIEW, Chart, day_limits
from ptptw_gui.views.timeline.limits_painting import limits_key, limits_text
from ptptw_gui.views.timeline.timeline_rows import Row
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.legend import Key, fitting, legend_width, paint_legend
from ptptw_gui.widgets.theme import Colors
from ptptw_gui.widgets.wording import failure_text, span_text, visit_remarks


@dataclass(frozen=True)
class TimelinePainter:
    painter: QPainter
    chart: Chart
    colors: Colors
    selection: Collection[str] = ()

    def paint(self) -> None:
        """Rows first; the gutter, the header and the footer then cover what sticks out of the body."""
        painter, chart = self.painter, self.chart
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(QRectF(0, 0, chart.width, chart.height))
        self._cover(QRectF(0, 0, chart.width, chart.height))
        self._grid()
        for index in chart.shown_rows():
            self._row(index)
        if chart.tour is not None:
            self._longest_day(chart.tour, chart.body)
        self._cover(QRectF(0, 0, chart.gutter, chart.height))
        for index in chart.shown_rows():
            self._name(index)
        self._header()
        self._footer()

    def _cover(self, box: QRectF, color: str | QColor | None = None) -> None:
        self.painter.fillRect(box, QColor(color or self.colors.surface))

    def _text(self, color: str, pixels: int = 11, *, bold: bool = False) -> None:
        self.painter.setPen(QColor(color))
        self.painter.setFont(ink.font(pixels, bold=bold))

    def _grid(self) -> None:
        chart, body = self.chart, self.chart.body
        begin, end = map(chart.x, day_limits(chart.scenario, chart.tour))
        self._cover(QRectF(-50, body.top(), begin + 50, body.height()), self.colors.window)
        self._cover(QRectF(end, body.top(), chart.width + 50 - end, body.height()), self.colors.window)
        if chart.tour is not None:
            self._rain_and_margin(chart.rules, body.top(), body.height())
        for x, _ in chart.ticks:
            self._cover(QRectF(round(x), body.top(), 1, body.height()), self.colors.grid)

    def _longest_day(self, tour: int, band: QRectF) -> None:
        """Where the tour would have to end, counted from when it sets off."""
        chart, rules = self.chart, self.chart.rules_of(tour)
        if (day := chart.days[tour]) and not day.idle and rules.max_duration is not None:
            end = day.tour.departure + rules.max_duration
            bars.paint_longest_day(self.painter, chart.x(min(end, rules.latest_return)), band, self.colors)

    def _lateness(self, visit: Visit, middle: float, height: float) -> None:
        if visit.late > 1e-6:
            box = self.chart.bar(visit.start - visit.late, visit.start, middle, height)
            bars.paint_lateness(self.painter, box, self.colors)

    def _bonuses(self, stop: Stop, visit: Visit | None, band: QRectF) -> None:
        chart, rules = self.chart, self.chart.rules
        for bonus in (bonus for bonus in chart.scenario.visit_days.bonuses(stop) if bonus.holds_on(rules)):
            first, last = max(bonus.starts[0], rules.earliest_departure), min(bonus.starts[1], rules.latest_return)
            if (bonus.opens, bonus.last_start) == (None, None):  # it is for the day or the person
                if visit is None:
                    continue
                first, last = visit.start, visit.departure
            if first <= last:
                earned = visit is not None and first - 1e-6 <= visit.start <= last + 1e-6
                box = chart.bar(first, last, band.center().y(), band.height())
                bars.paint_bonus(self.painter, box, self.colors, earned=earned)

    def _leave_by(self, row: Row) -> float | None:
        """Only for the selected visit, and a planner's clock."""
        is_shown = self.chart.scenario.clock and len(self.selection) == 1 and self._is_selected(row)
        return shown_leave_by(self.chart.scenario, row.visit) if row.visit and is_shown else None

    def _rain_and_margin(self, rules: TourRules, top: float, height: float) -> None:
        for begins, ends in rules.rain:
            begins, ends = max(begins, rules.earliest_departure), min(ends, rules.latest_return)
            if begins < ends:
                bars.paint_rain(self.painter, self.chart.bar(begins, ends, top + height / 2, height), self.colors)
        if rules.margin:
            box = self.chart.bar(rules.deadline, rules.latest_return, top + height / 2, height)
            bars.paint_break(self.painter, box, self.colors)

    def _is_selected(self, row: Row) -> bool:
        return row.stop is not None and row.stop.id in self.selection

    def _row(self, index: int) -> None:
        painter, chart, colors, row = self.painter, self.chart, self.colors, self.chart.rows[index]
        middle = chart.top(index) + chart.row_height / 2
        if row.stop is None:
            return self._halt(index, middle)
        band = bars.paint_hours(painter, chart, row.stop, middle, colors)
        if self._is_selected(row):
            self._outline(index, chart.width)
        if (entry := row.entry) and (visit := entry.visit):
            left = self._way(index, entry, middle)
            box = bars.stay_box(chart, entry, middle, self._bar_height)
            if row.stop.fixed_stay not in (None, chart.scenario.stop(visit.id).fixed_stay):  # its end is being dragged
                visit = replace(visit, stay=row.stop.fixed_stay or 0)
                box.setRight(chart.x(visit.departure))
            bars.paint_stay(painter, chart, visit, box, colors)
            text = span_text(chart.scenario, visit.start, visit.departure) + visit_remarks(
                chart.scenario, visit, chart.rules
            )
            self._lateness(visit, middle, band.height())
            if (leave_by := self._leave_by(row)) is not None:
                bars.paint_leave_by(painter, chart.x(leave_by), band, colors)
                text += f", leave by {chart.scenario.format_time(leave_by)}"
            taken = left, box.right()
            if limits := chart.limits.get(visit.id):
                text = limits_text(chart, visit.id)
                taken = min(left, chart.x(limits.earliest_arrival)), max(box.right(), chart.x(limits.latest_end))
            self._remark(text, taken, middle, row)
        elif (fault := chart.faults.get(chart.tour or 0)) and fault.stop_id == row.stop.id:
            self._text(colors.danger, bold=True)
            x = min(max(band.left(), chart.gutter) + 8, chart.width - 200)
            ink.write(painter, x, middle, f"Fails here: {failure_text(chart.scenario, fault)}")
        elif row.stop.opens == row.stop.closes == 0:
            self._text(colors.muted)
            ink.write(painter, chart.gutter + 28, middle, "Closed that day")
        self._bonuses(chart.scenario.stop(row.stop.id), row.visit, band)
        for slot in row.stop.slots_on(chart.rules):
            if slot.opens is not None:
                bars.paint_booking(painter, chart.x(slot.opens), band, colors)
        if row.stop.last_start is not None:
            bars.paint_last_start(painter, chart.x(row.stop.last_start), band, colors)

    def _outline(self, index: int, width: float) -> None:
        for y in (self.chart.top(index), self.chart.top(index + 1) - 1):
            self._cover(QRectF(0, y, width, 1), self.colors.selection)

    def _link(self, index: int, time: float, middle: float) -> None:
        """The thin drop from one stay to the leg that follows it."""
        if index:
            self.painter.setPen(ink.pen(self.colors.faint))
            x = self.chart.x(time)
            self.painter.drawLine(QLineF(x, middle - self.chart.row_height * 0.75, x, middle))

    @property
    def _bar_height(self) -> int:
        return self.chart.row_height - 2 * round(self.chart.row_height * 0.22)

    def _way(self, index: int, entry: ItineraryRow, middle: float) -> float:
        """Draw the travel and the wait that lead to an entry, and return the x at which they begin."""
        left = (entry.arrival or 0) - (entry.travel or 0)
        self._link(index, left, middle)
        bars.paint_ways(self.painter, self.chart, [entry], middle, self.colors)
        return self.chart.x(left)

    def _halt(self, index: int, middle: float) -> None:
        """A pause on the way, or the end."""
        chart, row = self.chart, self.chart.rows[index]
        assert row.entry is not None
        left, start, end = self._way(index, row.entry, middle), row.entry.start, row.entry.departure
        if start is not None and end is not None:
            box, text = bars.stay_box(chart, row.entry, middle, self._bar_height), span_text(chart.scenario, start, end)
            bars.paint_pause(self.painter, box, self.colors)
        else:
            box = QRectF(chart.x(row.entry.arrival or 0) - 3.5, middle - 3.5, 7, 7)
            text = chart.scenario.format_time(row.entry.arrival or 0)
            ink.fill_rounded(self.painter, box, self.colors.text, 2)
        self._remark(text, (left, box.right()), middle, row)

    def _remark(self, text: str, taken: tuple[float, float], y: float, row: Row) -> None:
        """Write beside what a row has drawn between two x: after it, else before it, and clear of any edge."""
        chart, stop = self.chart, row.stop
        width = ink.width_of(text, ink.font(11))
        limits = [] if stop is None else [stop.opens, stop.last_start, stop.closes, self._leave_by(row)]
        marks = [(chart.x(t) - 3, chart.x(t)) for t in limits if t is not None]
        marks += [(chart.x(begin), chart.x(end)) for begin, end in stop.breaks] if stop else []
        after, before = taken[1] + 6, taken[0] - 6 - width
        for left, right in sorted(marks):
            after = right + 6 if left < after + width + 2 and right > after - 3 else after
        for left, right in sorted(marks, reverse=True):
            before = left - 6 - width if left < before + width + 3 and right > before - 2 else before
        distances = {after: after - taken[1] - 50, before: taken[0] - before - width}
        options = [x for x in distances if chart.gutter + 2 < x < chart.width - width - 2]
        if options and taken[1] > chart.gutter and taken[0] < chart.width:
            self._text(self.colors.muted)
            ink.write(self.painter, min(options, key=distances.__getitem__), y, text)

    def _name(self, index: int) -> None:
        painter, chart, colors, row = self.painter, self.chart, self.colors, self.chart.rows[index]
        top, middle = chart.top(index), chart.top(index) + chart.row_height / 2
        if self._is_selected(row):
            self._cover(QRectF(0, top, chart.gutter, chart.row_height), ink.faded(colors.selection, 0.14))
            self._outline(index, chart.gutter)
            self._cover(QRectF(0, top, 3, chart.row_height), colors.selection)
        self._text(colors.accent if row.visit else colors.muted, bold=True)
        ink.write(painter, chart.number_width - 6, middle, str(row.number or ""), ink.RIGHT)
        self._text(colors.text if row.number else colors.muted, 12 if chart.row_height > 15 else 11)
        suffix = row.remark + (" ?" if _is_guessed(row) else "")
        room = chart.gutter - chart.number_width - 8 - ink.width_of(suffix, painter.font())
        ink.write(
            painter, chart.number_width + 2, middle, ink.one_line(chart.title(row), painter.font(), room) + suffix
        )

    def _header(self) -> None:
        painter, chart, colors = self.painter, self.chart, self.colors
        self._cover(QRectF(0, 0, chart.width, HEADER))
        middle = AXIS + OVERVIEW / 2
        if plan := chart.day and chart.day.tour:
            painter.setPen(ink.pen(colors.faint))
            painter.drawLine(QLineF(chart.x(plan.departure), middle, chart.x(plan.return_time), middle))
            for visit in plan.visits:
                box = chart.bar(visit.start, visit.departure, middle, 6)
                box.setWidth(max(1, box.width() - 0.5))
                selected = visit.id in self.selection
                self._cover(
                    box.adjusted(0, -2 * selected, 0, 2 * selected), colors.selection if selected else colors.accent
                )
            self._cover(QRectF(0, 0, chart.gutter, HEADER))
            self._text(colors.muted)
            ink.write(painter, chart.number_width + 2, middle, self._overview_title(plan))
        self._text(colors.muted)
        for x, text in chart.ticks:
            if x + ink.width_of(text, painter.font()) / 2 < chart.width:
                ink.write(painter, x, AXIS / 2 + 1, text, ink.CENTRE)
        self._cover(QRectF(0, HEADER - 1, chart.width, 1), colors.border)

    def _overview_title(self, tour: TourPlan) -> str:
        """Where the planner chose the departure, it is worth saying."""
        if self.chart.rules.has_shift and tour.visits:
            return f"Set off at {self.chart.scenario.format_time(tour.departure)}"
        return "Whole tour"

    def _keys(self) -> list[Key]:
        keys = [limits_key(self.colors)] if self.chart.limits else []
        keys += bars.legend_keys(self.chart, self.colors)
        if any(map(_is_guessed, self.chart.rows)):
            keys.append(bars.guess_key(self.colors))
        if any(self._leave_by(row) is not None for row in self.chart.rows):
            keys.append(bars.leave_by_key(self.colors))
        return keys

    def _footer(self) -> None:
        chart, colors, top = self.chart, self.colors, self.chart.height - FOOTER
        self._cover(QRectF(0, top, chart.width, FOOTER))
        self._cover(QRectF(0, top, chart.width, 1), colors.grid)
        keys = fitting(self._keys(), chart.width - 20)
        left = max(10, min(chart.gutter + 22, chart.width - legend_width(keys) - 10))
        paint_legend(self.painter, keys, QPointF(left, top + FOOTER / 2), colors.muted)


def _is_guessed(row: Row) -> bool:
    return row.stop is not None and row.stop.has_tag(GUESSED_HOURS)
