"""From bare rows, of a text file or a sheet, to a scenario."""

import re

from ptptw.errors import InputError
from ptptw.formats.source import Source
from ptptw.formats.tables.addresses import list_of_places
from ptptw.formats.tables.interpret import interpret
from ptptw.formats.tables.layout import find_table, header_position
from ptptw.formats.tables.mapping import no_position
from ptptw.formats.tables.matrix import looks_like_matrix, read_legs
from ptptw.formats.tables.table import Row, Table
from ptptw.model.scenario import Scenario


def read_grid(rows: list[Row], source: Source, exact: bool, spaced: bool = False) -> Scenario:
    if not rows:
        raise InputError("no places were found: every row is empty")
    if source.given.columns is None and looks_like_matrix(rows):
        return _matrix_alone(rows, source)
    if source.finder and source.given.columns is None and (listed := list_of_places(rows, " " if spaced else ", ")):
        return interpret(listed, source)
    numbers = (re.findall(r"\d+(?:\.\d+)?", " ".join(map(str, row.cells[:50]))) for row in rows)
    if not (source.given.travel_times or source.matrices or source.finder) and header_position(rows) is None:
        if all(len(found) < 2 for found in numbers):
            raise no_position(Table([], []), {})  # a list of names, whose spaces separate no columns
    table = find_table(rows, source)
    table.exact = exact
    return interpret(table, source)


def _matrix_alone(rows: list[Row], source: Source) -> Scenario:
    legs = read_legs(rows, "times", source)
    labels = legs.labels or [str(number) for number in range(len(legs.values))]
    source.matrices["times"] = rows
    source.note("The table is a matrix of travel times; its rows are the places.")
    return interpret(Table(["id"], [Row(f"row {k}", [label]) for k, label in enumerate(labels, 1)]), source)
