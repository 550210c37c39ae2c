"""Gives the rows that have only an address or a name their coordinates."""

import re

from ptptw.errors import InputError
from ptptw.formats.source import Source
from ptptw.formats.tables.headers import address_part, exact_meanings, meanings
from ptptw.formats.tables.layout import header_position
from ptptw.formats.tables.mapping import has_position
from ptptw.formats.tables.table import Row, Table
from ptptw.formats.tables.vocabulary import END_WORDS, FOUND, HOME_WORDS, PAUSE_WORDS, START_WORDS
from ptptw.formats.values.numbers import degrees, looks_numeric, position
from ptptw.formats.values.text import Cell, cell_text, folded, id_text, is_blank
from ptptw.model.travel import Point

_NO_NAMES = START_WORDS | END_WORDS | HOME_WORDS | PAUSE_WORDS


def list_of_places(rows: list[Row], joiner: str) -> Table | None:
    """Rows with no header and no coordinates are a list, with a name or an address in each."""
    if header_position(rows) is not None or any(map(_has_coordinates, rows[:50])):
        return None
    if (
        joiner != " "
        and len(rows[0].filled) > 1
        and any(meanings(cell_text(cell)) and not address_part(cell_text(cell)) for cell in rows[0].filled)
    ):
        return None
    lines = [Row(row.place, [joiner.join(map(cell_text, row.filled))]) for row in rows]
    first = str(lines[0].cells[0])
    titled = len(lines) > 1 and bool(address_part(first) or exact_meanings(first.removesuffix("s")))
    return Table(["address" if address_part(first) else "name"], lines[titled:])


def look_up_rows(table: Table, source: Source) -> None:
    """Adds a column of positions, or fills the gaps in those that are there."""
    roles, finder = source.roles, source.finder
    assert finder is not None
    if "x" in roles and "y" in roles:
        return
    if "name" not in roles:
        if "address" not in roles and "town" not in roles:
            return
        roles["name"] = roles["address"] if "address" in roles else roles.pop("town")
    known = has_position(roles)
    lacking = [row for row in table.rows if not known or _lacks_position(row, source)]
    texts = [_texts(row, roles) for row in lacking]
    finder.around += [*(_positions(table, source) if known else ()), *(text for text, _ in texts if text)]
    finder.around += filter(None, [source.given.start])
    if not known:
        roles["lat_lon"] = len(table.header)
        table.header.append(FOUND)
        for row in table.rows:
            row.cells.append("")
    missed = 0
    for done, (row, (text, name)) in enumerate(zip(lacking, texts, strict=True)):
        if not text:
            continue
        finder.report(done, len(lacking))
        match = finder.find(text, name)
        source.addresses[row.place] = text if "address" in roles or not match.taken else match.taken.address
        if match.doubt:
            source.doubt(f"{row.place.partition(' (id ')[0]}: {text[:200]!r} {match.verdict}")
        if match.taken:
            _put(row, roles, match.taken.point)
        else:
            missed += 1
            if name or not known:  # else it may be a pause that has a name
                source.unfound[row.place] = match
    if count := sum(bool(text) for text, _ in texts):
        if missed == count and not known:
            first = next(iter(source.unfound.values()))
            raise InputError(
                f"none of the places is on the map. For one, {first.text[:200]!r} {first.verdict}".rstrip("."),
                field="map",
            )
        source.note(f"{count - missed:,} of {count:,} places without coordinates were found on OpenStreetMap.")


def _texts(row: Row, roles: dict[str, int]) -> tuple[str, str]:
    """What to look up, and the name that may settle a doubt."""

    def cell(role: str) -> str:
        return "" if role not in roles or is_blank(row.cells[roles[role]]) else id_text(row.cells[roles[role]])

    street, town = f"{cell('address')} {cell('house_number')}".strip(), f"{cell('postcode')} {cell('town')}".strip()
    if roles.get("name") == roles.get("address"):
        row.cells[roles["name"]] = name = street
    else:
        name = cell("name")
    name = (
        ""
        if folded(name) in _NO_NAMES or (not street and folded(cell("kind") or cell("tags")) in PAUSE_WORDS)
        else name
    )
    if not (street or name):
        return "", ""
    text = ", ".join(filter(None, [street or name, town, cell("country")]))
    return text, ", ".join(filter(None, [name, town])) if street and name and name != street else ""


def _position_columns(roles: dict[str, int]) -> list[int]:
    return [roles[role] for role in ("lat_lon", "lon_lat", "latitude", "longitude") if role in roles]


def _lacks_position(row: Row, source: Source) -> bool:
    cells = [row.cells[index] for index in _position_columns(source.roles)]
    return all(map(is_blank, cells)) or (str(cells[0]).startswith("http") and _point(row, source.roles) is None)


def _point(row: Row, roles: dict[str, int]) -> Point | None:
    cells: list[Cell] = [row.cells[index] for index in _position_columns(roles)]
    try:
        if len(cells) == 1:
            return Point(*position(cells[0], longitude_first="lon_lat" in roles))
        return Point(degrees(cells[1], "longitude"), degrees(cells[0], "latitude"))
    except InputError:
        return None  # reported with its line when the rows are read


def _positions(table: Table, source: Source) -> list[Point]:
    return [point for row in table.rows if (point := _point(row, source.roles))]


def _has_coordinates(row: Row) -> bool:
    numbers = [cell_text(cell) for cell in row.filled[:50] if looks_numeric(cell)]
    return (
        len(numbers) > 3
        or len(numbers) == len(row.filled) > 1
        or len(re.findall(r"\d[.,]\d{3}", " ".join(map(cell_text, row.filled[:50])))) > 1
    )


def _put(row: Row, roles: dict[str, int], point: Point) -> None:
    cells: dict[str, Cell] = {"latitude": point.y, "longitude": point.x}
    cells |= {"lat_lon": f"{point.y:.6f}, {point.x:.6f}", "lon_lat": f"{point.x:.6f}, {point.y:.6f}"}
    for role in cells.keys() & roles.keys():
        row.cells[roles[role]] = cells[role]
