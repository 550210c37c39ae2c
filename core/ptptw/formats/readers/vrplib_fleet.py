"""VRPLIB's limits on routes and, as PyVRP writes them, vehicles that differ."""

from dataclasses import replace

from ptptw.errors import InputError, located
from ptptw.formats.draft import Draft
from ptptw.formats.readers.vrplib_text import Document
from ptptw.formats.report import Report
from ptptw.model.checks import shown
from ptptw.model.limits import MAX_TOURS
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Tour
from ptptw.model.travel import Profile
from ptptw.text.cells import id_text

_LENGTHS = ("COST_LIMIT", "DISTANCE")
# Each is a line for all vehicles, or a section with a row for each.
_TOUR_KEYS = {
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_FIXED_COST": "fixed_cost",
}
_UNIT_COST, _DEPOT, _ALLOWED = "VEHICLES_UNIT_DISTANCE_COST", "VEHICLES_DEPOT", "VEHICLES_ALLOWED_CLIENTS"
KEYS = {*_LENGTHS, *_TOUR_KEYS, _UNIT_COST}
SECTIONS = {*_TOUR_KEYS, _UNIT_COST, _DEPOT, _ALLOWED, "CAPACITY"}


def with_limits(draft: Draft, document: Document, report: Report) -> Draft:
    """Those that hold for every vehicle."""
    scenario = draft.scenario
    for key, field in _TOUR_KEYS.items():
        if value := document.number(key):
            with located(document.specifications[key][0]):
                scenario = replace(scenario, **{field: value})  # type: ignore[arg-type]
    if (cost := document.number(_UNIT_COST)) is not None:
        scenario = replace(scenario, travel=replace(scenario.travel, cost_per_distance=cost))
    lengths = [length for key in _LENGTHS if (length := document.number(key))]
    # Without windows nobody waits, and the classic files count their service times in a route's length.
    if draft.endless and (day := min(filter(None, [*lengths, scenario.max_duration]), default=None)):
        report.note(f"The file has no windows; its limit on a route, {day:g}, is the length of the day.")
        return replace(draft, scenario=replace(scenario, latest_return=day, max_duration=None), endless=False)
    farthest = min(filter(None, [*lengths, scenario.max_distance]), default=None)
    return replace(draft, scenario=replace(scenario, max_distance=farthest))


def has_fleet(document: Document) -> bool:
    return not SECTIONS.isdisjoint(document.sections)


def used_depots(document: Document, depots: list[str]) -> list[str]:
    """The first, and the others that a vehicle starts from."""
    named = {_depot_of(place, value, depots) for place, [value] in document.by_node(_DEPOT, ("depot",)).values()}
    return [depots[0], *(depot for depot in depots[1:] if depot in named)]


def with_fleet(scenario: Scenario, document: Document, depots: list[Stop], *, with_capacity: bool) -> Scenario:
    """A tour for each vehicle. The first of the `depots` is the start, and the others are bases."""
    vehicles, by_id = _vehicles(document), {depot.id: depot for depot in depots}
    tours = {vehicle: Tour(vehicle) for vehicle in vehicles}
    for key, field in (_TOUR_KEYS | ({"CAPACITY": "capacity"} if with_capacity else {})).items():
        for vehicle, (place, [value]) in document.by_node(key, (field,)).items():
            with located(place):
                tours[vehicle] = replace(tours[vehicle], **{field: value})  # type: ignore[arg-type]
    for vehicle, (place, [value]) in document.by_node(_DEPOT, ("depot",)).items():
        if (depot := by_id[_depot_of(place, value, list(by_id))]) is not depots[0]:
            hours = {"earliest_departure": depot.opens, "latest_return": depot.last_start}
            tours[vehicle] = replace(tours[vehicle], start=depot.id, **hours)  # type: ignore[arg-type]
    profiles = {}
    for vehicle, (place, [cost]) in document.by_node(_UNIT_COST, ("cost",)).items():
        if cost != scenario.travel.cost_per_distance:
            with located(place):
                profiles[name := f"cost {cost:g}"] = Profile(cost_per_distance=cost)
            tours[vehicle] = replace(tours[vehicle], profile=name)
    stops = _with_allowed(scenario.stops, document, vehicles)
    return scenario.with_tours(tours.values(), stops=stops, profiles=profiles)


def _vehicles(document: Document) -> list[str]:
    listed = {
        name: [id_text(row.cells[0]) for row in document.sections[name]] for name in SECTIONS & {*document.sections}
    }
    count = int(document.number("VEHICLES") or max(map(len, listed.values())))
    if not 1 <= count <= MAX_TOURS:
        raise InputError(f"there are {count:,} vehicles; the limit is {MAX_TOURS}", field="VEHICLES")
    vehicles = [str(number) for number in range(1, count + 1)]
    for name, ids in sorted(listed.items()):
        if sorted(ids) != sorted(vehicles):
            raise InputError(f"{name}_SECTION must have one row for each vehicle, numbered from 1 to {count}")
    return vehicles


def _depot_of(place: str, value: float, depots: list[str]) -> str:
    if (depot := f"{value:.0f}") not in depots:
        raise InputError(f"{_DEPOT}_SECTION names {shown(depot)}, which is not in DEPOT_SECTION", place=place)
    return depot


def _with_allowed(stops: tuple[Stop, ...], document: Document, vehicles: list[str]) -> tuple[Stop, ...]:
    if _ALLOWED not in document.sections:
        return stops
    able: dict[str, dict[str, None]] = {stop.id: {} for stop in stops}
    for row in document.sections[_ALLOWED]:
        vehicle, *clients = map(id_text, row.cells)
        for client in clients:
            if client not in able:
                raise InputError(f"{_ALLOWED}_SECTION names {shown(client)}, which is no client", place=row.place)
            able[client][vehicle] = None

    def kept_to(stop: Stop, tours: tuple[str, ...]) -> Stop:
        if not tours:
            return replace(stop, excluded=True)
        return replace(stop, tours=tours if len(tours) < len(vehicles) else None)

    return tuple(kept_to(stop, tuple(able[stop.id])) for stop in stops)
