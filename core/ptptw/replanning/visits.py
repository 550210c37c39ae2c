"""Adding, moving and reordering visits by hand."""

import datetime
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ptptw import InputError, RouteError, Scenario, Stop, TourRules
from ptptw.editing.hours import is_closed
from ptptw.editing.stops import vouched_for, with_replaced, without_musts
from ptptw.model.stop import Booking
from ptptw.replanning.routes import (
    Routes,
    dropped,
    locked_ids,
    route_rows,
    timed_alone,
    with_its_followers,
    with_its_forerunners,
    without_visits,
)
from ptptw.rules.repeats import too_often

# Each trial times the whole route, so many stops at once are only tried where their detour is short.
MOST_TRIALS = 200
_LOCKED = "locked visits keep their places; unlock them first"


def with_visits(scenario: Scenario, routes: Routes, ids: Sequence[str], tours: Sequence[int]) -> Routes:
    """Each where it is worth most on these tours; if it fits nowhere, where its detour is shortest."""
    if len(ids) > MOST_TRIALS:
        raise InputError(f"at most {MOST_TRIALS} stops can be added by hand at once; use Must visit for more")
    free, trials = without_musts(scenario), MOST_TRIALS // max(len(ids), 1)
    for id in sorted(ids, key=lambda id: len(with_its_forerunners(scenario, id))):
        *forerunners, _ = with_its_forerunners(scenario, id)
        own = _tours_for(scenario, routes, id, tours)
        for earlier in forerunners:
            if not any(earlier in routes[tour] for tour in own):
                routes = _inserted(free, routes, earlier, _tours_for(scenario, routes, earlier, own), trials)
            own = [tour for tour in own if earlier in routes[tour]]
        routes = _inserted(free, routes, id, own, trials)
    return routes


def pinned_to(
    scenario: Scenario, routes: Routes, visits: Mapping[str, int | None], tour: int
) -> tuple[Scenario, Routes]:
    """The stops become musts of that tour, and are visited on it. `visits` has the tour that each is taken from.

    What must come before or after one goes along with it.
    """
    rules, ids, moving = scenario.tour_rules[tour], list(visits)[:MOST_TRIALS], list[str]()
    for id in ids:
        stop, source = scenario.stop(id), visits[id]
        _check_can_move(scenario, stop, source, rules)
        pin = _pinned_visit(scenario, stop, source, rules) if stop.is_repeated else _pinned(stop, rules)
        scenario = with_replaced(scenario, [pin])
        group = with_its_forerunners(scenario, id)
        if source is not None:
            group += with_its_followers(scenario, routes[source], group[0])
        for other in dict.fromkeys(group):
            sources = [source, tour] if scenario.stop(other).is_repeated else range(len(routes))
            free = [k for k in sources if k is not None and other not in locked_ids(scenario.tour_rules[k])]
            routes = _making_way(scenario, without_visits(routes, [other], free), scenario.stop(other), rules)
            moving += [] if other in moving or other in routes[tour] else [other]
    return scenario, with_visits(scenario, routes, moving[:MOST_TRIALS], [tour])


def with_visit_at(routes: Routes, id: str, source: int, tour: int, place: int) -> Routes:
    if tour != source and id in routes[tour]:
        raise InputError("that tour visits it already")
    return _with_visit(without_visits(routes, [id], [source]), id, tour, place)


def shifted(routes: Routes, visits: Collection[tuple[str, int]], step: int) -> Routes:
    """Each of these visits, given by its stop and its tour, one place earlier (-1) or later (1)."""
    orders = [list(route)[::-step] for route in routes]
    for tour, order in enumerate(orders):
        for place in range(1, len(order)):
            if (order[place], tour) in visits and (order[place - 1], tour) not in visits:
                order[place - 1], order[place] = order[place], order[place - 1]
    return tuple(tuple(order[::-step]) for order in orders)


def check_locks_stay(scenario: Scenario, routes: Routes, changed: Routes) -> None:
    for rules, before, after in zip(scenario.tour_rules, routes, changed, strict=True):
        locked = locked_ids(rules)
        if before[: len(locked)] == locked != after[: len(locked)]:
            raise InputError(_LOCKED)


