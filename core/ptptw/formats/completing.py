"""Completes a draft with the options, whatever kind of file it came from."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ptptw.editing.room import with_room_for_bookings
from ptptw.errors import InputError
from ptptw.formats.defaults import with_defaults
from ptptw.formats.draft import Draft, Routes, TableDraft
from ptptw.formats.finding import Finder
from ptptw.formats.matrices import with_matrices
from ptptw.formats.meals import with_meals
from ptptw.formats.options import OF_CURVES, ReadOptions
from ptptw.formats.paper import check_scale
from ptptw.formats.report import Report
from ptptw.formats.rule_options import given_pauses, with_limits, with_pauses, without_pauses
from ptptw.formats.tables.interpret import interpret
from ptptw.formats.tour_options import for_all_tours, has_clock, speed_of, with_date, with_day, with_end, with_tours
from ptptw.model.checks import shown
from ptptw.model.clock import Clock
from ptptw.model.doubts import scenario_warnings, some_names
from ptptw.model.livable import refreshed, set_by_user
from ptptw.model.pace import PACES, paced_stops, with_pace
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Pause
from ptptw.text.rule_values import parse_duration_costs, parse_lateness
from ptptw.text.times import parse_date

_TABLE_OPTIONS = ("columns", "start", "coordinates", "duration_unit", "time_unit", "defaults")


def complete(found: Draft | TableDraft, options: ReadOptions, report: Report, finder: Finder | None) -> Draft:
    """The draft with its final scenario, and the routes that still fit it.

    A table's tours are built from its rows with the options `end`, `day`, `date`, `days` and `travellers`.
    Any other file has tours already, which those options change.
    """
    from_table = isinstance(found, TableDraft)
    if isinstance(found, TableDraft):
        draft = interpret(found, options, report, finder)
    else:
        draft = found
        report.places = draft.places
    scenario = with_matrices(_with_travel(draft.scenario, options, report), draft, options, report)
    if not from_table or draft.paper_setting:  # in a benchmark's table no row is the end
        scenario = with_end(scenario, draft.unplaced, options, report, finder)
    scenario = _with_numbers(_with_customers(scenario, options, report), options, report)
    pauses = given_pauses(options, clock=has_clock(scenario.clock is not None, options))
    if pauses is not None:  # the file's might not fit the given day
        scenario = without_pauses(scenario, pauses, report)
    if from_table:
        scenario = _with_clock(scenario, options, report)
    else:
        scenario = with_day(scenario, options, report)
        scenario = with_tours(_with_clock(with_date(scenario, options, report), options, report), options, report)
    if draft.endless and options.day is None:
        scenario = _with_time_for_everything(scenario, pauses or (), report)
    if draft.trifling_cost is not None:
        scenario = _with_cost_of_a_day(scenario, draft.trifling_cost, report)
    if pauses is not None:
        scenario = with_pauses(scenario, pauses, draft.scenario, report)
    scenario = with_limits(scenario, options)
    if options.pace is not None:
        if not (paced_stops(scenario) or from_table or "duration_costs" in scenario.assumed):
            report.warn("The pace has no effect: every stay is a stated time of work, or booked.")
        scenario = replace(with_pace(scenario, PACES[options.pace]), pace=options.pace)
    if draft.paper_setting:
        check_scale(scenario, report)
    if from_table:
        scenario = with_meals(scenario, draft.paper_setting, options, report)
    if from_table and not draft.paper_setting:
        scenario, said = with_room_for_bookings(with_defaults(scenario, options, report), scenario.place_numbers)
        for sentence in said:
            report.warn(sentence)
    elif options.pace or options.speed or options.end:
        scenario = refreshed(scenario)
    if report.aside:
        scenario = replace(scenario, set_aside=(*scenario.set_aside, *report.aside))
    if draft.routes is not None:
        draft = replace(draft, routes=_routes_left(draft.routes, draft.scenario, scenario, report))
    return replace(draft, scenario=scenario)


def report_doubts(scenario: Scenario, found: Draft | TableDraft, options: ReadOptions, report: Report) -> None:
    """What can have no effect in the finished scenario."""
    from_table = isinstance(found, TableDraft)
    for name in _TABLE_OPTIONS:
        if not from_table and getattr(options, name) is not None:
            report.warn(f"The option {name} has no effect: it is for tables, and this is {found.format}.")
    for warning in scenario_warnings(scenario):
        report.warn(warning)
    stops = [stop for stop in scenario.stops if from_table and not stop.excluded]
    if shut := [stop for stop in stops if not _is_ever_open(stop, scenario)]:
        report.warn(f"Closed whenever a tour could come: {some_names(shut)}.")


def _is_ever_open(stop: Stop, scenario: Scenario) -> bool:
    last_start = math.inf if stop.last_start is None else stop.last_start
    return any(
        max(opens, tour.earliest_departure) <= min(last_start, closes, tour.latest_return)
        for tour in scenario.tour_rules
        for opens, closes in scenario.open_periods(stop, tour)
    )


def _routes_left(routes: Routes, before: Scenario, scenario: Scenario, report: Report) -> Routes:
    if scenario.travellers and len(routes) == len(before.tours):  # tours may have come and gone in between
        by_id = {tour.id: route for tour, route in zip(before.tours, routes, strict=True)}
        routes = (*(by_id.pop(tour.id, ()) for tour in scenario.tours), *by_id.values())
    kept = [tuple(filter(scenario.place_numbers.__contains__, route)) for route in routes]
    count = len(scenario.tours)
    if any(kept[count:]):
        report.warn("The saved routes of the tours that are gone are left out.")
    return (*kept, *[()] * count)[:count]


def _with_customers(scenario: Scenario, options: ReadOptions, report: Report) -> Scenario:
    if options.customers is None:
        return scenario
    chosen = _positions(options.customers, len(scenario.stops))
    _compare_with_ids(chosen, scenario, report)
    return scenario.with_places((scenario.stops[position - 1] for position in chosen), scenario.end)


def _with_numbers(scenario: Scenario, options: ReadOptions, report: Report) -> Scenario:
    """A number that the user gives holds for every stop, or for every tour. Infinity lifts a limit."""
    numbers: dict[str, Any] = options.numbers_for(Stop)
    if numbers:
        others = {key: numbers[key] for key in numbers.keys() - OF_CURVES}
        if others != numbers and any(stop.points for stop in scenario.stops):
            report.warn("Stops whose profit is given by points keep their own curve and stays.")
        stops = (replace(stop, **others if stop.points else numbers) for stop in scenario.stops)
        scenario = replace(scenario, stops=tuple(stops), rated=scenario.rated and "rate" not in numbers)
    for key, value in options.numbers_for(Scenario).items():
        scenario = for_all_tours(scenario, key, {key: None if value == math.inf else value}, report)
    given = {*numbers, *options.numbers_for(Scenario)}
    if options.duration_cost is not None:
        costs = parse_duration_costs(";".join(options.duration_cost))
        scenario = for_all_tours(scenario, "duration_cost", {"duration_costs": costs}, report)
        given.add("duration_costs")
    if options.profile is not None:
        scenario = for_all_tours(scenario, "profile", {"profile": options.profile}, report)
    if options.lateness is not None:
        lateness = parse_lateness(options.lateness)
        scenario = replace(scenario, stops=tuple(replace(stop, lateness=lateness) for stop in scenario.stops))
    if "setup" in given:
        given.add("early")
    if options.pause:
        given.add("pauses")
    return set_by_user(scenario, *given)


def _with_cost_of_a_day(scenario: Scenario, cost: float, report: Report) -> Scenario:
    length = max(scenario.latest_return - scenario.earliest_departure, 1)
    travel = replace(scenario.travel, cost_per_distance=0, cost_per_time=float(f"{cost / length:.2g}"))
    report.note("Travel costs a trifle: a whole day of it costs 1 % of what a typical place is worth.")
    return replace(scenario, travel=travel)


def _with_time_for_everything(scenario: Scenario, pauses: tuple[Pause, ...], report: Report) -> Scenario:
    travel, stops = scenario.travel, scenario.stops
    if travel.times is None:
        longest_leg = (float(np.hypot(*np.ptp(scenario.positions, axis=0))) + 1) / travel.speed
    else:
        longest_leg = float(travel.times.values[np.isfinite(travel.times.values)].max(initial=0))
    openings = [time for stop in stops for time in (stop.opens, *sum(stop.breaks, ()))]
    openings += [slot.opens for stop in stops for slot in stop.slots or ()]
    opened = max(scenario.earliest_departure, *filter(None, openings), 0)
    enough = math.ceil(opened + sum(stop.max_stay for stop in stops) + (len(stops) + 1) * longest_leg)
    enough += math.ceil(scenario.setups.sum() + scenario.margin)
    paused = scenario.latest_return - scenario.earliest_departure  # all that the file's pauses need
    latest = max([enough + paused, *(pause.last_start for pause in pauses)]) + sum(pause.stay for pause in pauses)
    report.note(f"The file sets no end to the day, so it lasts until {latest:g}: enough for all.")
    return replace(scenario, latest_return=latest)


def _said(options: ReadOptions, *names: str) -> dict:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def _with_travel(scenario: Scenario, options: ReadOptions, report: Report) -> Scenario:
    rules = _said(options, "rounding", "decimals")
    if options.speed is not None:
        rules["speed"] = speed_of(options.speed, scenario.earth)
    if not rules:
        return scenario
    travel = replace(scenario.travel, **rules)
    timed_afresh = travel.road_speed is not None or (options.map and travel.measured_at)
    if travel.times is not None and travel != scenario.travel and not timed_afresh:
        report.warn("Rounding and speed have no effect here: travel times come from a matrix.")
    elif travel.rounding == "none" and options.decimals:
        report.warn("Decimals have no effect here: distances are not rounded.")
    return replace(scenario, travel=travel)


def _with_clock(scenario: Scenario, options: ReadOptions, report: Report) -> Scenario:
    values = _said(options, "date", "time_zone", "country")
    if "date" in values:
        values["date"] = parse_date(values["date"])
    if "country" in values and not any(stop.hours for stop in scenario.stops):
        report.note("The country has no effect: no stop has weekly hours.")
        if scenario.clock is None and len(values) == 1:  # plain times must not turn into times of day
            return scenario
    if values.get("time_zone") == "":
        values["time_zone"] = scenario.clock and scenario.clock.time_zone
    return replace(scenario, clock=replace(scenario.clock or Clock(), **values)) if values else scenario


def _compare_with_ids(chosen: list[int], scenario: Scenario, report: Report) -> None:
    ids = [scenario.stops[position - 1].id for position in chosen]
    numbers = [re.findall("[0-9]{1,9}", each) for each in ids]
    if all(len(found) == 1 for found in numbers) and [int(found[0]) for found in numbers] != chosen:
        kept = ", ".join(map(shown, ids[:3])) + " and so on" * (len(ids) > 3)
        report.assume(f"the customers are chosen by position in the file, not by the numbers in their ids: {kept}")


def _positions(text: str, count: int) -> list[int]:
    chosen: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if first > last:
            raise InputError(f"customers must look like 51-100 or 1-10,15, not {shown(text)}", field="customers")
        if first < 1 or last > count:
            cause = f"customers {part.strip()} lies outside the file's customers, which are 1-{count}"
            raise InputError(cause, field="customers")
        chosen.update(range(first, last + 1))
    return sorted(chosen)
