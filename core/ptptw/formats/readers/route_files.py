"""The visits that a file lists, in each of the formats that a route may come in."""

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

from ptptw.errors import InputError, located
from ptptw.formats.inputs import Input
from ptptw.formats.json_text import parse_json
from ptptw.formats.native.members import SCENARIO_VERSION, VERSION, as_id, as_list, check_version
from ptptw.formats.readers import json_file
from ptptw.formats.readers.delimited import text_rows
from ptptw.formats.readers.geojson import features_of
from ptptw.formats.readers.sheets import is_workbook, sheets_of
from ptptw.formats.readers.xml_text import parse_xml, text_of
from ptptw.formats.report import Report
from ptptw.formats.tables.headers import key_of
from ptptw.formats.tables.table import Row, check_count, within_limits
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.text.cells import cell_text
from ptptw.text.numbers import number

_ROUTE_LINE = re.compile(r"[ \t]*route[ \t#]*([0-9]*)[ \t]*:(.*)", re.IGNORECASE)
_NO_ROUTE = "no route was found in this file; give a plan, a .sol file, an exported tour or a list of ids"


class Listed(NamedTuple):
    place: str
    id: str
    tour: str | None = None
    exact: bool = True  # False where the file's reader has tidied the text
    times: tuple[float, float, str | None] | None = None  # a plan file's start, stay and pause


class _Route(NamedTuple):
    line: int
    number: str
    text: str


def visits_in(file: Input, scenario: Scenario) -> list[Listed]:
    if is_workbook(file):
        return _from_table(next(iter(sheets_of(file, Report()).values())), scenario)
    text = file.text.lstrip()
    if json_file.recognises(file):
        return _from_json(parse_json(file.text), scenario)
    if text.startswith("BEGIN:VCALENDAR") and "-//ptptw//" in text:
        return _from_calendar(text)
    if text.startswith("<!DOCTYPE html>") and '<meta name="generator" content="ptptw">' in text:
        return _quoted(re.findall(r'<li id="stop-[0-9-]+" data-stop="([^"]*)"(?: data-tour="([^"]*)")?', text))
    if text.startswith("<") and "urn:ptptw:gpx" in text:
        return _from_gpx(text)
    if text.startswith("<") and "urn:ptptw:kml" in text:
        marks = [(text_of(data, "stop"), text_of(data, "tour")) for data in parse_xml(text).iter("extendeddata")]
        return _quoted([(stop, tour or "") for stop, tour in marks if stop])
    if text.startswith(("<", "BEGIN:")):
        raise InputError(_NO_ROUTE)
    lines = file.text.split("\n")
    rows = within_limits(text_rows(file)[0])
    if _header(rows) is not None:
        return _from_table(rows, scenario)
    routes = [_Route(k, match[1], match[2]) for k, line in enumerate(lines, 1) if (match := _ROUTE_LINE.match(line))]
    return _from_solution(routes, scenario) if routes else _from_list(lines, scenario)


def _quoted(visits: list[tuple[str, str]]) -> list[Listed]:
    """From the id of each stop and of its tour, which may be empty, quoted as in a URL."""
    return [Listed(f"visit {k}", unquote(stop), unquote(tour) or None) for k, (stop, tour) in enumerate(visits, 1)]


def _from_calendar(text: str) -> list[Listed]:
    events = re.sub("\n[ \t]", "", text).split("\nBEGIN:VEVENT")
    marks = [dict(re.findall(r"^X-PTPTW-(STOP|TOUR)[^:\n]*:(.*)", event, re.MULTILINE)) for event in events]
    return _quoted([(mark["STOP"], mark.get("TOUR", "")) for mark in marks if "STOP" in mark])


def _from_gpx(text: str) -> list[Listed]:
    visits = []
    for route in parse_xml(text).findall("rte"):
        tour = text_of(route, "extensions/tour") or ""
        visits += [((stop.text or "").strip(), tour) for stop in route.findall("rtept/extensions/stop")]
    return _quoted(visits)


def _from_json(document: Any, scenario: Scenario) -> list[Listed]:
    if (features := features_of(document)) is not None:
        about = [feature.get("properties") for feature in features if isinstance(feature, dict)]
        if not any(isinstance(item, dict) and item.get("kind") == "start" for item in about):
            raise InputError(_NO_ROUTE)
        items = [item for item in about if isinstance(item, dict) and item.get("kind") == "visit"]
        return _from_items(sorted(items, key=lambda item: number(str(item.get("order")), "order")))
    if isinstance(document, dict):
        check_version(document, SCENARIO_VERSION if "stops" in document else VERSION)
        return _from_items(as_list(document["visits"], "visits")) if "visits" in document else _from_saved(document)
    routes = as_list(document, "a route")
    if not routes or not all(isinstance(route, list) for route in routes):
        return _from_items(routes)
    used = [(k, route) for k, route in enumerate(routes, 1) if route]
    return [visit for k, route in used for visit in _from_items(route, _tour_at(k, scenario, f"route {k}"))]


