"""A table with Solomon's columns, in the paper's setting."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ptptw.errors import Question, located
from ptptw.formats.draft import SOLOMON_FORMAT, Draft, TableDraft
from ptptw.formats.paper import PAPER_STOP, in_paper_setting
from ptptw.formats.tables import faults
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.drafting import first_draft, with_tours_of
from ptptw.formats.tables.entries import Entry, report_gaps
from ptptw.formats.tables.headers import ideas_in, key_of
from ptptw.formats.tables.leeway import Way
from ptptw.formats.tables.positions import lies_on_earth
from ptptw.formats.tables.table import Table
from ptptw.formats.tables.tours import Layout, is_base
from ptptw.formats.tables.vocabulary import VISIT_RULES, WORTHS
from ptptw.model.checks import shown
from ptptw.model.stop import Stop
from ptptw.model.travel import Point, Travel
from ptptw.text.cells import cell_text
from ptptw.text.numbers import looks_numeric

_NOT_SOLOMON = (*WORTHS, "min_stay", "max_stay", "hours", "appointment", *VISIT_RULES)
_SOLOMON_WINDOWS = ({"opens", "last_start"}, {"window"}, {"opens", "closes", "demand", "x"})


def has_solomon_columns(table: Table) -> bool:
    """On a plane, with windows, no worths, and one service time for all customers or none."""
    roles = table.roles.keys()
    services = Counter(cell_text(cell) for cell in table.cells_of("duration")[1:] if looks_numeric(cell))
    is_uniform = sum(bool(text.strip("0.,")) for text in services) <= 1  # the depot may have one of its own
    has_windows = any(roles >= windows for windows in _SOLOMON_WINDOWS)
    is_plain = roles.isdisjoint(_NOT_SOLOMON) and not _names_real_work(table)
    return has_windows and is_plain and not lies_on_earth(table.roles) and is_uniform


def _names_real_work(table: Table) -> bool:
    """Solomon's column is a service time. A time of care or of repair is someone's own."""
    heading = table.header[table.roles["duration"]] if table.header and "duration" in table.roles else ""
    return "work" in ideas_in(heading) and not re.search("serv|svc", key_of(heading))


def benchmark_of(
    found: TableDraft, entries: list[Entry], pauses: list[Entry], chosen: Entry | Point | None, cells: Cells
) -> tuple[Draft, Layout]:
    report = cells.report
    marked = [entry for entry in entries if entry.marked_start] or [entry for entry in entries if entry.id == "0"]
    depot = chosen if isinstance(chosen, Entry) and (chosen.idle or not marked) else (marked or entries)[0]
    if not (depot.idle or marked or chosen):
        text = f"Is {depot.who} the depot? It has a demand or a service time."
        report.ask(Question(text, "start", tuple(entry.id for entry in entries), f"{depot.id}, or another id"))
    customers = [entry for entry in entries if entry is not depot and not is_base(entry)]
    if customers and _closes_the_list(customers[-1], depot):
        report.note(f"{customers.pop().place} only closes the list and is no stop.")
    report_gaps(cells, entries)
    faults.find_strays(entries, cells)
    stops = []
    for entry in (depot, *customers):
        with located(entry.place, replace=True):
            stops.append(Stop(**entry.fields, **PAPER_STOP))
    layout = Layout(depot, None, [entry for entry in entries if is_base(entry)], customers, pauses, Way(1, False))
    draft = with_tours_of(
        first_draft(found, stops[1:], chosen or depot, layout.way, cells), layout, chosen or depot, cells
    )
    scenario = draft.scenario
    # Truncating would leave nothing of distances this small.
    if not (len(stops) > 1 and 0 < np.ptp(scenario.positions, axis=0).max() < 2 and np.any(scenario.positions % 1)):
        draft = replace(draft, scenario=replace(scenario, travel=Travel(rounding="floor")))
    draft = in_paper_setting(draft, cells.options, report)
    if depot.id != "0":
        report.note(f"The depot is {shown(depot.label)}, at {depot.place}.")
    if any(entry.figures.get("duration") for entry in customers):
        report.note("The file's service times are not used; --min-stay and --max-stay set the stays.")
    if found.sides or found.capacity or found.travellers:
        report.note("The file's fleet is not used; --travellers and --capacity set one.")
    if found.may_be_solomon and cells.options.columns is None:
        draft = replace(draft, format=SOLOMON_FORMAT)
    return draft, layout


def _closes_the_list(last: Entry, depot: Entry) -> bool:
    """A copy of the depot to return to, or the row of zeros that ends the oldest files."""
    values = [last.fields[key] for key in ("x", "y", "opens", "last_start")]
    return last.idle and values in ([depot.fields[key] for key in ("x", "y", "opens", "last_start")], [0, 0, 0, 0])
