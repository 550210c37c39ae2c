"""Solving on a timetable: the usual search on typical times gives orders, to mend and improve on true ones."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ptptw.errors import InputError, NoPlanError, RouteError
from ptptw.model.plan import Plan, Progress, Run
from ptptw.model.scenario import Scenario
from ptptw.model.trace import Trace
from ptptw.riding.typical import QUICKEST, SLOWEST, TypicalTimes
from ptptw.solving import assumptions
from ptptw.solving.mending_rides import Mender, Orders
from ptptw.solving.options import Options
from ptptw.solving.planning import evaluate

# A traveller who can choose when to leave waits less than one who turns up at any moment.
SHARES = (0.3, 0.1, 0.6)
SEARCHING = 0.4  # of a time limit


class RideSearch:
    def __init__(
        self,
        scenario: Scenario,
        options: Options,
        search: Callable[..., Plan],
        on_progress: Callable[[Progress], object] | None,
        should_stop: Callable[[], bool] | None,
    ):
        if options.method != "hlns":
            raise InputError(f"the method {options.method} knows no timetable; use hlns", field="method")
        scenario.check_timetable()
        self._scenario, self._options, self._search = scenario, options, search
        self._on_progress, self._should_stop = on_progress, should_stop
        self._began, self._found_after, self._iterations, self._is_stopped = time.perf_counter(), 0.0, 0, False
        self._typical = TypicalTimes(scenario)
        self._best: Plan | None = None

    def run(self, start_from: Sequence[Sequence[str]]) -> Plan:
        try:
            starts = self._starts(start_from)
            for plan in sorted(starts, key=_rank, reverse=True):
                self._improve(plan)
        except KeyboardInterrupt:
            self._is_stopped = True
        if self._best is None:
            raise NoPlanError("No feasible plan was found on the timetable; one may still exist.", certain=False)
        options = self._options
        facts = {"seed": int(options.seed), "threads": int(options.threads), "iterations": options.iterations or 0}
        run = Run(method="hlns", seconds=self._seconds, found_after=self._found_after, without=options.without, **facts)  # type: ignore[arg-type]
        self._best = replace(self._best, run=run)
        self._tell()
        return self._best

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    def _keep_going(self) -> bool:
        self._is_stopped = self._is_stopped or bool(self._should_stop and self._should_stop())
        limit = math.inf if self._options.time_limit is None else self._options.time_limit
        return not self._is_stopped and self._seconds < limit

    def _starts(self, start_from: Sequence[Sequence[str]]) -> list[Plan]:
        """The given orders come first, so that they stay unless something is better."""
        starts = []
        with suppress(RouteError, InputError):
            starts += [self._offer(evaluate(self._scenario, start_from, provisional=True))] if any(start_from) else []
        for share in (*SHARES, SLOWEST, QUICKEST):
            is_last_resort = share not in SHARES
            has_whole = any(not plan.relaxed for plan in starts)
            if self._is_stopped or (starts and not self._keep_going()) or (is_last_resort and has_whole):
                break
            with suppress(NoPlanError):
                found = self._searched(share, start_from)
                for relaxed in dict.fromkeys([(), found.relaxed, assumptions.yielding(self._scenario)]):
                    if plan := self._mended(found.routes, relaxed):
                        starts.append(self._offer(plan))
                        break
        return list({(plan.routes, plan.relaxed): plan for plan in starts}.values())

    def _searched(self, share: float, start_from: Sequence[Sequence[str]]) -> Plan:
        options, limits = self._options, dict[str, Any](iterations=self._options.iterations)
        if options.time_limit is not None:
            limits["time_limit"] = SEARCHING * options.time_limit / len(SHARES)
        found = self._search(
            self._typical.scenario(share),
            seed=options.seed,
            threads=options.threads,
            without=options.without,
            start_from=start_from,
            prove=False,
            should_stop=lambda: not self._keep_going() and (self._is_stopped or self._best is not None),
            **limits,
        )
        self._iterations += found.run.iterations if found.run else 0
        return found

    def _mender(self, scenario: Scenario) -> Mender:
        return Mender(scenario, self._typical.scenario(SHARES[0]), self._keep_going)

    def _mended(self, orders: Orders, relaxed: tuple[str, ...]) -> Plan | None:
        scenario = assumptions.without(self._scenario, relaxed)
        mended = self._mender(scenario).mended(orders)
        with suppress(RouteError):
            return None if mended is None else replace(evaluate(scenario, mended, provisional=True), relaxed=relaxed)
        return None

    def _improve(self, plan: Plan) -> None:
        if self._best and len(plan.relaxed) <= len(self._best.relaxed):
            for orders in self._mender(plan.scenario).improvements(plan.routes):
                self._offer(replace(evaluate(plan.scenario, orders, provisional=True), relaxed=plan.relaxed))

    def _offer(self, plan: Plan) -> Plan:
        if self._best is None or _rank(plan) > _rank(self._best):
            self._best, self._found_after = plan, self._seconds
            self._tell()
        return plan

    def _tell(self) -> None:
        if self._on_progress:
            state = Progress(seconds=self._seconds, iterations=self._iterations, plan=self._best, bound=None)
            self._on_progress(replace(state, trace=Trace()))


def _rank(plan: Plan) -> tuple[int, float]:
    return -len(plan.relaxed), round(plan.objective, 9)
