"""A tour as legs between coordinates. A leg known by its two ends is a new one as soon as either moves."""

from collections.abc import Iterable
from itertools import pairwise

from numpy.typing import NDArray

from ptptw import Plan, Scenario

Leg = tuple[tuple[float, float], tuple[float, float]]


def route_rows(scenario: Scenario, route: Iterable[str], tour: int) -> list[int]:
    """The rows of `scenario.positions` that a tour passes, from its start to wherever it ends."""
    rules = scenario.tour_rules[tour]
    return [rules.start, *(scenario.place_numbers[id] for id in route), *([] if rules.end is None else [rules.end])]


def terminal_rows(scenario: Scenario) -> list[int]:
    """The rows at which tours may start or end."""
    return [0, *range(len(scenario.stops) + 1, len(scenario.places))]


def legs_through(places: NDArray) -> list[Leg]:
    return list(pairwise((x, y) for x, y in places.tolist()))


def plan_legs(plan: Plan, tours: Iterable[int] | None = None) -> list[Leg]:
    """Tour by tour."""
    scenario, routes = plan.scenario, plan.routes
    paths = (route_rows(scenario, routes[tour], tour) for tour in (range(len(routes)) if tours is None else tours))
    return [leg for rows in paths for leg in legs_through(scenario.positions[rows])]
