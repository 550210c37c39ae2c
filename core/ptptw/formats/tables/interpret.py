"""From a table to a scenario: Solomon's columns get the paper's setting, anything else is a day of places."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product
from statistics import median
from typing import Literal

import numpy as np

from ptptw.errors import AmbiguousFileError, InputError, Question, located
from ptptw.formats.draft import SOLOMON_FORMAT, Draft, TableDraft
from ptptw.formats.finding import Finder
from ptptw.formats.options import ReadOptions
from ptptw.formats.paper import PAPER_STOP, in_paper_setting
from ptptw.formats.report import Report
from ptptw.formats.tables import faults
from ptptw.formats.tables.addresses import LookUps, look_up_rows, use_written_positions
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.daily_hours import with_daily_hours
from ptptw.formats.tables.day import Day, Outing, day_of
from ptptw.formats.tables.doubts import settle_doubts
from ptptw.formats.tables.entries import Entry, is_pause, read_entries, report_gaps
from ptptw.formats.tables.leeway import Way, make_room_in_itinerary, way_for
from ptptw.formats.tables.mapping import map_columns, no_position, report_columns
from ptptw.formats.tables.positions import has_position, lies_on_earth
from ptptw.formats.tables.sides import fleet_in_columns, join_sides
from ptptw.formats.tables.start import (
    add_start_from_columns,
    ask_for_start,
    check_distance,
    find_depot,
    is_lodging,
    named_place,
    settle_coordinates,
)
from ptptw.formats.tables.table import Row, Table, check_count
from ptptw.formats.tables.tours import Layout, first_day_of, is_base, is_hotel, tour_numbers, with_own_tours
from ptptw.formats.tables.units import STAYS
from ptptw.formats.tables.vocabulary import END_WORDS, HOTEL_WORDS, TOUR_NUMBERS, WORTHS
from ptptw.formats.tables.worth import fill_figures, full_worth, stops_with_worth
from ptptw.formats.tour_options import Roster, end_word, with_one_end, with_tours
from ptptw.model.checks import shown
from ptptw.model.clock import Clock
from ptptw.model.limits import MAX_PIECES
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Point, Travel
from ptptw.text.cells import cell_text, folded, is_blank
from ptptw.text.numbers import looks_numeric

_NOT_SOLOMON = (*WORTHS, "min_stay", "max_stay", "hours", "appointment")
_SOLOMON_WINDOWS = ({"opens", "last_start"}, {"window"}, {"opens", "closes", "demand", "x"})


def interpret(found: TableDraft, options: ReadOptions, report: Report, finder: Finder | None) -> Draft:
    report.table = table = found.table
    report.as_written = Table([*table.header], [Row(row.place, [*row.cells]) for row in table.rows])
    check_count(len(table.rows), "rows")
    if table.header[:5] == ["order", "id", "name", "travel", "arrival"]:
        raise InputError("this is an exported tour, not a list of places; give it as a route beside its scenario")
    options = replace(options, date=options.date or found.date)
    roles = map_columns(table, options, report)
    settle_coordinates(table, options, report)
    add_start_from_columns(table)
    found = replace(found, **fleet_in_columns(table))
    if not _has_solomon_columns(table):
        join_sides(table, found.sides, options, report)
    look_ups = look_up_rows(table, finder, options, report) if finder else LookUps()
    use_written_positions(table)
    if not has_position(roles) and options.travel_times is None and not found.matrices:
        raise no_position(table, roles)
    report.settle(coordinates="earth" if lies_on_earth(roles) else "plane")
    cells = Cells(table, options, report, clock=lies_on_earth(roles))
    cells.strict = is_benchmark = _has_solomon_columns(table) and not cells.has_clock_times
    report_columns(table, options, report)
    if finder and cells.earth:
        settle_doubts(cells, look_ups.unfound, finder)
    rows = read_entries(cells, look_ups, first_id=0 if is_benchmark else 1)
    faults.ask_about_columns(cells)
    entries = [row for row in rows if row.placed]
    report.places = places = tuple((entry.id, entry.label) for entry in entries)
    if not entries or (is_benchmark and (table.faults or not all(row.placed or is_pause(row, cells) for row in rows))):
        first = next(row for row in rows if faults.fault_of(row, cells))
        cause = "there are no coordinates: every row lacks them" if not (entries or table.faults) else None
        raise InputError(cause or faults.fault_of(first, cells) or "", place=None if cause else first.place)
    chosen = None if options.start is None else _end_named(rows, options.start, "start", cells, finder)
    if is_benchmark:
        draft, layout = _benchmark(found, entries, [row for row in rows if not row.placed], chosen, cells)
    else:
        draft, layout = _day_of_places(found, rows, chosen, cells, finder)
    for entry, (role, plain) in product(layout.places, TOUR_NUMBERS.items()):
        if not is_blank(cells.raw(entry.row, role)):
            text = f"A {plain.about.label.lower()} counts only on a row where a tour starts, not for {entry.who}."
            report.cannot_keep(table.name_for_flags(roles[role]), text, "column")
            break
    return replace(draft, places=places)


def _has_solomon_columns(table: Table) -> bool:
    """On a plane, with windows, no worths, and one service time for all customers or none."""
    roles = table.roles.keys()
    services = Counter(cell_text(cell) for cell in table.cells_of("duration")[1:] if looks_numeric(cell))
    is_uniform = sum(bool(text.strip("0.,")) for text in services) <= 1  # the depot may have one of its own
    has_windows = any(roles >= windows for windows in _SOLOMON_WINDOWS)
    return has_windows and roles.isdisjoint(_NOT_SOLOMON) and not lies_on_earth(table.roles) and is_uniform


def _end_named(rows: list[Entry], text: str, option: str, cells: Cells, finder: Finder | None) -> Entry | Point:
    place = named_place(rows, text, option, cells, finder)
    if isinstance(place, Entry) and not place.placed:
        raise InputError(f"the {option} is {place.who}, but {faults.fault_of(place, cells)}", field=option)
    return place


def _benchmark(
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
    draft = _with_tours(_draft(found, stops[1:], chosen or depot, layout.way, cells), layout, chosen or depot, cells)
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


def _day_of_places(
    found: TableDraft, rows: list[Entry], chosen: Entry | Point | None, cells: Cells, finder: Finder | None
) -> tuple[Draft, Layout]:
    cells.options = options = replace(cells.options, travellers=cells.options.travellers or found.travellers)
    report, entries = cells.report, [row for row in rows if row.placed]
    bases = [row for row in rows if is_base(row) and (row.placed or row.marked_start)]
    depot = find_depot([entry for entry in entries if entry not in bases] or entries, cells)
    start = chosen or depot or _usual_start(rows, bases, cells)
    base = start if isinstance(start, Entry) and not _worth_a_visit(start, cells) else depot
    marked = next((e for e in entries if e is not start and e not in bases and _is_marked_end(e)), None)
    end: Entry | Point | None = marked
    if options.end is not None:
        end = None if end_word(options.end) else _end_named(rows, options.end, "end", cells, finder)
    terminus = end if isinstance(end, Entry) and (end is marked or not _worth_a_visit(end, cells)) else None
    pauses = [row for row in rows if is_pause(row, cells) and not row.fields["excluded"]]
    undated = {
        place for role in ("day", "check_in") for place in cells.table.failures.get(cells.roles.get(role, -1), ())
    }
    nights = [row for row in rows if row.kind in HOTEL_WORDS and row.place in undated]
    needed = [row for row in rows if row in (base, terminus, *pauses, *nights) or is_base(row)]
    others = {depot, marked, *needed}
    needed += [
        row for row in rows if not row.placed and cells.table.marks_an_end(row.row) and row not in others and not chosen
    ]
    faults.check_ends(needed, cells)
    visits = _visits([row for row in rows if row not in others and not is_pause(row, cells)], start, cells)
    places, lost = [row for row in visits if row.placed], [row for row in visits if not row.placed]
    # In a table of nothing but places, the hours of the one chosen as the start or the end are not the traveller's.
    plain_list = cells.clock and all(entry.idle for entry in entries)
    timed = (depot if cells.clock else None) or (None if plain_list else base)
    timed = None if timed and timed.kind in HOTEL_WORDS and not timed.booked else timed
    due = terminus is not None and terminus.fields["last_start"] is not None and not terminus.closes
    deadline = terminus if terminus is not start and (terminus is marked or due or not plain_list) else None
    fill_figures(visits, cells)
    if has_position(cells.roles):
        faults.find_strays([entry for entry in entries if entry not in pauses], cells)
    origin = start.point if isinstance(start, Entry) else start
    check_distance(origin, places, cells)
    fixed = [row for row in (*bases, terminus) if row and row.placed]
    way = way_for(origin, places, fixed, cells, timed="times" in found.matrices or options.travel_times is not None)
    make_room_in_itinerary(places, way, cells)
    layout = Layout(timed, deadline, bases, places, pauses, way)
    draft = _draft(found, stops_with_worth(places, cells), start, way, cells)
    if isinstance(start, Entry) and start not in bases:
        report.note(f"The day starts at {shown(start.label)}{', which may also be visited' * (start in places)}.")
    if marked not in (None, end):
        report.note("The given end replaces the row that the table marks as the end.")
    if isinstance(end, Entry):
        report.note(f"The day ends at {shown(end.label)}{', which may also be visited' * (end in places)}.")
        draft = replace(draft, end_id=end.id)
    rated = "rate" not in cells.roles and not cells.is_work and any("rating" in row.figures for row in places)
    scenario = replace(draft.scenario, end=_ending(end, options), rated=rated, capacity=found.capacity)
    draft = _with_tours(replace(draft, scenario=scenario), layout, start, cells)
    scenario = draft.scenario if draft.endless else _fitted_to_the_day(draft.scenario, cells)
    stops = dict(zip([*places, *lost], [*scenario.stops, *stops_with_worth(lost, cells)], strict=True))
    scenario = replace(scenario, stops=faults.set_aside({entry: stops[entry] for entry in visits}, cells))
    if end_word(options.end) and not any(map(is_hotel, bases)):  # with hotels it holds for the last day alone
        scenario = with_one_end(scenario, None, report)
    if end is not None and end is marked and (options.days or 1) > 1 and not bases:
        report.assume(f"every day ends at {shown(marked.label)}, since its row names no day")
    if "rate" in cells.roles and not scenario.earth:
        report.note("Travel costs 1 for each unit of distance.")
    else:
        worths = [worth for stop in scenario.stops if (worth := full_worth(stop)) > 0]
        draft = replace(draft, trifling_cost=median(worths or [1]) / 100)
    return replace(draft, scenario=scenario), layout


def _usual_start(rows: list[Entry], bases: list[Entry], cells: Cells) -> Entry:
    """The first of the bases, or the first row of a bare matrix."""
    if starts := sorted((row for row in bases if row.placed and row.kind not in END_WORDS), key=first_day_of):
        return starts[0]
    hotels = [row for row in rows if is_lodging(row, cells)]
    meant = [row for row in rows if row.marked_start] or (hotels if len(hotels) == 1 else [])
    if lost := next((row for row in meant if not (row.placed or row.travellers)), None):
        text = f"The start is {lost.who}, but {faults.fault_of(lost, cells)}. Where does the day start?"
        raise AmbiguousFileError(Question(text, "start", example="PLACE"))
    is_bare = not has_position(cells.roles) and not cells.roles.keys() - {"id", "tags", "fee"}
    return rows[0] if is_bare else ask_for_start([row for row in rows if row.placed], cells)


def _visits(rows: list[Entry], start: Entry | Point, cells: Cells) -> list[Entry]:
    """Without further depots. Hotels stay, but are excluded unless there is nothing else."""
    for row in (row for row in rows if row.marked_start and row is not start):
        cells.report.assume(f"no tour starts at the depot {row.who}", "start")
    rows = [row for row in rows if not row.marked_start or row is start]
    hotels = [row for row in rows if is_lodging(row, cells)]
    for row in hotels if len(hotels) < len(rows) else ():
        row.fields["excluded"] = True
        cells.report.assume("hotels are not visited")
    faults.find_twins(rows, cells)
    faults.find_wild_ratings(rows, cells)
    report_gaps(cells, rows)
    return rows


def _ending(end: Entry | Point | None, options: ReadOptions) -> Point | Literal["anywhere"] | None:
    if end_word(options.end) == "anywhere":
        return "anywhere"
    return end.point if isinstance(end, Entry) else end


def _is_marked_end(entry: Entry) -> bool:
    return entry.kind in END_WORDS or (entry.idle and folded(entry.label) in END_WORDS)


def _with_tours(draft: Draft, layout: Layout, start: Entry | Point, cells: Cells) -> Draft:
    options, report = cells.options, cells.report
    if layout.has_tours(cells):
        draft = with_own_tours(draft, layout, start if isinstance(start, Entry) else None, cells)
    else:
        scenario, share = draft.scenario, 1 / (options.days or 1) / (options.travellers or 1)
        points = scenario.start, scenario.end if isinstance(scenario.end, Point) else scenario.start
        shares = dict.fromkeys(layout.places + layout.pauses, share)
        day = day_of(Outing(cells.first_date, layout.start, layout.end, points, shares), layout.way, cells)
        scenario = replace(scenario, earliest_departure=day.first, latest_return=day.least_end)
        scenario = replace(scenario, pauses=day.pauses, **tour_numbers(layout.start, cells))
        scenario = with_tours(scenario, options, report, Roster([cells.first_date], [""]))
        draft = replace(draft, scenario=scenario, endless=day.last is None)
    _report_pauses(draft.scenario, report)
    return draft


def _report_pauses(scenario: Scenario, report: Report) -> None:
    time = scenario.format_time
    for tour in scenario.tour_rules:
        for pause in tour.pauses:
            name = f"{shown(pause.label)} ({scenario.format_duration(pause.stay)}, starting"
            when = f"from {time(pause.opens)} to " if pause.opens < pause.last_start else "at "
            report.note_of("Pauses: {}.", f"{name} {when}{time(pause.last_start)})")


def _fitted_to_the_day(scenario: Scenario, cells: Cells) -> Scenario:
    report, time = cells.report, scenario.format_time
    spans = dict.fromkeys((tour.earliest_departure, tour.latest_return) for tour in scenario.tour_rules)
    hours = ", or ".join(f"from {time(first)} to {time(last)}" for first, last in list(spans)[:5])
    report.note(f"The day runs {hours}{', by tour' * (len(spans) > 1)}.")
    if assumed := cells.assumed_days:
        first, last = min(first for first, _ in assumed), max(last for _, last in assumed)
        report.assume(f"{'days within' if len(assumed) > 1 else 'a day of'} {time(first)}-{time(last)}", "day")
    day = Day(min(first for first, _ in spans), max(last for _, last in spans))
    return replace(scenario, stops=with_daily_hours(day, scenario.stops, cells)) if cells.clock else scenario


def _worth_a_visit(entry: Entry, cells: Cells) -> bool:
    """A museum chosen as the start is; a hotel with no duration or no score is not."""
    given = [group for group in (STAYS, WORTHS) if not cells.roles.keys().isdisjoint(group)]
    if entry.kind in HOTEL_WORDS or entry.marked_start or (len(given) == 1 and "rating" in entry.figures):
        return False  # hotels have ratings too
    return bool(given) and all(any(entry.figures.get(role) for role in group) for group in given)


def _draft(found: TableDraft, stops: list[Stop], start: Entry | Point, way: Way, cells: Cells) -> Draft:
    """As yet without its end and its tours."""
    start_id = None
    if isinstance(start, Entry):
        cells.report.settle(start=start.id)
        start_id, start = start.id, start.point
    scenario = Scenario(
        name=found.name,
        start=start,
        stops=tuple(stops),
        latest_return=0,
        stay_step=_stay_step(stops, cells.clock),
        earth=cells.earth,
        clock=Clock(date=cells.first_date) if cells.clock else None,
        travel=Travel(speed=way.speed),
    )
    unplaced = not has_position(cells.roles)
    return Draft(found.format, scenario, unplaced=unplaced, matrices=found.matrices, start_id=start_id)


def _stay_step(stops: list[Stop], clock: bool) -> float:
    """People plan in steps of five minutes, and no curve may have too many pieces."""
    spans = [stop.max_stay - stop.min_stay for stop in stops] or [0.0]
    return max(5 if clock and median(spans) >= 30 else 1, math.ceil(max(spans) / MAX_PIECES))
