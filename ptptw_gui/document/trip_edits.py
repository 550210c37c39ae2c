"""Changes to a scenario's days, travellers, bases and pauses. Each raises InputError on a wrong value."""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ptptw import Base, Clock, InputError, Pause, Point, Scenario, Stop, Tour
from ptptw_gui.document.scenario_edits import free_ids, own_tours, with_tours

_GIVEN_NAME = re.compile(r"((.*, )?Day \d+)?")  # one that `_relabelled` or the option `days` gave


def days_of(scenario: Scenario) -> list[list[int]]:
    """The tours of each day, by number. Without dates, a traveller's tours are one day after another."""
    tours = scenario.tour_rules
    if all(tour.date for tour in tours):
        return sorted(_grouped(tour.date for tour in tours), key=lambda day: str(tours[day[0]].date))
    return _grouped(_ranks(tour.traveller for tour in tours))


def travellers_of(scenario: Scenario) -> list[list[int]]:
    """The tours of each traveller, day by day. Two tours on one day are two people's, whatever their names."""
    order = [(tour, day) for day, tours in enumerate(days_of(scenario)) for tour in tours]
    names = [scenario.tours[tour].traveller for tour, _ in order]
    ranks = _ranks((name, day) for name, (_, day) in zip(names, order, strict=True))
    return [[order[k][0] for k in group] for group in _grouped(zip(names, ranks, strict=True))]


def with_day_added(scenario: Scenario) -> Scenario:
    """Each traveller starts where they ended, with the hours that all their days share."""
    tours, added, ids = own_tours(scenario), {}, free_ids(tour.id for tour in scenario.tours)
    date = scenario.tour_rules[days_of(scenario)[-1][0]].date
    for own in travellers_of(scenario):
        rules = scenario.tour_rules[own[-1]]
        start = place_id(scenario, rules.end) if place_id(scenario, rules.end) not in ("end", "anywhere") else None
        keys = ("earliest_departure", "latest_return", "capacity", "pauses", "end")
        shared = {key: getattr(tours[own[0]], key) for key in keys if len({getattr(tours[k], key) for k in own}) == 1}
        if any(lock.done for lock in rules.locked):  # its hours and pauses tell how that day went
            shared = {key: shared[key] for key in shared.keys() & {"capacity", "end"}}
        new = Tour(next(ids), traveller=rules.traveller, date=date and _later(date, 1), **shared)
        added[new.id] = replace(new, start=start or tours[own[-1]].start), own
    return _with_added(scenario, tours, added)


def with_traveller_added(scenario: Scenario) -> Scenario:
    """They set out from the scenario's start, on each day, with the hours of that day's first tour."""
    tours, people = own_tours(scenario), travellers_of(scenario)
    names = (
        f"Traveller {number}" for number in range(1, 999) if f"Traveller {number}" not in {t.traveller for t in tours}
    )
    for own in (own for own in people if not tours[own[0]].traveller):
        name = next(names)
        for tour in own:
            tours[tour] = replace(tours[tour], traveller=name)
    name, ids, added = next(names), free_ids(tour.id for tour in tours), {}
    for day in days_of(scenario):
        like = replace(tours[day[0]], name="", start="start", end=None, locked=(), kept=False)
        new = replace(like, id=next(ids), traveller=name)
        added[new.id] = new, day
    return _with_added(scenario, tours, added)


def without_tours(scenario: Scenario, gone: Collection[int]) -> Scenario:
    """Stops that were pinned to these tours alone, or booked on them, are free again."""
    tours = [tour for number, tour in enumerate(own_tours(scenario)) if number not in gone]
    if not tours:
        raise InputError("the last tour cannot be removed")
    stops = tuple(kept_to(stop, {tour.id for tour in tours}) for stop in scenario.stops)
    if len(tours) == 1 and re.fullmatch(r"Traveller \d+", tours[0].traveller):
        tours = [replace(tours[0], traveller="")]
    return _relabelled(_pruned(with_tours(scenario, tours, stops=stops), scenario))


