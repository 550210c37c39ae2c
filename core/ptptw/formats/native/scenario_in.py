"""Reads the scenario file, by the declarations of its fields."""

import math
from dataclasses import is_dataclass
from functools import cache
from typing import Any, NamedTuple

from ptptw.errors import InputError, located
from ptptw.formats.native.members import SCENARIO_VERSION, as_id, as_list, check_version, nearest
from ptptw.formats.native.migrations import Migration
from ptptw.model.checks import check_number, check_pairs, check_type, shown
from ptptw.model.clock import Clock
from ptptw.model.fields import DATE, Id, Instance, Items, Kind, Named, Number, declared
from ptptw.model.limits import MAX_PLACES
from ptptw.model.scenario import Ending, Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Tour
from ptptw.model.travel import Matrix, Point, Positions
from ptptw.text.times import parse_date

_MOST_UNKNOWN_KEYS = 50
# What a file holds beside the fields.
_FURTHER_KEYS: dict[type, tuple[str, ...]] = {
    Scenario: ("format", "version", "route", "hand_made", "checksum"),
    Tour: ("route",),
}


class SavedScenario(NamedTuple):
    """`routes` has one for each tour, if the file has any. The user chose the order of the `own_tours`."""

    scenario: Scenario
    routes: tuple[tuple[str, ...], ...] | None
    own_tours: tuple[str, ...]
    warnings: list[str]


def read_scenario(document: dict[str, Any]) -> SavedScenario:
    check_version(document, SCENARIO_VERSION)
    migration = Migration(document)
    reader = _Reader(migration.warnings)
    document = migration.document
    scenario = migration.finished(reader.record(document, Scenario, ""))
    own_tours = _own_tours(document.get("hand_made") or False, scenario)
    return SavedScenario(scenario, reader.routes(document, scenario), own_tours, reader.warnings)


def _own_tours(hand_made: object, scenario: Scenario) -> tuple[str, ...]:
    if isinstance(hand_made, list):
        named = {as_id(item, "hand_made") for item in hand_made}
        return tuple(tour.id for tour in scenario.tours if tour.id in named)
    check_type(hand_made, bool, "hand_made")
    return tuple(tour.id for tour in scenario.tours if hand_made)


