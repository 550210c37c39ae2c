"""Records with keys, of JSON or XML, laid out as a table."""

import json
import math
import re
from collections.abc import Iterator
from statistics import median
from typing import Any

from ptptw.errors import InputError, Question
from ptptw.formats.limits import MAX_CELLS, MAX_COLUMNS
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.formats.tables.headers import key_of, meanings
from ptptw.formats.tables.table import Row, Table
from ptptw.model.checks import shown
from ptptw.model.territories import zone_at
from ptptw.text.calendar_words import full_weekdays
from ptptw.text.cells import Cell, cell_text
from ptptw.text.links import link_position
from ptptw.text.numbers import pair, position

Record = tuple[str, dict[str, Any]]
"""Its place for messages, and its members."""

AXES = {"(longitude)": "longitude", "(latitude)": "latitude"}  # keys that no property is likely to have
_PAIRS = {"lat_lon": ("lat", "lon"), "lon_lat": ("lon", "lat")}


def records_table(records: list[Record], options: ReadOptions, report: Report, fixed: dict[str, str]) -> Table:
    """`fixed` gives the roles that the format itself settles, by key."""
    flat = [dict(flattened(members, "")) for _, members in records]
    header = list(dict.fromkeys(key for cells in flat for key in cells))
    if len(header) > MAX_COLUMNS or len(header) * len(flat) > MAX_CELLS:
        raise InputError(f"the records have {len(header):,} different keys; the limit is {MAX_COLUMNS:,}")
    rows = []
    for (place, _), cells in zip(records, flat, strict=True):
        named = f" (id {shown(cell_text(cells['id']))})" if cells.get("id", "") != "" else ""
        rows.append(Row(place + named, [cells.get(key, "") for key in header]))
    roles = {header.index(key): role for key, role in fixed.items() if key in header}
    table = Table([cell_text(key) for key in header], rows, roles)
    if AXES.keys().isdisjoint(header):
        _settle_pair(table, options, report)
    return table


def axes_of(points: list[tuple[float, float]]) -> list[dict[str, Any]]:
    """The members for each point, or empty ones for a place that has none."""
    return [dict(zip(AXES, point, strict=True)) for point in points] or [dict.fromkeys(AXES, "")]


def cell_of(value: Any) -> Cell:
    if isinstance(value, float) or (type(value) is int and abs(value) < 2**53):
        return float(value)
    return "" if value is None else cell_text(str(value).lower() if isinstance(value, bool) else str(value))


def flattened(value: Any, key: str) -> Iterator[tuple[str, Cell]]:
    """Nested keys are joined by points."""
    if isinstance(value, dict):
        if value.get("type") == "Point" and isinstance(value.get("coordinates"), list):
            value = dict(zip(("lon", "lat"), value["coordinates"], strict=False))
        if key and value and all(key_of(name) in full_weekdays() for name in value):
            yield key, "; ".join(f"{day} {_times(times) or 'closed'}" for day, times in value.items())
            return
        for name, item in value.items():
            yield from flattened(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list):
        yield from _flattened_list(value, key)
    else:
        yield key, cell_of(value)


def _flattened_list(items: list[Any], key: str) -> Iterator[tuple[str, Cell]]:
    role, rank = next(iter(meanings(key[:120])), ("", 0))
    if role in ("hours", "window", "breaks"):
        yield key, _times(items)
    elif len(items) in (2, 3) and all(type(item) in (int, float) for item in items) and role not in ("day", "tags"):
        named = _PAIRS[role] if role in _PAIRS and rank < 500 else "123"
        parts = ("x", "y", "z") if key_of(key) in ("xy", "nodecoord") else (*named, "3")
        yield from ((f"{key}.{part}", cell_of(item)) for part, item in zip(parts, items, strict=False))
    elif len(items) == 1:
        yield from flattened(items[0], key)
    else:
        texts = (
            json.dumps(item)[:200] if isinstance(item, list | dict) else cell_text(cell_of(item)) for item in items
        )
        yield key, "; ".join(texts)


def _times(value: Any) -> str:
    """Of ["9:00", "17:00"], {"from": 540, "to": 1020}, {"day": "Monday", "hours": "9-17"} or lists of them."""
    if isinstance(value, dict):
        late = re.compile("clos|end|^to$|until|late|due")
        value = [
            value[key]
            for key in sorted(value, key=lambda key: ("day" not in key.lower(), bool(late.search(key.lower()))))
        ]
        if value and key_of(str(value[0]).rpartition("/")[2]) in full_weekdays():
            return f"{str(value[0]).rpartition('/')[2]} {_times(value[1:]) or 'closed'}"
    if not isinstance(value, list):
        return cell_text(cell_of(value))
    texts = [_times(item) for item in value]
    is_pair = len(value) == 2 and not any(isinstance(item, list | dict) for item in value)
    ends = is_pair and not any(re.search(r"^\D|(?<!^\d{4})(?<!^\d{4}-\d\d)[-–~]", text) for text in texts)
    return (" to " if is_pair and "-" in texts[0] else "-").join(texts) if ends else ", ".join(filter(None, texts))


def _settle_pair(table: Table, options: ReadOptions, report: Report) -> None:
    """Which of "location": [46.1, 14.55] is the latitude. Under "coordinates" either may be."""
    for first, name in enumerate(table.header[:-1]):
        key = name.removesuffix(".1")
        if table.header[first + 1] != f"{key}.2" or not any(role == "lat_lon" for role, _ in meanings(key[:120])):
            continue
        one, other = ([c for c in table.column(k) if isinstance(c, float)] or [0.0] for k in (first, first + 1))
        sizes = [max(map(abs, values)) for values in (one, other)]
        fine = sum(round(value, 1) != value for value in one + other) * 2 >= len(one)
        if not fine or max(sizes) > 180 or min(sizes) > 90:
            continue
        orders = _likely_orders((median(one), median(other)), _known_position(table, options))
        table.fixed |= dict(zip((first, first + 1), orders[0], strict=True))
        if len(orders) > 1 and "coord" in key.lower() and key not in (options.columns or ""):
            choices = tuple(f"{name}={order[0]},{key}.2={order[1]}" for order in orders)
            report.ask(Question(f"Under {shown(key)}, which comes first: latitude or longitude?", "columns", choices))
        elif len(orders) > 1 and options.columns is None:
            report.assume(f"{shown(key)} is the latitude, then the longitude", "columns")
        return


def _known_position(table: Table, options: ReadOptions) -> tuple[float, float] | None:
    """That of the given start, or of a link to a map."""
    if options.start and pair(options.start):
        return position(options.start)
    links = (link_position(cell_text(cell)) for row in table.rows[:20] for cell in row.cells)
    return next(((float(longitude), float(latitude)) for latitude, longitude in filter(None, links)), None)


def _likely_orders(middle: tuple[float, float], known: tuple[float, float] | None) -> list[tuple[str, str]]:
    """Those that put the places on the earth and, if any does, near the known position, or else on land."""
    points = {("latitude", "longitude"): middle[::-1], ("longitude", "latitude"): middle}
    points = {order: point for order, point in points.items() if abs(point[1]) <= 90}
    if len(points) > 1 and known:
        return [order for order, point in points.items() if math.dist(point, known) < 3] or list(points)
    return [order for order, point in points.items() if len(points) == 1 or zone_at(point)] or list(points)
