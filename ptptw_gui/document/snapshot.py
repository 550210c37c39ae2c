"""A scenario with its tours at one moment, and undo and redo over such snapshots."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import ptptw
from ptptw import NoPlanError, Plan, RouteError, Scenario
from ptptw.replanning.fitting import Fitting, fitting_tours
from ptptw.replanning.routes import Routes, carried_over, culprit, dropped, successors

MOST_DROPPED_VISITS = 5


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`routes` has an order for each tour, once there are any. They have a `plan` or an `error`, or await timing."""

    scenario: Scenario
    routes: Routes | None = None
    plan: Plan | None = None
    error: NoPlanError | None = None
    own_tours: frozenset[str] = frozenset()  # the ids of those whose order the user has made
    settled: bool = False  # no search was still working on it
    eased: bool = False  # the orders come from a plan for which assumed rules gave way, or from a file
    standing: Plan | None = None  # the last finished plan before the edits that led here; people may be acting on it

    @property
    def routes_to_save(self) -> Routes | None:
        """An order that breaks is still the user's work; the empty one of a failed search is not."""
        return None if self.error and not any(self.routes or ()) else self.routes

    @property
    def own(self) -> list[int]:
        """The numbers of the `own_tours`."""
        return [number for number, tour in enumerate(self.scenario.tours) if tour.id in self.own_tours]

    @property
    def hand_made(self) -> bool:
        """Whether no tour is left to the search."""
        return len(self.own) == len(self.scenario.tours)

    @cached_property
    def fitting(self) -> Fitting:
        """Where the orders have an `error`, the times of those tours that fit all the same."""
        if self.plan or not (self.error and self.routes and any(self.routes)):
            return Fitting(self.plan, {})
        return fitting_tours(self.scenario, self.routes, may_ease=bool(self.own_tours) or self.eased)

    @property
    def broken_own(self) -> list[int]:
        return [number for number in self.own if number in self.fitting.faults]

    @property
    def last_finished(self) -> Plan | None:
        return self.plan if self.plan and (self.settled or self.hand_made) else self.standing

    def shows(self, plan: Plan) -> bool:
        """A search often begins by confirming the plan that an edit has timed, which need not be drawn again."""
        if self.plan is None or self.plan is plan or plan.run or self.settled or self.hand_made:
            return self.plan is plan
        return (self.plan.routes, self.plan.relaxed) == (plan.routes, plan.relaxed)

    def carried_to(self, scenario: Scenario) -> "Snapshot":
        """The same orders in a changed scenario, not yet timed."""
        if self.routes is None:
            return Snapshot(scenario)
        heirs, routes = successors(self.scenario, scenario), carried_over(self.scenario, self.routes, scenario)
        own_tours = frozenset(heirs[id] for id in self.own_tours if id in heirs)
        return Snapshot(scenario, routes, own_tours=own_tours, eased=self.eased)

    def with_stops_renamed(self, scenario: Scenario, ids: Mapping[str, str]) -> "Snapshot":
        """`scenario` has the new ids."""
        routes = self.routes and tuple(tuple(ids.get(id, id) for id in route) for route in self.routes)
        if standing := self.last_finished:
            visits = ([replace(v, id=ids.get(v.id, v.id)) for v in tour.visits] for tour in standing.tours)
            tours = tuple(replace(tour, visits=tuple(own)) for tour, own in zip(standing.tours, visits, strict=True))
            standing = replace(standing, tours=tours)
        return Snapshot(scenario, routes, own_tours=self.own_tours, eased=self.eased, standing=standing)

    def timed(self) -> "Snapshot":
        if self.routes is None or self.plan or self.error:
            return self
        # An assumed rule gives way to the user's own order, but not to one that the search will mend.
        may_ease = (self.settled or self.hand_made or self.eased) and not self.scenario.roads_out_of_date
        try:
            plan = ptptw.evaluate(self.scenario, self.routes, provisional=not may_ease)
            return replace(self, plan=plan, eased=bool(plan.relaxed))
        except RouteError as error:
            return replace(self, error=error)

    def repaired(self) -> "Snapshot":
        """Without the visits that no longer fit, so that there is a plan to show until the search answers."""
        attempt = self
        for _ in range(MOST_DROPPED_VISITS):
            routes, error = attempt.routes or (), attempt.error
            if not isinstance(error, RouteError) or (visit := culprit(self.scenario, routes, error)) is None:
                break
            if visit[1] in self.own:
                break
            attempt = replace(self, routes=dropped(self.scenario, routes, *visit), error=None).timed()
        return attempt if attempt.plan else self


MOST_STEPS = 500
MOST_MATRIX_BYTES = 1 << 30


class Step(NamedTuple):
    text: str
    snapshot: Snapshot


class UndoStack:
    """Keeps whole snapshots, which share all that an edit left alone.

    The other side of a step is taken when it is undone, so redo also brings back what the search found meanwhile.
    """

    def __init__(self) -> None:
        self.past: list[Step] = []
        self.future: list[Step] = []

    def record(self, text: str, before: Snapshot) -> None:
        self.future.clear()
        self.past.append(Step(text, before))
        del self.past[:-MOST_STEPS]
        while len(self.past) > 1 and self._matrix_bytes() > MOST_MATRIX_BYTES:
            del self.past[0]

    def undo(self, now: Snapshot) -> Snapshot:
        return _cross(self.past, self.future, now)

    def redo(self, now: Snapshot) -> Snapshot:
        return _cross(self.future, self.past, now)

    def _matrix_bytes(self) -> int:
        travels = (travel for step in self.past for travel in step.snapshot.scenario.travels)
        sizes = {id(m): m.values.nbytes for travel in travels for m in (travel.times, travel.distances) if m}
        return sum(sizes.values())


def _cross(source: list[Step], target: list[Step], now: Snapshot) -> Snapshot:
    step = source.pop()
    target.append(Step(step.text, now))
    return step.snapshot
