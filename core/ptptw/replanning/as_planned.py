"""A day under way on which nobody has reported anything: all has gone as it was planned."""

import datetime
from collections.abc import Sequence
from itertools import pairwise

import ptptw
from ptptw import InputError, LockedVisit, Pause, Scenario, TourRules
from ptptw.editing.days import days_of
from ptptw.editing.stops import without_musts
from ptptw.formats.on_the_map import with_fresh_road_times
from ptptw.formats.report import Report as Remarks
from ptptw.model.changes import Promised, Standing, orders_of, standing_of
from ptptw.model.checks import shown
from ptptw.model.clock import day_name
from ptptw.model.legs import latest_leaving
from ptptw.model.words import listing
from ptptw.replanning.under_way import Outcome, Report, on_the_way, under_way
from ptptw.rules.windows import SLACK
from ptptw.text.cells import folded
from ptptw.text.dates import ISO_DATE
from ptptw.text.days import Days, days_named, split_day
from ptptw.text.numbers import number
from ptptw.text.times import parse_time


def as_planned_until(scenario: Scenario, standing: Standing, moment: str) -> Outcome:
    """The visits that have begun by a moment such as "Tue 11:45" are done."""
    day, now = _day_and_time(moment, scenario)
    orders, days = orders_of(standing, scenario), days_of(scenario)
    if any(visit.start is None for visits in standing.values() for visit in visits):
        standing = standing_of(ptptw.evaluate(without_musts(scenario), orders))
    reports = {}
    for tour in (tour for tours in days[: day + 1] for tour in tours):
        rules = scenario.tour_rules[tour]
        done = [
            LockedVisit(visit.id, visit.start, visit.stay or 0, pause=visit.pause, done=True)
            for visit in standing.get(rules.id, ())
            if visit.id in scenario.place_numbers and visit.start is not None
            if visit.start <= now or tour not in days[day]
        ]
        reports[tour] = Report(done, pauses_had=[pause.id for pause in rules.pauses if _is_over(pause, done, now)])
        if tour in days[day] and now <= rules.latest_return:
            ahead = (visit for visit in standing.get(rules.id, ()) if visit.id in scenario.place_numbers)
            upcoming = next((visit for visit in ahead if visit.start is not None and visit.start > now), None)
            reports[tour] = _between_visits(scenario, rules, reports[tour], upcoming, now)
    outcome = under_way(scenario, tuple(map(tuple, orders)), day, now, reports)
    if outcome.scenario.roads_out_of_date:  # a day has grown longer
        return outcome._replace(scenario=with_fresh_road_times(outcome.scenario, Remarks(), None))
    return outcome


def _between_visits(
    scenario: Scenario, rules: TourRules, report: Report, upcoming: Promised | None, now: float
) -> Report:
    """Whoever was to have left by now is on the way to the next place, with any pause that has begun."""
    last = report.visits[-1] if report.visits else None
    if last is None:
        if upcoming is None or upcoming.start is None:
            return report
        row = scenario.place_numbers[upcoming.id]
        has_left = latest_leaving(scenario, rules, rules.start, row, upcoming.start) < now
        return report._replace(here=row, there_at=upcoming.start) if has_left else report
    free, due = last.start + last.stay, upcoming.start if upcoming and upcoming.start else rules.latest_return
    if now <= free:
        return report
    served = {*report.pauses_had, *(visit.pause for visit in report.visits), upcoming and upcoming.pause}
    begun = [pause for pause in rules.pauses if pause.id not in served and pause.opens < now and pause.fits(free, due)]
    paused = sum(pause.stay for pause in begun)
    going = on_the_way(scenario, rules, report, upcoming and upcoming.id, paused)
    if going.there_at > due + SLACK:  # those pauses were to come later
        return on_the_way(scenario, rules, report, upcoming and upcoming.id)
    return going._replace(pauses_had=[*report.pauses_had, *(pause.id for pause in begun)])


def _is_over(pause: Pause, done: Sequence[LockedVisit], now: float) -> bool:
    gaps = ((visit.start + visit.stay, following.start) for visit, following in pairwise(done))
    return pause.last_start < now or any(pause.fits(*gap) for gap in gaps)


def _day_and_time(moment: str, scenario: Scenario) -> tuple[int, float]:
    """The day is counted from 0."""
    text = folded(moment)
    try:
        if found := ISO_DATE.match(text):
            named, rest = days_named(found[0]), text[found.end() :].lstrip("t, ")
        else:
            named, rest = split_day(text)
        now = parse_time(rest) if scenario.clock else number(rest, "now")
    except InputError:
        cause = f'{shown(moment)} is no moment; write one such as "Tue 11:45", "2027-05-04 11:45" or "day 2 11:45"'
        raise InputError(cause, field="now") from None
    return _day(named, [scenario.tour_rules[tours[0]].date for tours in days_of(scenario)], moment), now


def _day(named: Days | None, dates: list[datetime.date | None], moment: str) -> int:
    days = [day for day, date in enumerate(dates) if named is None or named.include(day + 1, date)]
    if len(days) == 1:
        return days[0]
    names = [f"{date} ({day_name(date)})" if date else f"day {day + 1}" for day, date in enumerate(dates)]
    choices = listing([names[day] for day in days] or names, "or", most=6)
    cause = "fits several of the plan's days" if days else "is on none of the plan's days"
    raise InputError(f"{shown(moment)} {cause}; name {choices}", field="now")
