"""The visits that a file lists, in each of the formats that a route may come in."""

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

from ptptw.errors import InputError
from ptptw.formats.json_text import parse_json
from ptptw.formats.native.members import as_id, as_list, check_version
from ptptw.formats.readers import json_file
from ptptw.formats.readers.delimited import text_rows
from ptptw.formats.readers.geojson import features_of
from ptptw.formats.readers.sheets import is_workbook, sheets_of
from ptptw.formats.readers.xml_text import parse_xml
from ptptw.formats.source import Source, located
from ptptw.formats.tables.headers import key_of
from ptptw.formats.tables.table import Row, check_count, within_limits
from ptptw.formats.values.numbers import number
from ptptw.formats.values.text import cell_text
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario

_ROUTE_LINE = re.compile(r"[ \t]*route[ \t#]*[0-9]*[ \t]*:(.*)", re.IGNORECASE)
_NO_ROUTE = "no route was found in this file; give a plan, a .sol file, an exported tour or a list of ids"


class Listed(NamedTuple):
    place: str
    id: str
    exact: bool = True  # False where the file's reader has tidied the text


def visits_in(source: Source, scenario: Scenario) -> list[Listed]:
    if is_workbook(source):
        return _from_table(next(iter(sheets_of(source).values())))
    text = source.text.lstrip()
    if json_file.recognises(source):
        return _from_json(parse_json(source.text))
    if text.startswith("BEGIN:VCALENDAR") and "-//ptptw//" in text:
        return _quoted(re.findall(r"^X-PTPTW-STOP[^:\n]*:(.*)", re.sub("\n[ \t]", "", text), re.MULTILINE))
    if text.startswith("<!DOCTYPE html>") and '<meta name="generator" content="ptptw">' in text:
        return _quoted(re.findall(r'<li id="stop-[0-9]+" data-stop="([^"]*)"', text))
    if text.startswith("<") and "urn:ptptw:gpx" in text:
        return _quoted([(stop.text or "").strip() for stop in parse_xml(text).findall("rte/rtept/extensions/stop")])
    if text.startswith(("<", "BEGIN:")):
        raise InputError(_NO_ROUTE)
    lines = source.text.split("\n")
    rows = within_limits(text_rows(source)[0])
    if _header(rows) is not None:
        return _from_table(rows)
    routes = [(k, match[1]) for k, line in enumerate(lines, 1) if (match := _ROUTE_LINE.match(line))]
    return _from_solution(routes, scenario) if routes else _from_list(lines, scenario)


def _quoted(ids: list[str]) -> list[Listed]:
    return [Listed(f"visit {position}", unquote(text)) for position, text in enumerate(ids, 1)]


def _from_json(document: Any) -> list[Listed]:
    if (features := features_of(document)) is not None:
        about = [feature.get("properties") for feature in features if isinstance(feature, dict)]
        if not any(isinstance(item, dict) and item.get("kind") == "start" for item in about):
            raise InputError(_NO_ROUTE)
        items = [item for item in about if isinstance(item, dict) and item.get("kind") == "visit"]
        items.sort(key=lambda item: number(str(item.get("order")), "order"))
    elif isinstance(document, dict):
        check_version(document)
        key = next((key for key in ("visits", "route") if key in document), None)
        if key is None:
            raise InputError(_NO_ROUTE)
        items = as_list(document[key], key)
    else:
        items = as_list(document, "a route")
    check_count(len(items), "visits")
    visits = []
    for position, item in enumerate(items, 1):
        with located(f"visit {position}"):
            visits.append(Listed(f"visit {position}", as_id(item.get("id") if isinstance(item, dict) else item)))
    return visits


def _header(rows: list[Row]) -> int | None:
    return next((k for k, row in enumerate(rows[:10]) if "id" in (key_of(str(cell)) for cell in row.cells[:50])), None)


def _from_table(rows: list[Row]) -> list[Listed]:
    """In the order of the rows, so that a tour can be rearranged in a spreadsheet."""
    top = _header(rows)
    if top is None:
        raise InputError("no route was found: no column has the header id")
    column = [key_of(str(cell)) for cell in rows[top].cells].index("id")
    guarded = rows[top].place.startswith("line")  # only CSV has an apostrophe before text like a formula
    visits = []
    for row in rows[top + 1 :]:
        if len(row.cells) <= column:
            raise InputError("the row is too short", place=row.place)
        if text := cell_text(row.cells[column]):
            visits.append(Listed(row.place, text.removeprefix("'") if guarded else text, exact=False))
    return visits


def _from_solution(routes: list[tuple[int, str]], scenario: Scenario) -> list[Listed]:
    used = [(line, words) for line, text in routes if (words := _without_depot(text.replace(",", " ").split()))]
    if len(used) > 1:
        raise InputError(f"the file has {len(used)} routes, but there is one traveller; keep one of them")
    visits = []
    for line, words in used:
        for word in words:
            if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= len(scenario.stops):
                cause = f"{shown(word)} is not a position from 1 to {len(scenario.stops)}; the depot counts as 0"
                raise InputError(cause, place=f"line {line}")
            visits.append(Listed(f"line {line}", scenario.stops[int(word) - 1].id))
    return visits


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
