"""Keeps the stops' bookings, slots, bonuses and patterns right when tours go or their dates change."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace

from ptptw.editing.sun_times import When, following_the_sun, tour_dates
from ptptw.errors import InputError
from ptptw.model.clock import Clock
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Booking, Slot, Stop
from ptptw.model.tours import Tour

Dates = dict[str, datetime.date | None]  # by the id of each tour


def booked_outside(scenario: Scenario) -> list[str]:
    """The stops with a booking, or with all their slots, on dates that have no tour."""
    dates = {None, *tour_dates(scenario)}

    def is_outside(stop: Stop) -> bool:
        if stop.slots and not any(slot.date in dates for slot in stop.slots):
            return True
        return any(booking.date not in dates for booking in stop.bookings)

    return [stop.id for stop in scenario.stops if is_outside(stop)]


def with_dates_changed(scenario: Scenario, tours: Sequence[Tour], clock: Clock | None) -> Scenario:
    """The same tours on other dates. What was booked keeps its date, since nobody has told the other side.

    A repeated stop is planned period by period, so it loses the bookings on dates that then have no tour.
    """
    old, new = _dates(scenario.tours, scenario.clock), _dates(tours, clock)
    if old == new:
        return scenario.with_tours(tours, clock=clock)
    if None in new.values() and any(stop.is_repeated or stop.bookings for stop in scenario.stops):
        raise InputError("some stops have appointments or repeated visits, which need a date")
    if any(new.values()):
        stops = [_for_this_period(_on_its_dates(stop, old, new), new) for stop in scenario.stops]
    else:
        stops = [_on_its_tours(stop, old) for stop in scenario.stops]
    shifts = {(now - then).days for id, now in new.items() if now and (then := old[id])}
    if len(shifts) > 1:  # otherwise the patterns move with the whole trip
        days = {then: now for id, now in new.items() if now and (then := old[id])}
        days |= {date: date for date in days if date in new.values()}
        stops = [_renumbered(stop, days, old, new) for stop in stops]
    return following_the_sun(scenario, scenario.with_tours(tours, stops=tuple(stops), clock=clock))


def freed_of_lost_days(scenario: Scenario, tours: Sequence[Tour]) -> list[Stop]:
    """The stops for when only these tours are left, without what they had on dates that then have none."""
    old, new = _dates(scenario.tours, scenario.clock), _dates(tours, scenario.clock)
    lost, days = set(old.values()) - {None, *new.values()}, {date: date for date in new.values() if date}
    if not lost:
        return list(scenario.stops)
    return [_renumbered(_without_dates(stop, lost), days, old, new) for stop in scenario.stops]


def _dates(tours: Sequence[Tour], clock: Clock | None) -> Dates:
    return {tour.id: tour.date or (clock.date if clock else None) for tour in tours}


def _without_dates(stop: Stop, lost: Collection[datetime.date | None]) -> Stop:
    if not (stop.slots or stop.bonuses or stop.bookings):
        return stop
    return replace(
        stop,
        slots=tuple(slot for slot in stop.slots or () if slot.date not in lost) or None,
        bonuses=tuple(bonus for bonus in stop.bonuses if bonus.date not in lost),
        bookings=tuple(booking for booking in stop.bookings if booking.date not in lost),
    )


def _on_its_dates(stop: Stop, old: Dates, new: Dates) -> Stop:
    """A slot that is tied to a day's tours gets that day's date, and is a booking if it is a must's only one."""
    slots = tuple(_dated(slot, old, new) for slot in stop.slots or ())
    if slots == (stop.slots or ()):
        return stop
    (slot, *others), is_single = slots, not (stop.is_repeated or stop.bookings)
    if stop.mandatory and is_single and not (others or slot.tours):
        if slot.date and slot.opens is not None and slot.last_start is not None:
            return replace(stop, slots=None, bookings=(Booking(slot.date, slot.opens, slot.last_start),))
    return replace(stop, slots=slots)


def _for_this_period(stop: Stop, new: Dates) -> Stop:
    if not (stop.is_repeated and stop.bookings):
        return stop
    return replace(stop, bookings=tuple(booking for booking in stop.bookings if booking.date in new.values()))


def _dated(slot: Slot, old: Dates, new: Dates) -> Slot:
    ids = slot.tours or ()
    dates = {old[id] for id in ids}
    if slot.date or len(dates) != 1 or None in dates or all(old[id] == new[id] for id in ids):
        return slot
    return replace(slot, tours=None, date=dates.pop())


def _on_its_tours(stop: Stop, old: Dates) -> Stop:
    """For a trip that loses its dates."""

    def tied(items: Sequence[When]) -> tuple[When, ...]:
        kept = []
        for item in items:
            ids = tuple(id for id in item.tours or old if old[id] == item.date)
            if item.date is None or ids:
                kept.append(replace(item, date=None, tours=ids) if item.date else item)
        return tuple(kept)

    if not (stop.slots or stop.bonuses):
        return stop
    return replace(stop, slots=tied(stop.slots or ()) or None, bonuses=tied(stop.bonuses))


def _renumbered(stop: Stop, days: dict[datetime.date, datetime.date], old: Dates, new: Dates) -> Stop:
    """Patterns count from the earliest date. `days` has the new date of each old one that is left."""
    if stop.patterns is None:
        return stop
    was_first, first = (min(filter(None, dates.values())) for dates in (old, new))
    numbers = {(then - was_first).days + 1: (now - first).days + 1 for then, now in days.items()}
    shift, used = (was_first - first).days, {(date - was_first).days + 1 for date in old.values() if date}
    numbers |= {day: day + shift for each in stop.patterns for day in each if day not in used and day + shift > 0}
    patterns = [tuple(numbers[day] for day in pattern if day in numbers) for pattern in stop.patterns]
    left = [pattern for pattern, was in zip(patterns, stop.patterns, strict=True) if pattern or not was]
    return replace(stop, patterns=tuple(dict.fromkeys(left or patterns)))
