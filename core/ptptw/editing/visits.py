"""Adding, moving and reordering visits by hand."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ptptw import InputError, RouteError, Scenario, Stop, TourRules
from ptptw.editing.hours import is_closed
from ptptw.editing.routes import Routes, locked_ids, route_rows, timed_alone, without_visits
from ptptw.editing.stops import vouched_for, with_replaced, without_musts

# Each trial times the whole route, so many stops at once are only tried where their detour is short.
MOST_TRIALS = 200
_LOCKED = "locked visits keep their places; unlock them first"


def with_visits(scenario: Scenario, routes: Routes, ids: Sequence[str], tours: Sequence[int]) -> Routes:
    """Each where it is worth most on these tours; if it fits nowhere, where its detour is shortest."""
    if len(ids) > MOST_TRIALS:
        raise InputError(f"at most {MOST_TRIALS} stops can be added by hand at once; use Must visit for more")
    free = without_musts(scenario)
    for id in ids:
        routes = _inserted(free, routes, id, tours, MOST_TRIALS // len(ids))
    return routes


def pinned_to(scenario: Scenario, routes: Routes, ids: Sequence[str], tour: int) -> tuple[Scenario, Routes]:
    """The stops become musts of that tour, and are visited on it."""
    ids, rules = ids[:MOST_TRIALS], scenario.tour_rules[tour]
    pinned = with_replaced(scenario, [_pinned(scenario, scenario.stop(id), rules) for id in ids])
    return pinned, with_visits(pinned, without_visits(routes, ids), ids, [tour])


def with_visit_at(routes: Routes, id: str, tour: int, place: int) -> Routes:
    return _with_visit(without_visits(routes, [id]), id, tour, place)


def shifted(routes: Routes, ids: Collection[str], step: int) -> Routes:
    """Each of these visits one place earlier (-1) or later (1) in its tour."""
    orders = [list(route)[::-step] for route in routes]
    for order in orders:
        for place in range(1, len(order)):
            if order[place] in ids and order[place - 1] not in ids:
                order[place - 1], order[place] = order[place], order[place - 1]
    return tuple(tuple(order[::-step]) for order in orders)


def check_locks_stay(scenario: Scenario, routes: Routes, changed: Routes) -> None:
    for rules, before, after in zip(scenario.tour_rules, routes, changed, strict=True):
        locked = locked_ids(rules)
        if before[: len(locked)] == locked != after[: len(locked)]:
            raise InputError(_LOCKED)


def _pinned(scenario: Scenario, stop: Stop, rules: TourRules) -> Stop:
    if any(stop.id in locked_ids(other) for other in scenario.tour_rules):
        raise InputError(_LOCKED)
    if rules.kept:
        raise InputError("that tour is kept as it is; free it first")
    if stop.slots and all(slot.tours and rules.id not in slot.tours for slot in stop.slots):
        raise InputError(f"{stop.label} is booked for another day or traveller; change the booking first")
    if is_closed(scenario, vouched_for(stop), rules):
        raise InputError(f"{stop.label} is closed that day")
    return replace(stop, tours=(rules.id,), mandatory=True, excluded=False)


def _with_visit(routes: Routes, id: str, tour: int, place: int) -> Routes:
    return (*routes[:tour], (*routes[tour][:place], id, *routes[tour][place:]), *routes[tour + 1 :])


def _inserted(scenario: Scenario, routes: Routes, id: str, tours: Sequence[int], trials: int) -> Routes:
    tours = [tour for tour in tours if not scenario.tours[tour].kept] or tours
    gaps = [gap for tour in tours for gap in _gaps(scenario, routes[tour], id, tour)]
    tried = [(tour, place) for _, tour, place in sorted(gaps)[: max(trials // len(tours), 1, min(trials, 30))]]
    before = {tour: _worth(scenario, routes[tour], tour) for tour in {tour for tour, _ in tried}}

    def gain(gap: tuple[int, int]) -> float:
        tour = gap[0]
        worth = _worth(scenario, _with_visit(routes, id, *gap)[tour], tour)
        return worth - before[tour] if math.isfinite(before[tour]) else worth

    return _with_visit(routes, id, *max(tried, key=gain))


def _gaps(scenario: Scenario, route: tuple[str, ...], id: str, tour: int) -> list[tuple[float, int, int]]:
    """The detour as the crow flies, the tour and the place, for each place that follows the locks."""
    rules, row = scenario.tour_rules[tour], scenario.place_numbers[id]
    path = scenario.positions[route_rows(scenario, route, tour) + [row] * (rules.end is None)]
    reach = np.hypot(*(path - scenario.positions[row]).T)
    detours = reach[:-1] + reach[1:] - np.hypot(*np.diff(path, axis=0).T)
    return [(detour, tour, place) for place, detour in enumerate(detours)][min(len(rules.locked), len(route)) :]


def _worth(scenario: Scenario, route: tuple[str, ...], tour: int) -> float:
    try:
        return timed_alone(scenario, route, tour).tours[tour].objective
    except RouteError:
        return -math.inf
