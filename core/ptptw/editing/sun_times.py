"""Sunrise and sunset as times to book or prefer. A scenario keeps them as a range of starts on each date."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, get_args

from ptptw import InputError, Scenario, Slot, Stop
from ptptw.model.stop import Bonus
from ptptw.model.sun import SunEvent, sun_time

When = TypeVar("When", Slot, Bonus)
EVENTS: tuple[SunEvent, ...] = get_args(SunEvent)
EARLIEST, LATEST = 45, 15  # minutes before it


def at_sun(scenario: Scenario, stop: Stop, event: SunEvent, like: When, dates: Iterable[datetime.date]) -> list[When]:
    """A slot or a bonus for each date."""
    dates = list(dates)
    if not (scenario.earth and scenario.clock and dates):
        raise InputError(f"the time of {event} needs a date, and places on the earth")
    times = {date: round(sun_time(event, (stop.x, stop.y), date, scenario.clock)) for date in dates}
    return [replace(like, opens=time - EARLIEST, last_start=time - LATEST, date=date) for date, time in times.items()]


def event_of(scenario: Scenario, stop: Stop, when: When) -> SunEvent | None:
    """The event whose time this is, if any."""
    if not (scenario.earth and scenario.clock and when.date):
        return None
    return next((event for event in EVENTS if at_sun(scenario, stop, event, when, [when.date]) == [when]), None)


def daily_events(
    scenario: Scenario, stop: Stop, items: Sequence[When]
) -> tuple[list[tuple[SunEvent, When]], list[When]]:
    """The events that the items stand for on every date of the trip, each with its first item; and the other items."""
    dates, others = tour_dates(scenario), list(items)
    daily: list[tuple[SunEvent, When]] = []
    for item in items:
        if item in others and item.date in dates[:1] and (event := event_of(scenario, stop, item)):
            series = at_sun(scenario, stop, event, item, dates)
            if set(series) <= set(others):
                daily.append((event, item))
                others = [other for other in others if other not in series]
    return daily, others


def following_the_sun(before: Scenario, changed: Scenario) -> Scenario:
    """What held for each day's sunset holds for each day's once the dates have changed."""
    dates = tour_dates(changed)
    if not (changed.earth and dates) or dates == tour_dates(before):
        return changed

    def followed(stop: Stop, items: Sequence[When]) -> tuple[When, ...]:
        daily, others = daily_events(before, stop, items)
        for event, like in daily:
            others += at_sun(changed, stop, event, like, dates)
        return tuple(others)

    stops = (
        replace(stop, slots=followed(stop, stop.slots or ()) or None, bonuses=followed(stop, stop.bonuses))
        if stop.slots or stop.bonuses
        else stop
        for stop in changed.stops
    )
    return replace(changed, stops=tuple(stops))


def tour_dates(scenario: Scenario) -> list[datetime.date]:
    return sorted({tour.date for tour in scenario.tour_rules if tour.date})
