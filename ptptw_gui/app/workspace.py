"""The map, the tabs under it and the side panel."""

from collections.abc import Mapping
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from ptptw.editing.tours import has_own_settings
from ptptw_gui.tasks.opening import Files
from ptptw_gui.tasks.solving.explainer import Explainer
from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.views.map import MapView
from ptptw_gui.views.panels.comparison import Comparison
from ptptw_gui.views.panels.headline import Headline
from ptptw_gui.views.panels.inspector import Inspector
from ptptw_gui.views.panels.itinerary_table import ItineraryTable
from ptptw_gui.views.panels.place_search import PlaceSearch
from ptptw_gui.views.panels.scenario_panel import ScenarioPanel
from ptptw_gui.views.panels.solver_panel import SolverPanel
from ptptw_gui.views.panels.stops_table import StopsTable
from ptptw_gui.views.panels.tour_panel import TourPanel
from ptptw_gui.views.panels.tour_strip import TourStrip
from ptptw_gui.views.timeline import TimelineView
from ptptw_gui.views.timeline.chart import week_height
from ptptw_gui.views.timeline.rota import Rota, rota_height
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.inputs import Entry
from ptptw_gui.widgets.layouts import column, em, holder, row, scrolling, show_words, tool_button
from ptptw_gui.widgets.lazy import Deferred
from ptptw_gui.widgets.tour_groups import Groups

TOUR_TAB, SOLVER_TAB, DP_TAB = 2, 3, 4
ITINERARY_BUTTONS = ("earlier", "later", "add_visit", "leave_out", "fix_stay", "keep")
PROGRESS_BUTTONS = ("by_iterations", "step_through", "clear_runs")
# How wide the tabs must be, for a button to show its words.
EMS_FOR_WORDS = {"keep": 56, "fix_stay": 62, "leave_out": 75, "add_visit": 82, "step_through": 62}
EMS_FOR_BUTTONS = 47
# In pixels, so that the window fits a screen of 720 by 420 whatever the font.
NARROWEST_MAP, LOWEST_LISTS = 336, 96
LOWEST_FOR_BOTH = 520  # in a lower window the map is a tab among the lists
EMS_FOR_SEARCH, EMS_FOR_SUGGESTERS = 20, 20
LISTS_SHARE, MOST_WEEK_SHARE = 0.38, 0.42


