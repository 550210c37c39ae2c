"""JSON that is not ours: finds the list of places in it and lays that out as a table."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from ptptw.errors import InputError
from ptptw.formats.limits import MAX_CELLS, MAX_COLUMNS
from ptptw.formats.source import Source
from ptptw.formats.tables.grid import read_grid
from ptptw.formats.tables.headers import header_strength, key_of, meanings
from ptptw.formats.tables.interpret import interpret
from ptptw.formats.tables.table import Row, Table, check_count, within_limits
from ptptw.formats.values.text import Cell, cell_text
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario

Record = tuple[str, dict[str, Any]]
"""Its place for messages, and its members."""

_START_KEYS = {
    "depot",
    "depots",
    "depart",
    "start",
    "origin",
    "hotel",
    "home",
    "warehouse",
    "startlocation",
    "startpoint",
}
_PAIRS = {"lat_lon": ("lat", "lon"), "lon_lat": ("lon", "lat")}
_MARK = "is_start"


def read_records(document: Any, source: Source) -> Scenario:
    source.format = "JSON records"
    if rows := _as_rows(document):
        return read_grid(rows, source, exact=True)
    candidates = list(_lists(document, "", None))
    if not candidates:
        raise InputError("no list of places was found in this JSON, and it is not a ptptw scenario")
    path, records, holder = max(candidates, key=_promise)
    check_count(len(records), "records")
    if path:
        source.note(f"The places are the records under {shown(path)}.")
    start = _start_beside(holder, path.rpartition(".")[2])
    if start is not None:
        records = [start, *(record for record in records if record[1].get("id", ()) != start[1].get("id", {}))]
    for key in holder if isinstance(holder, dict) else ():
        if "matri" in key.lower():
            source.warn(f"{shown(key)} is not used. A matrix is read from a table of its own, or from a scenario file.")
    return interpret(records_table(records, fixed={_MARK: "kind"}), source)


def records_table(records: list[Record], fixed: dict[str, str]) -> Table:
    """`fixed` gives the roles that the format itself settles, by key."""
    flat = [dict(_flattened(members, "")) for _, members in records]
    header = list(dict.fromkeys(key for cells in flat for key in cells))
    if len(header) > MAX_COLUMNS or len(header) * len(flat) > MAX_CELLS:
        raise InputError(f"the records have {len(header):,} different keys; the limit is {MAX_COLUMNS:,}")
    rows = []
    for (place, _), cells in zip(records, flat, strict=True):
        named = f" (id {shown(cell_text(cells['id']))})" if cells.get("id", "") != "" else ""
        rows.append(Row(place + named, [cells.get(key, "") for key in header]))
    roles = {header.index(key): role for key, role in fixed.items() if key in header}
    return Table([cell_text(key) for key in header], rows, roles)


def _cell(value: Any) -> Cell:
    if isinstance(value, float) or (type(value) is int and abs(value) < 2**53):
        return float(value)
    return "" if value is None else cell_text(str(value).lower() if isinstance(value, bool) else str(value))


def _flattened(value: Any, key: str) -> Iterator[tuple[str, Cell]]:
    if isinstance(value, dict):
        if value.get("type") == "Point" and isinstance(value.get("coordinates"), list):
            value = dict(zip(("lon", "lat"), value["coordinates"], strict=False))
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list):
        yield from _flattened_list(value, key)
    else:
        yield key, _cell(value)


def _flattened_list(items: list[Any], key: str) -> Iterator[tuple[str, Cell]]:
    role, rank = next(iter(meanings(key[:120])), ("", 0))
    if role in ("hours", "window", "breaks"):
        single = len(items) == 2 and not any(isinstance(i, list | dict) or "-" in str(i) for i in items)
        spans = [list(i.values()) if isinstance(i, dict) else i for i in ([items] if single else items[:200])]
        yield (
            key,
            ", ".join(
                "-".join(map(cell_text, map(_cell, s))) if isinstance(s, list) else cell_text(_cell(s)) for s in spans
            ),
        )
    elif len(items) in (2, 3) and all(type(item) in (int, float) for item in items):
        # Unless its key says so, a pair may be in either order, and the user is asked.
        parts = (
            ("x", "y")
            if key_of(key) in ("xy", "nodecoord")
            else _PAIRS[role]
            if role in _PAIRS and rank < 500
            else "123"
        )
        yield from ((f"{key}.{part}", _cell(item)) for part, item in zip(parts, items, strict=False))
    elif len(items) == 1:
        yield from _flattened(items[0], key)
    else:
        yield key, "; ".join(cell_text(_cell(item)) for item in items[:50] if not isinstance(item, list | dict))


def _as_rows(document: Any) -> list[Row] | None:
    """A list of lists, or pandas' layout with `columns` and `data`."""
    if (
        isinstance(document, dict)
        and isinstance(document.get("columns"), list)
        and isinstance(document.get("data"), list)
    ):
        document = [document["columns"], *document["data"]]
    if not isinstance(document, list) or not all(isinstance(row, list) for row in document):
        return None
    rows = (Row(f"record {number}", list(map(_cell, row))) for number, row in enumerate(document, 1))
    return within_limits(row for row in rows if row.filled)