def kept_to(stop: Stop, tours: Collection[str]) -> Stop:
    """The stop without its pins and bookings for any other tours."""

    def left(ids: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return tuple(id for id in ids or () if id in tours) or None

    slots = tuple(
        replace(slot, tours=left(slot.tours)) for slot in stop.slots or () if not slot.tours or left(slot.tours)
    )
    return replace(stop, tours=left(stop.tours), slots=slots or None) if stop.tours or stop.slots else stop


def has_own_settings(scenario: Scenario) -> bool:
    """Whether the scenario's settings do not say it all."""
    return len(scenario.tours) > 1 or replace(scenario.tours[0], date=None) != Tour(scenario.tours[0].id)


def first_date(scenario: Scenario) -> datetime.date | None:
    return min((tour.date for tour in scenario.tour_rules if tour.date), default=None)


def with_first_date(scenario: Scenario, date: datetime.date | None) -> Scenario:
    """The whole trip moves. Days that had no dates follow one another."""
    first, tours = first_date(scenario), own_tours(scenario)
    if date is None and first and any(stop.hours for stop in scenario.stops):
        raise InputError("some stops have weekly hours, which need a date")
    days = {tour: day for day, own in enumerate(days_of(scenario)) for tour in own}
    for number, rules in enumerate(scenario.tour_rules):
        own = date and _later(date, (rules.date - first).days if rules.date and first else days[number])
        tours[number] = replace(tours[number], date=None if len(tours) == 1 else own)
    return _relabelled(with_tours(scenario, tours, clock=replace(scenario.clock or Clock(), date=date)))


def with_tour_changed(scenario: Scenario, number: int, **fields: Any) -> Scenario:
    """A pause that no longer fits the tour's hours is left out of it."""
    tours = own_tours(scenario)
    tour = replace(tours[number], **fields)
    tours[number] = _keeping(scenario, tour, scenario.pauses if tour.pauses is None else tour.pauses, scenario.pauses)
    return _relabelled(with_tours(scenario, tours))


def with_traveller_renamed(scenario: Scenario, number: int, name: str) -> Scenario:
    own = next(own for own in travellers_of(scenario) if number in own)
    tours = [replace(tour, traveller=name) if k in own else tour for k, tour in enumerate(own_tours(scenario))]
    return _relabelled(with_tours(scenario, tours))


def with_pause(scenario: Scenario, old: Pause | None, new: Pause | None, number: int | None = None) -> Scenario:
    """A pause added, changed or removed on one tour, or else on all that it fits."""

    def changed(pauses: tuple[Pause, ...]) -> tuple[Pause, ...]:
        if old is not None and old not in pauses:
            return pauses
        others = [pause for pause in pauses if pause != old]
        return tuple(sorted([*others, *filter(None, [new])], key=lambda pause: pause.opens))

    tours, shared = own_tours(scenario), changed(scenario.pauses) if number is None else scenario.pauses
    numbers = range(len(tours)) if number is None else [number]
    if new and not any(_fits(scenario, tours[k], new) for k in numbers):
        raise InputError("that does not fit between leaving and finishing")
    for k in numbers:
        tours[k] = _keeping(scenario, tours[k], changed(scenario.tour_rules[k].pauses), shared)
    return with_tours(scenario, tours, pauses=shared)


def free_pause_id(scenario: Scenario, name: str) -> str:
    taken = {
        pause.id for pauses in (scenario.pauses, *(tour.pauses for tour in scenario.tour_rules)) for pause in pauses
    }
    return _free(name.casefold().strip() or "pause", taken)


def place_id(scenario: Scenario, row: int | None) -> str:
    """What a tour's `start` or `end` calls this row of the places."""
    if row is None:
        return "anywhere"
    place = scenario.places[row]
    return place.id if isinstance(place, Base) else "end" if row else "start"


def with_new_base(scenario: Scenario, name: str, at: Point) -> Scenario:
    """It is the last of the bases."""
    name = _free(name, {place.name for place in scenario.bases})
    base = Base(_free(name.casefold(), {base.id for base in scenario.bases}), at.x, at.y, name=name)
    return scenario.with_places(scenario.stops, scenario.end, bases=(*scenario.bases, base))


def with_start(scenario: Scenario, numbers: Iterable[int], place: str) -> Scenario:
    tours = own_tours(scenario)
    for number in numbers:
        tours[number] = replace(tours[number], start=place)
    return _pruned(with_tours(scenario, tours), scenario)


def with_end(scenario: Scenario, numbers: Collection[int], place: str) -> Scenario:
    """Whoever sleeps at the end sets out from it, and stays there for as long as they had stayed at the old one."""
    tours, rules = own_tours(scenario), scenario.tour_rules
    for own in travellers_of(scenario):
        moved, old = False, None
        for number in own:
            follows = moved and rules[number].start == old and place not in ("end", "anywhere")
            moved, old = number in numbers or (follows and rules[number].end == rules[number].start), rules[number].end
            if follows:
                tours[number] = replace(tours[number], start=place, end=place_id(scenario, old))
            if moved:
                back = place == tours[number].start and scenario.end is None
                tours[number] = replace(tours[number], end=None if back else place)
    return _pruned(with_tours(scenario, tours), scenario)


def with_shared_place(scenario: Scenario, which: str) -> Scenario:
    """All tours take the scenario's "start", or its "end"."""
    tours = [replace(t, start="start") if which == "start" else replace(t, end=None) for t in own_tours(scenario)]
    return _pruned(with_tours(scenario, tours), scenario)


def with_place_named(scenario: Scenario, row: int, name: str) -> Scenario:
    place = scenario.places[row]
    if isinstance(place, Base):
        return replace(scenario, bases=tuple(replace(b, name=name) if b is place else b for b in scenario.bases))
    named = Point(place.x, place.y, name=name)
    return replace(scenario, end=named) if row else replace(scenario, start=named)


def _grouped(keys: Iterable[Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for number, key in enumerate(keys):
        groups.setdefault(key, []).append(number)
    return list(groups.values())


def _ranks(keys: Iterable[Hashable]) -> list[int]:
    """How often each key came before."""
    seen, ranks = Counter[Hashable](), []
    for key in keys:
        ranks.append(seen[key])
        seen[key] += 1
    return ranks


def _free(name: str, taken: Collection[str]) -> str:
    return next(free for k in range(1, len(taken) + 2) if (free := f"{name} {k}" if k > 1 else name) not in taken)


def _later(date: datetime.date, days: int) -> datetime.date:
    try:
        return date + datetime.timedelta(days=days)
    except OverflowError:
        raise InputError("a day would fall outside the calendar") from None


def _with_added(scenario: Scenario, tours: list[Tour], added: dict[str, tuple[Tour, list[int]]]) -> Scenario:
    """Each new tour comes with its group, a day's or a traveller's, and joins the stops pinned to all of that group."""

    def widened(ids: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if ids is None or len(added) == 1:  # with one group, a pin names tours and not the group
            return ids
        return (*ids, *(id for id, (_, group) in added.items() if {tours[k].id for k in group} <= set(ids)))

    stops = tuple(replace(stop, tours=widened(stop.tours)) if stop.tours else stop for stop in scenario.stops)
    longer = with_tours(scenario, [*tours, *(tour for tour, _ in added.values())], stops=stops)
    if all(day == list(range(day[0], day[0] + len(day))) for day in days_of(scenario)):
        tours = own_tours(longer)  # they ran day by day, and still shall
        longer = with_tours(longer, [tours[number] for day in days_of(longer) for number in day])
    return _relabelled(longer)


def _relabelled(scenario: Scenario) -> Scenario:
    """Days without dates are numbered, unless the user has named them."""
    days, tours = days_of(scenario), own_tours(scenario)
    for day, numbers in enumerate(days, 1):
        for number in (k for k in numbers if _GIVEN_NAME.fullmatch(tours[k].name)):
            numbered = len(days) > 1 and not scenario.tour_rules[number].date
            name = ", ".join(filter(None, [tours[number].traveller, f"Day {day}"]))
            wanted = numbered and (tours[number].traveller or (scenario.clock and tours[number].id.isdecimal()))
            tours[number] = replace(tours[number], name=name if wanted or (numbered and tours[number].name) else "")
    return with_tours(scenario, tours)


def _pruned(scenario: Scenario, before: Scenario) -> Scenario:
    """Without the bases that tours used before and none uses now."""

    def used(tours: Sequence[Tour]) -> set[str | None]:
        return {place for tour in tours for place in (tour.start, tour.end)}

    gone = used(before.tours) - used(scenario.tours)
    bases = [base for base in scenario.bases if base.id not in gone]
    return (
        scenario.with_places(scenario.stops, scenario.end, bases=bases)
        if len(bases) < len(scenario.bases)
        else scenario
    )


def _fits(scenario: Scenario, tour: Tour, pause: Pause) -> bool:
    leaves = scenario.earliest_departure if tour.earliest_departure is None else tour.earliest_departure
    ends = scenario.latest_return if tour.latest_return is None else tour.latest_return
    return max(pause.opens, leaves) <= min(pause.last_start, ends - pause.stay)


def _keeping(scenario: Scenario, tour: Tour, pauses: tuple[Pause, ...], shared: tuple[Pause, ...]) -> Tour:
    """The tour with those of the pauses that fit it; it has none of its own where they are the `shared` ones."""
    pauses = tuple(pause for pause in pauses if _fits(scenario, tour, pause))
    ids = {pause.id for pause in pauses}
    locked = tuple(lock if lock.pause in ids else replace(lock, pause=None) for lock in tour.locked)
    return replace(tour, pauses=None if pauses == shared else pauses, locked=locked)
