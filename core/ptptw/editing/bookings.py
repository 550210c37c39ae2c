"""A booking has a date and a time, and only the user moves it. Where an edit leaves it without a tour, they choose."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ptptw.editing.stops import with_replaced
from ptptw.editing.sun_times import tour_dates
from ptptw.model.clock import day_name, days_later
from ptptw.model.legs import leg_time
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Booking, Slot, Stop
from ptptw.model.tours import TourRules
from ptptw.model.words import listing
from ptptw.text.sentences import name

MOST_TOLD = 6


class Stranded(NamedTuple):
    """A booking that no tour may keep. `others` are the tours on its date that could, if the user says so."""

    id: str
    slot: Slot
    others: tuple[TourRules, ...]


def dated_stops(scenario: Scenario, leaving: Collection[str]) -> list[Stop]:
    """Before these tours leave their dates: a slot that was tied to them gets its date, and stays with its people.

    It becomes a booking if it is a must's only one.
    """
    return [_on_its_dates(scenario, stop, leaving) if stop.slots else stop for stop in scenario.stops]


def on_the_only_date(scenario: Scenario, stop: Stop) -> Stop:
    """In a plan of one date, a visit that has just been booked for a moment is booked for that date."""
    dates, slots = tour_dates(scenario), stop.slots or ()
    if len(dates) != 1 or len(slots) != 1 or stop.is_repeated or slots[0].starts[0] != slots[0].starts[1]:
        return stop
    return replace(stop, slots=(replace(slots[0], date=slots[0].date or dates[0]),))


def booked_outside(scenario: Scenario) -> list[str]:
    """The stops with a booking, or with all their slots, on dates that have no tour."""
    dates = {None, *tour_dates(scenario)}

    def is_outside(stop: Stop) -> bool:
        if stop.slots and not any(slot.date in dates for slot in stop.slots):
            return True
        return any(booking.date not in dates for booking in stop.bookings)

    return [stop.id for stop in scenario.stops if is_outside(stop)]


def stranded_by(before: Scenario, after: Scenario) -> list[Stranded]:
    """What a change leaves without a tour, or hands to someone whom it was not for."""
    known = {(each.id, each.slot.date) for each in _stranded(before, before)}
    return [each for each in _stranded(before, after) if (each.id, each.slot.date) not in known]


def stranded_sentences(before: Scenario, scenario: Scenario, stranded: Sequence[Stranded]) -> list[str]:
    sentences = []
    for id, slot, _ in stranded[:MOST_TOLD]:
        assert slot.date is not None
        time = "" if slot.opens is None else f" at {scenario.format_time(slot.opens)}"
        people = _people(scenario, scenario.stop(id)) or _people(before, before.stop(id))
        if slot.date not in tour_dates(scenario):
            trouble = ", when there is no tour"
        elif any(people) and not any(t.traveller in people and t.date == slot.date for t in scenario.tour_rules):
            trouble = f" with {listing(people, 'or', most=3)}, who has no tour then"
        else:
            trouble = ", when nobody is free"
        sentences.append(f"{name(scenario, id)} is booked for {day_name(slot.date)}{time}{trouble}.")
    if len(stranded) > MOST_TOLD:
        sentences.append(f"So it is with {len(stranded) - MOST_TOLD:,} more.")
    return [sentence[0].upper() + sentence[1:] for sentence in sentences]


def stand_ins(stranded: Sequence[Stranded]) -> list[str]:
    """The people who could each keep them all. If nobody could, but several together, one empty name."""
    if not all(each.others for each in stranded):
        return []
    names = dict.fromkeys(tour.traveller for tour in stranded[0].others if tour.traveller)
    able = [who for who in names if all(any(tour.traveller == who for tour in each.others) for each in stranded)]
    return able or [""]


def with_stand_in(scenario: Scenario, stranded: Sequence[Stranded], who: str) -> Scenario:
    """That person goes, or with no name anyone who can. A repeated stop's other visits stay with their people."""
    for id, slot, others in stranded:
        stop, sent = scenario.stop(id), [tour.id for tour in others if who in ("", tour.traveller)]
        rest = (t.id for t in scenario.tour_rules if t.date != slot.date and t.id in (stop.tours or [t.id]))
        slots = stop.slots and tuple(replace(each, tours=None) if each.date else each for each in stop.slots)
        scenario = with_replaced(scenario, [replace(stop, tours=(*rest, *sent), slots=slots, one_traveller=False)])
    return scenario


def is_taken(scenario: Scenario, tour: TourRules, stop: Stop, slot: Slot) -> bool:
    """Whether the tour has to keep another booking, which leaves it no time for this one."""

    def can_precede(first: Stop, opens: float, second: Stop, last_start: float) -> bool:
        rows = scenario.place_numbers[first.id], scenario.place_numbers[second.id]
        travel = max(leg_time(scenario, tour, *rows) - second.setup, 0)
        return opens + first.shortest_stay + travel <= last_start + second.tolerance.most

    for other in (other for other in scenario.stops if other.bookings and other.tours and tour.id in other.tours):
        for booking in (each for each in other.bookings if each.date == tour.date and other.id != stop.id):
            fits = can_precede(other, booking.opens, stop, slot.starts[1])
            if not (fits or can_precede(stop, slot.starts[0], other, booking.last_start)):
                if _able(scenario, other, booking.slot) == [tour]:
                    return True
    return False


