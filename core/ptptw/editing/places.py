"""Where stops lie, and where tours start and end."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from ptptw.editing.days import travellers_of
from ptptw.editing.names import free_name
from ptptw.editing.stops import with_replaced
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Base, Tour
from ptptw.model.travel import Point


class Terminal(Enum):
    """The scenario's own start and end."""

    START = "start"
    END = "end"


@dataclass(frozen=True)
class BasePlace:
    """Names a base, whose id a stop may have too."""

    id: str
    value = "place"


def with_moved(scenario: Scenario, positions: Mapping[Any, Point]) -> Scenario:
    stops = [replace(scenario.stop(id), x=to.x, y=to.y) for id, to in positions.items() if isinstance(id, str)]
    if stops:
        scenario = with_replaced(scenario, stops)
    if Terminal.START in positions:
        scenario = replace(scenario, start=replace(positions[Terminal.START], name=scenario.start.name))
    if Terminal.END in positions:
        end = replace(positions[Terminal.END], name=getattr(scenario.end, "name", ""))
        scenario = scenario.with_places(scenario.stops, end)
    if moved := {place.id: to for place, to in positions.items() if isinstance(place, BasePlace)}:
        bases = (replace(b, x=moved[b.id].x, y=moved[b.id].y) if b.id in moved else b for b in scenario.bases)
        scenario = replace(scenario, bases=tuple(bases))
    return scenario


def terminal_rows(scenario: Scenario) -> list[int]:
    """The rows at which tours may start or end."""
    return [0, *range(len(scenario.stops) + 1, len(scenario.places))]


def place_id(scenario: Scenario, row: int | None) -> str:
    """What a tour's `start` or `end` calls this row of the places."""
    if row is None:
        return "anywhere"
    place = scenario.places[row]
    return place.id if isinstance(place, Base) else "end" if row else "start"


def with_new_base(scenario: Scenario, name: str, at: Point | Base) -> Scenario:
    """It is the last of the bases."""
    name = free_name(name, {place.name for place in scenario.bases})
    base = Base(free_name(name.casefold(), {base.id for base in scenario.bases}), at.x, at.y, name=name)
    return scenario.with_places(scenario.stops, scenario.end, bases=(*scenario.bases, base))


def with_start(scenario: Scenario, numbers: Iterable[int], place: str) -> Scenario:
    tours = list(scenario.whole_tours)
    for number in numbers:
        tours[number] = replace(tours[number], start=place)
    return _with_starts(scenario, tours)


def with_end(scenario: Scenario, numbers: Collection[int], place: str) -> Scenario:
    """Whoever sleeps at the end sets out from it, and stays there for as long as they had stayed at the old one."""
    tours, rules = list(scenario.whole_tours), scenario.tour_rules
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
    return pruned(scenario.with_tours(tours), scenario)


def with_shared_place(scenario: Scenario, which: str) -> Scenario:
    """All tours take the scenario's "start", or its "end"."""
    tours = [replace(t, start="start") if which == "start" else replace(t, end=None) for t in scenario.whole_tours]
    return _with_starts(scenario, tours)


def _with_starts(scenario: Scenario, tours: Sequence[Tour]) -> Scenario:
    """Where all of a person's tours start is their home."""
    people = []
    for person in scenario.travellers:
        starts = {tour.start for tour in tours if tour.traveller == person.name}
        people.append(replace(person, home=starts.pop()) if len(starts) == 1 else person)
    return pruned(scenario.with_tours(tours, travellers=tuple(people)), scenario)


def with_place_named(scenario: Scenario, row: int, name: str) -> Scenario:
    place = scenario.places[row]
    if isinstance(place, Base):
        return replace(scenario, bases=tuple(replace(b, name=name) if b is place else b for b in scenario.bases))
    named = Point(place.x, place.y, name=name)
    return replace(scenario, end=named) if row else replace(scenario, start=named)


def with_departure(scenario: Scenario, row: int, departs: bool) -> Scenario:
    """Says whether a train or a flight leaves from the base in that row."""
    place = scenario.places[row]
    return replace(scenario, bases=tuple(replace(b, departure=departs) if b is place else b for b in scenario.bases))


def pruned(scenario: Scenario, before: Scenario) -> Scenario:
    """Without the bases that tours used before and none uses now."""

    def used(each: Scenario) -> set[str | None]:
        ends = {place for tour in each.tours for place in (tour.start, tour.end)}
        return ends | {person.home for person in each.travellers}

    gone = used(before) - used(scenario)
    bases = [base for base in scenario.bases if base.id not in gone]
    if len(bases) == len(scenario.bases):
        return scenario
    return scenario.with_places(scenario.stops, scenario.end, bases=bases)
