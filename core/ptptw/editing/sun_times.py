"""Sunrise and sunset as times to book or prefer. A scenario keeps them as a range of starts on each date."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, get_args

from ptptw.errors import InputError
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Bonus, Slot, Stop
from ptptw.model.sun import SunEvent, starts_to_see, sun_time

When = TypeVar("When", Slot, Bonus)
EVENTS: tuple[SunEvent, ...] = get_args(SunEvent)


def at_sun(scenario: Scenario, stop: Stop, event: SunEvent, like: When, dates: Iterable[datetime.date]) -> list[When]:
    """A slot or a bonus for each date."""
    dates = list(dates)
    if not (scenario.earth and scenario.clock and dates):
        raise InputError(f"the time of {event} needs a date, and places on the earth")
    moments = {date: sun_time(event, (stop.x, stop.y), date, scenario.clock) for date in dates}
    starts = {date: starts_to_see(moment, stop.min_stay) for date, moment in moments.items()}
    return [replace(like, opens=first, last_start=last, date=date) for date, (first, last) in starts.items()]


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
    """What held for each day's sunset still does once the dates, a stop's position or its stay have changed."""
    dates, old_dates = tour_dates(changed), tour_dates(before)
    if not (changed.earth and dates):
        return changed

    def followed(old: Stop, new: Stop, items: Sequence[When]) -> tuple[When, ...]:
        daily, others = daily_events(before, old, items)
        for event, like in daily:
            others += at_sun(changed, new, event, like, dates)
        return tuple(others)

    def updated(new: Stop) -> Stop:
        if not (new.slots or new.bonuses) or new.id not in before.place_numbers:
            return new
        old = before.stop(new.id)
        if (old_dates, old.x, old.y, old.min_stay) == (dates, new.x, new.y, new.min_stay):
            return new
        slots, bonuses = followed(old, new, new.slots or ()) or None, followed(old, new, new.bonuses)
        return replace(new, slots=slots, bonuses=bonuses)

    stops = tuple(map(updated, changed.stops))
    return changed if stops == changed.stops else replace(changed, stops=stops)


def tour_dates(scenario: Scenario) -> list[datetime.date]:
    return sorted({tour.date for tour in scenario.tour_rules if tour.date})
