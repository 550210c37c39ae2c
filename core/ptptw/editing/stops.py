"""Adding, replacing and renaming a scenario's stops."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ptptw.editing.names import free_ids
from ptptw.model.hours import taken_on_trust, why_never_sure
from ptptw.model.scenario import Scenario
from ptptw.model.stop import ANY_TIME, Stop
from ptptw.model.tours import LockedVisit
from ptptw.model.travel import Travel

REST = "rest at the hotel"  # the tag of one


def real_stops(scenario: Scenario, ids: Iterable[str] | None = None) -> list[Stop]:
    """All stops, or those named, without the travellers' positions."""
    return [stop for stop in (scenario.stops if ids is None else map(scenario.stop, ids)) if not stop.here]


def is_rest(stop: Stop) -> bool:
    return REST in stop.tags and len(stop.tours or ()) == 1


def stop_like(scenario: Scenario, model: Stop | None, x: float, y: float) -> Stop:
    """A new stop with the hours, stays and worth of `model`, else of the last stop, else ones that suit the day."""
    id = next(free_ids(scenario.place_numbers))
    if model is None or model.here or is_rest(model):
        model = next((stop for stop in reversed(real_stops(scenario)) if not is_rest(stop)), None)
    if model:
        own: dict[str, Any] = dict.fromkeys(
            ("fixed_stay", "tours", "slots", "after", "patterns", "every", "last_visit")
        )
        own |= {"tags": (), "details": {}, "fee": 0, "fee_unknown": False, "bookings": (), "bonuses": (), "edited": ()}
        return replace(model, id=id, x=x, y=y, name="", note="", mandatory=False, excluded=False, **own)
    shortest, longest, rate = (20, 60, 2) if scenario.clock else (5, 15, 10)
    return Stop(id, x, y, min_stay=shortest, max_stay=longest, rate=rate)


def always_open_stop(scenario: Scenario, x: float, y: float) -> Stop:
    """Like the last stop, for a real place whose hours nobody has given."""
    return replace(stop_like(scenario, None, x, y), opens=None, closes=None, last_start=None, breaks=(), hours=None)


def with_added(scenario: Scenario, stops: Iterable[Stop]) -> Scenario:
    """The stops appended; one whose id is taken gets a new id."""
    stops = list(stops)
    taken = set(scenario.place_numbers)
    spare = free_ids(taken | {stop.id for stop in stops})
    renamed: dict[str | None, str] = {}
    for index, stop in enumerate(stops):
        if stop.id in taken:
            stops[index] = replace(stop, id=next(spare))
        renamed.setdefault(stop.id, stops[index].id)
        taken.add(stop.id)
    stops = [replace(stop, after=renamed[stop.after]) if stop.after in renamed else stop for stop in stops]
    return scenario.with_places([*scenario.stops, *stops], scenario.end)


def with_added_at(scenario: Scenario, stop: Stop, row: int) -> Scenario:
    """The stop appended, with the legs of the place in that row if travel comes from a table."""
    longer = with_added(scenario, [stop])
    new, rows = len(longer.stops), list(range(len(longer.places)))
    rows[new] = row + (row >= new)
    return replace(longer, **longer.changed_legs(lambda travel: travel.with_rows(rows)))


def with_replaced(scenario: Scenario, changed: Iterable[Stop]) -> Scenario:
    by_id = {stop.id: stop for stop in changed}
    return replace(scenario, stops=tuple(by_id.get(stop.id, stop) for stop in scenario.stops))


def without_musts(scenario: Scenario) -> Scenario:
    """For timing part of a plan, which would otherwise fail for lack of some other stop."""
    stops = (made_optional(scenario, vouched_for(stop)) if stop.is_must else stop for stop in scenario.stops)
    return replace(scenario, stops=tuple(stops))


def made_optional(scenario: Scenario, stop: Stop) -> Stop:
    """With the same days and times, but no visit that must be made."""
    stop = with_its_patterns(scenario, stop)
    if not stop.bookings:
        return replace(stop, mandatory=False)
    slots, dates = [booking.slot for booking in stop.bookings], {booking.date for booking in stop.bookings}
    for slot in stop.slots or ANY_TIME if stop.is_repeated else ():
        if others := tuple(tour.id for tour in scenario.tour_rules if tour.date not in dates and slot.holds_on(tour)):
            slots.append(replace(slot, tours=others))
    return replace(stop, mandatory=False, bookings=(), slots=tuple(slots))


def with_its_patterns(scenario: Scenario, stop: Stop) -> Stop:
    """So that they stay as they are when other things about it change."""
    if stop.every is None:
        return stop
    days = scenario.visit_days
    # A booking before the first day has no number in a pattern.
    patterns = tuple(tuple(day for day in pattern if day >= 1) for pattern in days.patterns(stop))
    return replace(stop, every=None, last_visit=None, patterns=patterns, bonuses=days.bonuses(stop))


def vouched_for(stop: Stop) -> Stop:
    """With hours that can be planned on, if they never said for sure that it is open."""
    return replace(stop, hours=taken_on_trust(stop.hours)) if stop.hours and why_never_sure(stop.hours) else stop


def with_renamed(scenario: Scenario, old: str, new: str) -> Scenario:
    stops = tuple(replace(stop, id=new) if stop.id == old else stop for stop in scenario.stops)
    stops = tuple(replace(stop, after=new) if stop.after == old else stop for stop in stops)

    def renamed(locks: tuple[LockedVisit, ...]) -> tuple[LockedVisit, ...]:
        return tuple(replace(visit, id=new) if visit.id == old else visit for visit in locks)

    tours = (replace(tour, locked=renamed(tour.locked)) for tour in scenario.whole_tours)
    set_aside = tuple(replace(item, id=new) if item.id == old else item for item in scenario.set_aside)

    def with_spans_renamed(travel: Travel) -> Travel:
        spans = tuple(replace(span, stop=new) if span.stop == old else span for span in travel.reachable)
        return replace(travel, reachable=spans) if spans else travel

    return scenario.with_tours(tours, stops=stops, set_aside=set_aside, **scenario.changed_legs(with_spans_renamed))
