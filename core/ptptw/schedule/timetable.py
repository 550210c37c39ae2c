"""Among the most profitable schedules of an order, the one that a person wants.

It waits least, is home as early as that allows, and leaves as late as it can without being home later.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from ptptw.schedule.course import Course, highest_peak
from ptptw.schedule.problem import SLACK
from ptptw.schedule.profile import Profile, clip, share, stay_profile


class Slot(NamedTuple):
    start: float
    stay: float
    window: int


class Timetable(NamedTuple):
    departure: float
    slots: list[Slot]
    waiting: float


def best_timetable(course: Course, leave_at_once: bool = False) -> Timetable:
    """The order must be drivable."""
    early = _walk(replace(course, deadline=course.best()[1]), leave_at_once)
    if leave_at_once or early.waiting <= SLACK or not course.has_choices:
        return early
    # Only breaks can make a later day wait less: all its visits may fall after lunch.
    late = _walk(course, leave_at_once)
    if late.waiting >= early.waiting - SLACK:
        return early
    spare = min(late.departure - course.departure, *(s.start - course.places.opens[s.window] for s in late.slots))
    return Timetable(late.departure - spare, [s._replace(start=s.start - spare) for s in late.slots], late.waiting)


def _walk(course: Course, leave_at_once: bool) -> Timetable:
    """Leave at the last moment that keeps all the profit, then start each visit as soon as possible."""
    suffixes = course.suffixes()
    from_home = [clip(suffix, course.legs[0], -math.inf, -course.departure) for suffix in next(suffixes)]
    departure = course.departure if leave_at_once else max(course.departure, -highest_peak(from_home)[1])
    now, waiting, slots = departure, 0.0, []
    for index, onward in enumerate(suffixes):
        arrival = now + course.legs[index]
        slot = _best_slot(course, index, arrival, onward)
        slots.append(slot)
        now, waiting = slot.start + slot.stay, waiting + slot.start - arrival
    return Timetable(departure, slots, waiting)


def _best_slot(course: Course, index: int, arrival: float, suffixes: list[Profile]) -> Slot:
    places = course.places
    whole_stay = stay_profile(places, course.route[index])
    options = []
    for window in course.windows(index):
        start = max(arrival, places.opens[window])
        stay = clip(whole_stay, 0.0, -math.inf, max(whole_stay.earliest, places.closes[window] - start))
        for suffix in suffixes:
            budget, least = -start - course.legs[index + 1], stay.earliest + suffix.earliest
            # Ranking by the overrun keeps a schedule that is tight to the last bit from losing every option.
            overrun = max(start - places.last_start[window], least - budget, 2 * SLACK)
            value, length, _ = share(stay, suffix, max(budget, least * (1 + math.copysign(1e-15, least))))
            options.append((overrun, value, Slot(start, length, window)))
    smallest = min(overrun for overrun, _, _ in options)
    drivable = [(value, slot) for overrun, value, slot in options if overrun == smallest]
    top = max(value for value, _ in drivable)
    return next(slot for value, slot in drivable if value >= top - 1e-12 * abs(top))
