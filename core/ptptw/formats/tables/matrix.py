"""A travel matrix kept as a table: square, with or without labels, or one leg a row."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from ptptw.errors import InputError
from ptptw.formats.source import Source, located
from ptptw.formats.tables.headers import header_strength, unit_of, words_of
from ptptw.formats.tables.table import Row, check_count
from ptptw.formats.values.numbers import looks_numeric, number
from ptptw.formats.values.text import Cell, id_text, is_blank, plain
from ptptw.formats.values.times import parse_duration
from ptptw.model.checks import shown

_IMPOSSIBLE = {"inf", "infinity", "∞", "x", "impossible"}
_FROM, _TO = {"from", "origin", "source", "i", "von"}, {"to", "destination", "dest", "target", "j", "nach"}
_LEG_WORDS = {"times": {"time", "duration", "minutes", "seconds", "min"}, "distances": {"distance", "km", "dist"}}


@dataclass
class LegTable:
    """`values` holds NaN where a cell is empty. `unit` is one that the table names."""

    values: NDArray[np.float64]
    labels: list[str] | None = None
    unit: str | None = None


def looks_like_matrix(rows: list[Row]) -> bool:
    """Square, with nothing but zeros on the diagonal."""
    rows = [row for row in rows if len(row.filled) > 1 or looks_numeric(row.filled[0])]
    if len(rows) < 3 or header_strength(rows[0].cells) >= 3 or abs(len(rows[-1].filled) - len(rows)) > 2:
        return False
    try:
        diagonal = np.diag(read_legs(rows, "times", Source("", b"")).values)
    except InputError:
        return False
    return not np.nan_to_num(diagonal, posinf=0).any()


def read_legs(rows: Iterable[Row], what: str, source: Source) -> LegTable:
    """`what` is "times" or "distances". Rows are taken one at a time, since there may be 25 million cells."""
    rows = iter(rows)
    top = list(islice(rows, 12))
    while len(top) > 1 and len(top[0].filled) == 1 and not looks_numeric(top[0].filled[0]):
        top.pop(0)  # a title
    if len(top) < 2:
        raise InputError("a matrix needs at least two rows")
    margin = min(next(k for k, cell in enumerate(row.cells) if cell != "") for row in top)
    head, *below = (Row(row.place, row.cells[margin:]) for row in top)
    body = chain(below, (Row(row.place, row.cells[margin:]) for row in rows))
    words = [set(words_of(str(cell))) for cell in head.cells[:20]]
    origin, target = (
        next((k for k, w in enumerate(words) if w & a and not w & b), None) for a, b in ((_FROM, _TO), (_TO, _FROM))
    )
    if origin is not None and target is not None and len(head.filled) < 10:
        others = [k for k, found in enumerate(words) if found and k not in (origin, target)]
        named = [k for k in others if words[k] & _LEG_WORDS[what]] or (others if len(others) == 1 else [])
        if not named:
            raise InputError(f"no column of {what} was found beside from and to", place=head.place)
        legs = _from_list(body, (origin, target, named[0]), source)
        legs.unit = unit_of(str(head.cells[named[0]]))
        return legs
    return _from_square(head, below[0], body, source)


def _from_square(head: Row, second: Row, body: Iterable[Row], source: Source) -> LegTable:
    first_cells = [id_text(cell) for cell in head.cells]
    worded = [not (is_blank(c) or plain(c) in _IMPOSSIBLE or looks_numeric(c) or ":" in c) for c in first_cells]
    # A blank corner is a label's only if the next row's label recurs above.
    cornered = first_cells[0] == "" and id_text(second.cells[0]) in first_cells[1:2]
    has_header = (
        cornered or sum(worded) * 2 > len(head.filled) or (worded[0] and id_text(second.cells[0]) in first_cells)
    )
    has_labels = (
        has_header and (cornered or id_text(second.cells[0]) in first_cells[1:] or not _is_leg(second.cells[0]))
    ) or (worded[0] and not has_header)
    labels: list[str] = []
    lines: list[tuple[str, NDArray[np.float64]]] = []
    for row in body if has_header else chain([head], body):
        check_count(max(len(lines), len(row.filled) - 1), "places in the matrix")
        labels.append(id_text(row.cells[0]))
        with located(row.place):
            lines.append((row.place, _values(row.cells[has_labels:], source)))
    size = len(lines)
    across = [cell for cell in first_cells[has_labels and len(head.filled) + cornered > size :] if cell]
    if has_header and not has_labels and len(across) != size:
        raise InputError(f"the matrix is not square: it has {size} rows and {len(across)} columns")
    values = _squared(lines)
    if has_header and has_labels:
        if sorted(across) != sorted(labels):
            odd = min(set(across) ^ set(labels), default=labels[0])
            raise InputError(f"the rows and the columns must name the same places, but differ in {shown(odd)}")
        column = {label: index for index, label in enumerate(across)}
        values = values[:, [column[label] for label in labels]]
    names = labels if has_labels else across if has_header else None
    if names and len(set(names)) < size:
        raise InputError(f"the matrix names {shown(next(n for n in names if names.count(n) > 1))} twice")
    return LegTable(values, names, unit_of(first_cells[0]) if has_header and has_labels else None)


def _squared(lines: list[tuple[str, NDArray[np.float64]]]) -> NDArray[np.float64]:
    size = len(lines)
    values = np.full((size, size), np.nan)
    triangle = all(len(line) == index + 1 for index, (_, line) in enumerate(lines))
    for index, (place, line) in enumerate(lines):
        if (len(line) < size and not triangle) or not np.isnan(line[size:]).all():
            raise InputError(f"the matrix has {size} rows, but this row has {len(line)} values", place=place)
        values[index, : len(line)] = line[:size]
    return values


def _from_list(rows: Iterable[Row], columns: tuple[int, int, int], source: Source) -> LegTable:
    index: dict[str, int] = {}
    legs: dict[tuple[int, int], float] = {}
    for row in rows:
        with located(row.place):
            if len(row.cells) <= max(columns):
                raise InputError("the row is too short")
            origin, target = (index.setdefault(id_text(row.cells[k]), len(index)) for k in columns[:2])
            check_count(len(index), "places in the matrix")
            value = _value(row.cells[columns[2]], source)
            if legs.setdefault((origin, target), value) not in (value,):
                raise InputError("this leg is given twice, with different values")
    values = np.full((len(index), len(index)), np.nan)
    values[tuple(np.array(list(legs)).T)] = list(legs.values())
    return LegTable(values, list(index))


def _is_leg(cell: Cell) -> bool:
    return looks_numeric(cell) or is_blank(cell) or plain(cell) in _IMPOSSIBLE or ":" in str(cell)


def _values(cells: list[Cell], source: Source) -> NDArray[np.float64]:
    if source.given.decimal_mark != ",":
        try:
            values = np.array(cells, dtype=np.float64)
            if (values >= 0).all():
                return values
        except ValueError:
            pass
    return np.array([_value(cell, source) for cell in cells], dtype=np.float64)


def _value(cell: Cell, source: Source) -> float:
    if is_blank(cell):
        return np.nan
    if plain(cell) in _IMPOSSIBLE:
        return np.inf
    if ":" in str(cell) or str(cell).endswith(("min", "h")):
        return parse_duration(str(cell))
    value = number(cell, "a leg", source.given.decimal_mark or (None if "," in str(cell) else "."))
    if value < 0:
        raise InputError(f"a leg must be at least 0, not {value:g}; leave an impossible leg empty")
    return value
