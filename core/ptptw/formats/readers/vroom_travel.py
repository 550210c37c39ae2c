"""How VROOM's vehicles travel and what that costs. Our unit of cost is a minute of its default, so 60 of its units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ptptw.errors import InputError, located
from ptptw.formats.native.members import as_list
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.formats.unused import report_keys
from ptptw.model.checks import check_number, shown
from ptptw.model.travel import SPEEDS, Matrix, Profile, Travel

Members = dict[str, Any]

_COSTS = {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0}
_WAYS = {"foot": "walking", "walk": "walking", "pedestrian": "walking", "bi": "cycling", "cycl": "cycling"}
_OWN_KEYS = ("speed", "cost_per_distance", "cost_per_time", "times", "distances")


@dataclass(frozen=True)
class Place:
    position: tuple[float, float] | None
    index: int | None


class Costs(NamedTuple):
    fixed: float
    per_minute: float
    per_km: float
    per_task_minute: float


class Way(NamedTuple):
    profile: str
    speed_factor: float
    per_minute: float
    per_km: float


class Fleet(NamedTuple):
    """`names` has each vehicle's key in `profiles`, or None for those that go by `travel`."""

    travel: Travel
    profiles: dict[str, Profile]
    names: list[str | None]

    @property
    def travels(self) -> list[Travel]:
        return [self.travel, *(profile.applied_to(self.travel) for profile in self.profiles.values())]


def costs_of(vehicle: Members, report: Report) -> Costs:
    given = vehicle.get("costs") or {}
    if not isinstance(given, dict):
        raise InputError(f"costs must be an object in {{ }}, not {shown(given)}", field="costs")
    report_keys(given, list(_COSTS), "of the costs", report)
    fixed, per_hour, per_km, per_task_hour = (
        check_number(usual if given.get(key) is None else given[key], key, least=0) for key, usual in _COSTS.items()
    )
    return Costs(fixed / 60, per_hour / 3600, per_km / 60, per_task_hour / 3600)


def way_of(vehicle: Members, costs: Costs) -> Way:
    factor = 1 if vehicle.get("speed_factor") is None else check_number(vehicle["speed_factor"], "speed_factor")
    if not 0 < factor <= 5:
        raise InputError(f"speed_factor must be above 0 and at most 5, not {factor:g}", field="speed_factor")
    return Way(str(vehicle.get("profile") or "car"), factor, costs.per_minute, costs.per_km)


def fleet_of(
    document: Members, ways: Sequence[Way], places: list[Place], options: ReadOptions, report: Report
) -> Fleet:
    """The first vehicle's way is `travel`."""
    plain = {name: _travel(document, name, places, options, report) for name in dict.fromkeys(w.profile for w in ways)}
    if len({travel.times is None for travel in plain.values()}) > 1:
        lacking = next(name for name, travel in plain.items() if travel.times is None)
        raise InputError(f"there are durations for some profiles, but not for {shown(lacking)}", field="matrices")
    travels = {way: _scaled(plain[way.profile], way, options, report) for way in dict.fromkeys(ways)}
    first, *others = travels
    names: dict[Way, str | None] = {first: None}
    profiles = {}
    for number, way in enumerate(others, 2):
        is_its_only_way = sum(other.profile == way.profile for other in travels) == 1
        names[way] = name = way.profile if is_its_only_way else f"{way.profile} {number}"
        own = {key: getattr(travels[way], key) for key in _OWN_KEYS}
        profiles[name] = Profile(**{key: value for key, value in own.items() if value != getattr(travels[first], key)})
    return Fleet(travels[first], profiles, [names[way] for way in ways])


def _scaled(travel: Travel, way: Way, options: ReadOptions, report: Report) -> Travel:
    times = travel.times
    travel = replace(travel, cost_per_time=way.per_minute, cost_per_distance=way.per_km)
    if times is not None:
        if way.per_km and travel.distances is None:
            report.cannot_keep("per_km", "The cost 'per_km' cannot be kept, since the matrix has no distances.")
            travel = replace(travel, cost_per_distance=0)
        return replace(travel, times=Matrix(times.values / way.speed_factor))
    if way.speed_factor != 1 and options.map:
        report.cannot_keep("speed_factor", "The key 'speed_factor' cannot be kept on a map, whose roads set the speed.")
        return travel
    return replace(travel, speed=travel.speed * way.speed_factor)


def _travel(document: Members, profile: str, places: list[Place], options: ReadOptions, report: Report) -> Travel:
    matrices = document.get("matrices")
    own = matrices.get(profile) if isinstance(matrices, dict) else {"durations": document.get("matrix")}
    if not isinstance(own, dict) or own.get("durations") is None:
        if not all(place.position for place in places):
            raise InputError(
                f"there are no coordinates for some places, and no durations for the profile {shown(profile)}"
            )
        way = next((way for word, way in _WAYS.items() if profile.startswith(word)), "driving")
        if options.speed is None:
            report.assume(f"{way} at {SPEEDS[way]:g} km/h in straight lines", "speed")
        return Travel(speed=SPEEDS[way] / 60)
    if own.get("costs"):
        report.cannot_keep("costs", "The key 'costs' of the matrices is a rule of VROOM's that cannot be kept.")
    report_keys(own, ("durations", "distances", "costs"), "of the matrices", report)
    report.note("Travel times come from the matrix, in seconds.")
    times, distances = (
        None if own.get(key) is None else _matrix(own[key], key, places, unit)
        for key, unit in (("durations", 60), ("distances", 1000))
    )
    return Travel(times=times, distances=distances)


def _matrix(rows: Any, key: str, places: list[Place], unit: float) -> Matrix:
    with located(key):
        values = Matrix(as_list(rows, key)).values
        order = [place.index for place in places if place.index is not None and place.index < len(values)]
        if len(order) < len(places):
            raise InputError(f"beside a matrix, each job and vehicle needs an index from 0 to {len(values) - 1}")
        return Matrix(values[np.ix_(order, order)] / unit)


def lie_on_the_earth(places: list[Place], travel: Travel) -> bool:
    if travel.times is None:
        return True
    if not all(place.position for place in places):
        return False
    positions = np.array([place.position for place in places])
    # Benchmarks that were converted for VROOM keep their whole numbers as locations.
    return bool(np.all(np.abs(positions) <= (180, 90)) and np.any(positions % 1))


def longest_leg(travel: Travel, places: list[Place]) -> tuple[float, float]:
    """Its minutes and its cost, or a little more."""
    if travel.times is None:
        positions = np.array([place.position for place in places])
        km = 2 * float(travel.direct_distances(positions[0], positions, earth=True).max())
        minutes = km / travel.speed
    else:
        tables = travel.times.values, (travel.distances or travel.times).values
        minutes, km = (float(table[np.isfinite(table)].max(initial=0)) for table in tables)
    return minutes, minutes * travel.cost_per_time + km * travel.cost_per_distance
