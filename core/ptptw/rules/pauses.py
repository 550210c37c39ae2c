"""Pauses on the way: what a series of them does to a leg, and in which orders a tour can take them.

A set of a tour's pauses is a bit mask of their numbers.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptptw.model.scenario import Scenario
from ptptw.model.tours import Pause
from ptptw.rules.windows import SLACK
from ptptw.text.sentences import either

# Up to six pauses can be taken in any order. More, in windows that all overlap, are held to an order in part.
MOST_SETS = 64

# Each pause as (opens, last start, stay, whether a meal may serve it).
PauseRules = tuple[tuple[float, float, float, bool], ...]


class Rest(NamedTuple):
    """A series of pauses on one leg. Leaving at t ≤ `last_leave`, one is ready at max(t + leg + `length`, `finish`)."""

    last_leave: float = math.inf
    finish: float = -math.inf
    length: float = 0.0

    def then(self, opens: float, last_start: float, stay: float) -> "Rest | None":
        """With one more pause at its end; None if that would start too late."""
        if self.finish > last_start + SLACK:
            return None
        return Rest(min(self.last_leave, last_start - self.length), max(self.finish, opens) + stay, self.length + stay)

    def ready(self, leave: float, travel: float = 0.0) -> float:
        """Infinite if one leaves too late for the pauses."""
        return max(leave + travel + self.length, self.finish) if leave <= self.last_leave + SLACK else math.inf


NO_REST = Rest()


class Series(NamedTuple):
    rest: Rest
    order: tuple[int, ...]


class Moves(NamedTuple):
    """The ways of pausing on one leg, for kernels. Those from `first[k]` to `first[k + 1]` lead to `sets[k]`.

    Each has the set that it starts from, and the row of its `Rest`. After a set's `last_chance`, one of the other
    pauses can no longer be taken.
    """

    sets: NDArray[np.int64]
    last_chance: NDArray[np.float64]
    first: NDArray[np.int64]
    source: NDArray[np.int64]
    rests: NDArray[np.float64]


class PauseOrders:
    """`sets` are the sets of pauses that may be over at some point of a tour, and `everything` is the last of them."""

    def __init__(self, pauses: PauseRules, order: tuple[int, ...] = (), most_sets: float = MOST_SETS):
        """With an `order` of all the pauses, no other is tried."""
        self._pauses, self._order, self.everything = pauses, order, (1 << len(pauses)) - 1
        self._series = {0: [Series(NO_REST, ())]}
        if order:
            self.sets = [sum(1 << number for number in order[:count]) for count in range(len(order) + 1)]
            self.is_complete = len(order) == 1
        else:
            self.sets, self.is_complete = self._sets_within(most_sets)
        self._known = frozenset(self.sets)
        self._legs: dict[tuple[int, bool], list[tuple[int, Series]]] = {}
        self._moves: dict[bool, Moves] = {}

    def _sets_within(self, most: float) -> tuple[list[int], bool]:
        """The sets, and whether they allow every order that could be best."""
        pauses, earlier = self._pauses, self._precedences()
        by_deadline = sorted(range(len(pauses)), key=lambda number: (pauses[number][1], pauses[number][0]))
        sets, apart = _closed_sets(earlier), len(pauses)
        while len(sets) > most:
            apart -= 1
            for first, second in zip(by_deadline, by_deadline[apart:], strict=False):
                earlier[second] |= 0 if earlier[first] >> second & 1 else 1 << first
            sets = _closed_sets(earlier)
        return sets, apart == len(pauses)

    def series(self, pauses: int) -> list[Series]:
        """The orders of taking this set on one leg that no other beats in both last leave and finish."""
        if pauses not in self._series:
            members = [number for number in self._order or range(len(self._pauses)) if pauses >> number & 1]
            options = [
                Series(rest, (*first.order, number))
                for number in (members[-1:] if self._order else members)
                for first in self.series(pauses ^ 1 << number)
                if (rest := first.rest.then(*self._pauses[number][:3]))
            ]
            kept: list[Series] = []
            for option in sorted(options, key=lambda each: (each.rest.finish, -each.rest.last_leave, each.order)):
                if not kept or option.rest.last_leave > kept[-1].rest.last_leave:
                    kept.append(option)
            self._series[pauses] = kept
        return self._series[pauses]

    def legs(self, done: int, backward: bool = False) -> list[tuple[int, Series]]:
        """Each way of pausing on the next leg, with the set that is then done, or backward still to come."""
        if (done, backward) not in self._legs:
            sets = [self.everything ^ each for each in reversed(self.sets)] if backward else self.sets
            larger = [more for more in sets if more & done == done]
            self._legs[done, backward] = [(more, series) for more in larger for series in self.series(more ^ done)]
        return self._legs[done, backward]

    def moves(self, backward: bool = False) -> Moves:
        if backward not in self._moves:
            sets = sorted(self.everything ^ each for each in self.sets) if backward else sorted(self.sets)
            rows = [(more, done, *series.rest) for done in sets for more, series in self.legs(done, backward)]
            table = np.array(sorted(rows, key=lambda row: row[0]))
            self._moves[backward] = Moves(
                sets=np.array(sets, dtype=np.int64),
                last_chance=np.array([self._last_chance(done, backward) for done in sets]),
                first=np.searchsorted(table[:, 0], [*sets, math.inf]),
                source=table[:, 1].astype(np.int64),
                rests=table[:, 2:].copy(),
            )
        return self._moves[backward]

    def _last_chance(self, done: int, backward: bool) -> float:
        """The time, mirrored if backward, after which one of the other pauses can no longer be taken."""
        others = (pause for number, pause in enumerate(self._pauses) if not done >> number & 1)
        return min((-opens if backward else last_start for opens, last_start, *_ in others), default=math.inf) + SLACK

    def after_visit(self, done: int, serves: int, backward: bool = False) -> int | None:
        """The set that is done after a visit in a window that `serves` this pause or none; None if it cannot be."""
        if serves < 0:
            return done
        more = done | 1 << serves
        return more if more != done and (self.everything ^ more if backward else more) in self._known else None

    def _precedences(self) -> list[int]:
        """For each pause, those that must come first, or may as well."""
        earlier = [0] * len(self._pauses)
        for (i, first), (j, second) in permutations(enumerate(self._pauses), 2):
            opens, last_start, stay, meal = second
            forced = opens + (0 if meal else stay) > first[1] + SLACK
            alike = first[2:] == (stay, False) == second[2:] and first[0] <= opens and first[1] <= last_start
            if forced or (alike and (first, i) < (second, j)):
                earlier[j] |= 1 << i
        return earlier


def _closed_sets(earlier: list[int]) -> list[int]:
    return [
        pauses
        for pauses in range(1 << len(earlier))
        if all(needed & pauses == needed for number, needed in enumerate(earlier) if pauses >> number & 1)
    ]


@lru_cache(maxsize=512)
def pause_orders(pauses: PauseRules, order: tuple[int, ...] = ()) -> PauseOrders:
    return PauseOrders(pauses, order)


def rest_of(pauses: Sequence[Pause]) -> Rest | None:
    """These pauses in this order, if they can be taken so."""
    rest: Rest | None = NO_REST
    for pause in pauses:
        rest = rest and rest.then(pause.opens, pause.last_start, pause.stay)
    return rest


def place_on_leg(pauses: Sequence[Pause], leave: float, travel: float, setup: float) -> tuple[list[float], float]:
    """When each pause starts, and when the leg's end is reached. The `setup` that follows is part of the `travel`.

    A pause is taken before setting out if it is open, else on arriving, and in mid-leg only if that is too late.
    """
    starts, now, left = [], leave, travel
    arrival = leave + travel - setup
    for index, pause in enumerate(pauses):
        if pause.opens > now + SLACK and left:
            remaining = rest_of(pauses[index:])
            can_wait = remaining is not None and now + left <= remaining.last_leave
            driven = left if can_wait else min(left, pause.opens - now)
            now, left = now + driven, left - driven
        starts.append(max(now, pause.opens))
        now = starts[-1] + pause.stay
        arrival = now + left - setup if left > setup else arrival
    return starts, arrival


def no_time_beside(named: str, pauses: Sequence[Pause], meals: Sequence[int]) -> str:
    """`meals` numbers the pauses for which alone the stop is visited, if it can be none of them."""
    if meals:
        return f"{named} is visited only for {either([pauses[k] for k in meals])}, which it cannot be in this order"
    return f"With {named} in this place, there is no time for {either(pauses)}"


def no_time_at_all(scenario: Scenario, pauses: Sequence[Pause], delay: float | None) -> str:
    words = f"There is no time for {either(pauses)}, even with the shortest stays"
    return words if delay is None else f"{words}: the tour would end {scenario.format_duration(delay)} too late"