def _tours_for(scenario: Scenario, routes: Routes, id: str, tours: Sequence[int]) -> list[int]:
    """Those of the tours on which the stop can have one more visit."""
    stop, rules = scenario.stop(id), scenario.tour_rules
    made = [rules[tour] for tour, route in enumerate(routes) if id in route]
    if made and not stop.is_repeated:
        raise InputError(f"{stop.label} is visited on {made[0].label}; move it first")
    objections = {tour: too_often(scenario, stop, [*made, rules[tour]]) for tour in tours}
    if all(objections.values()):
        raise InputError(next(filter(None, objections.values()))[1])
    return [tour for tour in tours if not objections[tour]]


def _check_can_move(scenario: Scenario, stop: Stop, source: int | None, rules: TourRules) -> None:
    left = [] if source is None else [scenario.tour_rules[source]]
    if any(stop.id in locked_ids(other) for other in ([*left, rules] if stop.is_repeated else scenario.tour_rules)):
        raise InputError(_LOCKED)
    if rules.kept:
        raise InputError("that tour is kept as it is; free it first")
    dates = {booking.date for booking in stop.bookings if booking != _all_day(scenario, booking.date)}
    if stop.is_repeated:
        dates &= {tour.date for tour in left}
    if dates - {rules.date} or not stop.slots_on(rules):
        raise InputError(f"{stop.label} is booked for another day or traveller; change the booking first")
    if is_closed(scenario, vouched_for(stop), rules):
        raise InputError(f"{stop.label} is closed that day")


def _pinned(stop: Stop, rules: TourRules) -> Stop:
    bookings = tuple(booking for booking in stop.bookings if booking.date == rules.date)
    return replace(stop, tours=(rules.id,), mandatory=True, excluded=False, bookings=bookings)


def _pinned_visit(scenario: Scenario, stop: Stop, source: int | None, rules: TourRules) -> Stop:
    """One of several visits is held by a booking for that date, around which the others fall."""
    assert rules.date is not None
    left = None if source is None else scenario.tour_rules[source].date
    bookings = [booking for booking in stop.bookings if booking.date != left or left == rules.date]
    if all(booking.date != rules.date for booking in bookings):
        day, (first, last) = _all_day(scenario, rules.date), stop.slots_on(rules)[0].starts
        first = max(first, day.opens)
        bookings.append(Booking(rules.date, first, max(first, min(last, day.last_start))))

    def may_visit(tour: TourRules) -> bool:
        if stop.id in locked_ids(tour):
            return True
        if stop.one_traveller:
            return tour.traveller == rules.traveller
        return tour.id == rules.id if tour.date == rules.date else stop.tours is None or tour.id in stop.tours

    tours = tuple(tour.id for tour in scenario.tour_rules if may_visit(tour))
    return replace(
        stop, bookings=tuple(bookings), tours=tours if len(tours) < len(scenario.tours) else None, excluded=False
    )


def _all_day(scenario: Scenario, date: datetime.date) -> Booking:
    hours = next(((span.opens, span.closes) for span in scenario.spans if span.date == date), (0.0, 0.0))
    return Booking(date, *hours)


def _making_way(scenario: Scenario, routes: Routes, stop: Stop, target: TourRules) -> Routes:
    """Without those of the stop's other visits that cannot stand beside one on the target."""
    kept = [target]
    for tour, rules in enumerate(scenario.tour_rules):
        if stop.id in routes[tour] and rules is not target:
            if stop.id in locked_ids(rules) or not too_often(scenario, stop, [*kept, rules]):
                kept.append(rules)
            else:
                routes = dropped(scenario, routes, stop.id, tour)
    return routes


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
    earlier = scenario.stop(id).after
    first = max(min(len(rules.locked), len(route)), route.index(earlier) + 1 if earlier in route else 0)
    return [(detour, tour, place) for place, detour in enumerate(detours)][first:]


def _worth(scenario: Scenario, route: tuple[str, ...], tour: int) -> float:
    try:
        return timed_alone(scenario, route, tour).tours[tour].objective
    except RouteError:
        return -math.inf
