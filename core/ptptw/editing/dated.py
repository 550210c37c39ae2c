"""Keeps the stops' bookings, slots, bonuses and patterns right when tours go or their dates change."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace

from ptptw.editing.bookings import dated_stops
from ptptw.editing.sun_times import When, following_the_sun
from ptptw.errors import InputError
from ptptw.model.clock import Clock
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Tour

Dates = dict[str, datetime.date | None]  # by the id of each tour


def with_dates_changed(scenario: Scenario, tours: Sequence[Tour], clock: Clock | None) -> Scenario:
    """The same tours on other dates. What was booked keeps its date, since nobody has told the other side."""
    old, new = _dates(scenario.tours, scenario.clock), _dates(tours, clock)
    if old == new:
        return scenario.with_tours(tours, clock=clock)
    if None in new.values() and any(stop.is_repeated or stop.bookings for stop in scenario.stops):
        raise InputError("some stops have appointments or repeated visits, which need a date")
    if any(new.values()):
        stops = dated_stops(scenario, {id for id in old if old[id] != new[id]})
    else:
        stops = [_on_its_tours(stop, old) for stop in scenario.stops]
    shifts = {(now - then).days for id, now in new.items() if now and (then := old[id])}
    if len(shifts) > 1:  # otherwise the patterns move with the whole trip
        days = {then: now for id, now in new.items() if now and (then := old[id])}
        days |= {date: date for date in days if date in new.values()}
        stops = [_renumbered(stop, days, old, new) for stop in stops]
    return following_the_sun(scenario, scenario.with_tours(tours, stops=tuple(stops), clock=clock))


def freed_of_lost_days(scenario: Scenario, tours: Sequence[Tour]) -> list[Stop]:
    """The stops for when only these tours are left. What is booked stays, and bonuses go with their dates."""
    old, new = _dates(scenario.tours, scenario.clock), _dates(tours, scenario.clock)
    lost, days = set(old.values()) - {None, *new.values()}, {date: date for date in new.values() if date}
    # Once a single date is left, a pin no longer tells that a slot is for that date.
    stops = dated_stops(scenario, old.keys() if lost and len(days) == 1 else old.keys() - new.keys())
    return [_renumbered(_without_dates(stop, lost), days, old, new) for stop in stops] if lost else stops


def _dates(tours: Sequence[Tour], clock: Clock | None) -> Dates:
    return {tour.id: tour.date or (clock.date if clock else None) for tour in tours}


def _without_dates(stop: Stop, lost: Collection[datetime.date | None]) -> Stop:
    if not stop.bonuses:
        return stop
    return replace(stop, bonuses=tuple(bonus for bonus in stop.bonuses if bonus.date not in lost))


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
