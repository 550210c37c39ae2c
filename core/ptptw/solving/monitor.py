"""Keeps one run's clock, best route and bound, and tells its watcher."""

import math
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from ptptw.model.plan import Plan, Progress, Run, TourPlan
from ptptw.model.scenario import Scenario
from ptptw.schedule.course import route_cost
from ptptw.schedule.memo import known_value
from ptptw.schedule.problem import Problem, Routes, build_problem
from ptptw.solving.options import Options
from ptptw.solving.planning import whole_plan
from ptptw.solving.tour_plan import timed_tour

REPORT_EVERY, REPORT_EVERY_IN_PROOF = 1 / 30, 0.25
# Timing a long plan for the watcher is work taken from the search, so it is held to this share of the run.
REPORTING_SHARE = 0.05
KEPT_A_TOUR = 8
REFUTED = "A plan exceeds a bound that was taken for proved, which is a fault in ptptw. The bound is withdrawn."


class Best(NamedTuple):
    routes: tuple[tuple[int, ...], ...] | None
    value: float
    found_after: float


class Monitor:
    """The `Incumbent` of `solve`, with the stopping rule. Its clock starts before the arrays are built."""

    def __init__(
        self,
        scenario: Scenario,
        options: Options,
        on_progress: Callable[[Progress], object] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ):
        self._began = time.perf_counter()
        self.scenario = scenario
        self.problem = build_problem(scenario)
        self.iterations = 0
        self.bound = math.inf
        self.interrupted = False
        self.longest_timing = 0.0  # the seconds that finding an offer's worth has taken
        self.best = Best(None, -math.inf, 0.0)
        self._time_limit = math.inf if options.time_limit is None else options.time_limit
        self._options, self._refuted, self._proving = options, False, False
        self._on_progress, self._should_stop = on_progress, should_stop
        # Most offers change few tours, and timing a tour is the costly part.
        self._route_value = lru_cache(KEPT_A_TOUR * len(scenario.tours))(partial(_route_value, self.problem))
        self._timed_tour = lru_cache(2 * len(scenario.tours))(partial(_timed_tour, scenario))
        self._timed: tuple[Best, Plan] | None = None
        self._reported: Plan | None = None
        self._told = self.best, self.bound
        self._next_report = self._next_timing = 0.0

    @property
    def best_value(self) -> float:
        return self.best.value

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self._time_limit - self.seconds

    @property
    def proved(self) -> bool:
        """Whether the best route is optimal, or no route exists."""
        if self.best.routes is None:
            return self.bound == -math.inf
        return self.bound <= self.best_value + 1e-9 * abs(self.best_value)

    def offer_routes(self, routes: Routes) -> None:
        offered = tuple(tuple(map(int, route)) for route in routes)
        if offered == self.best.routes or not self.problem.allows(offered):
            return
        before = self.seconds
        value = sum(self._route_value(*each) for each in enumerate(offered))
        self.longest_timing = max(self.longest_timing, self.seconds - before)
        if value > self.best_value and not math.isclose(value, self.best_value, rel_tol=1e-12):
            self.best = Best(offered, value, self.seconds)
            self._check_bound()

    def offer_bound(self, bound: float) -> None:
        if not self._refuted:
            self.bound = min(self.bound, float(bound))
            self._check_bound()

    def end_search(self) -> None:
        """From here on the watcher gets finished plans, whenever the proof has news."""
        if not self.proved:
            self._proving = True
            self.report(self.finished_plan())

    def keep_going(self) -> bool:
        first_plan = self._reported is None and self.best.routes is not None
        if self._proving:
            if self._on_progress and self.seconds >= self._next_report and self._told != (self.best, self.bound):
                self.report(self.finished_plan())
        elif self._on_progress and (first_plan or self.seconds >= self._next_report):
            self.report(self.plan() if self.seconds >= self._next_timing else self._reported)
        if self._should_stop and self._should_stop():
            self.interrupted = True
        return not (self.interrupted or self.proved or self.seconds_left <= 0)

    def report(self, plan: Plan | None) -> None:
        self._reported, self._told = plan, (self.best, self.bound)
        self._next_report = self.seconds + (REPORT_EVERY_IN_PROOF if self._proving else REPORT_EVERY)
        if self._on_progress:
            bound = max(self.bound, self.best_value) if math.isfinite(self.bound) else None
            state = Progress(seconds=self.seconds, iterations=self.iterations, plan=plan, bound=bound)
            self._on_progress(replace(state, proving=self._proving))

    def plan(self) -> Plan | None:
        """The best route, timed and audited."""
        best = self.best
        if best.routes is None:
            return None
        if self._timed is None or self._timed[0] is not best:
            before = self.seconds
            self._timed = best, whole_plan(self.scenario, [self._timed_tour(*each) for each in enumerate(best.routes)])
            self._next_timing = before + (self.seconds - before) / REPORTING_SHARE
        return self._timed[1]

    def finished_plan(self) -> Plan | None:
        """With its bound and the facts of its run."""
        plan, options = self.plan(), self._options
        if plan is None:
            return None
        run = Run(
            method=options.method,
            seed=int(options.seed),
            threads=int(options.threads),
            iterations=self.iterations,
            seconds=self.seconds,
            found_after=self.best.found_after,
            neighbours=int(options.neighbours) if options.method == "paper" else None,
        )
        if self.proved or self.bound <= plan.objective:
            return replace(plan, run=run, status="optimal", bound=plan.objective)
        return replace(plan, run=run, bound=self.bound if self.bound < math.inf else None)

    def _check_bound(self) -> None:
        """A prover that was wrong once is not believed again, and the search goes on without it."""
        routes, value, _ = self.best
        if routes is not None and self.bound < value:
            travel = sum(map(route_cost, self.problem.tours, routes))
            if self.bound < value - 1e-6 * (abs(value) + 2 * travel) - 1e-9:
                self.bound, self._refuted = math.inf, True
                warnings.warn(REFUTED, RuntimeWarning, stacklevel=1)


def _route_value(problem: Problem, tour: int, route: tuple[int, ...]) -> float:
    return known_value(problem.tours[tour], route)


def _timed_tour(scenario: Scenario, number: int, route: tuple[int, ...]) -> TourPlan:
    tour = scenario.tour_rules[number]
    stops = [*(scenario.stop(visit.id) for visit in tour.locked), *(scenario.stops[place - 1] for place in route)]
    return timed_tour(scenario, tour, stops)
