"""Moving a pause to another leg, or into a meal."""

import numpy as np

from ptptw.schedule.random_numbers import below
from ptptw.search.insertion import best_in_route, nowhere
from ptptw.search.pauses import AT_HOME, BITS, chained, count_of, index_in, split_at
from ptptw.search.quotas import excess_change
from ptptw.search.records import Network, Route, State
from ptptw.search.route import (
    first_gap,
    joined,
    last_gap,
    movable_count,
    noise_floor,
    place_at,
    refresh,
    refresh_figures,
    route_at,
    route_score,
    step_at,
    tour_of,
)
from ptptw.search.segments import first_window, score, window_of
from ptptw.search.solution import insert, mark_changed, remove
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def _set_series(state: State, route: Route, gap: int, series: int) -> None:
    step_at(route.path, gap + 1).pauses = series
    mark_changed(state, route, gap + 1, route.path.length - gap - 1)


@kernel
def _lift_pause(state: State, route: Route, number: int) -> None:
    """Take the pause off its leg, unless a meal serves it or the leg is held fixed."""
    for gap in range(first_gap(route), last_gap(route) + 1):
        series = step_at(route.path, gap + 1).pauses
        index = index_in(series, number)
        if index >= 0:
            before, after = split_at(series, index)
            _set_series(state, route, gap, chained(before, after >> BITS))
            route.lifted |= 1 << number


@kernel
def _place_pause(net: Network, state: State, route: Route, number: int, with_meals: bool) -> None:
    """Put a lifted pause where it costs least: on a leg or, `with_meals`, at one of the queue's stops."""
    refresh(net, state, route)
    best, chosen, chosen_series = -np.inf, first_gap(route), 0
    for gap in range(first_gap(route), last_gap(route) + 1):
        series = step_at(route.path, gap + 1).pauses
        for count in range(count_of(series) + 1):
            before, after = split_at(series, count)
            may_be_home = net.has_shifts and (gap == 0 or place_at(route, gap + 1) == tour_of(net, route).end)
            for flag in range(0, AT_HOME + 1 if may_be_home else 1, AT_HOME):
                longer = chained(chained(before, number + 1 | flag), after)
                figures = joined(net, state, route, place_at(route, gap), place_at(route, gap + 1), longer)
                value = score(state.annealer, figures)
                if value >= best:
                    best, chosen, chosen_series = value, gap, longer
    state.work += 2 * movable_count(route)
    meal, where = -1, nowhere(best - route_score(state, route))
    for index in range(state.scratch.queue_length if with_meals else 0):
        place = state.scratch.queue[index]
        if net.is_meal[place] and state.solution.position[place] < 0:
            if excess_change(net, state.solution, route, place, 1) <= 0:
                option = best_in_route(net, state, route, place, True)
                if option.gain > where.gain and window_of(net, option.window).serves == number:
                    meal, where = place, option
    route.lifted &= ~(1 << number)
    if meal >= 0:
        insert(net, state, meal, where)
    else:
        _set_series(state, route, chosen, chosen_series)


@kernel
def move_pauses(net: Network, state: State, route: Route, with_meals: bool) -> bool:
    """Place each pause afresh, lifted ones included. Returns whether the route gained by it."""
    refresh_figures(net, state, route)
    before = route_score(state, route)
    for number in range(tour_of(net, route).pause_count):
        _lift_pause(state, route, number)
        if route.lifted >> number & 1:
            _place_pause(net, state, route, number, with_meals)
    refresh_figures(net, state, route)
    return route_score(state, route) > before + noise_floor(state, route.worth, route.warp)


@kernel
def remove_rival_meal(net: Network, state: State, place: int) -> int:
    """Choose a pause that the place could serve, and remove the meal that serves it now. Returns the tour."""
    offset = below(state.random, net.tour_count)
    for turn in range(net.tour_count):
        route = route_at(state, (offset + turn) % net.tour_count)
        first, last = first_window(tour_of(net, route), place), first_window(tour_of(net, route), place + 1)
        if first < last:
            serves = window_of(net, first + below(state.random, last - first)).serves
            for k in range(last_gap(route), first_gap(route), -1):
                if window_of(net, step_at(route.path, k).window).serves == serves:
                    remove(net, state, route, k, 1)
            return route.tour
    return 0
