"""The itinerary as CSV."""

import csv
import datetime
import io

from ptptw.formats.writers.columns import DURATIONS, TIMES, Cell, itinerary_table
from ptptw.formats.writers.export import Export
from ptptw.model.scenario import Scenario


def render(export: Export) -> bytes:
    header, rows = itinerary_table(export)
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


def _text(cell: Cell, column: str, scenario: Scenario) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    if isinstance(cell, str):
        return guarded(cell)
    if scenario.clock and column in TIMES:
        return scenario.format_time(cell)
    if scenario.clock and column in DURATIONS:
        cell = round(cell, 1)
    return f"{round(cell, 9) + 0.0:.12g}"
