"""The scenario and the tours that any table's stops are put into."""

import math
from dataclasses import replace
from statistics import median

from ptptw.formats.draft import Draft, TableDraft
from ptptw.formats.report import Report
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.crew import tour_values
from ptptw.formats.tables.day import Outing, day_of
from ptptw.formats.tables.entries import Entry
from ptptw.formats.tables.leeway import Way
from ptptw.formats.tables.positions import has_position
from ptptw.formats.tables.tours import Layout, with_own_tours
from ptptw.formats.tour_options import Roster, with_tours
from ptptw.model.checks import shown
from ptptw.model.clock import Clock
from ptptw.model.limits import MAX_PIECES
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import SPEEDS, Point, Profile, Travel

_PROFILES = {way: Profile(speed=speed / 60) for way, speed in SPEEDS.items()}


def first_draft(found: TableDraft, stops: list[Stop], start: Entry | Point, way: Way, cells: Cells) -> Draft:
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


def with_tours_of(draft: Draft, layout: Layout, start: Entry | Point, cells: Cells) -> Draft:
    options, report = cells.options, cells.report
    draft = replace(draft, scenario=replace(draft.scenario, profiles=_PROFILES))
    if layout.has_tours(cells):
        draft = with_own_tours(draft, layout, start if isinstance(start, Entry) else None, cells)
    else:
        scenario, share = draft.scenario, 1 / (options.days or 1) / (options.travellers or 1)
        points = scenario.start, scenario.end if isinstance(scenario.end, Point) else scenario.start
        shares = dict.fromkeys(layout.places + layout.pauses, share)
        day = day_of(Outing(cells.first_date, layout.start, layout.end, points, shares), layout.way, cells)
        scenario = replace(scenario, earliest_departure=day.first, latest_return=day.least_end)
        scenario = replace(scenario, pauses=day.pauses, **tour_values(layout.start, cells))
        scenario = with_tours(scenario, options, report, Roster([cells.first_date], [""]))
        draft = replace(draft, scenario=scenario, endless=day.last is None)
    _report_pauses(draft.scenario, report)
    return replace(draft, scenario=_with_used_profiles(draft, cells))


def _with_used_profiles(draft: Draft, cells: Cells) -> Scenario:
    """Where all travel alike, none is needed."""
    scenario, options = draft.scenario, cells.options
    used = {tour.profile for tour in scenario.tour_rules}
    has_matrix = "times" in draft.matrices or options.travel_times is not None
    if any(used) and (not scenario.earth or (has_matrix and len(used) > 1)):
        obstacle = "one table of travel times holds for all" if has_matrix else "a plane has no kilometres"
        cells.ask_about("profile", f"The table gives each a way of travelling, but {obstacle}.")
    if has_matrix or not scenario.earth or {travel.speed for travel in scenario.travels} == {scenario.travel.speed}:
        tours = tuple(replace(tour, profile=None) for tour in scenario.tours)
        people = tuple(replace(person, profile=None) for person in scenario.travellers)
        return replace(scenario, tours=tours, travellers=people, profile="", profiles={})
    used |= {person.profile or "" for person in scenario.travellers}
    return replace(scenario, profiles={name: profile for name, profile in _PROFILES.items() if name in used})


def _report_pauses(scenario: Scenario, report: Report) -> None:
    time = scenario.format_time
    for tour in scenario.tour_rules:
        for pause in tour.pauses:
            name = f"{shown(pause.label)} ({scenario.format_duration(pause.stay)}, starting"
            when = f"from {time(pause.opens)} to " if pause.opens < pause.last_start else "at "
            report.note_of("Pauses: {}.", f"{name} {when}{time(pause.last_start)})")
