"""A table that is no benchmark: places to visit, with what it leaves out filled in."""

from dataclasses import replace
from statistics import median
from typing import Literal

from ptptw.formats.draft import Draft, TableDraft
from ptptw.formats.finding import Finder
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.formats.tables import faults
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.crew import make_visits_pay
from ptptw.formats.tables.daily_hours import with_daily_hours
from ptptw.formats.tables.day import Day
from ptptw.formats.tables.drafting import first_draft, with_tours_of
from ptptw.formats.tables.entries import Entry
from ptptw.formats.tables.leeway import make_room_in_itinerary, way_for
from ptptw.formats.tables.parts import Parts, parts_of
from ptptw.formats.tables.positions import has_position
from ptptw.formats.tables.precedence import predecessors
from ptptw.formats.tables.promises import with_lateness
from ptptw.formats.tables.purpose import is_rounds
from ptptw.formats.tables.start import check_distance
from ptptw.formats.tables.tours import Layout, is_hotel
from ptptw.formats.tables.worth import fill_figures, full_worth, stops_with_worth
from ptptw.formats.tour_options import end_word, with_one_end
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.model.travel import Point


def day_of_places(
    found: TableDraft, rows: list[Entry], chosen: Entry | Point | None, cells: Cells, finder: Finder | None
) -> tuple[Draft, Layout]:
    cells.options = options = replace(cells.options, travellers=cells.options.travellers or found.travellers)
    report, parts = cells.report, parts_of(rows, chosen, cells, finder)
    start, end, visits = parts.start, parts.end, parts.visits
    places, lost = [row for row in visits if row.placed], [row for row in visits if not row.placed]
    starts = [
        row for row in dict.fromkeys([*parts.bases, parts.timed]) if row and (row.marked_start or row is parts.timed)
    ]
    fill_figures(visits, cells)
    make_visits_pay(visits, starts, cells)
    if has_position(cells.roles):
        faults.find_strays([row for row in rows if row.placed], cells)
    origin = start.point if isinstance(start, Entry) else start
    check_distance(origin, places, cells)
    fixed = [row for row in (*parts.bases, parts.terminus) if row and row.placed]
    way = way_for(
        origin, places, fixed, starts, cells, timed="times" in found.matrices or options.travel_times is not None
    )
    make_room_in_itinerary(places, way, cells)
    layout = Layout(parts.timed, parts.deadline, parts.bases, places, parts.pauses, way)
    draft = first_draft(found, stops_with_worth(places, cells), start, way, cells)
    _report_ends(parts, report)
    rated = "rate" not in cells.roles and not cells.is_work and any("rating" in row.figures for row in places)
    scenario = replace(draft.scenario, end=_ending(end, options), rated=rated, capacity=found.capacity)
    draft = replace(draft, scenario=scenario, end_id=end.id if isinstance(end, Entry) else None)
    draft = with_tours_of(draft, layout, start, cells)
    scenario = draft.scenario if draft.endless else _fitted_to_the_day(draft.scenario, cells)
    stops = dict(zip([*places, *lost], [*scenario.stops, *stops_with_worth(lost, cells)], strict=True))
    stops = {entry: with_lateness(stops[entry], entry, cells) for entry in visits}
    for entry, earlier in predecessors(rows, visits, cells).items():
        stops[entry] = replace(stops[entry], after=earlier.id)
    scenario = replace(scenario, stops=faults.set_aside(stops, cells), kind="rounds" if is_rounds(cells) else "trip")
    if any(stop.is_repeated for stop in scenario.stops) and options.days is None:
        count = max(tour.day for tour in scenario.tour_rules)
        report.assume("only one day is planned" if count == 1 else f"{count} days are planned", "days")
    if end_word(options.end) and not any(map(is_hotel, parts.bases)):  # with hotels it holds for the last day alone
        scenario = with_one_end(scenario, None, report)
    if isinstance(end, Entry) and end is parts.marked_end and (options.days or 1) > 1 and not parts.bases:
        report.assume(f"every day ends at {shown(end.label)}, since its row names no day")
    if "rate" in cells.roles and not scenario.earth:
        report.note("Travel costs 1 for each unit of distance.")
    else:
        worths = [worth for stop in scenario.stops if (worth := full_worth(stop)) > 0]
        draft = replace(draft, trifling_cost=median(worths or [1]) / 100)
    return replace(draft, scenario=scenario), layout


def _report_ends(parts: Parts, report: Report) -> None:
    def in_words(entry: Entry) -> str:
        return shown(entry.label) + (", which may also be visited" if entry in parts.visits else "")

    if isinstance(parts.start, Entry) and parts.start not in parts.bases:
        report.note(f"The day starts at {in_words(parts.start)}.")
    if parts.marked_end not in (None, parts.end):
        report.note("The given end replaces the row that the table marks as the end.")
    if isinstance(parts.end, Entry):
        report.note(f"The day ends at {in_words(parts.end)}.")


def _ending(end: Entry | Point | None, options: ReadOptions) -> Point | Literal["anywhere"] | None:
    if end_word(options.end) == "anywhere":
        return "anywhere"
    return end.point if isinstance(end, Entry) else end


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