def _from_saved(document: dict[str, Any]) -> list[Listed]:
    """The routes in a scenario file; the one at the top is the first tour's."""
    tours = [tour for tour in as_list(document.get("tours", []), "tours") if isinstance(tour, dict)]
    saved = [(tours[0] if tours else {}, document["route"])] if "route" in document else []
    saved += [(tour, tour["route"]) for tour in tours if "route" in tour]
    if not saved:
        raise InputError(_NO_ROUTE)
    routes = [(as_list(route, "route"), as_id(tour["id"]) if "id" in tour else None) for tour, route in saved]
    return [visit for route, tour in routes for visit in _from_items(route, tour)]


def _from_items(items: list[Any], tour: str | None = None) -> list[Listed]:
    """Each item is an id, or an object with an `id` and perhaps a `tour`."""
    check_count(len(items), "visits")
    visits = []
    for position, item in enumerate(items, 1):
        place = f"visit {position}" if tour is None else f"tour {shown(tour)}, visit {position}"
        members = item if isinstance(item, dict) else {"id": item}
        with located(place):
            own = tour if members.get("tour") is None else as_id(members["tour"])
            visits.append(Listed(place, as_id(members.get("id")), own, times=_times(members)))
    return visits


def _times(members: dict[str, Any]) -> tuple[float, float, str | None] | None:
    start, stay, pause = (members.get(key) for key in ("start", "stay", "pause"))
    if isinstance(start, int | float) and isinstance(stay, int | float):
        return start, stay, pause if isinstance(pause, str) else None
    return None


def _tour_at(position: int, scenario: Scenario, place: str) -> str:
    if position > (count := len(scenario.tours)):
        has = "one tour" if count == 1 else f"{count} tours"
        raise InputError(f"this route is for tour number {position}, but the scenario has only {has}", place=place)
    return scenario.tours[position - 1].id


def _header(rows: list[Row]) -> int | None:
    return next((k for k, row in enumerate(rows[:10]) if "id" in (key_of(str(cell)) for cell in row.cells[:50])), None)


def _from_table(rows: list[Row], scenario: Scenario) -> list[Listed]:
    """In the order of the rows, so that tours can be rearranged in a spreadsheet."""
    top = _header(rows)
    if top is None:
        raise InputError("no route was found: no column has the header id")
    header = [key_of(str(cell)) for cell in rows[top].cells]
    guarded = rows[top].place.startswith("line")  # only CSV has an apostrophe before text like a formula
    # In someone else's list for a single tour, a column called "tour" may mean anything.
    by_tour = "tour" in header and (len(scenario.tours) > 1 or header[:4] == ["order", "id", "name", "travel"])

    def text(row: Row, column: str) -> str:
        cell = cell_text(row.cells[index]) if (index := header.index(column)) < len(row.cells) else ""
        return cell.removeprefix("'") if guarded else cell

    visits = []
    for row in rows[top + 1 :]:
        if len(row.cells) <= header.index("id"):
            raise InputError("the row is too short", place=row.place)
        if stop_id := text(row, "id"):
            tour = text(row, "tour") if by_tour else None
            if tour == "":
                raise InputError(f"the visit to {shown(stop_id)} has nothing in the column tour", place=row.place)
            visits.append(Listed(row.place, stop_id, tour, exact=False))
    return visits


def _from_solution(routes: list[_Route], scenario: Scenario) -> list[Listed]:
    positions = [_without_depot(route.text.replace(",", " ").split()) for route in routes]
    if len(scenario.tours) > 1:
        numbers = _tour_numbers(routes)
    elif (used := sum(map(bool, positions))) > 1:
        raise InputError(f"the file has {used} routes, but there is one traveller; keep one of them, or add tours")
    else:
        numbers = [1] * len(routes)
    visits = []
    for route, tour_number, words in zip(routes, numbers, positions, strict=True):
        place = f"line {route.line}"
        for word in words:
            if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= len(scenario.stops):
                cause = f"{shown(word)} is not a position from 1 to {len(scenario.stops)}; the depot counts as 0"
                raise InputError(cause, place=place)
            visits.append(Listed(place, scenario.stops[int(word) - 1].id, _tour_at(tour_number, scenario, place)))
    return visits


def _tour_numbers(routes: list[_Route]) -> list[int]:
    """From 1, though some solvers count from 0. A route without a number follows the one before it."""
    numbers: dict[int, None] = {}
    last = 0
    for route in routes:
        last = int(route.number.lstrip("0")[:9] or 0) if route.number else last + 1
        if last in numbers:
            raise InputError(f"route {last} comes twice", place=f"line {route.line}")
        numbers[last] = None
    return [each + (0 in numbers) for each in numbers]


def _without_depot(words: list[str]) -> list[str]:
    return words[words[:1] == ["0"] : len(words) - (words[-1:] == ["0"])]


def _from_list(lines: list[str], scenario: Scenario) -> list[Listed]:
    """Ids, one a line or set apart by commas or spaces."""
    visits = []
    for position, line in enumerate(lines, 1):
        for part in map(str.strip, [line] if line.strip() in scenario.place_numbers else re.split("[,;\t]", line)):
            words = [part] if part in scenario.place_numbers else part.split()
            visits += [Listed(f"line {position}", word) for word in words]
        check_count(len(visits), "or more visits")
    for end in (0, -1):
        if visits and visits[end].id == "0" and "0" not in scenario.place_numbers:
            del visits[end]
    return visits
