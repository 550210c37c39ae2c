"""Plans again after a change, and moves only what is worth moving."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ptptw
from ptptw import InputError, NoPlanError, Plan, Progress, Scenario, Trace
from ptptw.model.changes import Standing, orders_of, standing_in, standing_of
from ptptw.model.checks import shown
from ptptw.replanning.as_planned import as_planned_until
from ptptw.replanning.routes import Orders, for_each_tour
from ptptw.solving import change_price

# Of a time limit. The rest goes to the bound, and to seeing what planning afresh would gain.
PRICED_SHARE = 0.7


def replan(
    scenario: Scenario,
    route: Plan | Orders | Standing,
    *,
    change_cost: float | None = None,
    now: str | None = None,
    time_limit: float | None = None,
    start_from: Orders | None = None,
    prove: bool = True,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Plan:
    """The best plan if each visit of `route` that is moved to another tour, or dropped, costs `change_cost`.

    `route` is the earlier plan, or its orders. By `now`, such as "Tue 11:45", all has gone as it planned.
    The objective is the scenario's own, without that cost. The other options are those of `solve`.
    With `prove`, a search without the cost follows, for the bound; what it finds is each `Progress.better`.
    """
    if change_cost is not None and not (isinstance(change_cost, int | float) and 0 <= change_cost <= 1e15):
        raise InputError(f"change_cost must be a number, 0 or more, not {shown(change_cost)}", field="change_cost")
    standing, began = _standing(route, scenario), time.perf_counter()
    if now is not None:
        scenario = as_planned_until(scenario, standing, now).scenario
    orders = orders_of(standing, scenario)
    price = change_price.usual_price(scenario, orders) if change_cost is None else change_cost
    new_tours = [tour.id for tour in scenario.tours if isinstance(route, Plan) and tour.id not in standing]
    watcher, has_second_search = _Watcher(scenario, on_progress), prove and options.get("method") != "paper"
    priced = ptptw.solve(
        change_price.with_price(scenario, orders, price, new_tours),
        time_limit=PRICED_SHARE * time_limit if time_limit and has_second_search else time_limit,
        prove=False,
        on_progress=on_progress and watcher.show_priced,
        should_stop=should_stop,
        start_from=start_from or orders,
        **options,
    )
    plan = change_price.with_orders_kept(change_price.without_price(priced, scenario), orders, price)
    watcher.finish(replace(plan, run=priced.run and replace(priced.run, trace=Trace())))
    left = None if time_limit is None else time_limit - (time.perf_counter() - began)
    if has_second_search and (left is None or left > 0) and not (should_stop and should_stop()):
        with suppress(NoPlanError):
            watcher.take(
                ptptw.solve(
                    plan.scenario,
                    time_limit=left,
                    on_progress=on_progress and watcher.show_free,
                    should_stop=should_stop,
                    start_from=plan.routes,
                    **options,
                )
            )
    assert watcher.plan is not None
    return watcher.plan


def _standing(route: Plan | Orders | Standing, scenario: Scenario) -> Standing:
    if isinstance(route, Plan):
        return standing_of(route)
    if isinstance(route, Mapping):
        return route
    if isinstance(route, str):
        raise InputError("a route is a list of stop ids, not one text", field="route")
    return standing_in(scenario, for_each_tour(scenario, route))


class _Watcher:
    """Shows the priced search in the scenario's own terms. Once it has a finished `plan`, only its bound changes."""

    def __init__(self, scenario: Scenario, on_progress: Callable[[Progress], object] | None):
        self._scenario, self._on_progress = scenario, on_progress or (lambda progress: None)
        self.plan: Plan | None = None
        self._priced: Plan | None = None

    def show_priced(self, progress: Progress) -> None:
        if progress.plan is not None and progress.plan is not self._priced:
            self._priced, self.plan = progress.plan, change_price.without_price(progress.plan, self._scenario)
        self._on_progress(replace(progress, plan=self.plan, bound=None, trace=Trace()))

    def finish(self, plan: Plan) -> None:
        self.plan = plan
        self._tell()

    def show_free(self, progress: Progress) -> None:
        if progress.proving and progress.plan is not None:
            self.take(progress.plan)

    def take(self, free: Plan) -> None:
        """The best that a search without the price has found."""
        plan = self.plan
        assert plan is not None
        is_as_good = free.objective <= plan.objective or math.isclose(free.objective, plan.objective, rel_tol=1e-9)
        better = None if is_as_good else replace(free, relaxed=(*plan.relaxed, *free.relaxed))
        if free.status == "optimal" and is_as_good:
            self.plan = replace(plan, status="optimal", bound=plan.objective)
        else:
            self.plan = replace(plan, bound=free.bound)
        self._tell(better)

    def _tell(self, better: Plan | None = None) -> None:
        plan = self.plan
        assert plan is not None and plan.run is not None
        state = Progress(seconds=plan.run.seconds, iterations=plan.run.iterations, plan=plan, bound=plan.bound)
        self._on_progress(replace(state, proving=True, better=better))
