"""The map's actions, for the window's menus and toolbar and for its own context menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QFrame, QMenu, QToolButton

from ptptw import Point
from ptptw.editing.places import Terminal, with_end, with_moved, with_new_base, with_shared_place, with_start
from ptptw_gui.views.map.map_canvas import MapCanvas, SpotRequest
from ptptw_gui.views.map.scene import Place, describe
from ptptw_gui.views.map.streets.tile_source import StreetsDialog
from ptptw_gui.views.map.viewport import Points
from ptptw_gui.widgets.layouts import column, tool_button
from ptptw_gui.widgets.text import menu_text, shortened
from ptptw_gui.widgets.theme import set_icon
from ptptw_gui.widgets.tour_names import tour_groups

BUTTONS_STYLE = """
.QFrame { background: palette(base); border: 1px solid palette(mid); border-radius: 6px; }
QToolButton { padding: 2px; }
"""
# name: text, icon, shortcuts, tip
ACTIONS = {
    "select_tool": ("&Select", "cursor-default-outline", ["Ctrl+1"], "Select and drag stops, the start and the end"),
    "add_tool": ("&Add stop", "map-marker-plus-outline", ["Ctrl+2"], "Add a stop with each click on the map"),
    "add_here": ("Add stop at the cr&oss", "crosshairs", ["Ins"], "Add a stop where the arrow keys put the cross"),
    "duplicate": ("Dupl&icate", "content-duplicate", ["Ctrl+D"], "Add a copy of each selected stop"),
    "fit": ("&Fit map", "fit-to-screen-outline", ["Ctrl+0"], "Show every stop"),
    "fit_tour": ("Fit &tour", "map-marker-path", ["Ctrl+9"], "Show the tour as large as it fits"),
    "zoom_in": ("Zoom &in", "magnify-plus-outline", ["Ctrl++", "Ctrl+="], "Look closer at the map"),
    "zoom_out": ("Zoom &out", "magnify-minus-outline", ["Ctrl+-"], "See more of the map"),
    "streets": ("Street &map", "map-outline", [], "Show streets from the internet under places on the earth"),
    "street_settings": ("Street map se&rver…", "cog-outline", [], "Choose where the street map comes from"),
}


def lay_out_buttons(panel: QFrame, *, upright: bool) -> None:
    if isinstance(layout := panel.layout(), QBoxLayout):
        layout.setDirection(QBoxLayout.Direction.TopToBottom if upright else QBoxLayout.Direction.LeftToRight)
        layout.activate()
        panel.adjustSize()


class MapCommands(QObject):
    def __init__(self, view: MapCanvas):
        super().__init__(view)
        self._view = view
        self.context_actions: list[QAction | None] = []  # the window adds its own
        self._pixel = view.viewport.size / 2
        self.select_tool = self._action("select_tool", self._focus)
        self.add_tool = self._action("add_tool", self._focus)
        self.add_here = self._action("add_here", self._focus)  # `Keyboard` has the cross, and adds the stop
        self.duplicate = self._action("duplicate", view.duplicate)
        self.fit = self._action("fit", view.fit)
        self.fit_tour = self._action("fit_tour", view.fit_tour)
        self.zoom_in = self._action("zoom_in", self._zoom_in)
        self.zoom_out = self._action("zoom_out", self._zoom_out)
        self.streets = self._action("streets", self._switch_streets)
        self.street_settings = self._action("street_settings", self._configure_streets)
        tools = QActionGroup(self)
        for action in (self.select_tool, self.add_tool, self.streets):
            action.setCheckable(True)
        tools.addAction(self.select_tool).setChecked(True)
        tools.addAction(self.add_tool)
        self.streets.setChecked(view.streets.enabled)
        view.document.selection_changed.connect(self._follow)
        view.document.scenario_changed.connect(self._follow)
        self._follow()

    @property
    def adding(self) -> bool:
        return self.add_tool.isChecked()

    @property
    def aiming(self) -> bool:
        """Whether the user is choosing a spot, and not a place that is there."""
        return self.adding or self._view.request is not None

    def context_menu(self, pixel: Points | None) -> QMenu:
        """For an empty spot, or with no pixel for the selection."""
        menu = QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if pixel is not None:
            self._pixel = pixel
            menu.addAction("Add stop &here", self._add_here)
            if len(self._view.document.scenario.tours) == 1:
                menu.addAction("&Start here", partial(self._put, Terminal.START))
                menu.addAction("&End here", partial(self._put, Terminal.END))
            else:
                self._list_tours(menu.addMenu("&Start here"), Terminal.START)
                self._list_tours(menu.addMenu("&End or sleep here"), Terminal.END)
            if self._view.document.plan and self._view.document.scenario.clock:
                menu.addAction("I am here &now…", partial(self._view.here_chosen.emit, self._view.point_at(pixel)))
        else:
            if self._view.document.selection:
                menu.addAction("&Edit…", self._view.edit_requested.emit)
            if len(self._view.selection) == 1:
                menu.addAction("Put somewhere e&lse…", partial(self._ask_where, self._view.selection[0]))
        menu.addSeparator()
        for action in [*self.context_actions, self.duplicate, None, self.fit, self.fit_tour, self.streets]:
            if action is None:
                menu.addSeparator()
            elif action.isEnabled():
                menu.addAction(action)
        return menu

    def buttons(self) -> QFrame:
        """For a corner of the map. They take no focus, since each has a key."""
        shown = self.zoom_in, self.zoom_out, self.fit, self.fit_tour, self.streets
        panel = QFrame(self._view)
        panel.setCursor(Qt.CursorShape.ArrowCursor)
        panel.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        panel.setStyleSheet(BUTTONS_STYLE)
        panel.setLayout(column(*(tool_button(action, text=False) for action in shown), margins=(2, 2), spacing=0))
        for button in panel.findChildren(QToolButton):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setAccessibleName(button.text().replace("&", ""))
        panel.adjustSize()
        return panel

    def _action(self, name: str, slot: Callable[[], None]) -> QAction:
        text, icon, shortcuts, tip = ACTIONS[name]
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(keys) for keys in shortcuts])
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip} ({keys})" if keys else tip)
        action.setStatusTip(tip)
        action.triggered.connect(slot)
        set_icon(action, icon)
        self._view.addAction(action)
        return action

    def _follow(self) -> None:
        self.duplicate.setEnabled(bool(self._view.document.selection))
        self.streets.setEnabled(self._view.document.scenario.earth)

    def _focus(self) -> None:
        self._view.setFocus()

    def _add_here(self) -> None:
        self._view.add_stop_at(self._pixel)

    def _ask_where(self, place: Place) -> None:
        def move(to: Point) -> None:
            with self._view.document.reporting():
                self._view.document.move_places({place: to})

        self._view.ask_for_spot(SpotRequest(shortened(describe(self._view.scene, place)[0]), move))
        self._view.setFocus()

    def _list_tours(self, menu: QMenu, terminal: Terminal) -> None:
        menu.addAction("&All tours", partial(self._put, terminal))
        menu.addSeparator()
        for name, ids in tour_groups(self._view.document.scenario).items():
            menu.addAction(menu_text(name), partial(self._put_base, terminal, name, ids))

    def _put(self, terminal: Terminal) -> None:
        document = self._view.document
        with document.reporting():
            scenario = with_moved(document.scenario, {terminal: self._view.point_at(self._pixel)})
            document.apply(with_shared_place(scenario, terminal.value), f"Move {terminal.value}")

    def _put_base(self, terminal: Terminal, group: str, ids: tuple[str, ...]) -> None:
        document, starts = self._view.document, terminal is Terminal.START
        tours = [number for number, tour in enumerate(document.scenario.tours) if tour.id in ids]
        home = document.scenario.tours[tours[0]].traveller == group
        name = f"{group}'s home" if home else "Place" if starts else "Hotel"
        with document.reporting():
            scenario = with_new_base(document.scenario, name, self._view.point_at(self._pixel))
            document.apply((with_start if starts else with_end)(scenario, tours, scenario.bases[-1].id), "Add a place")

    def _zoom_in(self) -> None:
        self._view.zoom(1.5)

    def _zoom_out(self) -> None:
        self._view.zoom(1 / 1.5)

    def _switch_streets(self) -> None:
        """The first time, say which server will learn where the user is looking, and let them choose another."""
        streets = self._view.streets
        if self.streets.isChecked() and not streets.chosen:
            self.streets.setChecked(False)
            self._configure_streets()
        else:
            streets.switch(self.streets.isChecked())

    def _configure_streets(self) -> None:
        dialog = StreetsDialog(self._view)
        dialog.accepted.connect(self._show_streets)
        dialog.open()

    def _show_streets(self) -> None:
        self.streets.setChecked(True)
        self._view.streets.switch(True)
