"""Values as people type them. `read` takes back whatever `write` gives, and raises InputError on nonsense."""

import json
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from ptptw import InputError, Scenario
from ptptw.model.checks import Pairs
from ptptw.model.clock import MINUTES_A_DAY, WEEKDAYS
from ptptw.model.fields import Whole
from ptptw.model.limits import MAX_MAGNITUDE
from ptptw.model.tours import NO_LIMIT
from ptptw.text.frequency import every_text, parse_every
from ptptw.text.numbers import looks_numeric
from ptptw.text.rule_values import duration_costs_text, lateness_text, parse_duration_costs, parse_lateness
from ptptw.text.typed_values import exact_duration, exact_time, typed_date, typed_duration, typed_number, typed_time
from ptptw_gui.widgets.tour_names import read_tours, write_tours

UNKNOWN_FEE = math.inf  # so that it sorts last
RANGE_DASH = re.compile(r"\s*(?:–|—|\bto\b)\s*|(?<=[\da-df-z.])\s*-\s*(?!\d+ ?d)")


class Kind(NamedTuple):
    write: Callable[[Any, Scenario], str]
    read: Callable[[str, Scenario], Any]


def write_number(value: float, _: Scenario) -> str:
    return f"{value + 0.0:.12g}"


def read_number(text: str, _: Scenario) -> float:
    return typed_number(text)


def write_time(value: float, scenario: Scenario) -> str:
    return exact_time(value) if scenario.clock else write_number(value, scenario)


def read_time(text: str, scenario: Scenario) -> float:
    return typed_time(text) if scenario.clock else typed_number(text)


def write_duration(value: float, scenario: Scenario) -> str:
    return exact_duration(value) if scenario.clock else write_number(value, scenario)


def read_duration(text: str, scenario: Scenario) -> float:
    return typed_duration(text) if scenario.clock else typed_number(text)


def read_whole(text: str, _: Scenario) -> int:
    return Whole(least=-int(MAX_MAGNITUDE)).checked(typed_number(text), "it")


def liftable(kind: Kind) -> Kind:
    """For a tour's own limit, which may lift the scenario's."""

    def write(value: float, scenario: Scenario) -> str:
        return NO_LIMIT if value == math.inf else kind.write(value, scenario)

    def read(text: str, scenario: Scenario) -> float:
        return math.inf if text.casefold() in (NO_LIMIT, "inf") else kind.read(text, scenario)

    return Kind(write, read)


def write_breaks(value: Pairs, scenario: Scenario) -> str:
    return "; ".join(f"{write_time(pause, scenario)}–{write_time(resume, scenario)}" for pause, resume in value)


def read_breaks(text: str, scenario: Scenario) -> Pairs:
    ranges = [RANGE_DASH.split(part.strip()) for part in re.split(r";|,\s", text) if part.strip()]
    if any(len(ends) != 2 for ends in ranges):
        example = "12:00-14:00; 16:00-16:30" if scenario.clock else "50-60; 90-100"
        raise InputError(f"write each break as from-to, such as {example}")
    breaks = tuple((read_time(pause, scenario), read_time(resume, scenario)) for pause, resume in ranges)
    for pause, resume in breaks:
        if resume < pause:
            begins, ends = write_time(pause, scenario), write_time(resume, scenario)
            raise InputError(f"this break would end at {ends}, before it begins at {begins}")
    return breaks


def write_points(value: Pairs, _: Scenario) -> str:
    return "; ".join(f"{stay:.15g}: {profit:.15g}" for stay, profit in value)


