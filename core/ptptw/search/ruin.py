"""The destroy operators. Each leaves what it removed in the queue.

String removal is from Christiaens and Vanden Berghe (2020), path relinking from Glover, Laguna and Martí (2000).
"""

from ptptw.rules.windows import SLACK
from ptptw.schedule.random_numbers import below, happens, uniform
from ptptw.search.insertion import best_in_route, best_insertion
from ptptw.search.pause_moves import remove_rival_meal
from ptptw.search.records import Network, Path, Route, State
from ptptw.search.reorder import Exchange, exchange
from ptptw.search.route import (
    first_gap,
    is_movable,
    is_whole,
    last_gap,
    movable_count,
    place_at,
    route_at,
    route_of,
    tour_of,
)
from ptptw.search.segments import neighbour
from ptptw.search.simd import widened
from ptptw.search.solution import before_pauses, enqueue, insert, open_tour_count, remove
from ptptw.search.tails import matching_window, trade_tails
from ptptw.search.tied_moves import force_chain
from ptptw.system.jit import inline_kernel, kernel

RARE_LONGEST_STRING, RARE_CHANCE = 40, 0.02
MOST_SCATTERED = 3
MOST_FORCED, NEAR_ROUTE_CHANCE, ANY_TOUR_CHANCE = 4, 0.3, 0.2
MOST_FOR_NEW_TOUR, NEW_TOUR_CHANCE = 8, 0.2
LONGEST_RELINKING = 30
# Each visit that relinking or shuffling makes late takes a pass along the route to drop.
MOST_UPSET = 70
WHOLE_DAY_CHANCE = 0.3


@kernel
def _random_route(net: Network, state: State) -> Route:
    """One with visits, if there is any. Now and then it is one that is late or overloaded."""
    open_tour_count(net, state)
    solution = state.solution
    first, is_infeasible = (
        below(state.random, solution.used_count),
        solution.overdrawn or solution.accepted_warp > SLACK,
    )
    if is_infeasible and happens(state.random, state.annealer.schedule.repair_chance):
        for turn in range(solution.used_count):
            route = route_at(state, solution.open_tours[(first + turn) % solution.used_count])
            if route.room < 0 or route.accepted_warp > SLACK:
                return route
    return route_at(state, solution.open_tours[first])


@inline_kernel
def _any_route(net: Network, state: State) -> Route:
    return route_at(state, state.solution.open_tours[below(state.random, open_tour_count(net, state))])


@inline_kernel
def _random_position(state: State, route: Route) -> int:
    return first_gap(route) + 1 + below(state.random, movable_count(route))


@inline_kernel
def removal_size(state: State) -> int:
    """The most visits that this iteration should remove."""
    count, longest = state.solution.visit_count, state.annealer.schedule.longest_string
    rare = uniform(state.random) < RARE_CHANCE
    return max(2, min(count, RARE_LONGEST_STRING) if rare else min(int(0.6 * count), longest))


@kernel
def remove_string(net: Network, state: State, route: Route, position: int, longest: int) -> None:
    """Remove consecutive visits that include the one at this position."""
    length = min(1 + below(state.random, longest), movable_count(route))
    first = min(max(position - below(state.random, length), first_gap(route) + 1), last_gap(route) + 1 - length)
    remove(net, state, route, first, length)


@kernel
def remove_strings_near(net: Network, state: State, seed: int, strings: int, longest: int) -> None:
    """Remove strings through the seed and through its nearest visits, on whichever routes they are."""
    spreads = not state.solution.changed_count and happens(state.random, state.annealer.schedule.spread_chance)
    for rank in range(-1, net.neighbour_count):
        place = seed if rank < 0 else neighbour(net, seed, rank)
        if is_movable(state, place) and not (spreads and route_of(state, place).changed):
            remove_string(net, state, route_of(state, place), state.solution.position[place], longest)
            strings -= 1
            if not strings:
                return


