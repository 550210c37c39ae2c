"""A route as a researcher's own operators see it: the DP times it, and prices its insertions."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.schedule.evaluator import Drive
from ptptw.schedule.problem import TourProblem


class Insertion(NamedTuple):
    """At this position the stop would get this stay, and the objective would move by `gain`."""

    id: str
    position: int
    gain: float
    stay: float


class Stay(NamedTuple):
    start: float
    stay: float
    profit: float


class Route:
    """The stops that follow any locked visits. It never changes: an edit gives a new route."""

    def __init__(self, scenario: Scenario, problem: TourProblem, ids: Iterable[str]):
        self.scenario, self._problem, self.ids = scenario, problem, tuple(ids)
        for id in self.ids:
            if not isinstance(id, str) or id not in scenario.place_numbers:
                raise InputError(f"the route names {shown(id)}, but no stop has that id", field="route")
        if len(set(self.ids)) < len(self.ids):
            twice = next(id for id in self.ids if self.ids.count(id) > 1)
            raise InputError(f"the route visits {shown(twice)} twice", field="route")
        self.places = [scenario.place_numbers[id] for id in self.ids]

    def with_order(self, ids: Iterable[str]) -> "Route":
        return Route(self.scenario, self._problem, ids)

    def without(self, *ids: str) -> "Route":
        return self.with_order(id for id in self.ids if id not in ids)

    def with_visit(self, id: str, position: int) -> "Route":
        return self.with_order([*self.ids[:position], id, *self.ids[position:]])

    @cached_property
    def objective(self) -> float:
        """With the best stays. Minus infinity if it cannot be driven."""
        from ptptw.schedule.course import route_value  # the compiler loads with the first search, not with this name

        return route_value(self._problem, self.places)

    @cached_property
    def missing(self) -> tuple[str, ...]:
        """The mandatory stops that it lacks. Only a route that lacks none is a plan."""
        musts = np.flatnonzero(self._problem.places.mandatory).tolist()
        return tuple(self.scenario.stops[place - 1].id for place in musts if place not in self.places)

    @cached_property
    def stays(self) -> dict[str, Stay]:
        """By id. Empty if it cannot be driven."""
        if not self.ids or self.objective == -math.inf:
            return {}
        scenario, visits = self.scenario, Drive(self._problem, self.places).timetable().visits
        return {
            id: Stay(visit.start, visit.stay, scenario.stop(id).curve(scenario.stay_step).profit(visit.stay))
            for id, visit in zip(self.ids, visits, strict=True)
        }

    def insertions(self) -> list[Insertion]:
        """For each other stop that fits, its best position with all stays chosen afresh. The highest gain is first."""
        from ptptw.schedule.insertion import best_insertions

        best, stops = best_insertions(self._problem, self.places), self.scenario.stops
        found = (
            Insertion(stops[k - 1].id, int(best.gap[k]), float(best.value[k] - self.objective), float(best.stay[k]))
            for k in np.flatnonzero(best.gap >= 0).tolist()
        )
        return sorted(found, key=lambda insertion: -insertion.gain)

    def beats(self, other: "Route") -> bool:
        """It can be driven, and lacks fewer mandatory stops or as many and is worth more."""
        if -math.inf in (self.objective, other.objective):
            return self.objective > other.objective
        if len(self.missing) != len(other.missing):
            return len(self.missing) < len(other.missing)
        return self.objective > other.objective + 1e-12 * abs(self.objective)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Route of {len(self)} visits, objective {self.objective:.10g}>"
