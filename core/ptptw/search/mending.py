"""Getting rid of an impossible leg by letting two adjacent blocks trade places (Kanellakis and Papadimitriou 1980).

Where few legs are possible, hardly any stop fits elsewhere by itself, so ruin and recreate does not get far.
"""

from ptptw.schedule.random_numbers import below, uniform
from ptptw.search.records import Network, Route, State
from ptptw.search.reorder import Exchange, exchange
from ptptw.search.route import first_gap, last_gap, place_at, route_at, tour_of
from ptptw.search.segments import leg_time
from ptptw.system.jit import inline_kernel, kernel

LONGEST_CHAIN = 50


@inline_kernel
def _is_possible(net: Network, route: Route, origin_gap: int, target_gap: int) -> bool:
    """Of the leg from the place before one gap to the place after another."""
    return (
        leg_time(net, tour_of(net, route), place_at(route, origin_gap), place_at(route, target_gap + 1))
        < net.longest_time
    )


@kernel
def _mend_gap(net: Network, state: State, route: Route, gap: int) -> int:
    """Cuts two more legs, such that at most one of the three new ones is impossible. Returns its gap, or -1."""
    first, count = first_gap(route), last_gap(route) - first_gap(route) + 1
    best, second_cut, third_cut = 0.0, -1, -1
    for j in range(1, count):
        other = first + (gap - first + j) % count
        leads_on, leads_in = _is_possible(net, route, gap, other), _is_possible(net, route, other, gap)
        for k in range(1 if leads_in else j + 1, count if leads_on else j):
            another = first + (gap - first + k) % count
            second, third = (other, another) if j < k else (another, other)
            possible = int(_is_possible(net, route, gap, second)) + int(_is_possible(net, route, second, third))
            possible += int(_is_possible(net, route, third, gap))
            merit = possible + uniform(state.random) if possible > 1 and j != k else 0.0
            if merit > best:
                best, second_cut, third_cut = merit, second, third
            state.work += 1
    if second_cut < 0:
        return -1
    low, high = min(gap, second_cut, third_cut), max(gap, second_cut, third_cut)
    middle = gap + second_cut + third_cut - low - high
    exchange(state, route, Exchange(low + 1, middle + 1, high, False, False))
    for seam in (low, low + high - middle, high):
        if not _is_possible(net, route, seam, seam):
            return seam
    return -1


@kernel
def mend_leg(net: Network, state: State) -> bool:
    """Pass one impossible leg of a late route on until it is gone. Returns whether anything has moved."""
    offset = below(state.random, net.tour_count)
    for turn in range(net.tour_count):
        route = route_at(state, (offset + turn) % net.tour_count)
        count = last_gap(route) - first_gap(route) + 1 if route.accepted_warp > net.longest_time / 2 else 0
        start = below(state.random, count)
        for k in range(count):
            gap = first_gap(route) + (start + k) % count
            if not _is_possible(net, route, gap, gap):
                for _ in range(LONGEST_CHAIN):
                    gap = _mend_gap(net, state, route, gap) if gap >= 0 else gap
                return bool(route.changed)
    return False
