"""VROOM's problems: jobs and vehicles, with [longitude, latitude] and times in seconds."""

import datetime
import math
import zoneinfo
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ptptw.editing.pauses import called_after_meal
from ptptw.errors import InputError, located
from ptptw.formats.draft import Draft
from ptptw.formats.inputs import Input
from ptptw.formats.json_text import tidy
from ptptw.formats.native.members import as_id, as_list
from ptptw.formats.options import ReadOptions
from ptptw.formats.readers.vroom_travel import (
    Costs,
    Members,
    Place,
    costs_of,
    fleet_of,
    lie_on_the_earth,
    longest_leg,
    way_of,
)
from ptptw.formats.report import Report
from ptptw.formats.rule_options import distinct
from ptptw.formats.tables.table import check_count
from ptptw.formats.tour_options import shared_by
from ptptw.formats.unused import report_keys
from ptptw.model.checks import check_number, shown
from ptptw.model.clock import MINUTES_A_DAY, Clock
from ptptw.model.limits import MAX_PAUSES, MAX_SLOTS, MAX_TOURS
from ptptw.model.scenario import Scenario
from ptptw.model.set_aside import SetAside
from ptptw.model.stop import Slot, Stop
from ptptw.model.territories import zone_at
from ptptw.model.tours import Base, Limit, Pause, Tour
from ptptw.model.travel import SPEEDS, Point, way_of_travelling
from ptptw.text.cells import cell_text

Window = tuple[float, float]

_JOB_KEYS = "id description location location_index service setup amount delivery pickup skills priority time_windows"
_VEHICLE_KEYS = """id description profile start start_index end end_index capacity skills time_window breaks max_tasks
    max_travel_time max_distance speed_factor costs"""
_RULES = "shipments steps max_load setup_per_type service_per_type".split()
_MOST_DIMENSIONS = 100
_UNIX_TIMES = (1e9, 4e9)


@dataclass(frozen=True)
class _Times:
    """Turns seconds into minutes from a tour's midnight. Without a `zone` they count from the first midnight."""

    zone: zoneinfo.ZoneInfo | None

    def date(self, seconds: float) -> datetime.date | None:
        return self._local(seconds).date() if self.zone else None

    def minutes(self, seconds: float, date: datetime.date | None) -> float:
        if date is None:
            return seconds / 60
        return (self._local(seconds) - datetime.datetime.combine(date, datetime.time())).total_seconds() / 60

    def _local(self, seconds: float) -> datetime.datetime:
        return datetime.datetime.fromtimestamp(min(max(seconds, 1e6), _UNIX_TIMES[1]), self.zone).replace(tzinfo=None)


def is_vroom(document: Members) -> bool:
    vehicles = document.get("vehicles")
    if not (isinstance(vehicles, list) and vehicles and isinstance(vehicles[0], dict)):
        return False
    placed = any(isinstance(vehicles[0].get(end), list) or f"{end}_index" in vehicles[0] for end in ("start", "end"))
    return placed and not document.keys().isdisjoint(("jobs", "shipments"))