def with_cancelled(scenario: Scenario, stranded: Sequence[Stranded]) -> Scenario:
    """A stop with a single visit is then one like any other."""
    changed: dict[str, Stop] = {}
    for id, slot, _ in stranded:
        stop = changed.get(id) or scenario.stop(id)
        if stop.is_repeated:
            changed[id] = replace(stop, bookings=tuple(each for each in stop.bookings if each.date != slot.date))
        else:
            changed[id] = replace(stop, bookings=(), slots=None, mandatory=False)
    return with_replaced(scenario, changed.values())


def days_moved(before: Scenario, after: Scenario) -> int:
    """By how many all tours have moved, or 0 unless they have moved alike."""
    old = {tour.id: tour.date for tour in before.tour_rules}
    shifts = {(tour.date - then).days for tour in after.tour_rules if tour.date and (then := old.get(tour.id))}
    return shifts.pop() if len(shifts) == 1 else 0


def with_bookings_moved(before: Scenario, after: Scenario) -> Scenario:
    """By as many days as the tours. Slots for each day's sunset have followed them already."""
    days, moved = days_moved(before, after), []
    for old in dated_stops(before, [tour.id for tour in before.tours]):
        if (old.slots or old.bookings) and old.id in after.place_numbers:
            stop = after.stop(old.id)
            bookings = tuple(replace(each, date=days_later(each.date, days)) for each in stop.bookings)
            slots = stop.slots
            if slots and [slot.date for slot in slots] == [slot.date for slot in old.slots or ()]:
                slots = tuple(replace(slot, date=slot.date and days_later(slot.date, days)) for slot in slots)
            moved.append(replace(stop, bookings=bookings, slots=slots))
    return with_replaced(after, moved)


def _stranded(before: Scenario, scenario: Scenario) -> list[Stranded]:
    found = []
    for stop in scenario.stops:
        slots = [booking.slot for booking in stop.bookings] if scenario.visit_days.booked(stop) else []
        if stop.mandatory and stop.slots and not (stop.is_repeated or scenario.visit_days.locked_on(stop)):
            if all(slot.date and not _able(scenario, stop, slot) for slot in stop.slots):
                slots = slots or [stop.slots[0]]
        for slot in slots:
            able = _able(scenario, stop, slot)
            if not able or _has_changed_hands(before, stop, able) or _is_left_to_the_busy(before, scenario, stop, slot):
                then = (tour for tour in scenario.tour_rules if tour.date == slot.date and not tour.kept)
                found.append(Stranded(stop.id, slot, tuple(t for t in then if not is_taken(scenario, t, stop, slot))))
    return found


def _is_left_to_the_busy(before: Scenario, scenario: Scenario, stop: Stop, slot: Slot) -> bool:
    """Someone who could have gone is off, and the others are booked then, or not at work."""
    people = {tour.traveller for tour in scenario.tour_rules if tour.date == slot.date}
    if people >= {tour.traveller for tour in before.tour_rules if tour.date == slot.date}:
        return False
    opens, last_start = slot.starts
    able = _able(scenario, stop, slot)
    at_work = (t for t in able if t.earliest_departure <= last_start and opens + stop.shortest_stay <= t.deadline)
    return all(is_taken(scenario, tour, stop, slot) for tour in at_work)


def _able(scenario: Scenario, stop: Stop, slot: Slot) -> list[TourRules]:
    return [tour for tour in scenario.tour_rules if slot.holds_on(tour) and tour.id in (stop.tours or [tour.id])]


def _has_changed_hands(before: Scenario, stop: Stop, able: list[TourRules]) -> bool:
    """A stop is freed when the last of its tours is removed."""
    if stop.tours is not None or stop.id not in before.place_numbers:
        return False
    people = _people(before, before.stop(stop.id))
    return bool(people) and not any(tour.traveller in people for tour in able)


def _people(scenario: Scenario, stop: Stop) -> list[str]:
    """Those to whose tours it is kept, if it is."""
    tied = {*(stop.tours or ()), *(id for slot in stop.slots or () for id in slot.tours or ())}
    return list(dict.fromkeys(tour.traveller for tour in scenario.tours if tour.id in tied))


def _on_its_dates(scenario: Scenario, stop: Stop, leaving: Collection[str]) -> Stop:
    assert stop.slots is not None
    is_pinned = stop.tours is not None and len(tour_dates(scenario)) > 1
    slots = tuple(_dated(scenario, stop, slot, leaving) if slot.tours or is_pinned else slot for slot in stop.slots)
    if slots == stop.slots or not all(slot.date for slot in slots) or stop.is_repeated or stop.bookings:
        return replace(stop, slots=slots)
    people = [tour for slot in stop.slots for tour in _able(scenario, stop, slot)]
    stop = replace(stop, slots=slots, tours=_all_tours_of(scenario, people))
    if len(slots) > 1:
        return stop
    (slot,) = slots
    if stop.mandatory and slot.date and slot.opens is not None and slot.last_start is not None:
        return replace(stop, slots=None, bookings=(Booking(slot.date, slot.opens, slot.last_start),))
    return replace(stop, slots=(replace(slot, tours=None),))


def _dated(scenario: Scenario, stop: Stop, slot: Slot, leaving: Collection[str]) -> Slot:
    able = _able(scenario, stop, slot)
    dates: set[datetime.date | None] = {tour.date for tour in able}
    if slot.date or len(dates) != 1 or None in dates or all(tour.id not in leaving for tour in able):
        return slot
    return replace(slot, date=dates.pop(), tours=_all_tours_of(scenario, able))


def _all_tours_of(scenario: Scenario, tours: Sequence[TourRules]) -> tuple[str, ...] | None:
    """Of the travellers of these. None stands for all tours."""
    people = {tour.traveller for tour in tours}
    ids = tuple(tour.id for tour in scenario.tours if tour.traveller in people)
    return ids if 0 < len(ids) < len(scenario.tours) else None
