"""Writing opening hours in OpenStreetMap's syntax, in which every other form of them ends."""

import datetime
import re
from collections.abc import Iterable
from itertools import groupby

from ptptw.model.clock import MINUTES_A_DAY, MONTHS
from ptptw.text.calendar_words import HOLIDAY
from ptptw.text.hours import Periods

ALL_DAY: Periods = [(0, MINUTES_A_DAY)]
_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")


def days_text(numbers: Iterable[int]) -> str:
    chosen = set(numbers)
    runs = ([_DAYS[day] for day in run] for within, run in groupby(range(7), chosen.__contains__) if within)
    parts = [f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs]
    return ",".join(parts + ["PH"] * (HOLIDAY in chosen))


def date_text(date: datetime.date) -> str:
    return f"{date.year} {MONTHS[date.month - 1][:3]} {date.day:02}"


def time_text(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def times_text(periods: Periods) -> str:
    def span(begin: float, end: float) -> str:
        return f"{time_text(begin)}-{time_text(end - MINUTES_A_DAY if 0 < end - MINUTES_A_DAY < begin else end)}"

    return ",".join(span(*period) for period in periods) or "off"


def week_text(days: Iterable[str]) -> str:
    """The hours of a place with these times from Monday on."""
    alike: dict[str, set[int]] = {}
    for number, times in enumerate(days):
        alike.setdefault(times, set()).add(number)
    return "; ".join(f"{days_text(numbers)} {times}" if len(alike) > 1 else times for times, numbers in alike.items())


def closed_during(hours: str, spans: Periods) -> str:
    spans = [(max(begin, 0), end) for begin, end in spans if begin < min(end, MINUTES_A_DAY) and end > 0]
    return f"{hours}; {times_text(spans)} off" if spans else hours


def is_daily(hours: str) -> bool:
    """Whether they are the same on every day, so that a stop's `opens`, `closes` and `breaks` can say it all."""
    return bool(re.fullmatch(r"(Mo-Su (?!.*(;|off)))?([-–0-9:,;+/ ]|off)+", hours))
