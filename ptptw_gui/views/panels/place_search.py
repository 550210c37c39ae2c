"""The bar above the map that finds names and addresses as they are typed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget, QPushButton, QSizePolicy, QWidget

from ptptw import InputError, Scenario
from ptptw.formats.from_maps import area_title, ending_at, sleeping_at, starting_at, stop_at, with_found
from ptptw_gui.document import Document
from ptptw_gui.document.open_area import OpenArea
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import STRETCH, button, column, em, row, tool_button
from ptptw_gui.widgets.text import label, shortened
from ptptw_gui.widgets.theme import set_icon

if TYPE_CHECKING:
    from ptptw import Place

MOST_SHOWN, MOST_FOUND = 6, 60
Key = Qt.Key


@guarded
class PlaceSearch(QWidget):
    """The list floats over the map and takes no focus, so that typing goes on."""

    pointed_at = Signal(object)  # the Point of the line in hand, or None
    moved = Signal()  # the start or a hotel
    spot_chosen = Signal(object)  # the Point, while one is asked for

    def __init__(self, document: Document, actions: Mapping[str, QAction]):
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._document, self._open = document, OpenArea.of(document)
        self.found: list[Place] = []
        self.box = QLineEdit(clearButtonEnabled=True, maxLength=200)
        self.box.setAccessibleName("Find a place")
        self.box.setToolTip("The arrow keys choose a place, Tab chooses a button, and Enter pushes it")
        glass = QAction(self)
        set_icon(glass, "magnify", "muted")
        self.box.addAction(glass, QLineEdit.ActionPosition.LeadingPosition)
        self.box.textChanged.connect(self._search)
        self.box.installEventFilter(self)
        line = row()
        line.addWidget(self.box, 1)
        self.suggesters = [tool_button(actions[name]) for name in ("add_sights", "add_restaurants")]
        for each in self.suggesters:
            line.addWidget(each)
        self.setLayout(line)
        self._build_results()
        self._open.changed.connect(self._follow_area)
        document.scenario_changed.connect(self._follow_area)
        document.opened.connect(self.box.clear)
        self._follow_area()

    def _build_results(self) -> None:
        self.results, self.list = QFrame(self), QListWidget()
        self.results.setProperty("role", "floating")
        self.list.setAccessibleName("Places found")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._point)
        self.list.itemDoubleClicked.connect(self._take_usual)
        self._nothing = label("The map has nothing like that.", "hint")
        self._stop = button("Add as a stop", self._add_stop)
        start = button("Start here", partial(self._move, starting_at, "Move start"))
        self._hotel = button("Stay here", partial(self._move, sleeping_at, "Choose a hotel"))
        self._hotel.setToolTip("Each day begins and ends here. With one day in view, from that night on.")
        self._put = button("Put it here", self._choose_spot)
        end = button("End here", partial(self._move, ending_at, "Choose the end"))
        end.setToolTip("A trip's last day ends here, or the day in view. Before a train there is time to spare.")
        self._usual_buttons = self._stop, start, self._hotel, end
        self._all_buttons = *self._usual_buttons, self._put
        self._buttons: tuple[QPushButton, ...] = self._usual_buttons
        for widget in (self.list, *self._all_buttons):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.results.setLayout(column(self.list, self._nothing, row(*self._all_buttons, STRETCH), margins=(6, 6)))
        self.results.hide()

    def offer_spots(self, asked: bool) -> None:
        """While the map asks where something is, what is found can only be the answer."""
        self._buttons = (self._put,) if asked else self._usual_buttons
        self.box.clear()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Hide):
            self._close()
        elif event.type() == QEvent.Type.FocusIn:
            self._search()
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.results.isVisible():
            return self._press(event.key())
        return False

    def _press(self, key: int) -> bool:
        chosen = next((k for k, each in enumerate(self._buttons) if each.isDefault()), 0)
        if key == Key.Key_Escape:
            self.box.clear()
        elif not self.found:
            return False
        elif key in (Key.Key_Down, Key.Key_Up):
            self.list.setCurrentRow((self.list.currentRow() + (1 if key == Key.Key_Down else -1)) % len(self.found))
        elif key in (Key.Key_Tab, Key.Key_Backtab):
            self._offer(self._buttons[(chosen + (1 if key == Key.Key_Tab else -1)) % len(self._buttons)])
        elif key in (Key.Key_Return, Key.Key_Enter):
            self._buttons[chosen].click()
        else:
            return False
        return True

    def _follow_area(self) -> None:
        area = self._open.area
        self.setHidden(area is None)
        is_trip = self._document.scenario.purpose == "trip"
        for each in self.suggesters:
            each.setVisible(is_trip)
        if area is not None:
            wanted = "a hotel, a sight, “viewpoints” or an address" if is_trip else "an address"
            self.box.setPlaceholderText(f"Find {wanted} in {area_title(area.name)}")

    def _search(self) -> None:
        area, text = self._open.area, self.box.text().strip()
        if area is None or len(text) < 2:
            return self._close()
        try:
            self.found = area.search(text, MOST_FOUND, self._document.scenario.start)
        except InputError as error:
            self.found = []
            self._document.message.emit(str(error))
        self.list.clear()
        self.list.addItems([shortened(place.description, 110) for place in self.found])
        self.list.setCurrentRow(0)
        self.list.setFixedHeight(
            min(len(self.found), MOST_SHOWN) * self.list.sizeHintForRow(0) + 2 if self.found else 0
        )
        self.list.setVisible(bool(self.found))
        for each in self._all_buttons:
            each.setVisible(bool(self.found) and each in self._buttons)
        self._nothing.setVisible(not self.found)
        self.results.setParent(self.window())  # on a small screen the list is taller than the map
        self.results.setFixedWidth(max(32 * em(self), min(self.box.width(), 35 * em(self))))
        self.results.adjustSize()
        bar = self.parentWidget() or self  # at its left, since the map shows what is found on its right
        self.results.move(bar.mapTo(self.window(), QPoint(8, bar.height())))
        self.results.show()
        self.results.raise_()
        self._point()

    def _close(self) -> None:
        self.results.hide()
        self.pointed_at.emit(None)

    @property
    def _place(self) -> "Place | None":
        return self.found[self.list.currentRow()] if 0 <= self.list.currentRow() < len(self.found) else None

    def _point(self) -> None:
        place = self._place
        is_hotel = place and place.category == "hotel" and self._hotel in self._buttons
        self._offer(self._hotel if is_hotel else self._buttons[0])
        self.pointed_at.emit(place and place.point)

    def _offer(self, default: QPushButton) -> None:
        for each in self._buttons:
            each.setDefault(each is default)

    def _take_usual(self) -> None:
        self._press(Key.Key_Return)

    def _choose_spot(self) -> None:
        if place := self._place:
            self.spot_chosen.emit(place.point)

    def _add_stop(self) -> None:
        document, place = self._document, self._place
        if place is not None:
            self.box.clear()
            if known := stop_at(document.scenario, place):
                document.select([known.id])
                return document.message.emit(f"{shortened(known.label)} is among the stops already.")
            with document.reporting():
                document.apply(with_found(document.scenario, place), "Add stop")
                document.select([document.scenario.stops[-1].id])

    def _move(self, change: Callable[[Scenario, "Place", int | None], Scenario], text: str) -> None:
        document, place = self._document, self._place
        if place is not None:
            self.box.clear()
            with document.reporting():
                document.apply(change(document.scenario, place, document.focus), text)
            self.moved.emit()
