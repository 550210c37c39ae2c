"""Changes of order: 2-opt, or-opt and relocation, all as an exchange of two adjacent blocks."""

import numpy as np

from ptptw.jit import inline_kernel, kernel
from ptptw.search.layout import AFTER, SCRATCH, WARP, Network, Tour
from ptptw.search.rows import extend_row, join_rows, leg_cost, leg_time, score
from ptptw.search.tour import (
    current_score,
    first_gap,
    last_gap,
    mark_changed,
    noise_floor,
    place_at,
    refresh,
    touch,
    window_at,
)

NEAR_VISITS = 3
# Two of 2-opt, and or-opt with blocks of one to three visits.
JOINING_MOVES = 12

# Positions first to split - 1 trade places with split to last; then whether each block is reversed.
Exchange = tuple[int, int, int, bool, bool]


@inline_kernel
def _source(move: Exchange, position: int) -> int:
    """The position whose visit the move brings to this one."""
    first, split, last, flip_first, flip_second = move
    offset = position - first
    if offset <= last - split:
        return last - offset if flip_second else split + offset
    offset -= last - split + 1
    return split - 1 - offset if flip_first else first + offset


@kernel
def exchange_gain(net: Network, tour: Tour, move: Exchange) -> float:
    """The gain in score by the DP; -inf as soon as the move is seen to add warp."""
    first, last = move[0], move[2]
    row = here = place_at(tour, first - 1)
    for position in range(first, last + 1):
        source = _source(move, position)
        there = place_at(tour, source)
        extend_row(net, tour, (row, SCRATCH), (here, there), window_at(tour, source), False)
        row, here = SCRATCH, there
        tour.work += 1
        if tour.rows[SCRATCH, WARP] > tour.warp + 1e-9:
            return -np.inf
    after = place_at(tour, last + 1)
    return score(tour, join_rows(net, tour, (SCRATCH, AFTER + after), (here, after))) - current_score(tour)


@kernel
def exchange(tour: Tour, move: Exchange) -> None:
    path, spare, (first, split, last, _, _) = tour.path, tour.spare, move
    for position in (first - 1, first, split - 1, split, last, last + 1):
        touch(tour, place_at(tour, position))
    for position in range(first, last + 1):
        source = _source(move, position)
        spare.place[position], spare.window[position] = path.place[source], path.window[source]
    for position in range(first, last + 1):
        path.place[position], path.window[position] = spare.place[position], spare.window[position]
        tour.position[path.place[position]] = position
    mark_changed(tour, first, path.size - last - 1)


@inline_kernel
def _length(net: Network, tour: Tour, origin: int, target: int) -> float:
    """Of the leg between two positions: its cost, and a little for its time, which stays can use."""
    leg = place_at(tour, origin), place_at(tour, target)
    return leg_cost(net, leg[0], leg[1]) + tour.run.time_price * leg_time(net, leg[0], leg[1])


@inline_kernel
def _shortens(net: Network, tour: Tour, move: Exchange) -> bool:
    """Whether the legs that the move adds are shorter than those that it removes."""
    first, split, last, _, _ = move
    if first <= first_gap(tour) or last > last_gap(tour) or first >= last or not first < split <= last + 1:
        return False
    saved = _length(net, tour, first - 1, first) + _length(net, tour, last, last + 1)
    saved -= _length(net, tour, first - 1, _source(move, first)) + _length(net, tour, _source(move, last), last + 1)
    if split <= last:
        seam = first + last - split
        saved += _length(net, tour, split - 1, split) - _length(net, tour, _source(move, seam), _source(move, seam + 1))
    return saved > 1e-12


@inline_kernel
def _joining_move(here: int, there: int, kind: int) -> Exchange:
    """One of the ways of making the visits at two positions adjacent."""
    if kind < 2:  # 2-opt
        low, high = min(here, there), max(here, there)
        return low + 1 - kind, high + 1 - kind, high - kind, True, False
    # Or-opt: a block with `here` at one end goes before or after `there`.
    goes_after, reach = kind & 1, (kind >> 2) * (1 if kind & 2 else -1)
    low, high, gap = min(here, here + reach), max(here, here + reach), there - 1 + goes_after
    flip = (reach > 0) != (goes_after == 1)
    if gap >= high:  # a gap inside the block gives a move that `_shortens` refuses
        return low, high + 1, gap, flip, False
    return gap + 1, low, high, False, flip


@kernel
def reorder(net: Network, tour: Tour) -> bool:
    """Apply improving moves around the places that this iteration touched."""
    index, improved = 0, False
    while index < tour.touched_size and tour.reorders:
        place, tried = tour.touched[index], 0
        index += 1
        for k in range(net.neighbour_count):
            here, there = tour.position[place], tour.position[net.neighbours[place, k]]
            if here < 0 or tried >= NEAR_VISITS:
                break
            tried += there >= 0
            if there < 0 or abs(here - there) < 2:
                continue
            tour.work += JOINING_MOVES
            for kind in range(JOINING_MOVES):
                move = _joining_move(here, there, kind)
                if _shortens(net, tour, move) and exchange_gain(net, tour, move) > noise_floor(tour):
                    exchange(tour, move)
                    refresh(net, tour)
                    improved = True
                    break
    return improved
