"""Adds GTFS feeds to the open scenario, once they are known to cover its days."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

import ptptw
from ptptw.formats.on_timetables import with_feeds
from ptptw.maps.transit.feeds import add_feed
from ptptw_gui.document.session import Session
from ptptw_gui.tasks.areas.working_dialog import WorkingDialog
from ptptw_gui.widgets.dialogs import accept_or_cancel, lay_out_dialog
from ptptw_gui.widgets.errand import Errand
from ptptw_gui.widgets.text import label, shortened


class TimetableDialog(WorkingDialog):
    def __init__(self, parent: QWidget, document: Session, area: ptptw.Area, paths: Sequence[Path]):
        super().__init__(parent, "Add a timetable")
        self._document, scenario = document, document.scenario
        self.about = label("Finding the walks to its stops. This happens once for each map.", wrap=True)
        buttons, go = accept_or_cancel("Add")
        go.hide()
        buttons.rejected.connect(self.reject)
        heading = label(shortened(", ".join(path.name for path in paths)), "heading")
        lay_out_dialog(self, heading, self.about, self.progress, self.problem, buttons)

        def timed(errand: Errand) -> ptptw.RoadTimes | None:
            stopped = errand.cancelled.is_set
            feeds = [add_feed(path, errand.report, stopped) for path in paths]
            # A newer edition takes the place of the one with its name.
            others = [feed for feed in scenario.feeds if feed.name not in {new.name for new in feeds}]
            riding = with_feeds(scenario, [*others, *feeds])
            return ptptw.fetch_road_times(riding, area, on_progress=errand.report, should_stop=stopped)

        self.work(timed, self._finish)

    def follow_work(self) -> None:
        self.about.setVisible(self.job.running)

    def _finish(self, roads: ptptw.RoadTimes) -> None:
        self.accept()
        self._document.apply(roads.scenario, "Add a timetable")
