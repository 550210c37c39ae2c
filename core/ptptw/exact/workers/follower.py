"""A race that keeps the routes offered to it to itself."""

import math
import time
from collections.abc import Sequence

from ptptw.race import Race
from ptptw.schedule.course import route_value
from ptptw.schedule.problem import Problem


class Follower:
    """Passes bounds on to `race` but never a route, so that a search there stays reproducible."""

    def __init__(self, problem: Problem, race: Race, seconds: float = math.inf):
        self._problem, self._race, self._ends = problem, race, time.perf_counter() + seconds
        self._value, self._route = -math.inf, tuple[int, ...]()

    @property
    def best_route(self) -> tuple[int, ...] | None:
        return self._route if self._value > self._race.best_value else self._race.best_route

    @property
    def best_value(self) -> float:
        return max(self._value, self._race.best_value)

    @property
    def seconds_left(self) -> float:
        return min(self._ends - time.perf_counter(), self._race.seconds_left)

    def offer_route(self, route: Sequence[int]) -> None:
        mandatory = self._problem.places.mandatory
        if (
            mandatory[list(route)].sum() == mandatory.sum()
            and (value := route_value(self._problem, route)) > self._value
        ):
            self._value, self._route = value, tuple(route)

    def offer_bound(self, bound: float) -> None:
        self._race.offer_bound(bound)

    def keep_going(self) -> bool:
        return self._race.keep_going() and self.seconds_left > 0
