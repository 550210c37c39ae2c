"""Paints all tours at a glance, a row each."""

from collections.abc import Collection

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ptptw import ItineraryRow, TourRules
from ptptw.model.stop import GUESSED_HOURS
from ptptw_gui.views.timeline import bars
from ptptw_gui.views.timeline.chart import Chart
from ptptw_gui.views.timeline.timeline_painting import TimelinePainter
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.legend import Key, block_key, line_key, paint_tour_badge
from ptptw_gui.widgets.theme import Colors
from ptptw_gui.widgets.tour_groups import tour_hue
from ptptw_gui.widgets.wording import name_of

NARROWEST_NAME, NARROWEST_MEAL, MOST_ROUNDED = 44, 84, 16


def paint_timeline(painter: QPainter, chart: Chart, colors: Colors, selection: Collection[str] = ()) -> None:
    """Of one tour or of all, as the chart has it."""
    if chart.tour is None:
        WeekPainter(painter, chart, colors, selection).paint()
    else:
        TimelinePainter(painter, chart, colors.of_tour(tour_hue(chart.scenario, chart.tour)), selection).paint()


def _is_done(entry: ItineraryRow, rules: TourRules) -> bool:
    return entry.number is not None and entry.number <= len(rules.locked) and rules.locked[entry.number - 1].done


class WeekPainter(TimelinePainter):
    def _row(self, index: int) -> None:
        chart, colors, tour = self.chart, self.colors, self.chart.rows[index].tour or 0
        rules, top, middle = chart.rules_of(tour), chart.top(index), chart.top(index) + chart.row_height / 2
        for left, right in ((0, chart.x(rules.earliest_departure)), (chart.x(rules.latest_return), chart.width + 50)):
            self._cover(QRectF(left, top, right - left, chart.row_height), colors.window)
        self._rain_and_margin(rules, top, chart.row_height)
        self._cover(QRectF(0, top + chart.row_height - 1, chart.width, 1), colors.grid)
        day, fault = chart.days[tour], chart.faults.get(tour)
        if day is None or day.idle:
            self._text(colors.danger if fault else colors.muted, bold=bool(fault))
            text = str(fault).removeprefix(f"{rules.label}: ") if fault else "No visits" if day else ""
            text = ink.one_line(text, self.painter.font(), chart.body.width() - 32)
            return ink.write(self.painter, chart.gutter + 28, middle, text)
        bars.paint_ways(self.painter, chart, day.rows[1:], middle, colors)
        for entry in day.rows:
            if entry.stay is not None:
                self._stay(entry, bars.stay_box(chart, entry, middle, self._bar_height), tour, len(day.rows))
        self._longest_day(tour, QRectF(0, top, chart.width, chart.row_height))

    @property
    def _bar_height(self) -> int:
        return self.chart.row_height - 2 * int(self.chart.row_height * 0.14)

    def _stay(self, entry: ItineraryRow, box: QRectF, tour: int, count: int) -> None:
        painter, colors = self.painter, self.colors
        stop = entry.visit and self.chart.scenario.stop(entry.visit.id)
        done = _is_done(entry, self.chart.scenario.tour_rules[tour])
        color = colors.tour(tour_hue(self.chart.scenario, tour))
        if entry.pause:
            bars.paint_pause(painter, box, colors)
        elif done:
            ink.fill_rounded(painter, box.adjusted(0, 0, -0.5, 0), colors.border, 3)
        elif box.width() < 8 or count > MOST_ROUNDED:
            self._cover(box.adjusted(0, 0, -0.5, 0), color)  # far quicker, and there may be hundreds
        else:
            ink.fill_rounded(painter, box.adjusted(0, 0, -0.5, 0), color, 3)
        if entry.visit:
            self._lateness(entry.visit, box.center().y(), box.height())
        if entry.visit and entry.visit.bonus:
            bars.paint_bonus(painter, box.adjusted(0, -2, 0, 0), colors)
        if stop and stop.is_booked_on(self.chart.rules_of(tour)):
            bars.paint_booking(painter, box.left(), box.adjusted(0, -2, 0, 2), colors)
        if stop and stop.id in self.selection:
            painter.setPen(ink.pen(colors.selection, 2.4))
            painter.setBrush(ink.NO_BRUSH)
            painter.drawRoundedRect(box.adjusted(-1.5, -1.5, 1, 1.5), 4, 4)
        if box.width() >= 14 and box.height() >= 11:
            self._text(colors.text if entry.pause or done else colors.on_accent, 11 if box.height() > 13 else 10)
            seen = box.intersected(self.chart.body.adjusted(0, -box.height(), 0, box.height()))
            name = entry.heading if stop and entry.pause else name_of(stop) if stop else entry.name
            if stop and entry.pause and seen.width() < NARROWEST_MEAL:
                name = name.partition(":")[0]
            if stop and stop.has_tag(GUESSED_HOURS):
                name = f"? {name}"
            if seen.width() >= NARROWEST_NAME and not (stop and stop.label.isdigit() and not entry.pause):
                ink.write(
                    painter, seen.left() + 4, box.center().y(), ink.one_line(name, painter.font(), seen.width() - 6)
                )
            else:
                ink.write(painter, box.center().x(), box.center().y(), str(entry.number or ""), ink.CENTRE)

    def _name(self, index: int) -> None:
        chart, row = self.chart, self.chart.rows[index]
        middle, tour, side = chart.top(index) + chart.row_height / 2, row.tour or 0, min(18, chart.row_height - 2)
        box = QRectF(chart.number_width - 22, middle - side / 2, 18, side)
        paint_tour_badge(self.painter, box, chart.scenario, tour, self.colors)
        self._text(self.colors.text, 12 if chart.row_height > 15 else 11)
        title = ink.one_line(chart.title(row), self.painter.font(), chart.gutter - chart.number_width - 8)
        ink.write(self.painter, chart.number_width + 2, middle, title)

    def _keys(self) -> list[Key]:
        scenario, colors = self.chart.scenario, self.colors
        keys = [block_key("Visit", colors.accent), line_key("Travel", bars.travel_pen(colors))]
        if scenario.riding_tours:
            keys.append(line_key("Ride", bars.ride_pen(colors)))
        keys.append(line_key("Waiting", bars.wait_pen(colors)))
        keys += [block_key("Done", colors.border)] * any(v.done for tour in scenario.tour_rules for v in tour.locked)
        keys += [bars.pause_key(colors)] * any(tour.pauses for tour in scenario.tour_rules)
        if any(stop.slots or stop.bookings for stop in scenario.stops):
            keys.append(bars.booking_key(colors))
        if any(stop.has_tag(GUESSED_HOURS) for stop in scenario.stops):
            keys.append(bars.guess_key(colors))
        return keys + bars.rule_keys(self.chart, colors)
