"""Offers the sights or the restaurants that the map has around the trip."""

from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

import ptptw
from ptptw.formats.from_maps import with_few_museums, with_lunch_at_restaurants, with_suggested
from ptptw.model.words import counted
from ptptw_gui.document import Document
from ptptw_gui.tasks.areas.place_card import PlaceCard, fee_in_words
from ptptw_gui.widgets.dialogs import accept_or_cancel, fit_to_screen, wait_cursor
from ptptw_gui.widgets.layouts import STRETCH, button, column, row
from ptptw_gui.widgets.text import label, shortened

OFFERED = {"sights": 60, "restaurants": 30}
TICKED_AT_LEAST, TICKED_A_TOUR = {"sights": 24, "restaurants": 8}, {"sights": 12, "restaurants": 4}
ABOUT = (
    f"Suggestions from the map ({ptptw.OSM_CREDIT}). It has no reviews: a rating says how much is written about a "
    "place, and a stay is usual for its kind. Check the hours and fees."
)
Checked, Unchecked = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class SuggestDialog(QDialog):
    def __init__(self, document: Document, area: ptptw.Area, what: Literal["sights", "restaurants"], parent: QWidget):
        super().__init__(parent)
        self.setWindowTitle(f"Add {what}")
        self._document, self._what, scenario = document, what, document.scenario
        visited = [scenario.stop(id) for id in dict.fromkeys(document.route)] or scenario.stops
        others: tuple[ptptw.Base | ptptw.Stop, ...] = (*scenario.bases, *(visited if what == "restaurants" else ()))
        near = [scenario.start, *(ptptw.Point(place.x, place.y) for place in others)]
        have = {(round(stop.x, 4), round(stop.y, 4)) for stop in scenario.stops}
        names = {stop.name for stop in scenario.stops}
        found = area.suggest(what, near, OFFERED[what] + min(len(have), 200))
        fresh = (p for p in found if p.name not in names and (round(p.x, 4), round(p.y, 4)) not in have)
        self.places = list(fresh)[: OFFERED[what]]
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Suggestions")
        self.list.setHeaderLabels(["Place", "Kind", "Rating", "Stay", "Fee"])
        ticked = max(TICKED_AT_LEAST[what], TICKED_A_TOUR[what] * len(scenario.tours))
        self._items = [self._item(place, number < ticked) for number, place in enumerate(self.places)]
        self.list.addTopLevelItems(self._items)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.itemChanged.connect(self._count)
        buttons, self.add = accept_or_cancel("Add")
        buttons.accepted.connect(self._add)
        buttons.rejected.connect(self.reject)
        every = button("All", lambda: self._tick(Checked), "link")
        none = button("None", lambda: self._tick(Unchecked), "link")
        about = label(ABOUT if self.places else f"The map has no further {what} around the start.", wrap=True)
        self.card, both = PlaceCard(area, scenario.start, self.places), row(spacing=12)
        both.addWidget(self.list, 8)
        both.addWidget(self.card, 5)
        self.list.setMouseTracking(True)
        for signal in (self.list.itemEntered, self.list.currentItemChanged):
            signal.connect(self._point_at)
        if self._items:
            self.list.setCurrentItem(self._items[0])
        self.setLayout(column(about, both, row(every, none, STRETCH, buttons), margins=(16, 14), spacing=9))
        fit_to_screen(self, QSize(980, 600))
        self._count()

    def _item(self, place: ptptw.Place, ticked: bool) -> QTreeWidgetItem:
        figures = [f"{place.rating:.1f}", self._document.scenario.format_duration(place.stay), fee_in_words(place)]
        item = QTreeWidgetItem([shortened(place.name), shortened(place.category, 16), *figures])
        item.setCheckState(0, Checked if ticked else Unchecked)
        return item

    @property
    def _chosen(self) -> list[ptptw.Place]:
        return [place for place, item in zip(self.places, self._items, strict=True) if item.checkState(0) == Checked]

    def _point_at(self, item: QTreeWidgetItem, *_: object) -> None:
        self.card.show_place(self.places[self._items.index(item)])

    def _tick(self, state: Qt.CheckState) -> None:
        for item in self._items:
            item.setCheckState(0, state)

    def _count(self) -> None:
        self.card.map.ticked = self._chosen
        self.card.map.update()
        self.add.setText(f"Add {counted(len(self._chosen), self._what[:-1])}")
        self.add.setEnabled(bool(self._chosen))

    def _add(self) -> None:
        document, before = self._document, self._document.scenario
        with wait_cursor(), document.reporting():
            scenario = with_suggested(before, self._chosen)
            if self._what == "restaurants":
                scenario = with_lunch_at_restaurants(scenario)
            elif not before.stops:
                scenario = with_few_museums(scenario)
            document.apply(scenario, f"Add {self._what}")
            if scenario.meal_tags != before.meal_tags:
                document.message.emit("Lunch is now at a restaurant. The Scenario tab has its times.")
        self.accept()
