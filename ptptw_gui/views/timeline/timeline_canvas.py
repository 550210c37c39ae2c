"""The timeline as a widget that scrolls and zooms."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from ptptw import Stop, Visit, itineraries
from ptptw.analysis.preprocessing import time_limits
from ptptw_gui.document import Document
from ptptw_gui.views.timeline.chart import Chart, day_limits, whole_day
from ptptw_gui.views.timeline.limits_painting import paint_limits
from ptptw_gui.views.timeline.timeline_rows import timeline_rows, week_rows
from ptptw_gui.views.timeline.week_painting import paint_timeline
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.theme import colors, theme

CLOSEST = 2000  # times the whole day


@guarded
class TimelineCanvas(QAbstractScrollArea):
    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(parent)
        self.document = document
        self.span: tuple[float, float] | None = None  # None: the whole day
        self.shows_limits = False
        self._draft: Stop | None = None
        self._chart: Chart | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(70)
        self.verticalScrollBar().setAccessibleName("Visits")
        self.verticalScrollBar().actionTriggered.connect(self._follow_scrolling)
        document.plan_changed.connect(self._follow_plan)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self.fit)
        document.focus_changed.connect(self.fit)
        document.played_changed.connect(self.refresh)
        theme().changed.connect(self.refresh)

    def sizeHint(self) -> QSize:
        return QSize(800, 240)

    @property
    def chart(self) -> Chart:
        if self._chart is None:
            document, draft = self.document, self._draft
            tour, plan = document.focus, document.shown_plan
            days = itineraries(plan) if plan and plan is not document.plan else document.itineraries
            if tour is None:
                rows = week_rows(document.shown_tours)
            else:
                rows = timeline_rows(document.scenario, tour, days[tour], document.routes, document.selection)
            if draft is not None:
                rows = [row._replace(stop=draft) if row.stop and row.stop.id == draft.id else row for row in rows]
            size, span = self.viewport().size(), self.span or self._whole_day
            self._chart = Chart(
                scenario=document.scenario,
                tour=tour,
                days=days,
                rows=rows,
                width=size.width(),
                height=size.height(),
                span=span,
                faults={k: fault for k in range(len(days)) if (fault := document.fault_of(k))},
                own=document.snapshot.own,
                limits=time_limits(plan, tour) if self.shows_limits and plan and tour is not None else {},
            )
        if self._chart.scroll != self.verticalScrollBar().value():
            self._chart = replace(self._chart, scroll=self.verticalScrollBar().value())
        return self._chart

    def refresh(self) -> None:
        self._chart = None
        chart, bar = self.chart, self.verticalScrollBar()
        bar.setSingleStep(chart.row_height)
        bar.setPageStep(int(chart.body.height()))
        bar.setRange(0, max(0, int(len(chart.rows) * chart.row_height - chart.body.height())))
        self.viewport().update()

    def show_draft(self, stop: Stop | None) -> None:
        """Draw a stop's hours as they would be, ahead of the document."""
        self._draft = stop
        self.refresh()

    def show_limits(self, on: bool) -> None:
        self.shows_limits = on
        self.refresh()

    def fit(self) -> None:
        self.span = None
        self.refresh()

    def show_span(self, begin: float, length: float) -> None:
        """Show this stretch of time, kept within the day."""
        first, last = day_limits(self.document.scenario, self.document.focus)
        if length >= last - first:
            self.span = (first, last) if last > first + 1e-6 else None
        else:
            begin = min(max(begin, first), last - length)
            self.span = begin, begin + length
        if self.span == self._whole_day:
            self.span = None
        self.refresh()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom with the time at `x` staying there; by default the selected visit, else the middle."""
        chart = self.chart
        begin, end = chart.span
        selected = [row.visit.start for row in chart.rows if row.visit and row.visit.id in self.document.selection]
        anchor = next((time for time in selected if begin <= time <= end), (begin + end) / 2)
        anchor = anchor if x is None else min(max(chart.time_at(x), begin), end)
        length = max((end - begin) / factor, self._shortest_span)
        self.show_span(anchor - (anchor - begin) * length / (end - begin), length)
        self._keep_visits_in_view()

    def zoom_to_rows(self) -> None:
        """Show the stretch of time that the rows in view take up."""
        if visits := self._visits_in(self.chart.shown_rows()):
            begin, end = visits[0].arrival - visits[0].travel, visits[-1].departure
            length = max((end - begin) * 1.15, self._shortest_span)
            self.show_span(begin - length * 0.03, length)

    def pan(self, pixels: float) -> None:
        begin, end = self.chart.span
        self.show_span(begin - pixels * self.chart.per_pixel, end - begin)
        self._keep_visits_in_view()

    def reveal(self, index: int) -> None:
        chart, bar = self.chart, self.verticalScrollBar()
        top = index * chart.row_height
        bar.setValue(int(min(max(bar.value(), top + chart.row_height - chart.body.height()), top)))
        visit, (begin, end) = chart.rows[index].visit, chart.span
        if visit and (visit.departure < begin or visit.start > end):
            self.show_span((visit.start + visit.departure - end + begin) / 2, end - begin)

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, document = self.chart, self.document
        with QPainter(self.viewport()) as painter:
            paint_timeline(painter, chart, colors(), set(document.selection))
            if not chart.rows:
                painter.setFont(ink.font(13))
                painter.setPen(QColor(colors().muted))
                text = "The tour visits no stop." if chart.day else "The day appears here once there is a plan."
                ink.write(painter, chart.width / 2, chart.body.center().y(), text, ink.CENTRE)
            paint_limits(painter, chart, colors())
            self.paint_overlay(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        """Draw what belongs to the pointer."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    @property
    def _whole_day(self) -> tuple[float, float]:
        return whole_day(self.document.scenario, self.document.plan, self.document.focus)

    @property
    def _shortest_span(self) -> float:
        first, last = self._whole_day
        return max((last - first) / CLOSEST, abs(last) * 1e-9, 5 if self.document.scenario.clock else 0)

    def _visits_in(self, indices: range) -> list[Visit]:
        return [visit for row in self.chart.rows[indices.start : indices.stop] if (visit := row.visit)]

    def _keep_visits_in_view(self) -> None:
        """A long tour runs diagonally, so moving through time alone would soon show only empty rows."""
        chart, (begin, end) = self.chart, self.chart.span
        within = [k for k, row in enumerate(chart.rows) if row.visit and begin <= row.visit.start <= end]
        if within and len(set(within) & set(chart.shown_rows())) < min(len(within), len(chart.shown_rows())) / 2:
            middle = (within[len(within) // 2] + 0.5) * chart.row_height
            self.verticalScrollBar().setValue(round(middle - chart.body.height() / 2))

    def _follow_scrolling(self) -> None:
        """Likewise, time goes along with the rows."""
        scrolled = replace(self.chart, scroll=self.verticalScrollBar().sliderPosition())
        if self.span is not None and (visits := self._visits_in(scrolled.shown_rows())):
            (begin, end), middle = self.span, visits[len(visits) // 2].start
            margin = (end - begin) * 0.4
            self.show_span(begin + middle - min(max(middle, begin + margin), end - margin), end - begin)

    def _follow_plan(self) -> None:
        self.refresh()
        if (error := self.document.route_error) and error.stop_id:
            self._reveal_stop(error.stop_id)

    def _follow_selection(self) -> None:
        self.refresh()
        if len(self.document.selection) == 1:
            self._reveal_stop(self.document.selection[0])

    def _reveal_stop(self, id: str) -> None:
        tour = self.document.tour_of(id)
        for index, row in enumerate(self.chart.rows):
            if (row.stop and row.stop.id == id) or (tour is not None and row.tour == tour):
                return self.reveal(index)
