"""Gives a whole route to another kind of vehicle, or another depot, in exchange for that tour's own route."""

import numpy as np

from ptptw.schedule.random_numbers import below
from ptptw.search.quotas import excess_of_moving
from ptptw.search.records import Network, Route, State, Tour
from ptptw.search.route import is_empty, is_whole, place_at, route_at, tour_of
from ptptw.search.segments import leg
from ptptw.search.solution import changed_route, open_tour_count
from ptptw.search.tails import may_visit, trade_tails
from ptptw.system.jit import kernel

MOST_TRIED = 12
# Another tour seldom saves more than this share of a route's cost.
MOST_SAVED = 0.3


@kernel
def cost_on(net: Network, route: Route, tour: Tour) -> float:
    """Of the route's legs on a tour; infinite if that may not visit one of its stops."""
    here, cost = tour.start, 0.0
    for position in range(1, route.path.length - 1):
        place = place_at(route, position)
        if not may_visit(net, tour, place):
            return np.inf
        here, cost = place, cost + leg(net, tour, here, place).cost
    return cost + leg(net, tour, here, tour.end).cost


@kernel
def reassignment_gain(net: Network, state: State, route: Route, other: Route, own_cost: float) -> float:
    """In the costs of legs and the price of loads. Times are left to the annealing, which judges the result."""
    tour, theirs = tour_of(net, route), tour_of(net, other)
    load = (theirs.capacity - other.room) - (tour.capacity - route.room)
    gain = -state.annealer.warp_price * excess_of_moving(net, route, other, load) if np.isfinite(load) else 0.0
    if gain < -MOST_SAVED * own_cost:
        return -np.inf
    state.work += route.path.length // 2
    gain += own_cost - cost_on(net, route, theirs)
    return gain + cost_on(net, other, theirs) - cost_on(net, other, tour) if gain > -np.inf else gain


@kernel
def reassign(net: Network, state: State) -> None:
    """Each changed route is tried on every kind of empty tour, and on a few others."""
    solution = state.solution
    for index in range(solution.changed_count):
        route, count = changed_route(state, index), open_tour_count(net, state)
        if is_empty(route) or not is_whole(route):
            continue
        own_cost, best, chosen = cost_on(net, route, tour_of(net, route)), 1e-9, -1
        used, first = solution.used_count, below(state.random, solution.used_count)
        for turn in range(used - count, min(used, MOST_TRIED)):
            other = route_at(state, solution.open_tours[count + turn if turn < 0 else (first + turn) % used])
            if tour_of(net, other).kind != tour_of(net, route).kind and is_whole(other):
                gain = reassignment_gain(net, state, route, other, own_cost)
                if gain > best:
                    best, chosen = gain, other.tour
        if chosen >= 0:
            trade_tails(net, state, route, 0, route_at(state, chosen), 0)
