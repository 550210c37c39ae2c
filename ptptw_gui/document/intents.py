"""The open document. Views draw it and call its intents; they own no data.

An intent makes one undo step, or is part of the open gesture. On a wrong value it raises InputError
and changes nothing; `with document.reporting():` shows that in the status bar instead.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ptptw import InputError, LockedVisit, Point, Scenario, Stop
from ptptw.editing.bookings import stranded_by
from ptptw.editing.places import BasePlace, Terminal, with_moved
from ptptw.editing.stops import stop_like, with_added, with_renamed, with_replaced
from ptptw.editing.tours import with_tour
from ptptw.replanning.routes import Orders, Routes, for_each_tour
from ptptw_gui.document.session import Session
from ptptw_gui.document.snapshot import Snapshot


class Document(Session):
    def _reset(self, snapshot: Snapshot) -> None:
        super()._reset(snapshot)
        self._last_edited: Stop | None = None

    @property
    def selected_stops(self) -> list[Stop]:
        return [self.scenario.stop(id) for id in self.selection]

    def apply(self, scenario: Scenario, text: str, *, merge: object = None, is_typed: bool = True) -> None:
        """Replace the scenario; `text` names the step, as in "Undo Move stop"."""

        def make(answered: Scenario) -> None:
            self.commit(self.carried_to(answered), text, merge=merge, is_typed=is_typed)

        if scenario != self.scenario or _end_names(scenario) != _end_names(self.scenario):
            self._unless_bookings_suffer(scenario, make)

    def take_update(self, scenario: Scenario, renamed: Mapping[str, str]) -> None:
        """From a newer file, for whose sake some stops have other ids."""

        def make(answered: Scenario) -> None:
            now = self.snapshot.with_stops_renamed(self.scenario, renamed)
            self.commit(replace(now.carried_to(answered), standing=now.standing), "Update from a file", is_typed=False)

        if scenario != self.scenario:
            self._unless_bookings_suffer(scenario, make)

    def _unless_bookings_suffer(self, scenario: Scenario, make: Callable[[Scenario], None]) -> None:
        """Otherwise the edit waits for the user's answer."""
        if stranded_by(self.scenario, scenario):
            self.bookings_in_question.emit(scenario, make)
        else:
            make(scenario)

    def add_stop(self, x: float, y: float) -> str:
        """Add and select a stop that is like the last one edited."""
        return self.add_stops([stop_like(self.scenario, self._last_edited, x, y)])[0]

    def add_stops(self, stops: Iterable[Stop], text: str = "") -> tuple[str, ...]:
        """Add and select stops. Ids that are taken are replaced; the ids used are returned."""
        scenario = with_added(self.scenario, stops)
        ids = tuple(stop.id for stop in scenario.stops[len(self.scenario.stops) :])
        self.apply(scenario, text or _named("Add", len(ids)))
        self.select(ids)
        return ids

    def delete_stops(self, ids: Iterable[str]) -> None:
        gone = set(ids)
        kept = [stop for stop in self.scenario.stops if stop.id not in gone]
        self.apply(self.scenario.with_places(kept, self.scenario.end), _named("Delete", len(gone)))

    def move_places(self, positions: Mapping[Any, Point], *, merge: bool = False) -> None:
        """Move stops (by id) and Terminals. With `merge`, repeated moves of the same places make one step."""
        first = next(iter(positions), None)
        alone = len(positions) == 1 and isinstance(first, Terminal | BasePlace)
        text = f"Move {first.value}" if alone and first else _named("Move", len(positions))
        self.apply(with_moved(self.scenario, positions), text, merge=set(positions) if merge else None)

    def replace_stops(self, stops: list[Stop], text: str = "") -> None:
        """Put each stop in the place of the one with its id."""
        changed = {stop.id: stop for stop in stops}
        for lock in (lock for tour in self.scenario.tour_rules for lock in tour.locked if lock.id in changed):
            stop, usual = changed[lock.id], (None, lock.stay, self.scenario.stop(lock.id).fixed_stay)
            if stop.fixed_stay not in usual and not (lock.done and stop.is_repeated):
                raise InputError("this visit is locked with its stay; unlock it first", field="fixed_stay")
        self.apply(with_replaced(self.scenario, stops), text or _named("Change", len(stops)))
        self._last_edited = stops[-1] if stops else self._last_edited

    def rename_stop(self, old: str, new: str) -> None:
        if new == old:
            return
        snapshot = self.snapshot.with_stops_renamed(with_renamed(self.scenario, old, new), {old: new})
        selection = [new if id == old else id for id in self.selection]
        self.commit(snapshot, "Change id", is_typed=False)
        self.select(selection)

    def set_route(self, orders: Orders, text: str = "Change tour", *, whole: bool = False) -> None:
        """Make tours by hand: those that change, or the `whole` plan. The search then leaves their order alone."""
        routes = for_each_tour(self.scenario, orders)
        ids, known = [id for route in routes for id in route], self.scenario.place_numbers
        single = [id for id in ids if id in known and not self.scenario.stop(id).is_repeated]
        if len(set(single)) < len(single) or not all(id in known for id in ids):
            raise InputError("a tour can only hold stops of the scenario, each once")
        if routes != self.routes or self.snapshot.routes is None:
            before = self.gesture.before if self.gesture else self.snapshot
            tours = zip(self.scenario.tours, before.routes or ((),) * len(routes), routes, strict=True)
            changed = {tour.id for tour, old, new in tours if whole or old != new or len(routes) == 1}
            self.commit(Snapshot(self.scenario, routes, own_tours=before.own_tours | changed, settled=True), text)

    def lock_visits(self, count: int, tour: int = 0) -> None:
        """Settle a tour's first visits as they are now planned, and leave the rest to the search."""
        locks = tuple(self.locks_for(tour)[:count])
        scenario = with_tour(self.scenario, tour, locked=locks, kept=False)
        self.settle(scenario, "Lock visits" if locks else "Unlock visits", [tour])

    def locks_for(self, tour: int) -> list[LockedVisit]:
        """One for each of the tour's visits, as it is now planned."""
        known = {lock.id: lock for lock in self.scenario.tour_rules[tour].locked}
        visits = day.tour.visits if (day := self.itineraries[tour]) else ()
        return [known.get(v.id) or LockedVisit(v.id, v.start, v.stay, pause=v.pause) for v in visits]

    def settle(self, scenario: Scenario, text: str, freed: Iterable[int], routes: Routes | None = None) -> None:
        """Replace the scenario, and perhaps the orders. The rest of the `freed` tours is left to the search."""
        own_tours = self.snapshot.own_tours - {scenario.tours[number].id for number in freed}
        if scenario != self.scenario or own_tours != self.snapshot.own_tours:
            snapshot = self.carried_to(scenario) if routes is None else Snapshot(scenario, routes)
            self.commit(replace(snapshot, own_tours=own_tours, eased=self.snapshot.eased), text, is_typed=False)

    def carried_to(self, scenario: Scenario) -> Snapshot:
        shown = self.snapshot if self.scrubbed is None else replace(self.snapshot, routes=self.routes)
        return shown.carried_to(scenario)


def _named(verb: str, count: int) -> str:
    return f"{verb} stop" if count == 1 else f"{verb} {count:,} stops"


def _end_names(scenario: Scenario) -> tuple[str, str]:
    """Scenarios that differ only in these compare equal."""
    return scenario.start.name, getattr(scenario.end, "name", "")