def read_points(text: str, _: Scenario) -> Pairs:
    pairs = [part.split(":") for part in text.split(";") if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("write each point as stay: profit, such as 10: 40; 30: 80")
    return tuple((typed_number(stay.strip()), typed_number(profit.strip())) for stay, profit in pairs)


def write_patterns(value: tuple[tuple[int, ...], ...], _: Scenario) -> str:
    return "; ".join(", ".join(map(str, pattern)) or "no day" for pattern in value)


def read_patterns(text: str, scenario: Scenario) -> tuple[tuple[int, ...], ...]:
    """Such as "1, 4; 2, 5", or with the names of days "Mon, Thu; Tue, Fri"."""

    def days(word: str) -> set[int]:
        if word.isdecimal():
            return {read_whole(word, scenario)}
        ids = read_tours(word, scenario)
        return {tour.day for tour in scenario.tour_rules if tour.id in ids and tour.day}

    parts = (part.strip() for part in re.split(r";|\bor\b", text) if part.strip())
    words = ([] if part == "no day" else map(str.strip, re.split(r",|\band\b", part)) for part in parts)
    return tuple(tuple(sorted({day for word in each if word for day in days(word)})) for each in words)


def write_stop(id: str, scenario: Scenario) -> str:
    """By its name, unless that could mean another."""
    name = scenario.stop(id).name if id in scenario.place_numbers else ""
    return name if name and name == name.strip() and _stops_called(name, scenario) == [id] else id


def read_stop(text: str, scenario: Scenario) -> str:
    """An unknown one is taken for an id, since pasted rows may name one another."""
    ids = _stops_called(text, scenario)
    if len(ids) > 1:
        raise InputError(f"{len(ids)} stops go by that; write the whole name, or an id such as {ids[0]}")
    return ids[0] if ids else text


def _stops_called(text: str, scenario: Scenario) -> list[str]:
    if text in scenario.place_numbers:
        return [text]
    return [stop.id for stop in scenario.stops if stop.name.casefold() == text.casefold()]


def write_periods(value: Pairs, scenario: Scenario) -> str:
    def clock(minutes: float) -> str:
        text = "24:00" if minutes == MINUTES_A_DAY else write_time(minutes % MINUTES_A_DAY, scenario)
        return text.removesuffix(":00") if len(value) > 1 else text  # or they would not fit their box

    return ", ".join(f"{clock(begin)}–{clock(end)}" for begin, end in value)


def read_periods(text: str, scenario: Scenario) -> Pairs:
    """A day's opening hours. "9-5" ends in the afternoon, and "19:00-02:00" after midnight."""
    periods: list[tuple[float, float]] = []
    for ends in (RANGE_DASH.split(part.strip()) for part in re.split("[;,]", text) if part.strip()):
        if len(ends) != 2:
            raise InputError("write the hours as from-to, such as 9:00-12:00, 14:00-18:00, or write closed")
        begin, end = (read_time(time, scenario) for time in ends)
        if end <= begin:
            end += 720 if end + 720 > begin and re.fullmatch(r"[1-9]\d?(:\d\d)?", ends[1]) else MINUTES_A_DAY
        if not (periods[-1][1] if periods else 0) <= begin < min(end, MINUTES_A_DAY):
            raise InputError("write the hours from the earliest to the latest, without overlaps")
        periods.append((begin, end))
    return tuple(periods)


def write_tags(value: tuple[str, ...], _: Scenario) -> str:
    return ", ".join(json.dumps(tag) if re.search('[,"]', tag) or tag != tag.strip() else tag for tag in value)


def read_tags(text: str, _: Scenario) -> tuple[str, ...]:
    tags = []
    for quoted_tag, bare in re.findall(r'\s*(?:("(?:\\.|[^"\\])*")|([^,]+))', text):
        try:
            tags.append(json.loads(quoted_tag) if quoted_tag else bare.strip())
        except ValueError:
            tags.append(quoted_tag)
    return tuple(dict.fromkeys(filter(None, tags)))


def _read_every(text: str) -> float:
    return typed_number(text) if looks_numeric(text) else parse_every(text)


def write_fee(value: float, scenario: Scenario) -> str:
    return "unknown" if value == UNKNOWN_FEE else write_number(value, scenario)


def read_fee(text: str, scenario: Scenario) -> float:
    return UNKNOWN_FEE if text.casefold() in ("unknown", "?") else read_number(text, scenario)


TEXT = Kind(lambda value, _: value, lambda text, _: text)
NUMBER = Kind(write_number, read_number)
FEE = Kind(write_fee, read_fee)
RATE = Kind(lambda value, _: f"{Decimal(f'{value + 0.0:.6g}'):f}", read_number)  # often derived, as 2/15
WHOLE = Kind(lambda value, _: str(value), read_whole)
TIME = Kind(write_time, read_time)
DURATION = Kind(write_duration, read_duration)
BREAKS = Kind(write_breaks, read_breaks)
POINTS = Kind(write_points, read_points)
DATE = Kind(lambda value, _: f"{WEEKDAYS[value.weekday()][:3]} {value.isoformat()}", lambda text, _: typed_date(text))
EVERY = Kind(lambda value, _: every_text(value), lambda text, _: _read_every(text))
LATENESS = Kind(
    lambda value, scenario: lateness_text(value, bool(scenario.clock)), lambda text, _: parse_lateness(text)
)
DURATION_COSTS = Kind(
    lambda value, scenario: duration_costs_text(value, bool(scenario.clock)) or "nothing",
    lambda text, _: () if text.casefold() == "nothing" else parse_duration_costs(text),
)
PATTERNS = Kind(write_patterns, read_patterns)
STOP = Kind(write_stop, read_stop)
WORDS = Kind(lambda value, _: value, lambda text, _: text)  # which only the stop that they are for can make sense of
PERIODS = Kind(write_periods, read_periods)
TAGS = Kind(write_tags, read_tags)
TOURS = Kind(write_tours, read_tours)
