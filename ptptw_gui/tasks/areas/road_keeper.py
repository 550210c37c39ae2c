"""Keeps the scenario's times in step with its area's roads, without being asked."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

import ptptw
from ptptw_gui.document.open_area import OpenArea
from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.widgets.errand import Job
from ptptw_gui.widgets.wording import listed

SETTLE_MS = 40
OUT_OF_DATE = "The road times are out of date. Fetch them again, or use straight lines."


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
        if scenario.transit is not None:
            from ptptw.maps.transit.timing import is_to_be_worked_out

            stale = stale or is_to_be_worked_out(scenario)
        wanted = stale and self._open.times_roads
        self._document.withhold_plan(OUT_OF_DATE if scenario.roads_out_of_date and not wanted else "")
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
        costs = {name: getattr(scenario.travel, name) for name in ("cost_per_distance", "cost_per_time")}
        # The stops may have been edited meanwhile, but no place has moved.
        aside, before = roads.scenario.out_of_reach, scenario.out_of_reach
        timed = replace(
            scenario,
            profiles=roads.scenario.profiles,
            transit=roads.scenario.transit,
            travel=replace(roads.scenario.travel, **costs),
            set_aside=(*(item for item in scenario.set_aside if item not in before), *aside),
        )
        self._document.amend(self._document.carried_to(timed))
        if searching and not self._solver.running:
            self._solver.solve()
        self.warned.emit("\n".join(filter(None, [_about_set_aside(aside, timed), *roads.warnings])))

    def _give_up(self, cause: str) -> None:
        self._solver.cancel()
        trouble = "The rides could not be timed" if self._job.field == "transit" else "The roads could not be timed"
        self._document.withhold_plan(f"{trouble}.")
        self.warned.emit(f"{trouble}: {cause.rstrip('.')}.")


def _about_set_aside(aside: list[ptptw.SetAside], scenario: ptptw.Scenario) -> str:
    if len(aside) > 1:
        return f"No road reaches {listed([item.id for item in aside], scenario)}. The itinerary says why."
    return f"Set aside: {aside[0].text}" if aside else ""


def _same_legs(one: ptptw.Scenario, other: ptptw.Scenario) -> bool:
    def basis(scenario: ptptw.Scenario) -> tuple[object, ...]:
        ways = {name: each.speed for name, each in scenario.profiles.items()}, scenario.profiles_on_own_roads
        return (
            scenario.travel.area,
            scenario.travel.speed,
            ways,
            scenario.spans,
            scenario.place_numbers,
            scenario.transit,
        )

    return basis(one) == basis(other) and np.array_equal(one.positions, other.positions)
