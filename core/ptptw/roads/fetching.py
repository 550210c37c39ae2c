"""The two things that are fetched. Neither changes anything: each returns a new value, or raises."""

from collections.abc import Callable
from dataclasses import dataclass

from ptptw.errors import InputError
from ptptw.formats.source import located
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.model.travel import Point

OnProgress = Callable[[int, int], None]


@dataclass(frozen=True)
class RoadTimes:
    """The scenario with its road matrices, and a warning for each place that is far from a road or cut off."""

    scenario: Scenario
    warnings: tuple[str, ...]


def fetch_road_times(
    scenario: Scenario,
    address: str,
    *,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> RoadTimes | None:
    """Minutes and kilometres between all places, or None if cancelled. Raises InputError.

    `on_progress` gets the number of requests done and the number needed.
    """
    from ptptw.roads.client import Cancelled, Client
    from ptptw.roads.tables import with_road_times

    client = Client(address, should_stop)
    _check_earth(scenario)
    try:
        with located(file=address.strip()):
            return RoadTimes(*with_road_times(scenario, client, on_progress or _ignore))
    except Cancelled:
        return None


def fetch_road_shapes(
    plan: Plan,
    address: str,
    *,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> tuple[tuple[Point, ...], ...] | None:
    """A line along the roads for each leg of the plan, or None if cancelled. Raises InputError."""
    from ptptw.roads.client import Cancelled, Client
    from ptptw.roads.shapes import road_shapes

    client = Client(address, should_stop)
    _check_earth(plan.scenario)
    try:
        with located(file=address.strip()):
            return road_shapes(plan, client, on_progress or _ignore)
    except Cancelled:
        return None


def _check_earth(scenario: Scenario) -> None:
    if not scenario.earth:
        raise InputError("roads need places on the earth (latitude and longitude), but this scenario lies on a plane")


def _ignore(done: int, total: int) -> None:
    pass
