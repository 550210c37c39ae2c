"""Two visits of different routes take each other's places. It mends what no single visit can, where tours are full."""

import numpy as np

from ptptw.search.insertion import legs_through, proposal_score
from ptptw.search.quotas import excess_of_moving
from ptptw.search.records import Network, Route, State
from ptptw.search.route import first_gap, last_gap, place_at, refresh_gaps, route_score, step_at
from ptptw.search.segments import Proposal, window_of
from ptptw.search.simd import widened
from ptptw.search.solution import before_pauses, cut, insert
from ptptw.search.tails import matching_window
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def can_swap(net: Network) -> bool:
    """Whether `swap_gain` knows all that a swap would change."""
    return not (net.has_pauses or net.has_after or net.has_tour_quotas)


@inline_kernel
def _detour(net: Network, state: State, route: Route, position: int, place: int) -> float:
    """What the two legs cost with the place at this position."""
    there, onward = legs_through(net, route, place_at(route, position - 1), place, place_at(route, position + 1))
    return there.cost + onward.cost + state.annealer.travel_price * (there.time + onward.time)


@inline_kernel
def _window_on(net: Network, state: State, route: Route, owner: Route, position: int) -> int:
    """For the owner's visit at this position."""
    step = step_at(owner.path, position)
    return matching_window(net, state, route, widened(step.place), widened(step.window))


@kernel
def _gain_in_place_of(net: Network, state: State, route: Route, position: int, place: int, window: int) -> float:
    refresh_gaps(net, state, route, position - 1, position)
    origin, target = place_at(route, position - 1), place_at(route, position + 1)
    there, onward = legs_through(net, route, origin, place, target)
    prefix, suffix = state.solution.before[origin], state.solution.after[target]
    state.work += 2
    proposal = Proposal(prefix, there, place, window_of(net, window), onward, suffix)
    return proposal_score(net, state, proposal, -np.inf, np.inf) - route_score(state, route)


@kernel
def swap_gain(net: Network, state: State, route: Route, here: int, other: Route, there: int) -> float:
    """The gain in score; -inf if it cannot be made, or if the legs and the loads alone speak against it."""
    if not (first_gap(route) < here <= last_gap(route) and first_gap(other) < there <= last_gap(other)):
        return -np.inf
    own, theirs, price = place_at(route, here), place_at(other, there), state.annealer.warp_price
    state.work += 2
    overload = price * excess_of_moving(net, route, other, net.demand[theirs] - net.demand[own])
    saved = _detour(net, state, route, here, own) + _detour(net, state, other, there, theirs)
    saved -= _detour(net, state, route, here, theirs) + _detour(net, state, other, there, own)
    if saved - overload + price * (route.warp + other.warp) <= 0:
        return -np.inf
    own_window, their_window = _window_on(net, state, other, route, here), _window_on(net, state, route, other, there)
    if own_window < 0 or their_window < 0:
        return -np.inf
    gain = _gain_in_place_of(net, state, route, here, theirs, their_window)
    return gain + _gain_in_place_of(net, state, other, there, own, own_window) - overload


@kernel
def swap(net: Network, state: State, route: Route, here: int, other: Route, there: int) -> None:
    own, theirs = place_at(route, here), place_at(other, there)
    own_window, their_window = _window_on(net, state, other, route, here), _window_on(net, state, route, other, there)
    cut(net, state, route, here, 1)
    cut(net, state, other, there, 1)
    insert(net, state, theirs, before_pauses(route, here - 1, their_window))
    insert(net, state, own, before_pauses(other, there - 1, own_window))