def read_vroom(document: Members, file: Input, report: Report) -> Draft:
    jobs, vehicles = _objects(document, "jobs", math.inf), _objects(document, "vehicles", MAX_TOURS)
    check_count(len(jobs), "jobs")
    if not jobs:
        raise InputError("there are no jobs; shipments, which are picked up and then delivered, cannot be planned")
    _report_keys(document, ("jobs", "vehicles", "matrices", "matrix"), "of the file", report)
    times, first_date = _times(jobs, vehicles, file.options, report)
    tours, ends, costs, ways, shifts = [], [], [], [], Counter[str]()
    capacities, demands = _loads(jobs, vehicles, report)
    for vehicle, capacity in zip(vehicles, capacities, strict=True):
        with located(f"vehicle {shown(vehicle.get('id'))}"):
            tour = _tour(vehicle, times, first_date, report)
            shifts[tour.id] += 1  # a split shift is two vehicles with one id
            tour_id = tour.id if shifts[tour.id] == 1 else f"{tour.id} ({shifts[tour.id]})"
            costs.append(costs_of(vehicle, report))
            tours.append(replace(tour, id=tour_id, capacity=capacity, fixed_cost=costs[-1].fixed or None))
            ways.append(way_of(vehicle, costs[-1]))
            ends.append(_ends(vehicle, report))
    places = [ends[0][0]]
    for job in jobs:
        with located(f"job {shown(job.get('id'))}"):
            places.append(_place(job, "location") or Place(None, None))
    visitors = Counter([*places[1:], *{start for start, _ in ends}])
    stops = []
    for job, demand, place in zip(jobs, demands, places[1:], strict=True):
        with located(f"job {shown(job.get('id'))}"):
            able = [tour for tour, vehicle in zip(tours, vehicles, strict=True) if _skills(job) <= _skills(vehicle)]
            stop, windows = _with_setup(_stop(job, demand, len(jobs), report), job, visitors[place] > 1, report)
            stops.append(_kept_to(able, len(tours), stop, windows, times, report))
    bases = {
        place: f"base {k}"
        for k, place in enumerate({p: 0 for pair in ends for p in pair if p not in (None, places[0])}, 1)
    }
    keys: dict[Place | None, str] = {places[0]: "start", None: "anywhere"}
    keys.update(bases.items())
    tours = [replace(t, start=keys[a], end=None if a == b else keys[b]) for t, (a, b) in zip(tours, ends, strict=True)]
    places += filter(None, bases)
    unplaced = not all(place.position for place in places)
    fleet = fleet_of(document, ways, places, file.options, report)
    travel, tours = fleet.travel, [replace(tour, profile=name) for tour, name in zip(tours, fleet.names, strict=True)]
    if travel.times is None:
        way = way_of_travelling(travel.speed)
        report.settle(speed=way if travel.speed == SPEEDS[way] / 60 else 60 * travel.speed)
    if travel.times is not None and travel.distances is None and any(t.max_distance is not None for t in tours):
        report.cannot_keep("max_distance", "The key 'max_distance' cannot be kept, since the matrix has no distances.")
        tours = [replace(tour, max_distance=None) for tour in tours]
    points = [Point(*(place.position or (0, 0))) for place in places]
    longest, dearest = np.max([longest_leg(each, places) for each in fleet.travels], axis=0).tolist()
    stops = [replace(stop, x=point.x, y=point.y) for stop, point in zip(stops, points[1:], strict=False)]
    stops = _with_worth(stops, dearest, costs, report)
    scenario = Scenario(
        name=file.name,
        start=points[0],
        bases=tuple(Base(name, p.x, p.y) for name, p in zip(bases.values(), points[len(stops) + 1 :], strict=True)),
        travel=travel,
        profiles=fleet.profiles,
        earth=lie_on_the_earth(places, travel),
        clock=Clock(date=tours[0].date, time_zone=times.zone.key if times.zone else None),
        stops=tuple(stops),
        **_shared(tours, stops, longest),
    )
    labels = tuple((stop.id, stop.label) for stop in stops)
    return Draft("VROOM problem", _with_most_tasks(scenario, vehicles, report), unplaced=unplaced, places=labels)


def _report_keys(members: Members, used: Sequence[str], owner: str, report: Report) -> None:
    for key in filter(members.get, _RULES):
        report.cannot_keep(key, f"The key {key!r} {owner} is a rule of VROOM's that cannot be kept.")
    report_keys(members, [*used, *_RULES], owner, report)


def _objects(owner: Members, key: str, most: float) -> list[Members]:
    items = as_list(owner.get(key) or [], key, most)
    if odd := [item for item in items if not isinstance(item, dict)]:
        raise InputError(f"{key} must hold objects in {{ }}, not {shown(odd[0])}", field=key)
    return tidy(items)  # a data frame writes the id 7 as 7.0


def _numbers(value: Any, key: str) -> list[float]:
    return [check_number(item, key) for item in as_list(value, key, 1000)]


def _windows(owner: Members) -> list[Window]:
    given = [owner["time_window"]] if owner.get("time_window") else owner.get("time_windows") or []
    windows = [_numbers(window, "a time window") for window in as_list(given, "time windows", MAX_SLOTS)]
    if odd := [window for window in windows if len(window) != 2 or window[1] < window[0]]:
        raise InputError(f"a time window must be [start, end], not {shown(odd[0])}", field="time_windows")
    return sorted((first, last) for first, last in windows)


def _minutes(owner: Members, key: str) -> float:
    return check_number(owner.get(key) or 0, key, least=0) / 60


def _skills(owner: Members) -> set[str]:
    return set(map(str, as_list(owner.get("skills") or [], "skills", 1000)))


