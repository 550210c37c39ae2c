"""Keeps the scenario's times in step with its area's roads, without being asked."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

import ptptw
from ptptw_gui.document.open_area import OpenArea
from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.widgets.errand import Job

SETTLE_MS = 40


class RoadKeeper(QObject):
    warned = Signal(str)  # empty once there is nothing to warn of

    def __init__(self, solver: Solver, parent: QObject):
        super().__init__(parent)
        self._solver, self._document = solver, solver.document
        self._open, self._asked = OpenArea.of(solver.document), solver.document.scenario
        self._job = Job(self)
        self._job.done.connect(self._take)
        self._job.failed.connect(self._give_up)
        self._job.progressed.connect(self._show_progress)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._fetch)
        for signal in (self._document.scenario_changed, self._open.changed):
            signal.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._job.running or self._settle.isActive()

    def shut_down(self) -> None:
        self._settle.stop()
        self._job.finish()

    def _follow(self) -> None:
        scenario = self._document.scenario
        stale = bool(scenario.stops) if scenario.travel.times is None else scenario.roads_out_of_date
        wanted = stale and self._open.times_roads
        if wanted and self._job.running and _same_legs(scenario, self._asked):
            return
        self._job.cancel()
        if wanted:
            self._settle.start()
        else:
            self._settle.stop()

    def _fetch(self) -> None:
        area = self._open.area
        if self._document.gesture is not None:  # a place is still being dragged
            self._settle.start()
        elif area is not None:
            scenario = self._asked = self._document.scenario
            self._job.start(
                lambda errand: ptptw.fetch_road_times(
                    scenario, area, on_progress=errand.report, should_stop=errand.cancelled.is_set
                )
            )

    def _show_progress(self, done: int, total: int) -> None:
        if total > 4:
            self._document.message.emit(f"Timing the roads: {100 * done // total} %")

    def _take(self, roads: ptptw.RoadTimes) -> None:
        scenario, searching = self._document.scenario, self._solver.running
        if self._document.gesture is not None:
            return self._settle.start()
        timed = {
            name: getattr(roads.scenario.travel, name) for name in ("times", "distances", "measured_at", "road_speed")
        }
        self._document.amend(self._document.carried_to(replace(scenario, travel=replace(scenario.travel, **timed))))
        if searching and not self._solver.running:
            self._solver.solve()
        self.warned.emit("\n".join(roads.warnings))

    def _give_up(self, cause: str) -> None:
        self.warned.emit(f"The roads could not be timed: {cause.rstrip('.')}.")


def _same_legs(one: ptptw.Scenario, other: ptptw.Scenario) -> bool:
    return (one.travel.area, one.travel.speed) == (other.travel.area, other.travel.speed) and np.array_equal(
        one.positions, other.positions
    )
