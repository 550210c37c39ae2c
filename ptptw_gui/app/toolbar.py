"""The toolbar, with the one button that solves or stops."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.inputs import Choice
from ptptw_gui.widgets.layouts import em, show_words, tool_button
from ptptw_gui.widgets.theme import set_icon

TIME_LIMITS = (None, 1.0, 10.0, 60.0, 600.0)
EMS_FOR_ALL_WORDS, EMS_FOR_TOOLS = 96, 72
GROUPS = (("open", "save"), ("undo", "redo"), ("select_tool", "add_tool"))


@guarded
class Toolbar(QToolBar):
    def __init__(self, solver: Solver, actions: Mapping[str, QAction], export_menu: QMenu):
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self._solver, self._actions = solver, actions
        self.toggleViewAction().setVisible(False)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in GROUPS:
            self.addActions([actions[name] for name in group])
            self.addSeparator()
        self.go = self._add_button("Solve")
        self.go.setProperty("role", "primary")
        self.go.setMinimumWidth(7 * em(self))
        self.go.clicked.connect(self._go)
        self.limit = Choice()
        self.limit.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.limit.setAccessibleName("Time limit")
        self.limit.setToolTip("How long Solve may search. It ends sooner once the tour is proved to be the best.")
        self.limit.activated.connect(self._pick_limit)
        self._limit_entry = self.addWidget(self.limit)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.now = tool_button(actions["catch_up"])
        actions["catch_up"].setIconText("From now")
        self._now_entry = self.addWidget(self.now)
        solver.document.scenario_changed.connect(self._follow_scenario)
        self.compare = tool_button(actions["compare"])
        self._compare_entry = self.addWidget(self.compare)
        self.export = self._add_button("Export ▾")
        self.export.setToolTip("Take the tour along: a spreadsheet, a calendar, a page for a phone, a picture")
        self.export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.export.setMenu(export_menu)
        set_icon(self.export, "export-variant")
        solver.options_changed.connect(self._show_limit)
        solver.options_changed.connect(self._follow_scenario)
        for name in ("solve", "stop"):
            actions[name].enabledChanged.connect(self._show_go)
        self._show_limit()
        self._show_go()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the well-known buttons lose their words, so that Solve and Export keep their room."""
        narrow = self.width() < EMS_FOR_ALL_WORDS * em(self)
        show_words(self.now, not narrow)
        show_words(self.compare, not narrow)
        tiny = self.width() < EMS_FOR_TOOLS * em(self)
        for name in ("open", "save", "undo", "redo", "select_tool", "add_tool"):
            if isinstance(widget := self.widgetForAction(self._actions[name]), QToolButton):
                show_words(widget, not (tiny if name.endswith("_tool") else narrow))

    def _follow_scenario(self) -> None:
        """A time limit stays in view for as long as it is set."""
        scenario = self._solver.document.scenario
        self._now_entry.setVisible(scenario.clock is not None)
        self._compare_entry.setVisible(scenario.purpose == "benchmark")
        self._limit_entry.setVisible(scenario.purpose == "benchmark" or self._solver.options.time_limit is not None)

    def _add_button(self, text: str) -> QToolButton:
        widget = QToolButton(toolButtonStyle=self.toolButtonStyle())
        widget.setText(text)
        self.addWidget(widget)
        return widget

    def _current(self) -> str:
        return "stop" if self._actions["stop"].isEnabled() else "solve"

    def _go(self) -> None:
        self._actions[self._current()].trigger()

    def _show_go(self) -> None:
        action = self._actions[self._current()]
        self.go.setText(action.iconText())
        self.go.setToolTip(action.toolTip())
        self.go.setEnabled(bool(self._solver.document.scenario.stops) or self._solver.running)
        set_icon(self.go, "stop" if self._current() == "stop" else "play", "on_accent")

    def _show_limit(self) -> None:
        limit = self._solver.options.time_limit
        self.limit.clear()
        for seconds in dict.fromkeys((*TIME_LIMITS, limit)):
            self.limit.addItem(_limit_text(seconds), seconds)
        self.limit.setCurrentText(_limit_text(limit))

    def _pick_limit(self) -> None:
        self._solver.set_options(replace(self._solver.options, time_limit=self.limit.currentData()))


def _limit_text(seconds: float | None) -> str:
    if seconds is None:
        return "while it improves"
    return f"for {seconds / 60:g} min" if seconds % 60 == 0 else f"for {seconds:g} s"