def _loads(jobs: list[Members], vehicles: list[Members], report: Report) -> tuple[list[float | None], list[float]]:
    """The capacities and the demands, in the one dimension that can fill a vehicle."""

    def amounts(kind: str, owners: list[Members], *keys: str) -> np.ndarray:
        rows = []
        for owner in owners:
            with located(f"{kind} {shown(owner.get('id'))}"):
                rows.append(_numbers(next(filter(None, map(owner.get, keys)), []), keys[0])[:_MOST_DIMENSIONS])
        return np.array([row + [np.inf if kind == "vehicle" else 0] * (_MOST_DIMENSIONS - len(row)) for row in rows])

    capacities = amounts("vehicle", vehicles, "capacity")
    brought, fetched = amounts("job", jobs, "delivery", "amount"), amounts("job", jobs, "pickup")
    first, *others = [*np.flatnonzero((brought + fetched).sum(axis=0) > capacities.min(axis=0))] or [0]
    if others:
        report.cannot_keep("dimensions", "Loads have several dimensions, and only one can be kept within the capacity.")
    demands = brought[:, first] + fetched[:, first]
    if brought[:, first].any() and fetched[:, first].any() and demands.sum() > capacities[:, first].min():
        report.cannot_keep("pickup", "A pickup cannot take the room that a delivery has left.")
        demands = brought[:, first]
    return [None if value == np.inf else value for value in capacities[:, first].tolist()], demands.tolist()


def _times(
    jobs: list[Members], vehicles: list[Members], options: ReadOptions, report: Report
) -> tuple[_Times, datetime.date | None]:
    starts = []
    for kind, owner in [*(("vehicle", each) for each in vehicles), *(("job", each) for each in jobs)]:
        with located(f"{kind} {shown(owner.get('id'))}"):
            starts += [first for first, _ in _windows(owner) if _UNIX_TIMES[0] <= first < _UNIX_TIMES[1]]
    if not starts:
        report.note("Times are seconds after midnight.")
        return _Times(None), None
    zone = Clock(time_zone=options.time_zone or None).time_zone
    if zone is None:
        place = _place(jobs[0], "location")
        is_on_earth = place and place.position and np.all(np.abs(place.position) <= (180, 90))
        zone = (place and place.position and is_on_earth and zone_at(place.position)) or "UTC"
        report.assume(f"Unix times are shown in the time zone {zone}", "time_zone")
    times = _Times(zoneinfo.ZoneInfo(zone))
    return times, times.date(min(starts))


def _tour(vehicle: Members, times: _Times, first_date: datetime.date | None, report: Report) -> Tour:
    _report_keys(vehicle, _VEHICLE_KEYS.split(), "of the vehicles", report)
    shift = next(iter(_windows(vehicle)), None)
    date = times.date(shift[0]) if shift and shift[0] >= _UNIX_TIMES[0] else first_date
    first, last = (max(times.minutes(end, date), 0) for end in shift) if shift else (0.0, None)
    tour_id = as_id(vehicle.get("id"))
    pauses = [_pause(each, (first, last), times, date, report) for each in _objects(vehicle, "breaks", MAX_PAUSES)]
    return Tour(
        tour_id,
        traveller=cell_text(str(vehicle.get("description") or f"Vehicle {tour_id}")),
        date=date,
        earliest_departure=first,
        latest_return=last,
        max_travel_time=_cap(vehicle, "max_travel_time", 60),
        max_distance=_cap(vehicle, "max_distance", 1000),
        pauses=distinct(pauses) or None,
    )


def _cap(vehicle: Members, key: str, unit: float) -> float | None:
    return None if vehicle.get(key) is None else check_number(vehicle[key], key, least=0) / unit


def _pause(
    members: Members, shift: tuple[float, float | None], times: _Times, date: datetime.date | None, report: Report
) -> Pause:
    _report_keys(members, ("id", "time_windows", "service", "description"), "of the breaks", report)
    stay, name = _minutes(members, "service"), cell_text(str(members.get("description") or ""))
    windows = [(times.minutes(first, date), times.minutes(last, date)) for first, last in _windows(members)]
    if len(windows) > 1:
        report.cannot_keep("break-windows", "A break has several windows, and only the first can be kept.")
    opens, last_start = windows[0] if windows else (shift[0], max(shift[0], (shift[1] or MINUTES_A_DAY) - stay))
    return replace(called_after_meal(opens, last_start, stay, clock=True), name=name)


def _place(owner: Members, key: str) -> Place | None:
    position, index = owner.get(key), owner.get(f"{key}_index")
    if position is not None and len(position := _numbers(position, key)) != 2:
        raise InputError(f"{key} must be [longitude, latitude], not {shown(position)}", field=key)
    if index is not None and (type(index) is not int or index < 0):
        raise InputError(f"{key}_index must be a whole number from 0, not {shown(index)}", field=key)
    return None if position is None and index is None else Place(position and (position[0], position[1]), index)


def _ends(vehicle: Members, report: Report) -> tuple[Place, Place | None]:
    start, end = _place(vehicle, "start"), _place(vehicle, "end")
    if start is not None:
        return start, end
    if end is None:
        raise InputError("a vehicle needs a start or an end")
    report.cannot_keep("free-start", "A vehicle without a start cannot begin at its first job, only at its end.")
    return end, end


