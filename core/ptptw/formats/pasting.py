"""Rows pasted from a spreadsheet, as stops for a scenario that is already open."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from ptptw.errors import InputError
from ptptw.formats.inputs import Input
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.model.clock import Clock
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop


def parse_stops(
    text: str,
    scenario: Scenario,
    *,
    on_warning: Callable[[str], object] = warnings.warn,
    on_note: Callable[[str], object] | None = None,
) -> tuple[Stop, ...]:
    """Reads a table with a header as a file's would be read. Ids that are taken are replaced. Raises InputError.

    The callbacks get what `Loaded` has as its `warnings` and `notes`.
    """
    from ptptw.formats.readers.delimited import text_rows
    from ptptw.formats.tables.addresses import LookUps
    from ptptw.formats.tables.cells import Cells
    from ptptw.formats.tables.crew import check_crew_columns
    from ptptw.formats.tables.entries import Entry, read_entries
    from ptptw.formats.tables.layout import find_table
    from ptptw.formats.tables.mapping import map_columns, report_columns
    from ptptw.formats.tables.positions import has_position
    from ptptw.formats.tables.precedence import predecessors
    from ptptw.formats.tables.promises import check_preferred_people, with_lateness, with_promises
    from ptptw.formats.tables.repeats import check_repeats
    from ptptw.formats.tables.table import within_limits
    from ptptw.formats.tables.tours import tours_for
    from ptptw.formats.tables.worth import fill_figures, stops_with_worth

    clock, date = scenario.clock or Clock(), scenario.tour_rules[0].date
    options = ReadOptions(date=date.isoformat() if date else None, time_zone=clock.time_zone, country=clock.country)
    file, report = Input("", text.encode(errors="replace"), replace(options, encoding="utf-8")), Report()
    table = find_table(within_limits(text_rows(file)[0]), file, report)
    roles = map_columns(table, options, report)
    if not has_position(roles):
        raise InputError("the pasted rows need a header that names latitude and longitude, or x and y")
    if not scenario.earth and "x" not in roles:
        raise InputError("the pasted rows give latitude and longitude, but this scenario lies on a plane")
    cells = Cells(table, options, report, clock=scenario.clock is not None)
    cells.strict = True
    report_columns(table, options, report)
    entries = read_entries(cells, LookUps())
    able = {entry: tours_for(entry, scenario) for entry in entries}
    for entry, tours in able.items():
        fault = table.faults.get(entry.place) or ("" if entry.placed else "it has no position")
        if fault or not tours or entry.windows:
            cause = fault or ("its window spans several dates" if tours else "no tour is on its day or its traveller's")
            raise InputError(cause, place=entry.place)
        if len(tours) < len(scenario.tours):
            entry.fields["tours"] = tuple(tour.id for _, tour in tours)
        entry.fields["bookings"] = entry.bookings
    fill_figures(entries, cells)
    check_repeats(cells)
    check_crew_columns(entries, cells)
    check_preferred_people(entries, [tour.traveller for tour in scenario.tours], cells)
    if "skills" in roles:
        cells.ask_about("skills", "A scenario does not know who has which skills, so name the travellers instead.")
    stops = [
        with_lateness(with_promises(stop, entry, able[entry], cells), entry, cells)
        for stop, entry in zip(stops_with_worth(entries, cells), entries, strict=True)
    ]
    known = [Entry.of_stop(stop) for stop in scenario.stops] if "after" in roles else []
    earlier = predecessors([*known, *entries], entries, cells, also=known)
    if table.faults:
        place, fault = next(iter(table.faults.items()))
        raise InputError(fault, place=place)
    if report.questions:
        texts = " ".join(question.text for question in report.questions)
        raise InputError(f"{texts} Change the rows, or save them as a file and open that")
    for tell, sentences in ((on_warning, report.warnings), (on_note, report.notes)):
        for sentence in sentences:
            if tell:
                tell(sentence)
    taken = scenario.place_numbers.keys() | ({stop.id for stop in stops} if "id" in roles else set())
    free = (str(number) for number in count(1) if str(number) not in taken)
    ids = {entry: entry.id for entry in known}
    ids |= {e: e.id if "id" in roles and e.id not in scenario.place_numbers else next(free) for e in entries}
    return tuple(
        replace(stop, id=ids[entry], after=ids[earlier[entry]] if entry in earlier else None)
        for stop, entry in zip(stops, entries, strict=True)
    )
