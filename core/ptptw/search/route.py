"""Reading one route: its steps, its segments and its figures. Segments are recomputed as far as they are needed.

Positions run from 0 (the start) to length - 1 (the end), and gap k follows position k. Only the stretch
between `first_gap` and `last_gap` may change, which on a long route is a part of it (see `focus`).
"""

from ptptw.search.pauses import chained, split_home, take_pauses
from ptptw.search.rare_rules import has_rare_rules
from ptptw.search.records import Network, Path, Route, Segment, State, Step, Tour
from ptptw.search.segments import Figures, Leg, extend, join, leg, score, window_of
from ptptw.search.simd import unsigned, widened
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def route_at(state: State, tour: int) -> Route:
    return state.solution.routes[unsigned(tour)]


@inline_kernel
def route_of(state: State, place: int) -> Route:
    """The route of a place that is visited."""
    return route_at(state, state.solution.tour_of[place])


@inline_kernel
def tour_of(net: Network, route: Route) -> Tour:
    return net.tours[unsigned(route.tour)]


@inline_kernel
def first_gap(route: Route) -> int:
    return route.fixed_head - 1


@inline_kernel
def last_gap(route: Route) -> int:
    return route.path.length - 2


@inline_kernel
def movable_count(route: Route) -> int:
    return last_gap(route) - first_gap(route)


@inline_kernel
def is_whole(route: Route) -> bool:
    """Whether no part of it is held fixed."""
    return route.fixed_head == 1 and not route.parked.length


@inline_kernel
def is_empty(route: Route) -> bool:
    return route.path.length + route.parked.length == 2


@inline_kernel
def is_movable(state: State, place: int) -> bool:
    route = route_of(state, place)
    return first_gap(route) < state.solution.position[place] <= last_gap(route)


@inline_kernel
def step_at(path: Path, position: int) -> Step:
    return path.steps[unsigned(position)]


@inline_kernel
def place_at(route: Route, position: int) -> int:
    return widened(step_at(route.path, position).place)


@inline_kernel
def route_score(state: State, route: Route) -> float:
    return score(state.annealer, Figures(route.worth, route.warp, route.travel))


@inline_kernel
def noise_floor(state: State, worth: float, warp: float) -> float:
    """A change in the score of such a route or solution this small may be rounding error."""
    price = state.annealer.warp_price
    return 1e-12 * (1 + abs(worth) + price * warp) + price * state.annealer.time_noise


@inline_kernel
def rested(
    net: Network, state: State, route: Route, segment: Segment, series: int, travel: float, backward: bool
) -> Segment:
    """The segment with the pauses of its next leg, in scratch space if there are any."""
    if not series:
        return segment
    target = state.scratch.rested_suffix if backward else state.scratch.rested_prefix
    take_pauses(net, tour_of(net, route), state.lanes, segment, target, series, travel, backward)
    return target


@inline_kernel
def both_rested(
    net: Network, state: State, route: Route, prefix: Segment, series: int, travel: float, suffix: Segment
) -> tuple[Segment, Segment]:
    """The prefix takes the pauses between the two, but for those that are taken after the return."""
    if series and has_rare_rules(net) and net.has_shifts and suffix.at_home:
        at_home, series = split_home(series, True)
        suffix = rested(net, state, route, suffix, at_home, 0.0, True)
    return rested(net, state, route, prefix, series, travel, False), suffix


@inline_kernel
def across(
    net: Network, state: State, route: Route, prefix: Segment, series: int, way: Leg, suffix: Segment
) -> Figures:
    prefix, suffix = both_rested(net, state, route, prefix, series, way.time, suffix)
    return join(net, state.lanes, prefix, way, suffix)


@inline_kernel
def joined(net: Network, state: State, route: Route, origin: int, target: int, series: int) -> Figures:
    """The route that goes straight from one of its places to a later one, with these pauses on the way."""
    way = leg(net, tour_of(net, route), origin, target)
    if series and (origin, target, 0) == (
        tour_of(net, route).start,
        tour_of(net, route).end,
        tour_of(net, route).begun,
    ):
        series = 0  # a tour without visits takes no pauses
    return across(net, state, route, state.solution.before[origin], series, way, state.solution.after[target])


@inline_kernel
def pauses_across(net: Network, route: Route, first: int, count: int) -> int:
    """The series on the one leg that would replace a string of visits. A meal leaves its pause behind."""
    series = step_at(route.path, first).pauses
    for k in range(first, first + count if net.has_pauses else first):
        series = chained(series, window_of(net, step_at(route.path, k).window).serves + 1)
        series = chained(series, step_at(route.path, k + 1).pauses)
    return series


@inline_kernel
def _extend_both_ways(net: Network, state: State, route: Route, first: int, last: int) -> None:
    path, before, after = route.path, state.solution.before, state.solution.after
    for k in range(route.fresh_head, last + 1):
        step, origin, place = step_at(path, k), place_at(route, k - 1), place_at(route, k)
        way = leg(net, tour_of(net, route), origin, place)
        prefix = rested(net, state, route, before[origin], step.pauses, way.time, False)
        extend(net, state.lanes, prefix, before[place], way, place, window_of(net, step.window), False)
    for k in range(path.length - route.fresh_tail - 1, first, -1):
        place, target = place_at(route, k), place_at(route, k + 1)
        way = leg(net, tour_of(net, route), place, target)
        suffix = rested(net, state, route, after[target], step_at(path, k + 1).pauses, way.time, True)
        extend(net, state.lanes, suffix, after[place], way, place, window_of(net, step_at(path, k).window), True)
    head, tail = max(route.fresh_head, last + 1), max(route.fresh_tail, path.length - first - 1)
    state.work += head - route.fresh_head + tail - route.fresh_tail
    route.fresh_head, route.fresh_tail = head, tail
    if route.stale:
        origin, target = place_at(route, last), place_at(route, last + 1)
        route.worth, route.warp, route.travel = joined(
            net, state, route, origin, target, step_at(path, last + 1).pauses
        )
        route.stale = False


@kernel
def _extend_with_rare_rules(net: Network, state: State, route: Route, first: int, last: int) -> None:
    _extend_both_ways(net, state, route, first, last)


@kernel
def _extend_segments(net: Network, state: State, route: Route, first: int, last: int) -> None:
    if has_rare_rules(net):
        _extend_with_rare_rules(net, state, route, first, last)
    else:
        _extend_both_ways(net, state, route, first, last)


@inline_kernel
def refresh_gaps(net: Network, state: State, route: Route, first: int, last: int) -> None:
    """Bring the route's figures, and the segments on both sides of these gaps, up to date."""
    if route.stale or route.fresh_head <= last or route.fresh_tail < route.path.length - first - 1:
        _extend_segments(net, state, route, first, last)


@inline_kernel
def refresh(net: Network, state: State, route: Route) -> None:
    refresh_gaps(net, state, route, first_gap(route), last_gap(route))


@inline_kernel
def refresh_figures(net: Network, state: State, route: Route) -> None:
    if route.stale:
        _extend_segments(net, state, route, route.fresh_head - 1, route.fresh_head - 1)
