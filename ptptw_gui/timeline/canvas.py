"""The timeline as a widget that scrolls and zooms."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from ptptw import Stop
from ptptw_gui.document import Document
from ptptw_gui.drawing import ink
from ptptw_gui.theme import colors, theme
from ptptw_gui.timeline.chart import Chart, whole_day
from ptptw_gui.timeline.painting import TimelinePainter
from ptptw_gui.timeline.rows import timeline_rows

CLOSEST = 2000  # times the whole day


class TimelineCanvas(QAbstractScrollArea):
    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(parent)
        self.document = document
        self.span: tuple[float, float] | None = None  # None: the whole day
        self._draft: Stop | None = None
        self._chart: Chart | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(110)
        self.verticalScrollBar().setAccessibleName("Visits")
        document.plan_changed.connect(self.refresh)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self.fit)
        theme().changed.connect(self.refresh)

    def sizeHint(self) -> QSize:
        return QSize(800, 240)

    @property
    def chart(self) -> Chart:
        if self._chart is None:
            document, draft = self.document, self._draft
            rows = timeline_rows(document.scenario, document.plan, document.route, document.selection)
            if draft is not None:
                rows = [row._replace(stop=draft) if row.stop and row.stop.id == draft.id else row for row in rows]
            size, span = self.viewport().size(), self.span or whole_day(document.scenario, document.plan)
            self._chart = Chart(
                scenario=document.scenario,
                plan=document.plan,
                rows=rows,
                width=size.width(),
                height=size.height(),
                span=span,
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

    def fit(self) -> None:
        self.span = None
        self.refresh()

    def show_span(self, begin: float, length: float) -> None:
        """Show this stretch of time, kept within the day."""
        scenario = self.document.scenario
        first, last = scenario.earliest_departure, scenario.latest_return
        if length >= last - first:
            self.span = (first, last) if last > first + 1e-6 else None
        else:
            begin = min(max(begin, first), last - length)
            self.span = begin, begin + length
        if self.span == whole_day(scenario, self.document.plan):
            self.span = None
        self.refresh()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom with the time at `x` staying there; by default the selected visit, else the middle."""
        chart = self.chart
        begin, end = chart.span
        selected = [row.visit.start for row in chart.rows if row.visit and row.visit.id in self.document.selection]
        anchor = next((time for time in selected if begin <= time <= end), (begin + end) / 2)
        anchor = anchor if x is None else min(max(chart.time_at(x), begin), end)
        first, last = whole_day(chart.scenario, chart.plan)
        length = max(
            (end - begin) / factor, (last - first) / CLOSEST, abs(anchor) * 1e-9, 5 * bool(chart.scenario.clock)
        )
        self.show_span(anchor - (anchor - begin) * length / (end - begin), length)

    def pan(self, pixels: float) -> None:
        begin, end = self.chart.span
        self.show_span(begin - pixels * self.chart.per_pixel, end - begin)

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
            TimelinePainter(painter, chart, colors(), set(document.selection), document.route_error).paint()
            if not chart.rows:
                painter.setFont(ink.font(13))
                painter.setPen(QColor(colors().muted))
                text = "The tour visits no stop." if chart.plan else "The day appears here once there is a plan."
                ink.write(painter, chart.width / 2, chart.body.center().y(), text, ink.CENTRE)
            self.paint_overlay(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        """Draw what belongs to the pointer."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def _follow_selection(self) -> None:
        self.refresh()
        if len(self.document.selection) == 1:
            ids = [row.stop and row.stop.id for row in self.chart.rows]
            self.reveal(ids.index(self.document.selection[0]))
