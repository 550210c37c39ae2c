"""Moves a whole plan to other dates. Bookings and days off keep theirs, and what was done lies behind."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from ptptw.editing.dated import with_dates_changed
from ptptw.editing.days import days_of, first_date, relabelled
from ptptw.editing.roster import as_usual, has_roster, planned_dates, rostered, with_day_off
from ptptw.editing.stops import with_replaced
from ptptw.errors import InputError
from ptptw.model.clock import Clock, days_later
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop


def with_first_date(scenario: Scenario, date: datetime.date | None) -> Scenario:
    """Days that had no dates follow one another. People with working hours get the tours that those give them."""
    first = first_date(scenario)
    if date is None and first and any(stop.hours for stop in scenario.stops):
        raise InputError("some stops have weekly hours, which need a date")
    if date and first and date > first:
        scenario = _with_the_past_behind(scenario, date)
        scenario = with_replaced(scenario, (_open_to_bookings(stop, date) for stop in scenario.stops if stop.edited))
    tours, days = list(scenario.whole_tours), {tour: day for day, own in enumerate(days_of(scenario)) for tour in own}
    for number, rules in enumerate(scenario.tour_rules):
        own = date and days_later(date, (rules.date - first).days if rules.date and first else days[number])
        tours[number] = replace(tours[number], date=None if len(tours) == 1 else own)
    moved = relabelled(with_dates_changed(scenario, tours, replace(scenario.clock or Clock(), date=date)))
    return _with_people_at_work(scenario, moved) if date and first and date != first and has_roster(moved) else moved


def with_last_visits(scenario: Scenario) -> Scenario:
    """The visits that are done become those of the stops that are visited repeatedly."""
    done = _done_on(scenario, datetime.date.max)
    return with_replaced(scenario, (_last_seen(s, done[s.id]) for s in scenario.stops if s.id in done and s.every))


def _done_on(scenario: Scenario, until: datetime.date) -> dict[str, list[datetime.date]]:
    dates: dict[str, list[datetime.date]] = {}
    for tour in scenario.tour_rules:
        for visit in tour.locked:
            if visit.done and tour.date and tour.date < until:
                dates.setdefault(visit.id, []).append(tour.date)
    return dates


def _last_seen(stop: Stop, dates: Sequence[datetime.date]) -> Stop:
    return replace(stop, last_visit=max([*dates, stop.last_visit or datetime.date.min]))


def _with_the_past_behind(scenario: Scenario, first: datetime.date) -> Scenario:
    """A stop whose single visit was made before that date is not planned again."""
    done = _done_on(scenario, first)
    if not done:
        return scenario
    stops = []
    for stop in (scenario.stop(id) for id in done):
        stop = _last_seen(stop, done[stop.id])
        if stop.is_repeated:
            stops.append(replace(stop, bookings=tuple(b for b in stop.bookings if b.date not in done[stop.id])))
        else:
            stops.append(replace(stop, mandatory=False, excluded=True, bookings=(), slots=None))
    tours = list(scenario.whole_tours)
    for number, tour in enumerate(scenario.tour_rules):
        if tour.date and tour.date < first and (tour.kept or any(visit.done for visit in tour.locked)):
            tours[number] = as_usual(scenario, number)
    scenario = with_replaced(scenario.with_tours(tours), stops)
    return scenario.with_places([stop for stop in scenario.stops if not (stop.here and stop.id in done)], scenario.end)


def _open_to_bookings(stop: Stop, first: datetime.date) -> Stop:
    """A booking that the user made or cancelled for earlier days says nothing against those that a file will bring."""
    if stop.slots or any(booking.date >= first for booking in stop.bookings):
        return stop
    return replace(stop, edited=tuple(aspect for aspect in stop.edited if aspect != "booking"))


def _with_people_at_work(before: Scenario, moved: Scenario) -> Scenario:
    dates, shift = planned_dates(moved), planned_dates(moved)[0] - planned_dates(before)[0]
    for person in (person for person in moved.travellers if person.hours is None):
        for date in (date + shift for date in person.days_off if date + shift in dates):
            moved = with_day_off(moved, person.name, date, date in person.days_off)
        for date in (date for date in person.days_off if date in dates):
            moved = with_day_off(moved, person.name, date)
    return rostered(moved, [person for person in moved.travellers if person.hours is not None], dates)
