"""The counters of a solution: each route's load, the limits by tag, the budget and the mandatory stops.

Only a mandatory or forced visit may overdraw one. The excess is then priced as time warp.
"""

from ptptw.search.rare_rules import has_rare_rules
from ptptw.search.records import Network, Route, Solution
from ptptw.search.simd import greater, lesser, lowest_bit
from ptptw.search.ties import recount, repeat_of
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def _draw(solution: Solution, room: float, amount: float, weight: float) -> float:
    left = room - amount
    if lesser(room, left) < 0:
        solution.overdrawn += int(left < 0) - int(room < 0)
        change = weight * (greater(-left, 0.0) - greater(-room, 0.0))
        solution.excess = solution.excess + change if solution.overdrawn else 0.0
    return left


@kernel
def _book_counters(net: Network, solution: Solution, route: Route, place: int, visits: int) -> None:
    route.room = _draw(solution, route.room, visits * net.demand[place], net.load_weight)
    mask = net.quotas_used[place]
    while mask:
        number, mask = lowest_bit(mask), mask & mask - 1
        quota, rooms = net.quotas[number], solution.quota_room[number]
        row = route.tour * quota.per_tour
        rooms[row] = _draw(solution, rooms[row], visits * net.uses[place, number], quota.weight)


@inline_kernel
def book(net: Network, solution: Solution, route: Route, place: int, visits: int) -> None:
    """Count a visit to the place, or with `visits` of -1 take it back."""
    solution.visit_count += visits
    solution.missing -= visits * net.mandatory[place]
    if has_rare_rules(net) and net.has_repeats and repeat_of(net, place).is_uneven:
        recount(net, solution, place)
    if net.has_counters:
        _book_counters(net, solution, route, place, visits)


@inline_kernel
def excess_change(net: Network, solution: Solution, route: Route, place: int, visits: int) -> float:
    """What `book` would add to the excess."""
    if not net.has_counters:
        return 0.0
    change = net.load_weight * (greater(visits * net.demand[place] - route.room, 0.0) - greater(-route.room, 0.0))
    mask = net.quotas_used[place]
    while mask:
        number, mask = lowest_bit(mask), mask & mask - 1
        quota = net.quotas[number]
        room = solution.quota_room[number, route.tour * quota.per_tour]
        change += quota.weight * (greater(visits * net.uses[place, number] - room, 0.0) - greater(-room, 0.0))
    return change


@inline_kernel
def excess_of_moving(net: Network, route: Route, other: Route, load: float) -> float:
    """What moving this much load from the other route to the first would add to the excess."""
    if not net.has_counters:
        return 0.0
    after = greater(load - route.room, 0.0) + greater(-load - other.room, 0.0)
    return net.load_weight * (after - greater(-route.room, 0.0) - greater(-other.room, 0.0))


@inline_kernel
def violation(net: Network, solution: Solution) -> float:
    return solution.excess + solution.missing * net.longest_time


@kernel
def clear_counters(net: Network, solution: Solution) -> None:
    solution.visit_count, solution.missing, solution.overdrawn, solution.excess = 0, net.mandatory_count, 0, 0.0
    for place in range(net.places):
        solution.needed[place] = net.mandatory[place]
        solution.lacking[net.repeat_of[place]] = 0
    for tour in range(net.tour_count):
        solution.routes[tour].room = net.tours[tour].capacity
        for number in range(net.quota_count):
            solution.quota_room[number, tour] = net.quotas[number].room[tour]
