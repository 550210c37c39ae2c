"""Cordeau's files with several depots: `type m n t`, a limit and a capacity for each depot, customers, then depots."""

from dataclasses import replace

from ptptw.errors import InputError, located
from ptptw.formats.draft import Draft
from ptptw.formats.inputs import Input
from ptptw.formats.paper import PAPER_STOP, in_paper_setting
from ptptw.formats.readers.number_lines import are_numbers, count_in, first_lines, numbers_in, rows_of
from ptptw.formats.report import Report
from ptptw.formats.tables.table import Row, within_limits
from ptptw.model.limits import MAX_STOPS, MAX_TOURS
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Base, Tour
from ptptw.model.travel import Point, Travel
from ptptw.text.cells import id_text

_SEVERAL_DEPOTS, _WITH_WINDOWS = 2, 6


def recognises(file: Input) -> bool:
    head, first, second = first_lines(file, 3)
    return are_numbers(head, 4) and head[0] in tuple("01234567") and are_numbers(first, 2) and are_numbers(second, 2)


def read(file: Input, report: Report) -> Draft:
    head, *rows = within_limits(rows_of(file, report))
    kind, each, size, count = numbers_in(head, "type", "vehicles", "customers", "depots")
    if kind not in (_SEVERAL_DEPOTS, _WITH_WINDOWS):
        raise InputError(
            f"this is Cordeau's format of type {kind:g}; of its types, 2 and 6 (several depots) can be read"
        )
    size, count = count_in(size, "customers", MAX_STOPS, head.place), count_in(count, "depots", MAX_TOURS, head.place)
    each = count_in(each, "the vehicles at each depot", MAX_TOURS // count, head.place)
    if len(rows) != size + 2 * count:
        raise InputError(f"Cordeau's format needs {size + 2 * count} lines below the first, but there are {len(rows)}")
    limits = [numbers_in(row, "the longest route", "the capacity")[0] for row in rows[:count]]
    nodes = [_node(row, windows=kind == _WITH_WINDOWS) for row in rows[count:]]
    stops, depots = nodes[:size], nodes[size:]
    tours: list[Tour] = []
    for depot, limit in zip(depots, limits, strict=True):
        start, last = "start" if depot is depots[0] else depot.id, depot.last_start or limit or None
        tour = Tour("1", start=start, earliest_departure=depot.opens, latest_return=last)
        if limit and depot.last_start is not None:
            tour = replace(tour, max_duration=limit)
        tours += [replace(tour, id=str(len(tours) + k + 1)) for k in range(each)]
    endless = any(tour.latest_return is None for tour in tours)
    report.note(f"There are {len(tours)} tours, {each} from each depot. The service times and capacities are not used.")
    scenario = Scenario(
        name=file.name,
        start=Point(depots[0].x, depots[0].y),
        stops=tuple(stops),
        latest_return=max(tour.latest_return or 0 for tour in tours),
        travel=Travel(rounding="floor"),
        tours=tuple(tours),
        bases=tuple(Base(depot.id, depot.x, depot.y) for depot in depots[1:]),
    )
    return in_paper_setting(Draft("Cordeau's multi-depot text", scenario, endless=endless), file.options, report)


def _node(row: Row, windows: bool) -> Stop:
    """Between the demand and the window stand the depots that may serve it, which are always all."""
    _, x, y, _, demand = numbers_in(Row(row.place, row.cells[:5]), "id", "x", "y", "service", "demand")
    opens, last_start = (
        numbers_in(Row(row.place, row.cells[5:][-2:]), "opens", "last_start") if windows else (None, None)
    )
    with located(row.place, replace=True):
        return Stop(id_text(row.cells[0]), x, y, demand=demand, opens=opens, last_start=last_start, **PAPER_STOP)