def _lists(value: Any, path: str, holder: Any) -> Iterator[tuple[str, list[Record], Any]]:
    """Whatever could be the list of places, with its path and the object that holds it."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value[:10]):
        if _has_position(next(item for item in value if isinstance(item, dict))):
            check_count(len(value), "records")
        for number, item in enumerate(value, 1):
            if not isinstance(item, dict):
                raise InputError(f"expected an object in {{ }}, not {shown(item)}", place=f"record {number}")
        yield path, [(f"record {number}", item) for number, item in enumerate(value, 1)], holder
        if len(value) == 1 and any(
            isinstance(item, list) and len(item) > 1 and isinstance(item[0], dict) for item in value[0].values()
        ):
            yield from _lists(value[0], path, holder)
    elif isinstance(value, dict) and path.count(".") < 4:
        if records := _from_columns(value) or _from_keys(value):
            yield path, records, holder or value
        for key, item in list(value.items())[:100]:
            yield from _lists(item, f"{path}.{key}" if path else key, value)


def _from_columns(value: dict[str, Any]) -> list[Record]:
    """{"x": [...], "y": [...]}, or pandas' {"x": {"0": ...}}."""
    columns = {key: item for key, item in value.items() if isinstance(item, list | dict) and len(item) > 1}
    known = [item for key, item in list(columns.items())[:100] if meanings(key[:120])]
    if header_strength(list(columns)) < 2 or any(
        isinstance(item, dict) and header_strength(list(item)) for item in known
    ):
        return []
    if any(isinstance(item, list) and isinstance(item[0], dict) for item in known):
        return []
    size = len(known[0]) if known else 0
    check_count(size, "records")
    if any(len(item) != size for item in known):
        raise InputError("the lists that hold the columns are not all of one length")
    lists = {
        key: list(item.values()) if isinstance(item, dict) else item
        for key, item in columns.items()
        if len(item) == size
    }
    return [
        (f"record {k + 1}", {key: item[k] for key, item in lists.items() if "matri" not in key}) for k in range(size)
    ]


def _from_keys(value: dict[str, Any]) -> list[Record]:
    """{"museum": {...}, "park": {...}}"""
    members = {key: item for key, item in value.items() if isinstance(item, dict)}
    if len(members) < 2:
        return []
    check_count(len(members), "records")
    marks = {key: {_MARK: True} if key_of(key) in _START_KEYS else {} for key in members}
    return [(f"record {shown(key)}", {"id": key} | item | marks[key]) for key, item in members.items()]


def _promise(candidate: tuple[str, list[Record], Any]) -> tuple[bool, int]:
    """Whether most of the first records have a position, then how many records there are."""
    placed = [_has_position(members) for _, members in candidate[1][:9]]
    return sum(placed) * 2 > len(placed), len(candidate[1])


def _has_position(members: dict[str, Any]) -> bool:
    roles = {role for key, _ in islice(_flattened(members, ""), 200) for role, _ in meanings(key[:120])}
    return not roles.isdisjoint(("x", "latitude", "lat_lon", "lon_lat"))


def _start_beside(holder: Any, own_key: str) -> Record | None:
    for key, item in holder.items() if isinstance(holder, dict) and own_key else ():
        members = item[0] if isinstance(item, list) and len(item) == 1 else item
        if key != own_key and key_of(key) in _START_KEYS and isinstance(members, dict):
            if _has_position(members):
                return shown(key), members | {_MARK: True}
    return None