class _Reader:
    def __init__(self, warnings: list[str]):
        self.warnings = warnings
        self._unknown: set[tuple[type, str]] = set()

    def record(self, value: Any, owner: type, place: str) -> Any:
        if not isinstance(value, dict):
            raise InputError(f"expected an object in {{ }}, not {shown(value)}")
        fields, arguments = declared(owner), {}
        if not value.keys() <= fields.keys():
            self._tell_of_unknown_keys(value, owner, place)
        for key in _required(owner, value):
            if value.get(key) is None:
                raise _missing(key, value, owner)
        for key, item in value.items():
            if key not in fields:
                continue
            kind = fields[key].about.kind
            if item is not None:
                arguments[key] = self._value(item, kind, key, place)
            elif isinstance(kind, Number) and kind.endless:
                arguments[key] = math.inf
            elif key == "profile":
                arguments[key] = ""
        if "points" in arguments and not arguments.keys().isdisjoint(("rate", "prize", "decay")):
            raise InputError("points cannot stand beside rate, prize or decay", field="points")
        return owner(**arguments)

    def routes(self, document: dict[str, Any], scenario: Scenario) -> tuple[tuple[str, ...], ...] | None:
        saved = {}
        for tour, written in zip(scenario.tours, document.get("tours") or (), strict=False):
            if written.get("route") is not None:
                with located(f"tour {shown(tour.id)}"):
                    saved[tour.id] = _ids(written["route"])
        if document.get("route") is not None:
            first, route = scenario.tours[0].id, _ids(document["route"])
            if saved.setdefault(first, route) != route:
                raise InputError("route stands both here and at the top; keep one", place=f"tour {shown(first)}")
        if not saved:
            return None
        # A stop deleted by hand must not make the rest of the file unreadable.
        unvisited, routes = set(scenario.place_numbers), []
        for rules in scenario.tour_rules:
            ids = saved.setdefault(rules.id, [visit.id for visit in rules.locked])
            routes.append(tuple(item for item in dict.fromkeys(ids) if item in unvisited))
            unvisited.difference_update(item for item in routes[-1] if not scenario.stop(item).is_repeated)
        if sum(map(len, routes)) < sum(map(len, saved.values())):
            self.warnings.append("The saved route names unknown or repeated stops; they were left out of it.")
        return tuple(routes)

    def _value(self, value: Any, kind: Kind, key: str, place: str) -> Any:
        """From JSON's types to the field's. What needs no change is left to the field's own check."""
        if isinstance(kind, Number):
            return check_number(value, key) if kind.endless else value
        if isinstance(kind, Id):
            return as_id(value, key)
        if isinstance(kind, Items):
            return self._items(value, kind, key, place)
        if isinstance(kind, Named) and isinstance(value, dict) and len(value) <= kind.most:
            return {name: self._part(item, kind.of, f"{kind.noun} {shown(name)}") for name, item in value.items()}
        if isinstance(kind, Positions):
            return [Point(x, y) for x, y in check_pairs(value, key, MAX_PLACES)]
        if isinstance(kind, Ending) and isinstance(value, dict | list):
            kind = Instance(Point)
        if kind == DATE:
            return parse_date(value, key)
        if isinstance(kind, Instance) and kind.of is Matrix:
            with located(f"{place}.{key}"):
                return _matrix(as_list(value, key))
        if isinstance(kind, Instance) and kind.of is Clock and isinstance(value, bool):
            return Clock() if value else None
        if isinstance(kind, Instance) and is_dataclass(kind.of):
            with located(key):
                return self.record(value, kind.of, key)
        return value

    def _items(self, value: Any, kind: Items, key: str, owner_place: str) -> Any:
        if isinstance(kind.each, Id):
            return [as_id(item) for item in as_list(value, key)]
        if kind.each == DATE:
            return [parse_date(item, key) for item in as_list(value, key, kind.most)]
        if not (isinstance(kind.each, Instance) and is_dataclass(kind.each.of)):
            return value
        built = []
        for number, item in enumerate(as_list(value, key, kind.most), 1):
            place = _place_of(item, number, kind.each.of, kind.noun)
            if owner_place:
                place = f"{owner_place}, {place}"
            built.append(self._part(item, kind.each.of, place))
        return built

    def _part(self, value: Any, owner: type, place: str) -> Any:
        try:
            return self.record(value, owner, place)
        except InputError as error:
            # An error that already names something within this place keeps it.
            if not (error.place or "").startswith(place):
                error.place = place
            raise

    def _tell_of_unknown_keys(self, value: dict[str, Any], owner: type, place: str) -> None:
        """Each is warned of once."""
        known = _keys_of(owner)
        for key in [key for key in value if key not in known][:_MOST_UNKNOWN_KEYS]:
            if (owner, key) not in self._unknown and len(self._unknown) < 2 * _MOST_UNKNOWN_KEYS:
                self._unknown.add((owner, key))
                warning = f"unknown key {shown(key)} is ignored; the nearest known key is {nearest(key, known)!r}"
                self.warnings.append(f"{place}: {warning}" if place else warning)


def _keys_of(owner: type) -> list[str]:
    return [*declared(owner), *_FURTHER_KEYS.get(owner, ())]


def _required(owner: type, value: dict[str, Any]) -> tuple[str, ...]:
    """A program may leave out the stops and the stays. In a file that is more likely a slip."""
    if owner is Scenario:
        return "start", "latest_return", "stops"
    if owner is Stop:
        return ("id", "x", "y") if value.get("points") is not None else ("id", "x", "y", "min_stay", "max_stay")
    return _without_defaults(owner)


@cache
def _without_defaults(owner: type) -> tuple[str, ...]:
    return tuple(key for key, field in declared(owner).items() if field.required)


def _missing(key: str, value: dict[str, Any], owner: type) -> InputError:
    known = _keys_of(owner)
    strange = [word for word in value if word not in known][:_MOST_UNKNOWN_KEYS]
    typed = next((word for word in strange if nearest(word, known) == key), None)
    hint = f"; is {shown(typed)} meant to be it?" if typed else ""
    return InputError(f"{key} is missing{hint}", field=key)


def _place_of(item: Any, number: int, owner: type, noun: str) -> str:
    if "id" in declared(owner) and isinstance(item, dict) and isinstance(item.get("id"), str | int):
        return f"{noun} {shown(str(item['id']))}"
    return f"{noun} number {number}"


def _ids(route: object) -> list[str]:
    return [as_id(item) for item in as_list(route, "route")]


def _matrix(rows: list[Any]) -> Matrix:
    if len(rows) > MAX_PLACES:
        raise InputError(f"the matrix has {len(rows):,} rows; the limit is {MAX_PLACES:,}")
    allowed = {int, float, type(None)}
    for number, row in enumerate(rows, 1):
        if len(as_list(row, f"row {number}")) != len(rows):
            raise InputError(f"row {number} has {len(row)} entries, but the matrix has {len(rows)} rows")
        if not allowed.issuperset(map(type, row)):
            column, wrong = next((k, item) for k, item in enumerate(row, 1) if type(item) not in allowed)
            raise InputError(f"row {number}, column {column} must be a number or null, not {shown(wrong)}")
    return Matrix(rows)
