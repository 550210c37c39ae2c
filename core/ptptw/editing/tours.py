"""Changing a tour, and adding and removing days and travellers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ptptw.editing.dated import freed_of_lost_days, with_dates_changed
from ptptw.editing.days import days_of, relabelled, travellers_of
from ptptw.editing.names import free_ids
from ptptw.editing.pauses import keeping
from ptptw.editing.places import pruned
from ptptw.editing.stops import is_rest
from ptptw.editing.sun_times import following_the_sun
from ptptw.errors import InputError
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Tour


def with_tour(scenario: Scenario, number: int, **fields: Any) -> Scenario:
    tours = list(scenario.whole_tours)
    tours[number] = replace(tours[number], **fields)
    return scenario.with_tours(tours)


def with_tour_changed(scenario: Scenario, number: int, **fields: Any) -> Scenario:
    """A pause that no longer fits the tour's hours is left out of it."""
    tours = list(scenario.whole_tours)
    tour = replace(tours[number], **fields)
    tours[number] = keeping(scenario, tour, scenario.pauses if tour.pauses is None else tour.pauses, scenario.pauses)
    return relabelled(with_dates_changed(scenario, tours, scenario.clock))


def with_traveller_renamed(scenario: Scenario, number: int, name: str) -> Scenario:
    own = next(own for own in travellers_of(scenario) if number in own)
    tours = [replace(tour, traveller=name) if k in own else tour for k, tour in enumerate(scenario.whole_tours)]
    old, taken = scenario.tours[number].traveller, {person.name for person in scenario.travellers}
    people = [person for person in scenario.travellers if person.name != old or name == old]
    if name and name not in taken:
        people += [replace(person, name=name) for person in scenario.travellers if person.name == old]
    return relabelled(scenario.with_tours(tours, travellers=tuple(people)))


def has_own_settings(scenario: Scenario) -> bool:
    """Whether the scenario's settings do not say it all."""
    return len(scenario.tours) > 1 or replace(scenario.tours[0], date=None, rain=()) != Tour(scenario.tours[0].id)


def with_traveller_added(scenario: Scenario) -> Scenario:
    """They set out from the scenario's start, on each day, with the hours of that day's first tour."""
    tours, people = list(scenario.whole_tours), travellers_of(scenario)
    names = (
        f"Traveller {number}" for number in range(1, 999) if f"Traveller {number}" not in {t.traveller for t in tours}
    )
    for own in (own for own in people if not tours[own[0]].traveller):
        name = next(names)
        for tour in own:
            tours[tour] = replace(tours[tour], traveller=name)
    name, ids, added = next(names), free_ids(tour.id for tour in tours), []
    for day in days_of(scenario):
        like = replace(tours[day[0]], name="", start="start", end=None, profile=None, locked=(), kept=False)
        new = replace(like, id=next(ids), traveller=name)
        added.append((new, day if len(days_of(scenario)) > 1 else []))
    return with_added_tours(scenario.with_tours(tours), added)


def without_traveller(scenario: Scenario, own: Collection[int]) -> Scenario:
    """The one whose tours these are."""
    names = {scenario.tours[number].traveller for number in own}
    people = tuple(person for person in scenario.travellers if person.name not in names)
    return without_tours(replace(scenario, travellers=people), own)


def without_tours(scenario: Scenario, gone: Collection[int]) -> Scenario:
    """Stops that were pinned to these tours alone are free again, and their rests go. A booking keeps its date."""
    tours = [tour for number, tour in enumerate(scenario.whole_tours) if number not in gone]
    if not tours:
        raise InputError("the last tour cannot be removed")
    ids = {tour.id for tour in tours}
    rests = {stop.id for stop in scenario.stops if is_rest(stop) and ids.isdisjoint(stop.tours or ())}
    stops = tuple(kept_to(stop, ids) for stop in freed_of_lost_days(scenario, tours))
    if len(tours) == 1 and re.fullmatch(r"Traveller \d+", tours[0].traveller):
        tours = [replace(tours[0], traveller="")]
    shorter = scenario.with_tours(tours, stops=stops)
    if rests:
        shorter = shorter.with_places([stop for stop in stops if stop.id not in rests], shorter.end)
    return relabelled(pruned(shorter, scenario))


def kept_to(stop: Stop, tours: Collection[str]) -> Stop:
    """The stop without its pins and bookings for any other tours."""

    def left(ids: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return tuple(id for id in ids or () if id in tours) or None

    slots = tuple(
        replace(slot, tours=left(slot.tours))
        for slot in stop.slots or ()
        if slot.date or not slot.tours or left(slot.tours)
    )
    bonuses = tuple(
        replace(each, tours=left(each.tours)) for each in stop.bonuses if not each.tours or left(each.tours)
    )
    if stop.tours or stop.slots or stop.bonuses:
        return replace(stop, tours=left(stop.tours), slots=slots or None, bonuses=bonuses)
    return stop


def with_added_tours(scenario: Scenario, added: Sequence[tuple[Tour, Collection[int]]]) -> Scenario:
    """Each new tour comes with its group, a day's or a traveller's, and joins the stops pinned to all of that group."""
    tours = scenario.whole_tours
    groups = {tour.id: {tours[number].id for number in group} for tour, group in added if group}

    def widened(ids: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return ids and (*ids, *(id for id, group in groups.items() if group <= set(ids)))

    def joined(stop: Stop) -> Stop:
        if is_rest(stop) or not (stop.tours or stop.bonuses):
            return stop
        bonuses = tuple(replace(bonus, tours=widened(bonus.tours)) for bonus in stop.bonuses)
        return replace(stop, tours=widened(stop.tours), bonuses=bonuses)

    stops = tuple(map(joined, scenario.stops))
    longer = scenario.with_tours([*tours, *(tour for tour, _ in added)], stops=stops)
    if all(day == list(range(day[0], day[0] + len(day))) for day in days_of(scenario)):
        # They ran day by day, and still shall.
        longer = longer.with_tours([longer.whole_tours[number] for day in days_of(longer) for number in day])
    return relabelled(following_the_sun(scenario, longer))
