"""The itinerary as CSV."""

import csv
import datetime
import io

from ptptw.formats.writers.columns import DURATIONS, TIMES, Cell, Table, itinerary_table
from ptptw.formats.writers.export import Export, printable
from ptptw.model.scenario import Scenario
from ptptw.text.itinerary import nearest_minute


def render(export: Export) -> bytes:
    header, rows = _with_set_aside(itinerary_table(export), export.plan.scenario)
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(header)
    for row in rows:
        writer.writerow(_text(cell, column, export.plan.scenario) for column, cell in zip(header, row, strict=True))
    text = output.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to show accents


def guarded(text: str) -> str:
    """Lest a spreadsheet take it for a formula. An apostrophe is guarded too: taking one off gives the original."""
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@", "'"))
    return "'" + text if risky else text


def _with_set_aside(table: Table, scenario: Scenario) -> Table:
    """In last rows and a last column. They have no id, so they are no part of a route that is read back."""
    if not scenario.set_aside:
        return table
    header, rows = [*table[0], "set_aside"], [[*row, None] for row in table[1]]
    for item in scenario.set_aside:
        cells = {"name": printable(item.name), "set_aside": printable(item.text)}
        rows.append([cells.get(column) for column in header])
    return header, rows


def _text(cell: Cell, column: str, scenario: Scenario) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    if isinstance(cell, str):
        return guarded(cell)
    if scenario.clock and column in TIMES:
        return scenario.format_time(nearest_minute(cell))
    if scenario.clock and column in DURATIONS:
        cell = round(cell, 1)
    return f"{round(cell, 9) + 0.0:.12g}"
