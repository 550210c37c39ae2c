"""The itinerary, a summary and, with several tours, their totals as an XLSX workbook."""

import datetime
import io
from typing import Any

import xlsxwriter

from ptptw.formats.writers.columns import DURATIONS, TIMES, Cell, Table, itinerary_table, tours_table
from ptptw.formats.writers.export import Export
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.details import AT_THE_DOOR
from ptptw.text.itinerary import nearest_minute, time_spent
from ptptw.text.worth import other_costs

_AMOUNTS = ("profit", "objective", "distance", "bonus", "bonuses", "other_costs")
_STYLES = {**dict.fromkeys(_AMOUNTS, "0.00"), "date": "yyyy-mm-dd"}
_COSTS = {"time": "Cost of time", "lateness": "Cost of lateness", "fixed costs": "Fixed costs"}


def render(export: Export) -> bytes:
    output, clock = io.BytesIO(), export.plan.scenario.clock is not None
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        _table_sheet(workbook, "Itinerary", _with_notes(itinerary_table(export), export), clock)
        _summary_sheet(workbook, export)
        if export.several:
            _table_sheet(workbook, "Tours", tours_table(export), clock)
        if aside := export.plan.scenario.set_aside:
            rows: list[list[Cell]] = [[item.name, item.reason, item.place] for item in aside]
            _table_sheet(workbook, "Set aside", (["name", "reason", "place"], rows), clock)
    return output.getvalue()


def _with_notes(table: Table, export: Export) -> Table:
    """In last columns, which leaves the others where a program looks for them."""
    header, rows = table
    notes = [export.noted(row) for tour in export.tours for row in tour.rows]
    keys = [key for key in (*AT_THE_DOOR, "note") if any(key in each for each in notes)]
    return [*header, *keys], [[*row, *map(each.get, keys)] for row, each in zip(rows, notes, strict=True)]


def _table_sheet(workbook: Any, title: str, table: Table, clock: bool) -> None:
    header, rows = table
    sheet = workbook.add_worksheet(title)
    sheet.write_row(0, 0, header, workbook.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        cells: list[Any] = [row[column] for row in rows]
        style = _STYLES.get(name, "General")
        if clock and name in DURATIONS:
            # Whole minutes would seem not to add up with the rounded times beside them.
            style = "0.0" if any(round(cell or 0, 1) % 1 for cell in cells) else "0"
        if clock and name in TIMES and all((cell or 0) >= 0 for cell in cells):
            # A spreadsheet cuts the seconds off, where every other view rounds.
            style, cells = "[hh]:mm", [None if cell is None else nearest_minute(cell) / MINUTES_A_DAY for cell in cells]
        width = max(len(cell) if isinstance(cell, str) else 9 for cell in (name, *cells))
        sheet.set_column(column, column, min(width + 2, 50), workbook.add_format({"num_format": style}))
        for row, cell in enumerate(cells, 1):
            _put(sheet, row, column, cell)


def _summary_sheet(workbook: Any, export: Export) -> None:
    plan, scenario = export.plan, export.plan.scenario
    minutes = " (min)" if scenario.clock else ""
    figures: dict[str, Cell] = {
        "Scenario": scenario.name,
        "Status": plan.status,
        "Objective": plan.objective,
        "Profit": plan.profit,
        **({"Bonuses": plan.bonuses} if plan.bonuses else {}),
        "Travel cost": plan.travel_cost,
        **{_COSTS[name]: cost for name, cost in other_costs(plan).items()},
        "Bound": plan.bound,
        "Visits": len(plan.visits),
        "Distance (km)" if scenario.earth else "Distance": plan.distance,
        f"Travelling{minutes}": plan.travel_time,
        f"Waiting{minutes}": plan.waiting_time,
        f"Staying{minutes}": plan.staying_time,
    }
    further = {
        f"Pausing{minutes}": time_spent(export.tours).get("pausing"),
        f"Setting up{minutes}": plan.setup_time or None,
        "Late visits": sum(visit.late > 0 for visit in plan.visits) or None,
        "Set aside": len(scenario.set_aside) or None,
        "Fees": plan.fees if plan.fees or scenario.budget is not None else None,
        "Budget": scenario.budget,
        "Remarks": " ".join(export.remarks) or None,
        "Credit": export.attribution or None,
    }
    figures |= {name: value for name, value in further.items() if value is not None}
    sheet = workbook.add_worksheet("Summary")
    sheet.set_column(0, 0, 18, workbook.add_format({"bold": True}))
    sheet.set_column(1, 1, 30, workbook.add_format({"align": "left"}))
    for row, (name, value) in enumerate(figures.items()):
        _put(sheet, row, 0, name)
        _put(sheet, row, 1, value)


def _put(sheet: Any, row: int, column: int, cell: Cell) -> None:
    if isinstance(cell, str):
        # XlsxWriter passes text of the form <r>…</r> through as XML; a space at the end keeps it text.
        sheet.write_string(row, column, cell[:32_000] + " " * cell.startswith("<r>"))
    elif isinstance(cell, datetime.date):
        sheet.write_datetime(row, column, cell)
    elif cell is not None:
        sheet.write_number(row, column, cell)
