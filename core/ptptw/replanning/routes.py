"""The order of visits on each tour, and where it breaks."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import ptptw
from ptptw import Plan, RouteError, Scenario, Stop, TourRules
from ptptw.editing.bookings import days_moved

Routes = tuple[tuple[str, ...], ...]
Orders = Iterable[str] | Iterable[Iterable[str]]


def for_each_tour(scenario: Scenario, orders: Orders) -> Routes:
    """As `ptptw.evaluate` reads orders: a flat one is the first tour's, and a tour without one has its locks."""
    items: list[Any] = list(orders)
    given = [tuple(items)] if all(isinstance(item, str) for item in items) else [tuple(item) for item in items]
    return (*given, *(locked_ids(tour) for tour in scenario.tour_rules[len(given) :]))


def locked_ids(tour: TourRules) -> tuple[str, ...]:
    return tuple(visit.id for visit in tour.locked)


def rolls_on(before: Scenario, after: Scenario) -> bool:
    """Whether rounds of repeated visits move on to other dates. Visits then stay with their date, not their tour."""
    if not any(stop.every for stop in after.stops) or any(stop.patterns for stop in after.stops):
        return False
    shifts = {(tour.traveller, tour.date) for tour in after.tour_rules}
    return len(shifts) == len(after.tours) and days_moved(before, after) != 0


def successors(before: Scenario, after: Scenario) -> dict[str, str]:
    """For the id of each tour, that of the tour which takes its visits over."""
    if rolls_on(before, after):
        shifts = {(tour.traveller, tour.date): tour.id for tour in after.tour_rules}
        return {t.id: shifts[t.traveller, t.date] for t in before.tour_rules if (t.traveller, t.date) in shifts}
    ids = {tour.id for tour in after.tours}
    return {tour.id: tour.id for tour in before.tours if tour.id in ids}


def carried_over(before: Scenario, routes: Routes, after: Scenario) -> Routes:
    """The same orders in a changed scenario."""
    heirs = successors(before, after)
    by_tour = {heirs.get(tour.id): route for tour, route in zip(before.tours, routes, strict=True)}
    orders = (tuple(id for id in by_tour.get(tour.id, ()) if id in after.place_numbers) for tour in after.tours)
    return without_repeats(after, orders)


def rolled_on(plan: Plan, before: Scenario, after: Scenario) -> Plan | None:
    """What people have been told of the days that are still to come, under the ids that those tours now have."""
    heirs = successors(before, after)
    told = {heirs[tour.id]: tour.visits for tour in plan.tours if tour.id in heirs}
    tours = tuple(replace(plan.tours[0], id=tour.id, visits=told.get(tour.id, ())) for tour in after.tours)
    return replace(plan, tours=tours) if any(told.values()) else None


def route_rows(scenario: Scenario, route: Iterable[str], tour: int) -> list[int]:
    """The rows of `scenario.positions` that a tour passes, from its start to wherever it ends."""
    rules = scenario.tour_rules[tour]
    return [rules.start, *(scenario.place_numbers[id] for id in route), *([] if rules.end is None else [rules.end])]


def timed_alone(scenario: Scenario, route: Sequence[str], tour: int) -> Plan:
    """While the other tours make only their locked visits. Raises RouteError."""
    routes = [route if number == tour else locked_ids(rules) for number, rules in enumerate(scenario.tour_rules)]
    return ptptw.evaluate(scenario, routes, provisional=True)


def failing_tour(scenario: Scenario, routes: Routes, error: RouteError | None) -> int | None:
    """The tour on which the orders break, if it is on one."""
    if error is None:
        return None
    if error.tour in (ids := [tour.id for tour in scenario.tours]):
        return ids.index(error.tour)
    return next((tour for tour, route in enumerate(routes) if error.stop_id in route), None)


def culprit(scenario: Scenario, routes: Routes, error: RouteError) -> tuple[str, int] | None:
    """The visit and tour at which an order breaks or, if that one has to stay, the last before it that may go."""
    if (tour := failing_tour(scenario, routes, error)) is None:
        return None
    route, id, rules = routes[tour], error.stop_id, scenario.tour_rules[tour]
    free = route[len(rules.locked) : route.index(id) + 1 if id in route else None]
    return next(((id, tour) for id in free[::-1] if not _has_to_stay(scenario.stop(id), rules)), None)


def _has_to_stay(stop: Stop, tour: TourRules) -> bool:
    return stop.mandatory or any(booking.date == tour.date for booking in stop.bookings)


def without_visits(routes: Routes, ids: Collection[str], tours: Collection[int] | None = None) -> Routes:
    """On these tours, or on all."""
    return tuple(
        tuple(id for id in route if id not in ids) if tours is None or tour in tours else route
        for tour, route in enumerate(routes)
    )


def with_its_followers(scenario: Scenario, route: Sequence[str], id: str) -> list[str]:
    """A visit, and those of the route that can only be made after it."""
    found = [id]
    for other in route:
        if other != id and scenario.stop(other).after in found:
            found.append(other)
    return found


def with_its_forerunners(scenario: Scenario, id: str) -> list[str]:
    """The stops that a tour must visit to get to this one, which is the last."""
    chain = [id]
    while (earlier := scenario.stop(chain[0]).after) is not None:
        chain.insert(0, earlier)
    return chain


def dropped(scenario: Scenario, routes: Routes, id: str, tour: int) -> Routes:
    return without_visits(routes, with_its_followers(scenario, routes[tour], id), [tour])


def without_repeats(scenario: Scenario, routes: Iterable[Sequence[str]]) -> Routes:
    """A stop that is no longer visited repeatedly keeps its locked visit, or else its first."""
    seen, orders = {id for tour in scenario.tour_rules for id in locked_ids(tour)}, []
    for rules, route in zip(scenario.tour_rules, routes, strict=True):
        locked = locked_ids(rules)
        orders.append(tuple(id for id in route if id not in seen or id in locked or scenario.stop(id).is_repeated))
        seen.update(route)
    return tuple(orders)
