"""The order of visits on each tour, and where it breaks."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import ptptw
from ptptw import Plan, RouteError, Scenario, TourRules

Routes = tuple[tuple[str, ...], ...]
Orders = Iterable[str] | Iterable[Iterable[str]]


def for_each_tour(scenario: Scenario, orders: Orders) -> Routes:
    """As `ptptw.evaluate` reads orders: a flat one is the first tour's, and a tour without one has its locks."""
    items: list[Any] = list(orders)
    given = [tuple(items)] if all(isinstance(item, str) for item in items) else [tuple(item) for item in items]
    return (*given, *(locked_ids(tour) for tour in scenario.tour_rules[len(given) :]))


def locked_ids(tour: TourRules) -> tuple[str, ...]:
    return tuple(visit.id for visit in tour.locked)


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


def culprit(scenario: Scenario, routes: Routes, error: RouteError) -> str | None:
    """The visit at which an order breaks or, if that one has to stay, the last before it that may go."""
    if (tour := failing_tour(scenario, routes, error)) is None:
        return None
    route, id = routes[tour], error.stop_id
    free = route[len(scenario.tour_rules[tour].locked) : route.index(id) + 1 if id in route else None]
    return next((id for id in free[::-1] if not scenario.stop(id).is_must), None)


def without_visits(routes: Routes, ids: Collection[str]) -> Routes:
    return tuple(tuple(id for id in route if id not in ids) for route in routes)
