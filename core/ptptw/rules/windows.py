"""When a stop may be visited on a tour. Weekly hours, breaks, slots, allowed tours and meals all end here.

`window_table.py` gives the same for many stops at once.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ptptw.errors import Obstacle
from ptptw.model.clock import day_name
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Pause, TourRules
from ptptw.text.sentences import either

# Sums of real-valued times and demands may pass a limit by this much, which is rounding error.
SLACK = 1e-7
NO_PAUSE = -1


class Window(NamedTuple):
    """A visit starts from `opens` to `last_start` and ends by `closes`. As a meal it `serves` a pause, by number.

    A start after `due` is late.
    """

    opens: float
    last_start: float
    closes: float
    serves: int = NO_PAUSE
    due: float = math.inf


def is_meal(scenario: Scenario, stop: Stop) -> bool:
    """Whether the stop is visited only for a pause."""
    return any(tag.casefold() in scenario.meal_tags for tag in stop.tags)


def is_admitted(scenario: Scenario, stop: Stop, tour: TourRules) -> bool:
    """False if the stop or all its slots are for other tours or other days, or the tour is kept as it is."""
    if (stop.bookings or stop.is_repeated) and not scenario.visit_days.has_day(stop, tour.day):
        return False
    if stop.tours is not None and tour.id not in stop.tours:
        return False
    if tour.kept and all(visit.id != stop.id for visit in tour.locked):
        return False
    return bool(stop.slots_on(tour))


def due_by(stop: Stop, last_start: float) -> float:
    """In a slot with this last start."""
    return last_start if stop.last_start is None else min(stop.last_start, last_start)


def start_ranges(scenario: Scenario, stop: Stop, tour: TourRules) -> list[tuple[float, float, float]]:
    """The stretches in which the stop's slots let a visit start, even late, and when it is due. They do not overlap."""
    ranges: list[tuple[float, float]] = []
    for first, last in sorted(slot.starts for slot in stop.slots_on(tour)) if is_admitted(scenario, stop, tour) else ():
        if ranges and first <= ranges[-1][1]:
            ranges[-1] = ranges[-1][0], max(last, ranges[-1][1])
        else:
            ranges.append((first, last))
    following = [*(first for first, _ in ranges[1:]), math.inf]
    return [
        (first, min(last + stop.tolerance.most, next_first), due_by(stop, last))
        for (first, last), next_first in zip(ranges, following, strict=False)
    ]


def visit_windows(
    scenario: Scenario,
    stop: Stop,
    tour: TourRules,
    pauses: Sequence[Pause],
    *,
    stay: float | None = None,
) -> list[Window]:
    """The windows by opening time, each wide enough for the `stay`, which is the shortest unless given.

    Only those that serve different `pauses` can overlap.
    """
    stay = stop.shortest_stay if stay is None else stay
    ranges, uses = start_ranges(scenario, stop, tour), [(-math.inf, math.inf, NO_PAUSE)]
    if stop.tags and is_meal(scenario, stop):
        uses = [
            (pause.opens, pause.last_start, number)
            for number, pause in enumerate(pauses)
            if pause.at is not None and stop.has_tag(pause.at)
        ]
    windows, own_limit = [], due_by(stop, math.inf) + stop.tolerance.most
    for begin, closes in scenario.open_periods(stop, tour) if ranges else ():
        for pause_opens, pause_limit, serves in uses:
            earliest, latest = max(begin, pause_opens), min(closes - stay, own_limit, pause_limit)
            for first, last, due in ranges[bisect_left(ranges, earliest, key=lambda each: each[1] + SLACK) :]:
                opens = max(earliest, first)
                if opens > latest + SLACK:
                    break
                last_start = max(opens, min(last, latest))
                windows.append(Window(opens, last_start, max(closes, last_start + stay), serves, due))
    return sorted(windows)


def why_no_window(scenario: Scenario, tour: TourRules, stop: Stop) -> tuple[Obstacle, str]:
    """For a stop that has no window on the tour: the obstacle, and words that complete a sentence about the stop."""
    if not scenario.visit_days.has_day(stop, tour.day):
        return (
            ("pattern", "is not visited on that day") if stop.is_repeated else ("booking", "is booked for another day")
        )
    if not is_admitted(scenario, stop, tour):
        return "tour", "cannot join a tour that is kept as it is" if tour.kept else "is kept to other tours"
    if doubt := scenario.doubt_about(stop):
        return "window", f"is not sure to be open: its hours {doubt}"
    if tour.rain and scenario.minds_rain(stop) and visit_windows(scenario, stop, replace(tour, rain=()), tour.pauses):
        return "window", "is outdoors, and it rains whenever it is open"
    if stop.hours is not None and tour.date and not any(a < b for a, b in scenario.open_periods(stop, tour)):
        return "closed", f"is closed on {day_name(tour.date)}"
    if is_meal(scenario, stop):
        own = [pause for pause in tour.pauses if pause.at is not None and stop.has_tag(pause.at)]
        if not own:
            return "pause", "is visited only for a pause, and no pause may be taken there"
        if visit_windows(scenario, stop, tour, own):
            return "pause", f"is visited only for {either(own)}, which is over"
        return "pause", f"is visited only for {either(own)}, and is not open for that"
    return "window", "is never open long enough for its shortest stay"


def reached_late(scenario: Scenario, named: str, arrival: float, delay: float) -> str:
    when = f"{scenario.format_time(arrival)}, {scenario.format_duration(delay)} too late"
    return f"{named} is reached at {when}, even with the shortest stays before it"


def ends_late(scenario: Scenario, delay: float) -> str:
    return f"The tour ends {scenario.format_duration(delay)} too late, even with the shortest stays"
