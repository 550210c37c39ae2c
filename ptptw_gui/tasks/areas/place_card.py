"""Where a suggested place lies among the others, and what the map knows of it."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ptptw import Area, Place, Point
from ptptw.formats.writers.suggestions import details_of, hours_of
from ptptw.text.phrases import money
from ptptw_gui.views.map.streets.backdrop import Backdrop
from ptptw_gui.views.map.viewport import Mercator, Viewport
from ptptw_gui.views.panels.stop_details import StopDetails
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import STRETCH, column, holder, scrolling
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.theme import colors


def hours_in_words(place: Place) -> str:
    hours = hours_of(place)[0]
    return hours if hours == place.hours else f"a guess: {hours}"


def fee_in_words(place: Place) -> str:
    if place.fee is None:
        return "not free" if place.charge else ""
    return money(place.fee) if place.fee else "free"


@guarded
class PlacesMap(QWidget):
    def __init__(self, area: Area, start: Point, places: Sequence[Place]):
        super().__init__()
        self._area, self._start, self._places = area, start, places
        self.ticked: Sequence[Place] = ()
        self.place: Place | None = None
        self._backdrop = Backdrop(self)
        self._backdrop.changed.connect(self.update)
        self.setAccessibleName("Map of the suggestions")
        self.setMinimumHeight(120)

    @property
    def viewport(self) -> Viewport:
        blank = Viewport(self.width(), self.height(), projection=Mercator())
        spots = [(self._start.x, self._start.y), *((place.x, place.y) for place in self._places)]
        return blank.fitted(spots).zoomed(1.2, blank.size / 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        viewport, own = self.viewport, colors()
        with self._backdrop.giving_way(), QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(own.surface))
            self._backdrop.paint(painter, viewport, self._area, own)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink.pen(own.surface, 1))
            for place in self._places:
                painter.setBrush(QColor(own.accent if place in self.ticked else own.faint))
                painter.drawEllipse(QPointF(*viewport.to_pixels((place.x, place.y))), 3.5, 3.5)
            x, y = viewport.to_pixels((self._start.x, self._start.y))
            ink.fill_rounded(painter, QRectF(x - 5, y - 5, 10, 10), own.text, 2)
            if self.place is not None:
                painter.setPen(ink.pen(own.selection, 3))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(QPointF(*viewport.to_pixels((self.place.x, self.place.y))), 9, 9)

    def hideEvent(self, event: QHideEvent) -> None:
        self._backdrop.release()


class PlaceCard(QWidget):
    def __init__(self, area: Area, start: Point, places: Sequence[Place]):
        super().__init__()
        self.map = PlacesMap(area, start, places)
        self.name, self.kind, self.details = label(role="heading", wrap=True), label(wrap=True), StopDetails()
        words = scrolling(holder(column(self.name, self.kind, self.details, STRETCH, spacing=2)))
        layout = column()
        layout.addWidget(self.map, 5)
        layout.addWidget(words, 4)
        self.setLayout(layout)

    def show_place(self, place: Place) -> None:
        self.map.place = place
        self.map.update()
        self.name.setText(place.name)
        kind = ", ".join(filter(None, [place.category, place.shelter])).capitalize()
        self.kind.setText(". ".join(filter(None, [kind, place.details.get("description")])))
        fee = place.charge if place.charge and any(map(str.isdigit, place.charge)) and place.fee != 0 else ""
        facts = {"hours": hours_in_words(place), "fee": fee or fee_in_words(place)}
        self.details.show_details(facts | details_of(place), first=tuple(facts))