@kernel
def remove_cluster(net: Network, state: State) -> None:
    route = _random_route(net, state)
    if movable_count(route):
        strings = 1 + below(state.random, state.annealer.schedule.most_strings)
        seed = place_at(route, _random_position(state, route))
        remove_strings_near(net, state, seed, strings, max(2, removal_size(state) // strings))


@kernel
def remove_scattered(net: Network, state: State) -> None:
    for _ in range(1 + below(state.random, MOST_SCATTERED)):
        route = _random_route(net, state)
        if movable_count(route):
            remove_string(
                net, state, route, _random_position(state, route), max(1, removal_size(state) // MOST_SCATTERED)
            )


@kernel
def shuffle_blocks(net: Network, state: State) -> bool:
    """Reverse a stretch, or let two trade places, and open up one of its ends."""
    route = _random_route(net, state)
    if movable_count(route) < 2:
        return False
    random, first = state.random, min(_random_position(state, route), last_gap(route) - 1)
    last = min(first + 1 + int(uniform(random) ** 2 * min(movable_count(route), MOST_UPSET)), last_gap(route))
    split = last + 1 if uniform(random) < 0.5 else first + 1 + below(random, last - first)
    exchange(state, route, Exchange(first, split, last, split > last or uniform(random) < 0.3, uniform(random) < 0.3))
    remove_string(net, state, route, first if uniform(random) < 0.5 else last, 3)
    return True


@kernel
def cross_routes(net: Network, state: State) -> bool:
    """Let two unlike tours trade all their visits, or two routes their tails where they pass close by."""
    route, other = _random_route(net, state), _any_route(net, state)
    if not movable_count(route) or not is_whole(route):
        return False
    unlike = tour_of(net, route).kind != tour_of(net, other).kind
    if unlike and is_whole(other) and uniform(state.random) < WHOLE_DAY_CHANCE:
        trade_tails(net, state, route, 0, other, 0)
        return True
    here = _random_position(state, route)
    place, side = place_at(route, here), below(state.random, 2)
    for rank in range(below(state.random, 3), net.neighbour_count):
        near = neighbour(net, place, rank)
        other = route_of(state, near)
        if state.solution.position[near] >= 0 and other.tour != route.tour and is_whole(other):
            trade_tails(net, state, route, here - side, other, state.solution.position[near] - 1 + side)
            remove_strings_near(net, state, place, 2, 3)
            return True
    return False


@kernel
def random_unvisited(net: Network, state: State) -> int:
    """An unvisited stop, or -1 if a few draws find none."""
    for _ in range(8 if state.solution.visit_count < net.stop_count else 0):
        place = net.stops[below(state.random, net.stop_count)]
        route = _random_route(net, state)
        if uniform(state.random) < NEAR_ROUTE_CHANCE or not is_whole(route):
            anchor = place_at(route, first_gap(route) + below(state.random, movable_count(route) + 1))
            place = neighbour(net, anchor, int(uniform(state.random) ** 2 * net.neighbour_count))
        if state.solution.position[place] < 0:
            return place
    return -1


@kernel
def force_in(net: Network, state: State, seed: int) -> None:
    """Insert a stop, and now and then some neighbours, whatever it costs: a cluster may pay only as a whole."""
    count, tour = 1 + int(uniform(state.random) ** 6 * MOST_FORCED), -1
    empty = open_tour_count(net, state) - state.solution.used_count
    if net.is_meal[seed]:
        tour = remove_rival_meal(net, state, seed)
    elif empty and uniform(state.random) < NEW_TOUR_CHANCE:
        tour = state.solution.open_tours[state.solution.used_count + below(state.random, empty)]
        count += below(state.random, MOST_FOR_NEW_TOUR)
    elif net.tour_count > 1 and uniform(state.random) < ANY_TOUR_CHANCE:
        tour = _any_route(net, state).tour
    for rank in range(-1, net.neighbour_count):
        place = seed if rank < 0 else neighbour(net, seed, rank)
        if state.solution.position[place] < 0:
            if tour < 0:
                where = best_insertion(net, state, place, True, False)
            else:
                where = best_in_route(net, state, route_at(state, tour), place, True)
            if where.tour >= 0:
                insert(net, state, place, where)
            elif net.has_after and rank < 0:
                force_chain(net, state, place)
            count, tour = count - 1, where.tour
            if not count:
                return


@inline_kernel
def _is_stop(net: Network, place: int) -> bool:
    return 0 < place <= net.places - 2 * net.tour_count


@inline_kernel
def _parts_at(net: Network, state: State, guide: Path, index: int) -> bool:
    """Whether the solution visits the guide's place too, but goes on to another."""
    place, following = widened(guide.steps[index].place), widened(guide.steps[index + 1].place)
    route, position = route_of(state, place), state.solution.position[place]
    if not first_gap(route) <= position <= last_gap(route):
        return False
    own = place_at(route, position + 1)
    return own != following and (_is_stop(net, own) or _is_stop(net, following))


@kernel
def relink(net: Network, state: State) -> bool:
    """Between two visits that a route shares with a guiding one from the pool, follow the guide instead."""
    annealer, solution = state.annealer, state.solution
    if not annealer.guide_count:
        return False
    guide = annealer.guides[below(state.random, annealer.guide_count)]
    first = below(state.random, guide.length - 1)
    for _ in range(guide.length):
        if _parts_at(net, state, guide, first):
            break
        first = first + 1 if first < guide.length - 2 else 0
    else:
        return False
    route, fork = route_of(state, widened(guide.steps[first].place)), solution.position[guide.steps[first].place]
    reach = int(uniform(state.random) ** 2 * min(route.path.length // 2, LONGEST_RELINKING))
    last, reunion = first + 1, widened(guide.steps[first + 1].place)
    while _is_stop(net, reunion):
        ahead = solution.tour_of[reunion] == route.tour and fork < solution.position[reunion] <= last_gap(route) + 1
        if ahead and last > first + reach:
            break
        last += 1
        reunion = widened(guide.steps[last].place)
    else:
        reunion = tour_of(net, route).end
        if route.parked.length:
            return False
    if max(last - first, solution.position[reunion] - fork) > MOST_UPSET:
        return False
    remove(net, state, route, fork + 1, solution.position[reunion] - fork - 1)
    for k in range(first + 1, last):
        place = widened(guide.steps[k].place)
        if is_movable(state, place):
            remove(net, state, route_of(state, place), solution.position[place], 1)
        if solution.position[place] < 0:
            enqueue(state, place)
            window = matching_window(net, state, route, place, widened(guide.steps[k].window))
            if window >= 0:
                insert(net, state, place, before_pauses(route, solution.position[reunion] - 1, window))
    return True
