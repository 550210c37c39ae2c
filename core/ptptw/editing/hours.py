"""A stop's hours on one tour and through the week, and changes to either."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ptptw.editing.days import first_date
from ptptw.model.checks import Pairs
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.text.hours_syntax import days_text, times_text, week_text

_ANY_DAY = "Mo|Tu|We|Th|Fr|Sa|Su"
_ONLY_WEEKDAYS = re.compile(rf"({_ANY_DAY}|off|closed|24/7|\d\d?:\d\d|[-,; ])*")
_HOLIDAY_RULES = re.compile(r"(; ?PH [^;]*)*$")


def is_closed(scenario: Scenario, stop: Stop, tour: TourRules) -> bool:
    return stop.hours is not None and not any(begin < end for begin, end in scenario.opening_periods(stop, tour))


def on_tour(scenario: Scenario, stop: Stop, tour: TourRules) -> Stop:
    """For showing: the stop with the tour's hours as its `opens`, `closes` and `breaks`. If closed, both ends are 0."""
    if stop.hours is None:
        return stop
    periods = scenario.opening_periods(stop, tour) or [(0, 0)]
    if periods == stop.open_periods():
        return stop
    if periods == [(0, MINUTES_A_DAY)] and tour.latest_return <= MINUTES_A_DAY:
        return replace(stop, opens=None, closes=None, breaks=())
    breaks = tuple((before[1], after[0]) for before, after in pairwise(periods))
    last_start = None if stop.last_start is None else max(stop.last_start, periods[0][0])
    return replace(stop, opens=periods[0][0], closes=periods[-1][1], breaks=breaks, last_start=last_start)


def with_hours_on_tour(scenario: Scenario, edited: Stop, tour: TourRules) -> Stop:
    """Take back an edit of what `on_tour` gave. Weekly hours change for the tour's day of the week."""
    stop = scenario.stop(edited.id)
    if stop.hours is None:
        return edited
    shown = on_tour(scenario, stop, tour)
    if edited.open_periods() != shown.open_periods():
        if tour.date is None:  # there is no weekday to change, and the stop's own times hold until there is
            return edited
        stop = with_weekday(scenario, stop, tour.date.weekday(), _within_a_day(edited.open_periods()))
    return stop if edited.last_start == shown.last_start else replace(stop, last_start=edited.last_start)


def week_dates(scenario: Scenario) -> list[datetime.date]:
    """From Monday to Sunday, the first such day from the first tour on."""
    first = min(first_date(scenario) or datetime.date.today(), datetime.date.max - datetime.timedelta(days=8))
    return [first + datetime.timedelta(days=(weekday - first.weekday()) % 7) for weekday in range(7)]


def week_of(scenario: Scenario, stop: Stop) -> list[Pairs]:
    """The periods that begin on each of `week_dates`."""
    late = replace(scenario.tour_rules[0], earliest_departure=MINUTES_A_DAY - 1, latest_return=MINUTES_A_DAY - 1)
    return [_within_a_day(scenario.opening_periods(stop, replace(late, date=date))) for date in week_dates(scenario)]


def is_plain_week(hours: str) -> bool:
    """Whether the hours are the same in every week, but for public holidays."""
    return bool(_ONLY_WEEKDAYS.fullmatch(_HOLIDAY_RULES.sub("", hours, count=1)))


def with_weekday(scenario: Scenario, stop: Stop, weekday: int, periods: Pairs) -> Stop:
    """Rules for seasons and holidays are kept; the new rule goes before those for public holidays."""
    hours, day = stop.hours or "", days_text([weekday])
    weekly = _HOLIDAY_RULES.sub("", hours, count=1)
    holidays = hours.removeprefix(weekly)
    if not is_plain_week(hours):
        earlier = re.sub(rf"; {day} [^;]*(?=(; ({_ANY_DAY}) [^;]*)*$)", "", weekly)
        return replace(stop, hours=f"{earlier}; {day} {times_text(list(periods))}{holidays}")
    # A holiday in the week on show must not become that weekday's rule.
    week = week_of(scenario, replace(stop, hours=weekly or None))
    week[weekday] = periods
    return replace(stop, hours=written_week(week) + holidays)


def with_hours(scenario: Scenario, stop: Stop, hours: str | None) -> Stop:
    """The stop with other weekly hours; with none, it keeps those of the first day on which it opens."""
    if hours is None:
        for tour in scenario.tour_rules:
            if not is_closed(scenario, stop, tour):
                return replace(on_tour(scenario, stop, tour), hours=None)
    return replace(stop, hours=hours, opens=None, closes=None, breaks=())


def written_week(week: Sequence[Pairs]) -> str:
    return week_text(times_text(list(periods)) for periods in week)


def _within_a_day(periods: Sequence[tuple[float, float]]) -> Pairs:
    ends = ((max(begin, 0), end if end <= 2 * MINUTES_A_DAY else MINUTES_A_DAY) for begin, end in periods)
    return tuple((begin, end) for begin, end in ends if begin < min(end, MINUTES_A_DAY))