@guarded
class Workspace(QSplitter):
    iteration_chosen = Signal(int)
    _axis_changed = Signal(bool)

    def __init__(self, solver: Solver, insight: Explainer, files: Files, actions: Mapping[str, QAction]):
        super().__init__(handleWidth=1, childrenCollapsible=False)
        self._document = document = solver.document
        self.headline, self.map, self.timeline = Headline(solver, insight), MapView(document), TimelineView(document)
        self.itinerary, self.stops, self.comparison = ItineraryTable(insight), StopsTable(insight), Comparison(document)
        self.inspector, self.solver = Inspector(insight), SolverPanel(solver)
        self.strip, self.tour = TourStrip(document), TourPanel(document, actions)
        self.search = PlaceSearch(document, actions)
        self.search.pointed_at.connect(self.map.point_at_spot)
        self.search.moved.connect(self.map.fit)
        self.search.spot_chosen.connect(self.map.give_spot)
        self.map.request_changed.connect(lambda: self.search.offer_spots(self.map.request is not None))
        self.scenario = ScenarioPanel(files, actions)
        self.progress, self.dp = Deferred(self._make_convergence_plot), Deferred(self._make_dp_panel)
        self.by_iterations = False
        self.rota, self.schedule = Rota(document), QStackedWidget()
        self.schedule.addWidget(self.timeline)
        self.schedule.addWidget(scrolling(self.rota, sideways=True))
        self.schedule.setFocusProxy(self.timeline)
        self.lists = _tabs(
            "Views of the tour",
            {
                "Timeline": self.schedule,
                "Itinerary": self.itinerary,
                "Stops": self.stops,
                "Search progress": self.progress,
                "Comparison": self.comparison,
            },
        )
        pages = {"Stop": self.inspector, "Scenario": self.scenario, "Tour": self.tour, "Solver": self.solver}
        self.side = _tabs("Settings", {name: scrolling(page) for name, page in pages.items()})
        self.side.addTab(self.dp, "DP")
        self.side.setTabVisible(DP_TAB, False)
        for reader in (self.itinerary, self.stops, self.inspector):
            insight.serve(reader)
        self._split_by_hand, self._trimmed, self._needed_height = False, False, 0
        self._asked_for: set[str] = set()
        self._add_tab_tools(actions)
        self._lay_out()
        self.map.edit_requested.connect(self._edit_stop)
        self.map.name_requested.connect(self._name_stop)
        self._name = cast(Entry, self.inspector.form.rows["name"].editor)
        self._name.returnPressed.connect(self._finish_naming)
        self._naming = False
        document.selection_changed.connect(self._follow_selection)
        document.baseline_changed.connect(self._follow_baseline)
        document.opened.connect(self._start_afresh)
        document.scenario_changed.connect(self._follow_scenario)
        document.focus_changed.connect(self._follow_focus)
        self.map.open_area.changed.connect(self._share_bar)
        self.search.box.textEdited.connect(self._show_map)
        self.map.request_changed.connect(self._show_map)
        self._follow_baseline()
        self._follow_scenario()

    def go_to(self, name: str) -> None:
        """Also to a tab that this kind of scenario does without."""
        self._asked_for.add(name)
        self._offer_tabs()
        for tabs in (self.lists, self.side):
            for index in range(tabs.count()):
                if tabs.tabText(index) == name:
                    tabs.setCurrentIndex(index)
                    _focus_page(tabs)

    @property
    def shows_dp(self) -> bool:
        return self.side.isTabVisible(DP_TAB)

    def show_dp(self, on: bool) -> None:
        self.side.setTabVisible(DP_TAB, on)
        self.side.setCurrentIndex(DP_TAB if on else 0)

    def plot_by_iterations(self, on: bool) -> None:
        self.by_iterations = on
        self._axis_changed.emit(on)

    def focus_next_area(self) -> None:
        focused = QApplication.focusWidget()
        if focused is self.map:
            if self.lists.currentWidget() is self.map:
                self.lists.setCurrentWidget(self.schedule)
            _focus_page(self.lists)
        elif focused is not None and self.lists.isAncestorOf(focused):
            _focus_page(self.side)
        else:
            self._show_map()
            self.map.setFocus(Qt.FocusReason.TabFocusReason)

    def find_place(self) -> None:
        self.search.box.setFocus()
        self.search.box.selectAll()

    def find_stop(self) -> None:
        self.go_to("Stops")
        self.stops.filter.setFocus()
        self.stops.filter.selectAll()

    def select_all(self) -> None:
        """In a table, only what it lists."""
        focused = next((table for table in (self.itinerary, self.stops) if table.hasFocus()), None)
        self._document.select(filter(None, focused.rows.ids) if focused else self._document.scenario.place_numbers)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_map(as_tab=self.window().height() < LOWEST_FOR_BOTH)
        self._share_height()
        self._share_bar()
        room = self.lists.width() / em(self)
        for name, ems in EMS_FOR_WORDS.items():
            show_words(self._buttons[name], room > ems)
        for widget in self._buttons.values():  # the tabs need the room more, and the menus have the same
            widget.setVisible(room > EMS_FOR_BUTTONS)

    def _make_convergence_plot(self) -> QWidget:
        from ptptw_gui.views.plots import ConvergencePlot

        plot = ConvergencePlot(self._document)
        plot.by_iterations = self.by_iterations
        self._axis_changed.connect(plot.set_by_iterations)
        plot.iteration_chosen.connect(self.iteration_chosen)
        return plot

    def _make_dp_panel(self) -> QWidget:
        from ptptw_gui.views.plots import DpPanel

        return DpPanel(self._document)

    def _add_tab_tools(self, actions: Mapping[str, QAction]) -> None:
        self._buttons = {name: tool_button(actions[name], text=False) for name in ITINERARY_BUTTONS}
        progress = [tool_button(actions[name], text=name != "clear_runs") for name in PROGRESS_BUTTONS]
        self._buttons |= dict(zip(PROGRESS_BUTTONS, progress, strict=True))
        self._tools: dict[QWidget, QWidget] = {
            self.itinerary: holder(row(*(self._buttons[name] for name in ITINERARY_BUTTONS), spacing=0)),
            self.stops: self.stops.filter,
            self.progress: holder(row(*progress, spacing=0)),
            self.comparison: tool_button(actions["compare"]),
        }
        corner = row(*self._tools.values(), margins=(6, 1))
        corner.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)  # or it is first drawn in the last tab's room
        self.lists.setCornerWidget(holder(corner))
        self.lists.currentChanged.connect(self._show_tab_tools)
        self._show_tab_tools()

    def _show_tab_tools(self) -> None:
        for page, tools in self._tools.items():
            tools.setVisible(page is self.lists.currentWidget())

    def _lay_out(self) -> None:
        self.side.setMinimumWidth(24 * em(self))
        self.lists.setMinimumHeight(LOWEST_LISTS)
        self.left = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        line = row(self.strip, margins=(6, 2), spacing=10)
        line.addWidget(self.search, 1)
        line.addStretch(0)
        self._bar = QFrame()
        self._bar.setProperty("role", "bar")
        self._bar.setLayout(line)
        self._bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._top = column(self.headline, self._bar, self.map, spacing=0)
        self.left.addWidget(holder(self._top))
        self.left.addWidget(self.lists)
        self.left.setMinimumWidth(NARROWEST_MAP)  # or a small screen would cut the side panel off
        self.left.setSizes([round(1000 * share) for share in (1 - LISTS_SHARE, LISTS_SHARE)])
        self.left.splitterMoved.connect(self._keep_split)
        self.lists.currentChanged.connect(self._share_height)
        self.addWidget(self.left)
        self.addWidget(self.side)
        self.setStretchFactor(0, 1)
        self.setSizes([1000, 25 * em(self)])

    def _place_map(self, as_tab: bool) -> None:
        if as_tab == (self.lists.indexOf(self.map) >= 0):
            return
        if as_tab:
            self.lists.insertTab(0, self.map, "Map")
            self._show_map()
        else:
            self.lists.removeTab(0)
            self._top.addWidget(self.map)
            self.map.show()
        self._split_by_hand = False
        self.left.setSizes([1, 10_000] if as_tab else [round(1000 * share) for share in (1 - LISTS_SHARE, LISTS_SHARE)])
        self._share_height(afresh=True)

    def _show_map(self, *_: object) -> None:
        if self.lists.indexOf(self.map) >= 0:
            self.lists.setCurrentWidget(self.map)

    def _share_bar(self) -> None:
        """The tabs give way to the search box, and the buttons' words to the tabs."""
        room, has_search = self.left.width() - 22, not self.search.isHidden()
        self.strip.fit_into(room - has_search * EMS_FOR_SEARCH * em(self))
        taken = 0 if self.strip.isHidden() else self.strip.sizeHint().width()
        for each in self.search.suggesters:
            show_words(each, room - taken > (EMS_FOR_SEARCH + EMS_FOR_SUGGESTERS) * em(self))
        self._bar.setVisible(has_search or not self.strip.isHidden())

    def _keep_split(self) -> None:
        self._split_by_hand = True

    def _share_height(self, *_: object, afresh: bool = False) -> None:
        """A trip's timeline takes what room it needs and leaves the rest to the map, until another list is shown."""
        at_a_glance = self._document.focus is None and self.lists.currentWidget() is self.schedule
        if self.lists.indexOf(self.map) >= 0:
            return self.left.setSizes([1, 10_000])
        if self._split_by_hand or not (self._trimmed or (afresh and at_a_glance)):
            return
        self._trimmed, total = at_a_glance, self.left.height()
        if at_a_glance:
            needed = self.lists.tabBar().sizeHint().height() + self._needed_height + 2
            height = min(round(MOST_WEEK_SHARE * total), needed)
        else:
            height = max(round(LISTS_SHARE * total), self.lists.height())
        self.left.setSizes([total - height, height])

    def _start_afresh(self) -> None:
        self._asked_for.clear()
        self._follow_scenario()
        self._show_map()
        self.side.setCurrentIndex(1)
        self.map.commands.select_tool.setChecked(True)
        self._share_height(afresh=True)

    def _edit_stop(self) -> None:
        self.side.setCurrentIndex(0)
        self._name.setFocus(Qt.FocusReason.TabFocusReason)
        self._naming = False

    def _name_stop(self, typed: str) -> None:
        self._edit_stop()
        self._naming = True
        if typed:
            self._name.insert(typed)

    def _finish_naming(self) -> None:
        """Back to the map, for the next stop."""
        if self._naming:
            self._naming, self.map.just_added = False, None
            self.map.setFocus()

    def _follow_scenario(self) -> None:
        self._offer_tabs()
        self._follow_shown_tours()

    def _offer_tabs(self) -> None:
        wanted = has_own_settings(self._document.scenario)
        if self.side.currentIndex() == TOUR_TAB and not wanted:
            self.side.setCurrentIndex(1)
        self.side.setTabVisible(TOUR_TAB, wanted)
        is_benchmark = self._document.scenario.purpose == "benchmark"
        self.side.setTabVisible(SOLVER_TAB, is_benchmark or "Solver" in self._asked_for)
        self.lists.setTabVisible(
            self.lists.indexOf(self.progress), is_benchmark or "Search progress" in self._asked_for
        )

    def _follow_shown_tours(self) -> None:
        groups, shown = Groups.of(self._document.scenario), self._document.shown_tours
        is_rota = groups.is_rota(shown)
        self.schedule.setCurrentIndex(int(is_rota))
        self.schedule.setFocusProxy(self.strip.choice.when if is_rota else self.timeline)
        needed = rota_height(len({groups.hues[tour] for tour in shown})) if is_rota else week_height(len(shown))
        is_new, self._needed_height = needed != self._needed_height, needed
        self._share_height(afresh=is_new)
        self._share_bar()

    def _follow_focus(self) -> None:
        document = self._document
        self._follow_shown_tours()
        if document.focus is not None and not document.selection and has_own_settings(document.scenario):
            self.side.setCurrentIndex(TOUR_TAB)

    def _follow_selection(self) -> None:
        if self._document.selection and self.side.currentIndex() != DP_TAB:
            self.side.setCurrentIndex(0)

    def _follow_baseline(self) -> None:
        kept = self._document.baseline is not None
        if kept or self.lists.currentWidget() is self.comparison:
            self.lists.setCurrentWidget(self.comparison if kept else self.schedule)
        self.lists.setTabVisible(self.lists.indexOf(self.comparison), kept)


def _tabs(name: str, pages: Mapping[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget(usesScrollButtons=False, elideMode=Qt.TextElideMode.ElideRight)
    tabs.tabBar().setAccessibleName(name)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs


def _focus_page(tabs: QTabWidget) -> None:
    page = tabs.currentWidget()
    takes_keys = (
        not isinstance(page, QScrollArea) and (page.focusProxy() or page).focusPolicy() != Qt.FocusPolicy.NoFocus
    )
    (page if takes_keys else tabs.tabBar()).setFocus(Qt.FocusReason.TabFocusReason)
