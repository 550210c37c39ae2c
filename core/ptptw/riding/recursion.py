"""The best stays, pauses and rides for an order, by a dynamic programme backwards over the minutes.

A table has a row for each set of pauses that is taken and a column for each minute, and holds what the rest of the tour
is worth. It depends only on the rest of the order, so orders that end alike share their tables.
A pause is taken before a leg or after it, and never on board.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ptptw.riding.minutes import Call, Floats, Grid, Leg, up
from ptptw.rules.shifts import shift_of

IMPOSSIBLE = -math.inf
# Of what a minute of a stay may earn. They break ties: for less travel, for being home early, and for a pause that is
# shown though its time is over.
_FOR_LESS_TRAVEL, _FOR_EARLY, _FOR_A_PAUSE = 1e-5, 1e-7, 1e-3
_MOST_TABLES = 3000


class Prices(NamedTuple):
    """The duration is charged from the minute `anchor`, or at one `slope`. The last two keep a tour within its caps."""

    anchor: int | None = None
    slope: float = 0.0
    km: float = 0.0
    travel_minute: float = 0.0


class Step(NamedTuple):
    """A leg and what follows it, in minutes of the grid. Pauses are their numbers with their starts.

    `ride` is the row of the leg's rides, or None on foot. The last step has no visit.
    """

    before: list[tuple[int, int]]
    leaves: int
    ride: int | None
    after: list[tuple[int, int]]
    start: int = 0
    stay: float = 0.0
    serves: int = -1


class _Tables(NamedTuple):
    """For one leg: when free at its origin, when setting off, when ready at its target, and when the visit starts."""

    free: Floats
    setting_off: Floats
    ready: Floats
    starting: Floats


class Recursion:
    def __init__(self, grid: Grid, prices: Prices, is_empty: bool = False):
        self.grid, self.prices, self._is_empty = grid, prices, is_empty
        self._pauses = () if is_empty else grid.pauses
        self._sets, self._minutes = np.arange(1 << len(self._pauses)), np.arange(grid.size)
        self._known: dict[tuple[int, tuple[str, ...]], _Tables] = {}
        self._starting: dict[tuple[str, ...], tuple[Floats, Floats]] = {}
        curves = [stop.curve(grid.scenario.stay_step) for stop in grid.scenario.stops[:50]]
        self._unit = max((abs(curve.profits[-1]) / max(curve.stays[-1], 1) for curve in curves), default=1) or 1
        self._a_minute = grid.travel.cost_per_time + prices.travel_minute + _FOR_LESS_TRAVEL * self._unit
        self._a_km = grid.travel.cost_per_distance + prices.km

    def value(self, order: Sequence[str]) -> float:
        """With the prices, and without a fixed cost."""
        return float(self._at_home(self._tables(self.grid.tour.start, tuple(order)))[0, 0])

    def steps(self, order: Sequence[str]) -> list[Step] | None:
        """None if the order cannot be made. Pauses before the first leg and after the last are at home."""
        order, row = tuple(order), self.grid.tour.start
        if self.value(order) == IMPOSSIBLE:
            return None
        steps, taken, minute = [], 0, 0
        for k in range(len(order) + 1):
            tables, call = self._tables(row, order[k:]), self.grid.call(order[k]) if k < len(order) else None
            if k:
                before, taken, minute = self._rests(tables.free, tables.setting_off, taken, minute, may_wait=False)
            else:
                before, taken, minute = self._rests(self._at_home(tables), self._leaving(tables), taken, minute)
            leaves, leg = minute, self.grid.leg(row, call.row if call else self.grid.tour.end)
            ride, minute = self._way(leg, call, tables.ready[taken], minute)
            if call is None:
                after = self._rests(self._afterwards(), self._all_taken(), taken, minute)[0]
                steps.append(Step(before, leaves, ride, after))
                break
            after, taken, start = self._rests(tables.ready, tables.starting, taken, minute)
            extra, serves = self._stay(call, self._tables(call.row, order[k + 1 :]).free, taken, start)
            steps.append(Step(before, leaves, ride, after, start, float(call.stays[extra]), serves))
            row, minute, taken = call.row, start + call.shortest + extra, taken | (1 << serves if serves >= 0 else 0)
        return steps

    def _tables(self, row: int, rest: tuple[str, ...]) -> _Tables:
        if len(self._known) * len(self._sets) > _MOST_TABLES:
            self._known.clear()
            self._starting.clear()
        for k in reversed(range(len(rest) + 1)) if (row, rest) not in self._known else ():
            key = self.grid.call(rest[k - 1]).row if k else row, rest[k:]
            if key not in self._known:
                self._known[key] = self._before(*key)
        return self._known[row, rest]

    def _before(self, row: int, rest: tuple[str, ...]) -> _Tables:
        """The tables of what follows the first of the `rest` are known."""
        call = self.grid.call(rest[0]) if rest else None
        if rest not in self._starting:
            if call is None:
                self._starting[rest] = (self._homecoming(),) * 2
            else:
                starting = self._visiting(call, self._known[call.row, rest[1:]].free)
                self._starting[rest] = self._resting(starting), starting
        ready, starting = self._starting[rest]
        setting_off = self._travelling(self.grid.leg(row, call.row if call else self.grid.tour.end), call, ready)
        return _Tables(self._resting(setting_off, may_wait=False), setting_off, ready, starting)

    def _all_taken(self) -> Floats:
        is_whole = self._sets & self.grid.due == self.grid.due if self._pauses else np.ones(1, bool)
        return np.repeat(np.where(is_whole, 0.0, IMPOSSIBLE)[:, None], self.grid.size, axis=1)

    def _afterwards(self) -> Floats:
        return self._resting(self._all_taken())

    def _homecoming(self) -> Floats:
        anchor, table = self.prices.anchor, self._afterwards() - _FOR_EARLY * self._unit * self._minutes
        if anchor is None or self._is_empty:
            return table - self.prices.slope * self._minutes
        shift, lasting = shift_of(self.grid.tour), self._minutes - anchor
        costs = np.maximum(lasting[:, None] - shift.after, 0) @ shift.costs
        return table - np.where(lasting > shift.most, math.inf, costs)

    def _leaving(self, tables: _Tables) -> Floats:
        """From home. Of equally good departures it is the latest, and a ride is set off for when it is due."""
        table = tables.setting_off + (self.prices.slope + _FOR_EARLY * self._unit / 2) * self._minutes
        table[:, : self.prices.anchor or 0] = IMPOSSIBLE
        return table

    def _at_home(self, tables: _Tables) -> Floats:
        return self._resting(self._leaving(tables))

    def _resting(self, table: Floats, may_wait: bool = True) -> Floats:
        """With any pauses first. One may always wait for a pause."""
        table = _waiting(table) if may_wait else table.copy()
        for taken in self._sets[-2::-1]:
            for number, pause in enumerate(self._pauses):
                if not taken >> number & 1 and (starts := self.grid.pause_starts(pause)):
                    then = table[taken | 1 << number, starts.start + up(pause.stay) : starts.stop + up(pause.stay)]
                    best = _waiting(then) + self._reward(number)
                    own = table[taken, : starts.stop]
                    np.maximum(own, np.concatenate([np.full(starts.start, best[0]), best]), out=own)
        return table

    def _reward(self, pause: int) -> float:
        return 0.0 if self.grid.due >> pause & 1 else _FOR_A_PAUSE * self._unit

    def _rests(
        self, table: Floats, going_on: Floats, taken: int, minute: int, may_wait: bool = True
    ) -> tuple[list[tuple[int, int]], int, int]:
        """Retraces `_resting`, which made `table` of `going_on`: the pauses, the set then taken, and when to go on."""
        rests: list[tuple[int, int]] = []
        while True:
            go = minute + int(going_on[taken, minute:].argmax()) if may_wait else minute
            best = going_on[taken, go], -1, go
            for number, pause in enumerate(self._pauses):
                starts = self.grid.pause_starts(pause)
                if not taken >> number & 1 and (first := max(starts.start, minute)) < starts.stop:
                    then = table[taken | 1 << number, first + up(pause.stay) : starts.stop + up(pause.stay)]
                    if then.max() + self._reward(number) > best[0]:
                        best = then.max() + self._reward(number), number, first + int(then.argmax())
            if best[1] < 0:
                return rests, taken, go
            rests.append(best[1:])
            taken, minute = taken | 1 << best[1], best[2] + up(self._pauses[best[1]].stay)

    def _visiting(self, call: Call, free: Floats) -> Floats:
        table = np.full(free.shape, IMPOSSIBLE)
        for first, starts, closes, serves in call.chances:
            ends = np.full((len(free), len(starts) + len(call.stays) - 1), IMPOSSIBLE)
            inside = free[:, first + call.shortest : closes + 1][:, : ends.shape[1]]
            ends[:, : inside.shape[1]] = inside
            worths = (sliding_window_view(ends, len(call.stays), axis=1) + call.profits).max(axis=2) + starts
            if serves >= 0:
                worths = np.where((self._sets >> serves & 1)[:, None], IMPOSSIBLE, worths[self._sets | 1 << serves])
            own = table[:, first : first + len(starts)]
            np.maximum(own, worths, out=own)
        return table

    def _stay(self, call: Call, free: Floats, taken: int, start: int) -> tuple[int, int]:
        """The minutes beyond the shortest, and the pause that the visit serves."""
        choices = []
        for first, starts, closes, serves in call.chances:
            if first <= start < first + len(starts) and not (serves >= 0 and taken >> serves & 1):
                ends = free[taken | (1 << serves if serves >= 0 else 0), start + call.shortest : closes + 1]
                worths = ends[: len(call.stays)] + call.profits[: len(ends)] + starts[start - first]
                choices += [(worths.max(), int(worths.argmax()), serves)] if len(worths) else []
        return max(choices)[1:]

    def _travelling(self, leg: Leg, call: Call | None, ready: Floats) -> Floats:
        """The wait for a ride counts as travel."""
        arrivals = self._on_foot(leg, call)
        table = np.where(arrivals < self.grid.size, ready[:, np.minimum(arrivals, self.grid.size - 1)], IMPOSSIBLE)
        if math.isfinite(leg.minutes):
            table -= self._a_km * leg.km + self._a_minute * leg.minutes
        if len(leg.rides.leaves):
            riding = np.full(ready.shape, IMPOSSIBLE)
            riding[:, leg.rides.leaves] = ready[:, leg.rides.arrives] - self._fares(leg)
            np.maximum(table, _waiting(riding) + self._a_minute * self._minutes, out=table)
        return table

    def _on_foot(self, leg: Leg, call: Call | None) -> np.ndarray:
        """The minute of being ready, by that of setting off. A visit that is done was reached in time."""
        arrivals = self._minutes + up(min(leg.minutes, self.grid.size))
        if call and call.lock and call.lock.done and call.chances and math.isfinite(leg.minutes):
            start, locked = call.chances[0].first, self.grid.tour.locked
            earlier = locked[: locked.index(call.lock)]
            free = up(earlier[-1].start + earlier[-1].stay) - self.grid.origin if earlier else 0
            arrivals = np.where((arrivals > start) & (self._minutes == free), start, arrivals)
        return arrivals

    def _fares(self, leg: Leg) -> Floats:
        """As if the wait began at minute 0."""
        return self._a_km * leg.rides.walked + self._a_minute * (leg.rides.arrives + leg.reluctance)

    def _way(self, leg: Leg, call: Call | None, ready: Floats, minute: int) -> tuple[int | None, int]:
        arrival = int(self._on_foot(leg, call)[minute])
        walking = IMPOSSIBLE
        if arrival < self.grid.size:
            walking = ready[arrival] - self._a_km * leg.km - self._a_minute * leg.minutes
        riding = ready[leg.rides.arrives] - self._fares(leg) + self._a_minute * minute
        riding[leg.rides.leaves < minute] = IMPOSSIBLE
        if len(riding) and riding.max() > walking:
            return int(riding.argmax()), int(leg.rides.arrives[riding.argmax()])
        return None, arrival


def _waiting(table: Floats) -> Floats:
    """The best of each minute and all later ones."""
    return np.maximum.accumulate(table[..., ::-1], axis=-1)[..., ::-1]
