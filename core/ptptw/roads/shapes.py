"""The line along the roads of each leg of a plan."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ptptw.errors import InputError
from ptptw.formats.writers.tour import Tour
from ptptw.model.plan import Plan
from ptptw.model.travel import Point
from ptptw.roads.client import NOT_OSRM, Client

LEGS_A_REQUEST = 24
# Turning round at a stop is allowed, as it is in the table of times.
_QUERY = "steps=true&geometries=geojson&overview=false&continue_straight=false"


def road_shapes(plan: Plan, client: Client, on_progress: Callable[[int, int], None]) -> tuple[tuple[Point, ...], ...]:
    places = [halt.position for halt in Tour(plan).halts]
    starts = range(0, len(places) - 1, LEGS_A_REQUEST)
    shapes: list[tuple[Point, ...]] = []
    on_progress(0, len(starts))
    for done, first in enumerate(starts, 1):
        part = places[first : first + LEGS_A_REQUEST + 1]
        answer = client.ask("route", [[place.x, place.y] for place in part], _QUERY)
        try:
            shapes += [_line(leg, *ends) for leg, ends in zip(answer["routes"][0]["legs"], pairwise(part), strict=True)]
        except (LookupError, TypeError, ValueError):
            raise InputError(NOT_OSRM) from None
        on_progress(done, len(starts))
    return tuple(shapes)


def _line(leg: dict[str, Any], origin: Point, target: Point) -> tuple[Point, ...]:
    """It begins and ends at the places themselves, wherever the road does."""
    points = [origin, *(Point(x, y) for step in leg["steps"] for x, y in step["geometry"]["coordinates"]), target]
    return (origin, *(point for before, point in pairwise(points) if point != before))
