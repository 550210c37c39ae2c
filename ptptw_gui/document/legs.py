"""A tour as legs between coordinates. A leg known by its two ends is a new one as soon as either moves."""

from collections.abc import Iterable
from itertools import pairwise

from numpy.typing import NDArray

from ptptw import Plan
from ptptw.replanning.routes import route_rows

Leg = tuple[tuple[float, float], tuple[float, float]]


def legs_through(places: NDArray) -> list[Leg]:
    return list(pairwise((x, y) for x, y in places.tolist()))


def plan_legs(plan: Plan, tours: Iterable[int] | None = None) -> list[Leg]:
    """Tour by tour."""
    scenario, routes = plan.scenario, plan.routes
    paths = (route_rows(scenario, routes[tour], tour) for tour in (range(len(routes)) if tours is None else tours))
    return [leg for rows in paths for leg in legs_through(scenario.positions[rows])]
