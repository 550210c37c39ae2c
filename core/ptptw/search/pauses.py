"""Pauses on the way, as the search holds them: each leg has a series of them, packed into one integer.

Five bits hold a pause, the lowest bits the first: its number plus one, and a flag. Under a shift, the flagged pauses
with which a tour begins or ends are taken at home. A series acts on a segment as `rules.pauses.Rest` does on a
profile, and what it overruns is time warp.
"""

import numpy as np

from ptptw.search.records import Lanes, Network, Segment, Tour
from ptptw.search.shifts import NOWHERE, extend_shift, stay_at_home
from ptptw.search.simd import WIDTH, greater, lesser, load, spread, store, total
from ptptw.system.jit import inline_kernel, kernel

BITS, AT_HOME = 5, 16


def numbers_in(series: int) -> list[int]:
    """The pauses in their order."""
    return [(series >> shift & 15) - 1 for shift in range(0, series.bit_length(), BITS)]


@inline_kernel
def count_of(series: int) -> int:
    count = 0
    while series:
        series, count = series >> BITS, count + 1
    return count


@inline_kernel
def chained(first: int, second: int) -> int:
    return first | second << BITS * count_of(first)


@inline_kernel
def split_at(series: int, count: int) -> tuple[int, int]:
    return series & (1 << BITS * count) - 1, series >> BITS * count


@inline_kernel
def index_in(series: int, number: int) -> int:
    """-1 if the pause is not in the series."""
    index = 0
    while series and series & 15 != number + 1:
        series, index = series >> BITS, index + 1
    return index if series else -1


@inline_kernel
def split_home(series: int, backward: bool) -> tuple[int, int]:
    """The flagged pauses at the series' beginning, or `backward` at its end, and the others."""
    count, flagged = count_of(series), 0
    while flagged < count and series >> BITS * (count - 1 - flagged if backward else flagged) & AT_HOME:
        flagged += 1
    first, second = split_at(series, count - flagged if backward else flagged)
    return (second, first) if backward else (first, second)


@inline_kernel
def rest_of(tour: Tour, series: int) -> tuple[float, float, float, float]:
    """The last leave, the finish and the length, and the warp that the order itself causes."""
    last_leave, finish, length, warp = np.inf, -np.inf, 0.0, 0.0
    while series:
        pause, series = tour.pauses[(series & 15) - 1], series >> BITS
        warp += greater(finish - pause.last_start, 0.0)
        last_leave = lesser(last_leave, pause.last_start - length)
        finish = greater(lesser(finish, pause.last_start), pause.opens) + pause.stay
        length += pause.stay
    return last_leave, finish, length, warp


@kernel
def take_pauses(
    net: Network, tour: Tour, lanes: Lanes, source: Segment, target: Segment, series: int, travel: float, backward: bool
) -> None:
    """Write to `target` the source and the pauses of the next leg, such that the leg's `travel` may simply follow."""
    if net.has_shifts and source.at_home:
        at_home, series = split_home(series, backward)
        _rest(tour, lanes, source, target, at_home, 0.0, backward, False)
        stay_at_home(lanes, source, target)
        source = target
    if series:
        _rest(tour, lanes, source, target, series, travel, backward, net.has_shifts > 0)


@inline_kernel
def _rest(
    tour: Tour, lanes: Lanes, source: Segment, target: Segment, series: int, travel: float, backward: bool, counts: bool
) -> None:
    last_leave, finish, length, warp = rest_of(tour, series)
    enter_by, leave_from = (-finish, -last_leave - travel) if backward else (last_leave, finish - travel)
    if counts:
        extend_shift(lanes, source, target, 0.0, (-np.inf, enter_by), NOWHERE, length, (leave_from, np.inf))
    loss = spread(0.0)
    for lane in range(0, lanes.count, WIDTH):
        times = load(source.lanes, lane)
        entries = lesser(times, spread(enter_by))
        loss = loss + load(lanes.weight, lane) * (times - entries)
        store(target.lanes, lane, greater(entries + spread(length), spread(leave_from)))
    entered = lesser(source.time, enter_by)
    target.warp = source.warp + warp + (source.time - entered)
    target.time = greater(entered + length, leave_from)
    target.worth, target.travel = source.worth - total(loss), source.travel
    target.capped[0], target.capped[1] = source.capped[0], source.capped[1]
