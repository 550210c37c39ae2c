"""Times of day: a scenario with a clock counts minutes from midnight."""

import datetime
import math
import zoneinfo
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Annotated, Any

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.fields import DATE, TEXT, About, Kind, check_fields

MINUTES_A_DAY = 1440
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
MONTHS = "January February March April May June July August September October November December".split()


class _TimeZone(Kind):
    def checked(self, value: Any, key: str) -> str:
        try:
            zoneinfo.ZoneInfo(TEXT.checked(value, key))
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"{shown(value)} is not a time zone; write one such as Europe/Lisbon", field=key) from None
        return value


class _Country(Kind):
    def checked(self, value: Any, key: str) -> str:
        if TEXT.checked(value, key).upper() not in _country_codes():
            cause = f"{shown(value)} is not a country's code; write its two letters of ISO 3166, such as PT"
            raise InputError(cause, field=key)
        return value.upper()


FIRST_DATE = About(DATE, "The first day. It decides which weekly hours hold.", label="Date", placeholder="YYYY-MM-DD")
TIME_ZONE = About(
    _TimeZone(),
    "For calendars and the sun, such as Europe/Lisbon",
    label="Time zone",
    blank="the places' own",
    placeholder="ZONE",
)
COUNTRY = About(
    _Country(),
    "For public holidays: its two letters, such as FR",
    label="Country",
    blank="each place's own",
    meaning="Two letters of ISO 3166, for [public holidays](#public-holidays)",
    placeholder="XX",
)


@dataclass(frozen=True, kw_only=True)
class Clock:
    """Marks times as minutes after midnight on `date`; 1,500 is 01:00 the next day."""

    date: Annotated[datetime.date | None, FIRST_DATE] = None
    time_zone: Annotated[str | None, TIME_ZONE] = None
    country: Annotated[str | None, COUNTRY] = None

    def __post_init__(self) -> None:
        check_fields(self)


@cache
def _country_codes() -> frozenset[str]:
    table = resources.files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8")
    return frozenset(line[:2] for line in table.splitlines() if line[2:3] == "\t" and line[0] != "#")


def days_later(date: datetime.date, days: int) -> datetime.date:
    try:
        return date + datetime.timedelta(days=days)
    except OverflowError:
        raise InputError("a tour would fall outside the years 1 to 9999", field="date") from None


def day_name(date: datetime.date) -> str:
    """As "Monday 3 May", in English whatever the locale."""
    return f"{WEEKDAYS[date.weekday()]} {date.day} {MONTHS[date.month - 1]}"


def plain_number(value: float) -> str:
    """At most two decimals, or three digits of a small value, with no trailing zeros."""
    if 1e-9 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def time_of_day(minutes: float) -> str:
    days, rest = divmod(math.floor(minutes + 0.5 + 1e-6), MINUTES_A_DAY)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+}d" if days else "")


def hours_and_minutes(minutes: float) -> str:
    """In whole minutes. What takes any time at all takes one."""
    hours, rest = divmod(1 if 1e-6 < minutes < 1 else round(minutes), 60)
    if not hours:
        return f"{rest} min"
    return f"{hours} h {rest} min" if rest else f"{hours} h"
