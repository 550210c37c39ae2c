"""Merges a newer list of the same stops into a scenario, and keeps what the user has set there."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ptptw.editing.aspects import ADDED, differs, with_aspects
from ptptw.editing.stops import is_rest, with_added, with_replaced
from ptptw.model.details import Details
from ptptw.model.scenario import Scenario
from ptptw.model.set_aside import SetAside
from ptptw.model.stop import SUGGESTED, Stop


class Newer(NamedTuple):
    """What a file or pasted rows say, with the ids of the scenario's own stops and tours.

    Only its `aspects` count for a stop that is known. If it `is_whole`, a stop that it lacks is gone.
    """

    stops: Sequence[Stop]
    aspects: Sequence[str]
    is_whole: bool = False
    set_aside: Sequence[SetAside] = ()


class Difference(NamedTuple):
    """One that is `kept` would undo the user's own work, and is taken only if they say so."""

    kind: Literal["new", "changed", "gone", "kept"]
    old: Stop | None
    new: Stop | None
    aspect: str = ""

    @property
    def stop(self) -> Stop:
        stop = self.old or self.new
        assert stop is not None
        return stop


def differences(scenario: Scenario, newer: Newer) -> list[Difference]:
    found, aside = [], {item.id for item in newer.set_aside}
    columns = {key for stop in newer.stops for key in stop.details}
    for new in newer.stops:
        if new.id not in scenario.place_numbers:
            found.append(Difference("new", None, new))
            continue
        old = scenario.stop(new.id)
        # A row with trouble says only that. One that is mended lets its stop in.
        aspects = ["visit"] if new.id in aside else newer.aspects
        aspects = list(dict.fromkeys([*aspects, "visit"] if new.id in scenario.set_aside_by_id else aspects))
        new = _beside(scenario, old, new, columns)
        for aspect in (aspect for aspect in aspects if differs(aspect, old, new)):
            found.append(Difference("kept" if _is_the_users(old, aspect) else "changed", old, new, aspect))
    listed = {stop.id for stop in newer.stops} | {item.stop.id for item in newer.set_aside if item.stop}
    for old in (stop for stop in scenario.stops if newer.is_whole and stop.id not in listed and _is_from_a_file(stop)):
        if not (scenario.visit_days.locked_on(old) and not old.is_repeated):
            found.append(Difference("kept" if "booking" in old.edited and old.is_must else "gone", old, None))
    return found


def merged(scenario: Scenario, newer: Newer, taken: Collection[Difference]) -> Scenario:
    """A stop that is gone but has a locked visit stays for that visit alone."""
    changes: dict[str, list[Difference]] = {}
    for each in (each for each in taken if each.aspect):
        changes.setdefault(each.stop.id, []).append(each)
    added = [replace(each.new, after=None) for each in taken if each.old is None and each.new]
    gone = {each.stop.id for each in taken if each.new is None}
    locked = {id for id in gone if scenario.visit_days.locked_on(scenario.stop(id))}
    scenario = with_added(scenario, added)
    stops = [each.new for each in taken if each.old is None and each.new]
    for id, own in changes.items():
        new = next(each.new for each in own if each.new)
        stops.append(with_aspects(scenario.stop(id), new, [each.aspect for each in own], rated=scenario.rated))
    stops += [_for_its_locks(scenario, scenario.stop(id)) for id in locked]
    known = scenario.place_numbers
    scenario = with_replaced(scenario, [s if s.after in (None, *known) else replace(s, after=None) for s in stops])
    scenario = scenario.with_places([stop for stop in scenario.stops if stop.id not in gone - locked], scenario.end)
    return replace(scenario, set_aside=_set_aside(scenario, newer)) if newer.is_whole else scenario


def _beside(scenario: Scenario, old: Stop, new: Stop, columns: Collection[str]) -> Stop:
    """The new row, but for what the scenario knows better."""
    details = Details({key: text for key, text in old.details.items() if key not in columns} | dict(new.details))
    new = replace(new, details=details, last_visit=max(filter(None, [old.last_visit, new.last_visit]), default=None))
    if new.details.get("address") and new.details.get("address") == old.details.get("address"):
        if scenario.travel.area:  # the same address is the same place, whichever map has found it
            new = replace(new, x=old.x, y=old.y)
    if scenario.visit_days.locked_on(old) and (new.excluded or not old.is_repeated):
        new = replace(new, mandatory=old.mandatory, excluded=False, slots=old.slots, bookings=old.bookings)
    return new


def _is_the_users(stop: Stop, aspect: str) -> bool:
    """A booking makes a must, so the two go together."""
    if aspect == "booking" and stop.excluded and "visit" in stop.edited:
        return True
    return aspect in stop.edited or (aspect == "visit" and "booking" in stop.edited)


def _is_from_a_file(stop: Stop) -> bool:
    return not (ADDED in stop.edited or stop.here or is_rest(stop) or SUGGESTED in stop.tags)


def _for_its_locks(scenario: Scenario, stop: Stop) -> Stop:
    days = tuple(tour.day for tour in scenario.visit_days.locked_on(stop))
    return replace(stop, every=None, patterns=(days,), mandatory=False, bookings=())


def _set_aside(scenario: Scenario, newer: Newer) -> tuple[SetAside, ...]:
    """The file's own, and those stops that are still set aside by their roads."""
    known = scenario.place_numbers
    own = [item for item in newer.set_aside if not (item.stop and item.stop.id in known)]
    ids = {item.id for item in own}
    return (*own, *(item for item in scenario.set_aside if item.id and item.id not in ids))