def _stop(job: Members, demand: float, count: int, report: Report) -> Stop:
    """As yet without its position, and with a prize in units of the least. A priority outweighs all `count` jobs."""
    _report_keys(job, _JOB_KEYS.split(), "of the jobs", report)
    stay, name = _minutes(job, "service"), cell_text(str(job.get("description") or ""))
    prize = 1 + count * check_number(job.get("priority") or 0, "priority", least=0)
    return Stop(as_id(job.get("id")), 0, 0, name=name, min_stay=stay, max_stay=stay, prize=prize, demand=demand)


def _with_setup(stop: Stop, job: Members, is_shared: bool, report: Report) -> tuple[Stop, list[Window]]:
    """And its windows. VROOM begins a setup within the window, and skips it after a task at the same place."""
    setup, windows = 0 if report.ignores("setup") else _minutes(job, "setup"), _windows(job)
    if not is_shared:
        return replace(stop, min_stay=stop.min_stay + setup, max_stay=stop.max_stay + setup), windows
    # What is left of a window holds with and without the setup.
    narrowed = [(first + 60 * setup, last) for first, last in windows]
    if any(last < first for first, last in narrowed):
        report.cannot_keep("setup", "The key 'setup' cannot be kept where jobs share it and a window is shorter.")
        return stop, windows
    return replace(stop, setup=setup), narrowed


def _with_worth(stops: list[Stop], dearest_leg: float, costs: list[Costs], report: Report) -> list[Stop]:
    """So much that no cost keeps a job from being done."""
    per_task_minute = min(each.per_task_minute for each in costs)
    if any(each.per_task_minute != per_task_minute for each in costs):
        report.cannot_keep(
            "per_task_hour", "The vehicles differ in their per_task_hour, which can only be one for all."
        )
    dearest_task = per_task_minute * max(stop.max_stay for stop in stops)
    dearest = dearest_leg + dearest_task + max(each.fixed for each in costs)
    worth = 10.0 ** math.ceil(math.log10(10 * max(dearest, 1)))
    report.note(f"Priorities come first, then the number of jobs. A job is worth {worth:,.0f}, 60 of VROOM's cost 1.")
    return [replace(stop, prize=stop.prize * worth - per_task_minute * stop.max_stay) for stop in stops]


def _kept_to(able: list[Tour], count: int, stop: Stop, windows: list[Window], times: _Times, report: Report) -> Stop:
    """With its windows, which on tours of several dates fall at other minutes of each."""
    dates = dict.fromkeys(tour.date for tour in able)
    slots = []
    for date in dates:
        own = [tour for tour in able if tour.date == date]
        for first, last in ((times.minutes(first, date), times.minutes(last, date)) for first, last in windows):
            if len(dates) == 1:
                slots.append(Slot(opens=first, last_start=last))
            elif last >= 0 and any(tour.latest_return is None or first <= tour.latest_return for tour in own):
                slots.append(Slot(opens=first, last_start=last, tours=tuple(tour.id for tour in own)))
    if not able or (windows and not slots):
        reason = "no vehicle works on its day" if able else "no vehicle has its skills"
        report.aside.append(SetAside(stop.label, reason, id=stop.id))
        return replace(stop, excluded=True)
    stop = replace(stop, tours=tuple(tour.id for tour in able) if len(able) < count else None)
    if len(slots) == 1 and slots[0].tours is None:
        return replace(stop, opens=slots[0].opens, last_start=slots[0].last_start)
    return replace(stop, slots=tuple(slots) or None)


def _shared(tours: list[Tour], stops: list[Stop], leg: float) -> dict[str, Any]:
    """Arguments of Scenario: a vehicle without hours has time for everything."""
    opened = [slot.opens or 0 for stop in stops for slot in stop.slots or [Slot(opens=stop.opens)]]
    enough = math.ceil(max(opened) + sum(stop.max_stay + stop.setup + leg for stop in stops) + leg + MINUTES_A_DAY)
    return shared_by([replace(tour, latest_return=enough) if tour.latest_return is None else tour for tour in tours])


def _with_most_tasks(scenario: Scenario, vehicles: list[Members], report: Report) -> Scenario:
    given = [check_number(each["max_tasks"], "max_tasks", least=0) for each in vehicles if "max_tasks" in each]
    if not given:
        return scenario
    if len(given) < len(vehicles) or len(set(given)) > 1:
        report.cannot_keep("max_tasks", "The vehicles differ in their max_tasks, which can only be one for all.")
        return scenario
    stops = tuple(replace(stop, tags=("job",)) for stop in scenario.stops)
    return replace(scenario, stops=stops, limits=(Limit("job", int(min(given))),))
