"""The itinerary and a summary as an XLSX workbook."""

import io
from typing import Any

import xlsxwriter

from ptptw.formats.writers.itinerary import TIMES, Cell, itinerary
from ptptw.formats.writers.tour import Tour
from ptptw.model.clock import MINUTES_A_DAY


def render(tour: Tour) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        _itinerary_sheet(workbook, tour)
        _summary_sheet(workbook, tour)
    return output.getvalue()


def _itinerary_sheet(workbook: Any, tour: Tour) -> None:
    header, rows = itinerary(tour)
    clock = tour.plan.scenario.clock is not None
    sheet = workbook.add_worksheet("Itinerary")
    sheet.write_row(0, 0, header, workbook.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        cells = [row[column] for row in rows]
        style = "0" if clock and name in ("travel", "wait", "stay") else "0.00" if name == "profit" else "General"
        if clock and name in TIMES and all(float(cell or 0) >= 0 for cell in cells):
            style, cells = "[hh]:mm", [None if cell is None else float(cell) / MINUTES_A_DAY for cell in cells]
        width = max(len(cell) if isinstance(cell, str) else 9 for cell in (name, *cells))
        sheet.set_column(column, column, min(width + 2, 50), workbook.add_format({"num_format": style}))
        for row, cell in enumerate(cells, 1):
            _put(sheet, row, column, cell)


def _summary_sheet(workbook: Any, tour: Tour) -> None:
    plan, scenario = tour.plan, tour.plan.scenario
    minutes = " (min)" if scenario.clock else ""
    figures: dict[str, Cell] = {
        "Scenario": scenario.name,
        "Status": plan.status,
        "Objective": plan.objective,
        "Profit": plan.profit,
        "Travel cost": plan.travel_cost,
        "Bound": plan.bound,
        "Visits": len(plan.visits),
        "Distance (km)" if scenario.earth else "Distance": plan.distance,
        f"Travelling{minutes}": plan.travel_time,
        f"Waiting{minutes}": plan.waiting_time,
        f"Staying{minutes}": plan.staying_time,
    }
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
    elif cell is not None:
        sheet.write_number(row, column, cell)
