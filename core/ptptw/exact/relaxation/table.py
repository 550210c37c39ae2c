"""The best walk over the whole grid, by a backward sweep that stores no arcs.

Values are 32-bit whole numbers, for speed. Weights are rounded up and values only ever raised to `BOTTOM`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ptptw.exact.relaxation.grid import Grid, Int32s
from ptptw.exact.relaxation.ng_routes import Memory, build_memory
from ptptw.jit import kernel
from ptptw.schedule.problem import Bools, Floats, Ints

# Values that matter lie within RANGE of zero. What begins at BOTTOM cannot climb into that range.
RANGE = 1 << 27
BOTTOM = -(1 << 29)
STEPS_A_CALL = 8_000_000


class Completions(NamedTuple):
    """The best ways to the end, from the start of a visit and from its end, at `origin + cell * width + state`."""

    origin: Ints
    starting: Int32s
    leaving: Int32s
    on_arrival: Int32s  # [cell, place]: with nothing remembered
    top: Int32s  # [cell]: the highest of those
    weight: Int32s  # [step]
    leg_weight: Int32s  # [leg]: the same, in the order in which legs are tried
    ceiling: Int32s  # [leg]: the highest weight among this and the place's longer legs


def table_cells(grid: Grid) -> Ints:
    """For how many cells each place has states."""
    return (grid.spans[:, 2] - grid.spans[:, 0] + 1).astype(np.int64)


class Table:
    def __init__(self, grid: Grid, neighbours: Bools, check: Callable[[], None]):
        self.grid, self.memory, self.check = grid, build_memory(grid, neighbours), check
        count, cells = grid.last_end.shape
        ends = np.cumsum(table_cells(grid) * self.memory.width)
        self.size, self.scale = int(ends[-1]), 1.0
        self.completions = Completions(
            ends - (grid.spans[:, 2] + 1) * self.memory.width,
            np.zeros(self.size, np.int32),
            np.zeros(self.size, np.int32),
            np.full((cells, count), BOTTOM, np.int32),
            np.zeros(cells, np.int32),
            np.empty(len(grid.worth), np.int32),
            np.empty(len(grid.leg_cells), np.int32),
            np.empty(len(grid.leg_cells), np.int32),
        )
        self.completions.on_arrival[:, -1] = 0
        self._stride = max(1, STEPS_A_CALL // (len(grid.worth) + 20 * int(self.memory.width.sum())))
        self._shortest = (
            grid.leg_cells.take(grid.first_leg[:-1], mode="clip") if len(grid.leg_cells) else np.ones(count)
        )

    def best_walk(self, weight: Floats, least: float) -> tuple[float, Ints]:
        """An upper limit on the weight of walks, and the steps of the best if it reaches `least`."""
        grid, completions, cells = self.grid, self.completions, len(self.completions.top)
        gains = np.maximum.reduceat(weight, grid.first_stay[:-1])
        most = (gains / self._shortest).max() * cells + gains.max()
        self.scale = 2.0 ** math.floor(math.log2(RANGE / 2 / max(most, abs(least), 1e-200)))
        _round_up(grid, weight, self.scale, completions)
        shortlist = np.empty(len(grid.spans), np.int64)
        for last in range(cells - 1, -1, -self._stride):
            self.check()
            _sweep(grid, self.memory, completions, shortlist, last, max(last - self._stride, -1))
        value = completions.leaving[0] / self.scale
        return value, self.good_walk(np.zeros(len(grid.spans))) if value >= least else np.empty(0, np.int64)

    def good_walk(self, dislike: Floats) -> Ints:
        """By the last sweep, if that found a walk: each step is the best, once each place is worth `dislike` less."""
        steps, dislike = np.empty(2 * len(self.completions.top) + 2, np.int64), np.minimum(dislike * self.scale, RANGE)
        return steps[: _trace(self.grid, self.memory, self.completions, dislike.astype(np.int64), steps)]


@kernel
def _round_up(grid: Grid, weight: Floats, scale: float, completions: Completions) -> None:
    count = len(grid.spans)
    for step in range(len(weight)):
        completions.weight[step] = math.ceil(max(weight[step] * scale, BOTTOM))
    for place in range(count):
        highest = BOTTOM
        for leg in range(grid.first_leg[place + 1] - 1, grid.first_leg[place] - 1, -1):
            completions.leg_weight[leg] = completions.weight[place * count + grid.leg_target[leg]]
            highest = max(highest, completions.leg_weight[leg])
            completions.ceiling[leg] = highest


@kernel
def _sweep(grid: Grid, memory: Memory, completions: Completions, shortlist: Ints, last: int, stop: int) -> None:
    """Remembering more never helps, so a choice matters only if, remembering nothing, it beats the fullest state."""
    origin, starting, leaving, on_arrival, top, weight, leg_weight, ceiling = completions
    first_leg, leg_target, leg_cells, first_stay, last_end, _, spans = grid[:7]
    widths, barred_by, first_state, states = memory
    count, cells = last_end.shape

    def row_after(leg: int, cell: int) -> int:
        target = leg_target[leg]
        return origin[target] + max(cell + leg_cells[leg], spans[target, 0]) * widths[target]

    def leave(place: int, cell: int, row: int, width: int) -> None:
        floor, listed = BOTTOM, 0
        # Unsigned indices spare the test for negative ones.
        for leg in range(np.uint32(first_leg[place]), np.uint32(first_leg[place + 1])):
            target, arrival = np.uint32(leg_target[leg]), np.uint32(cell + leg_cells[leg])
            if arrival >= cells or ceiling[leg] + top[arrival] <= floor:
                break
            gain = leg_weight[leg]
            if gain + on_arrival[arrival, target] > floor:
                if barred_by[leg] or first_state[leg]:
                    shortlist[listed], listed = leg, listed + 1
                    if not barred_by[leg]:
                        floor = max(floor, gain + starting[row_after(leg, cell) + states[first_state[leg] + width - 1]])
                else:
                    floor = gain + on_arrival[arrival, target]
        own = leaving[row : row + width]
        for state in range(len(own)):
            own[state] = floor
        for leg in shortlist[:listed]:
            gain = leg_weight[leg]
            after, following = starting[row_after(leg, cell) :], states[first_state[leg] :]
            if gain + after[following[0]] > floor:
                # Count through the states in which the target's bit is clear.
                high_bits = np.uint64(-barred_by[leg])
                for rank in range(np.uint64(width // 2 if barred_by[leg] else width)):
                    allowed = rank + (rank & high_bits)
                    own[allowed] = max(own[allowed], np.int32(gain + after[following[allowed]]))

    def start(place: int, cell: int, row: int, width: int) -> None:
        stay, own, waits = first_stay[place], starting[row : row + width], cell < spans[place, 1]
        stays = min(first_stay[place + 1] - stay, last_end[place, cell] - cell + 1)
        floor = starting[row + 2 * width - 1] if waits else BOTTOM
        for extra in range(stays):
            floor = max(floor, weight[stay + extra] + leaving[row + (extra + 1) * width - 1])
        for state in range(len(own)):
            own[state] = floor
        if waits and starting[row + width] > floor:
            _raise_to(own, starting[row + width :], np.int32(0))
        for extra in range(stays if width > 1 else 0):
            if weight[stay + extra] + leaving[row + extra * width] > floor:
                _raise_to(own, leaving[row + extra * width :], weight[stay + extra])

    for cell in range(last, stop, -1):
        top[cell] = 0
        for place in range(count - 1):
            row = origin[place] + cell * widths[place]
            if cell < spans[place, 0]:
                on_arrival[cell, place] = on_arrival[cell + 1, place]
            elif cell <= spans[place, 2]:
                leave(place, cell, row, widths[place])
                if place > 0 and cell <= spans[place, 1]:
                    start(place, cell, row, widths[place])
                    on_arrival[cell, place] = starting[row]
            top[cell] = max(top[cell], on_arrival[cell, place])


@kernel
def _raise_to(values: Int32s, others: Int32s, gain: np.int32) -> None:
    for state in range(len(values)):
        values[state] = max(values[state], np.int32(others[state] + gain))


@kernel
def _trace(grid: Grid, memory: Memory, completions: Completions, dislike: Ints, steps: Ints) -> int:
    count, (origin, starting, leaving, _, _, weight, _, _) = len(grid.spans), completions
    place = cell = state = length = 0
    while True:
        best, chosen = BOTTOM, -1
        for leg in range(grid.first_leg[place], grid.first_leg[place + 1]):
            target = grid.leg_target[leg]
            start = max(cell + grid.leg_cells[leg], grid.spans[target, 0])
            if start <= grid.spans[target, 1] and not state & memory.barred_by[leg]:
                row = origin[target] + start * memory.width[target]
                value = weight[place * count + target] + starting[row + memory.states[memory.first_state[leg] + state]]
                if value - dislike[target] > best:
                    best, chosen = value - dislike[target], leg
        steps[length] = place * count + grid.leg_target[chosen]
        place, state = grid.leg_target[chosen], memory.states[memory.first_state[chosen] + state]
        if place == count - 1:
            return length + 1
        best, start, stay = BOTTOM, cell + grid.leg_cells[chosen], grid.first_stay[place]
        while start >= 0:
            for extra in range(min(grid.first_stay[place + 1] - stay, grid.last_end[place, start] - start + 1)):
                value = weight[stay + extra] + leaving[origin[place] + (start + extra) * memory.width[place] + state]
                if value > best:
                    best, cell, steps[length + 1] = value, start + extra, stay + extra
            start = grid.next_opening[place, start]
        length += 2
