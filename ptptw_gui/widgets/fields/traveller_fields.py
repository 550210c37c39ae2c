"""A person's working hours and days off, as people type them. What is written reads back."""

import datetime
import re
from collections.abc import Sequence

from ptptw import InputError, Scenario
from ptptw.editing.roster import planned_dates
from ptptw.model.clock import WEEKDAYS, days_later
from ptptw.model.travellers import MAX_DAYS_OFF
from ptptw.text.typed_hours import days_in, hours_in
from ptptw.text.typed_values import typed_date
from ptptw_gui.widgets.kinds import Kind
from ptptw_gui.widgets.tour_groups import short_date


def _write_days(dates: Sequence[datetime.date], _: Scenario) -> str:
    runs: list[list[datetime.date]] = []
    for date in sorted(dates):
        if runs and (date - runs[-1][-1]).days == 1:
            runs[-1].append(date)
        else:
            runs.append([date])
    return "; ".join(" to ".join(dict.fromkeys([run[0].isoformat(), run[-1].isoformat()])) for run in runs)


def _read_days(text: str, scenario: Scenario) -> tuple[datetime.date, ...]:
    dates = set()
    for part in filter(None, map(str.strip, re.split("[;,]", text))):
        ends = [
            _date(end.strip(), scenario)
            for end in re.split(r" to | ?– ?| - |(?<=[a-z])-(?=[A-Za-z])", part, maxsplit=1)
        ]
        if not 0 <= (ends[-1] - ends[0]).days < MAX_DAYS_OFF:
            raise InputError(f"“{part[:40]}” ends before it begins, or is far too long")
        dates |= {days_later(ends[0], day) for day in range((ends[-1] - ends[0]).days + 1)}
    return tuple(sorted(dates))


def _date(text: str, scenario: Scenario) -> datetime.date:
    """A day of the plan may go by its name."""
    planned, (weekdays, _) = planned_dates(scenario), days_in(text) or (frozenset[int](), "")
    named = [
        date for date in planned if text.casefold() in (short_date(date).casefold(), short_date(date)[4:].casefold())
    ]
    named = named or [date for date in planned if weekdays == {date.weekday()}]
    if len(named) > 1:
        raise InputError(f"the plan has several {WEEKDAYS[named[0].weekday()]}s; write {short_date(named[0])}")
    return named[0] if named else typed_date(text)


WORKING_HOURS = Kind(lambda value, _: value, lambda text, _: hours_in(text).text)
DAYS_OFF = Kind(_write_days, _read_days)
