"""Plans around the tours whose order the user has made."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ptptw.errors import InputError, NoPlanError
from ptptw.model.plan import Plan, Progress
from ptptw.model.scenario import Scenario
from ptptw.model.tours import LockedVisit
from ptptw.model.trace import Trace
from ptptw.replanning.fitting import fitting_tours
from ptptw.replanning.routes import Routes, locked_ids, without_visits
from ptptw.replanning.visits import with_visits
from ptptw.rules.windows import visit_windows
from ptptw.solving.planning import evaluate

NONE_FOUND = "No plan was found that keeps your own orders. Unlock a tour, or plan afresh."


def with_their_musts(scenario: Scenario, routes: Routes, own: Collection[int]) -> Routes:
    """With each must and each booking that only the `own` tours can have, where it fits best among their visits."""
    rules = scenario.tour_rules
    for stop in (stop for stop in scenario.stops if stop.is_must):
        single = [] if stop.is_repeated or scenario.visit_days.locked_on(stop) else [None]
        for date in single or {booking.date for booking in stop.bookings if stop.is_repeated}:
            then = [number for number, tour in enumerate(rules) if date in (None, tour.date)]
            if any(stop.id in routes[number] for number in then if number in own):
                continue
            able = [number for number in then if visit_windows(scenario, stop, rules[number], rules[number].pauses)]
            if able and set(able) <= set(own):
                with suppress(InputError):
                    routes = with_visits(scenario, without_visits(routes, [stop.id], then), [stop.id], able)
    return routes


def solve_around(
    scenario: Scenario,
    *,
    solver: Callable[..., Plan],
    routes: Routes,
    own: Collection[int],
    on_progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Plan:
    """Runs `solver` on the other tours. Nothing is proved, since another order of the `own` ones might be better.

    Raises RouteError if one of those does not fit.
    """
    latest: list[Plan] = []  # a plan of the search, and the same for the scenario itself

    def freed(plan: Plan) -> Plan:
        if not latest or latest[0] is not plan:
            run = plan.run and replace(plan.run, trace=Trace())
            latest[:] = plan, replace(evaluate(scenario, plan.routes), run=run)
        return latest[1]

    def show(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, plan=progress.plan and freed(progress.plan), bound=None, trace=Trace()))

    held = _held(scenario, routes, own)
    try:
        return freed(solver(held, on_progress=on_progress and show, **options | {"prove": False}))
    except NoPlanError:
        raise NoPlanError(NONE_FOUND, certain=False) from None


def _held(scenario: Scenario, routes: Routes, own: Collection[int]) -> Scenario:
    """Those tours are locked at their best times. A cap that gave way to one of them still holds for the others."""
    alone = tuple(routes[k] if k in own else locked_ids(tour) for k, tour in enumerate(scenario.tour_rules))
    plan, faults = fitting_tours(scenario, alone, may_ease=True)
    if plan is None or faults.keys() & set(own):
        raise faults[min(faults.keys() & set(own) or faults)]
    tours = list(scenario.whole_tours)
    for number in own:
        visits = plan.tours[number].visits[len(tours[number].locked) :]
        locks = (*tours[number].locked, *(LockedVisit(v.id, v.start, v.stay, pause=v.pause) for v in visits))
        caps: dict[str, Any] = dict.fromkeys(("max_distance", "max_travel_time", "max_duration"), math.inf)
        tours[number] = replace(tours[number], locked=locks, kept=True, margin=0, **caps)
    return scenario.with_tours(tours)
