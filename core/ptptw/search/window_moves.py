"""Moving a visit to another of its windows, where they differ in worth: by a bonus, or by a step of lateness."""

import numpy as np

from ptptw.search.insertion import legs_through, proposal_score
from ptptw.search.records import Network, Route, State
from ptptw.search.route import (
    first_gap,
    last_gap,
    noise_floor,
    place_at,
    refresh_figures,
    refresh_gaps,
    rested,
    route_score,
    step_at,
    tour_of,
)
from ptptw.search.segments import Proposal, first_window, leg_time, window_of
from ptptw.search.simd import widened
from ptptw.search.solution import mark_changed
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def _set_window(state: State, route: Route, position: int, window: int) -> None:
    if step_at(route.path, position).window != window:
        step_at(route.path, position).window = window
        mark_changed(state, route, position, route.path.length - position - 1)


@kernel
def _catch_up(net: Network, state: State, route: Route) -> None:
    """Give each visit that is reached too late the best window that is open then, if all of that together gains.

    A delay passes down the route, so no single change would.
    """
    tour, before, spare = tour_of(net, route), route_score(state, route), state.scratch.spare
    for k in range(first_gap(route) + 1, last_gap(route) + 1):
        refresh_gaps(net, state, route, k - 1, k - 1)
        step, origin, place = step_at(route.path, k), place_at(route, k - 1), place_at(route, k)
        travel, own = leg_time(net, tour, origin, place), window_of(net, step.window)
        arrival = rested(net, state, route, state.solution.before[origin], step.pauses, travel, False).time + travel
        step_at(spare, k).window, best = step.window, -np.inf
        for number in range(
            first_window(tour, place), first_window(tour, place + 1) if arrival > own.last_start else 0
        ):
            window = window_of(net, number)
            if window.opens <= arrival <= window.last_start and window.serves == own.serves and window.worth > best:
                best = window.worth
                _set_window(state, route, k, number)
    refresh_figures(net, state, route)
    if route_score(state, route) < before:
        for k in range(first_gap(route) + 1, last_gap(route) + 1):
            _set_window(state, route, k, widened(step_at(spare, k).window))


@kernel
def _choose_window(net: Network, state: State, route: Route, position: int) -> None:
    refresh_gaps(net, state, route, position - 1, position)
    step, place, tour = step_at(route.path, position), place_at(route, position), tour_of(net, route)
    origin, target = place_at(route, position - 1), place_at(route, position + 1)
    there, onward = legs_through(net, route, origin, place, target)
    prefix = rested(net, state, route, state.solution.before[origin], step.pauses, there.time, False)
    later = step_at(route.path, position + 1).pauses
    suffix = rested(net, state, route, state.solution.after[target], later, onward.time, True)
    floor, chosen = route_score(state, route) + noise_floor(state, route.worth, route.warp), widened(step.window)
    for number in range(first_window(tour, place), first_window(tour, place + 1)):
        window = window_of(net, number)
        if number != step.window and window.serves == window_of(net, step.window).serves:
            value = proposal_score(net, state, Proposal(prefix, there, place, window, onward, suffix), floor, np.inf)
            state.work += 1
            if value > floor:
                floor, chosen = value, number
    _set_window(state, route, position, chosen)


@kernel
def move_windows(net: Network, state: State, route: Route) -> bool:
    """Returns whether the route gained."""
    refresh_figures(net, state, route)
    tour, before = tour_of(net, route), route_score(state, route)
    if route.warp > 0:
        _catch_up(net, state, route)
    for k in range(first_gap(route) + 1, last_gap(route) + 1):
        if first_window(tour, place_at(route, k) + 1) - first_window(tour, place_at(route, k)) > 1:
            _choose_window(net, state, route, k)
    refresh_figures(net, state, route)
    return route_score(state, route) > before + noise_floor(state, route.worth, route.warp)
