"""Edits to the solution that the search is working on, and accepting or undoing them."""

from typing import NamedTuple

from ptptw.search.pauses import index_in
from ptptw.search.quotas import book, clear_counters, violation
from ptptw.search.records import HOLES, Network, Path, Route, State, Step, Steps
from ptptw.search.route import is_empty, pauses_across, place_at, refresh_figures, route_at, step_at
from ptptw.search.segments import Figures, window_of
from ptptw.search.shifts import begin_shift
from ptptw.system.jit import inline_kernel, kernel


class Insertion(NamedTuple):
    """Where a visit goes, with the series of pauses on the legs before and after it."""

    gain: float
    tour: int  # -1 if it goes nowhere
    gap: int
    window: int
    pauses_before: int
    pauses_after: int


@inline_kernel
def changed_route(state: State, index: int) -> Route:
    return route_at(state, state.solution.changed[index])


@inline_kernel
def mark_changed(state: State, route: Route, head: int, tail: int) -> None:
    """All but this many steps at either end have changed."""
    route.fresh_head, route.fresh_tail = min(route.fresh_head, head), min(route.fresh_tail, tail)
    route.same_head, route.same_tail = min(route.same_head, head), min(route.same_tail, tail)
    route.stale, route.is_best, route.edits = True, False, route.edits + 1
    if not route.changed:
        solution, route.changed = state.solution, True
        solution.changed[solution.changed_count] = route.tour
        solution.changed_count += 1


@kernel
def _list_open_tours(net: Network, state: State) -> None:
    solution, listed, count = state.solution, state.scratch.listed, 0
    for tour in range(net.tour_count):
        solution.open_tours[count] = tour
        count += not is_empty(solution.routes[tour])
    solution.used_count = count
    for tour in range(net.tour_count):
        route, kind = solution.routes[tour], net.tours[tour].kind
        if is_empty(route) and not listed[kind]:
            solution.open_tours[count], listed[kind] = tour, True
            count += 1
    solution.open_count = count
    for tour in range(net.tour_count):
        listed[tour] = False


@inline_kernel
def open_tour_count(net: Network, state: State) -> int:
    """Call this before reading `open_tours` or `used_count`."""
    if state.solution.open_count < 0:
        _list_open_tours(net, state)
    return state.solution.open_count


@inline_kernel
def touch(state: State, place: int) -> None:
    scratch = state.scratch
    if scratch.touched_in[place] != state.annealer.iteration:
        scratch.touched_in[place] = state.annealer.iteration
        scratch.touched[scratch.touched_count] = place
        scratch.touched_count += 1


@inline_kernel
def enqueue(state: State, place: int) -> None:
    """Have this iteration try to insert the place, unless it already has."""
    scratch = state.scratch
    if scratch.queued_in[place] != state.annealer.iteration:
        scratch.queued_in[place] = state.annealer.iteration
        scratch.queue[scratch.queue_length] = place
        scratch.queue_length += 1


@inline_kernel
def copy_step(source: Step, target: Step) -> None:
    target.place, target.window, target.pauses = source.place, source.window, source.pauses


@kernel
def put(net: Network, state: State, place: int, where: Insertion) -> None:
    solution, route, gap = state.solution, route_at(state, where.tour), where.gap
    path = route.path
    mark_changed(state, route, gap + 1, path.length - gap - 1)
    for k in range(path.length, gap + 1, -1):
        copy_step(step_at(path, k - 1), step_at(path, k))
        solution.position[place_at(route, k)] = k
    step = step_at(path, gap + 1)
    step.place, step.window, step.pauses = place, where.window, where.pauses_before
    step_at(path, gap + 2).pauses = where.pauses_after
    solution.position[place], solution.tour_of[place] = gap + 1, where.tour
    if path.length == 2:
        solution.open_count = -1
    path.length += 1
    book(net, solution, route, place, 1)


@inline_kernel
def insert(net: Network, state: State, place: int, where: Insertion) -> None:
    put(net, state, place, where)
    touch(state, place)


@inline_kernel
def before_pauses(route: Route, gap: int, window: int) -> Insertion:
    """The insertion in this gap that leaves its pauses to follow the visit."""
    return Insertion(0.0, route.tour, gap, window, 0, step_at(route.path, gap + 1).pauses)


@kernel
def cut(net: Network, state: State, route: Route, first: int, count: int) -> None:
    solution, path = state.solution, route.path
    step_at(path, first + count).pauses = pauses_across(net, route, first, count)
    for k in range(first, first + count):
        solution.position[place_at(route, k)] = -1
        book(net, solution, route, place_at(route, k), -1)
    path.length -= count
    if path.length == 2:
        solution.open_count = -1
    mark_changed(state, route, first, path.length - first)
    for k in range(first, path.length):
        copy_step(step_at(path, k + count), step_at(path, k))
        solution.position[place_at(route, k)] = k


@kernel
def remove(net: Network, state: State, route: Route, first: int, count: int) -> None:
    """Cut out a string of visits, and queue them."""
    scratch = state.scratch
    for k in range(first, first + count):
        enqueue(state, place_at(route, k))
        scratch.removed_in[place_at(route, k)] = state.annealer.iteration
    cut(net, state, route, first, count)
    touch(state, place_at(route, first - 1))
    touch(state, place_at(route, first))
    if scratch.hole_count < HOLES:
        scratch.holes[scratch.hole_count] = place_at(route, first - 1)
        scratch.hole_count += 1


@kernel
def set_paths(net: Network, state: State, steps: Steps) -> None:
    """Lay the paths of all tours, given one after another. Pauses that they do not hold are left `lifted`."""
    solution, first = state.solution, 0
    for place in range(net.places):
        solution.position[place] = -1
    clear_counters(net, solution)
    solution.open_count = -1
    for number in range(net.tour_count):
        route, tour, length = solution.routes[number], net.tours[number], 0
        route.tour, route.lifted = number, (1 << tour.pause_count) - 1
        if net.has_shifts:
            begin_shift(state.lanes, tour, solution.before[tour.start], solution.after[tour.end])
        while length < 2 or place_at(route, length - 1) != tour.end:
            step = steps[first + length]
            copy_step(step, step_at(route.path, length))
            solution.position[step.place], solution.tour_of[step.place] = length, number
            is_visit = length > 0 and step.place != tour.end
            if is_visit:
                book(net, solution, route, place_at(route, length), 1)
            for pause in range(tour.pause_count):
                if index_in(step.pauses, pause) >= 0 or (is_visit and window_of(net, step.window).serves == pause):
                    route.lifted &= ~(1 << pause)
            length += 1
        route.path.length, first = length, first + length
        route.fixed_head = route.fresh_head = route.fresh_tail = 1
        route.same_head = route.same_tail = route.parked.length = 0
        mark_changed(state, route, 1, 1)


@inline_kernel
def copy_path(source: Path, target: Path, first: int) -> None:
    target.length = source.length
    for k in range(first, source.length):
        copy_step(step_at(source, k), step_at(target, k))


@inline_kernel
def whole_step(route: Route, position: int) -> Step:
    """The step at a position of the whole route, be it parked or not."""
    beyond = position - route.path.length
    return step_at(route.path, position) if beyond < 0 else step_at(route.parked, route.parked.length - 1 - beyond)


@kernel
def figures(net: Network, state: State) -> Figures:
    """Of the whole solution; the warp includes what else it violates."""
    solution = state.solution
    worth, warp, travel = solution.accepted_worth, solution.accepted_warp, solution.accepted_travel
    for k in range(solution.changed_count):
        route = changed_route(state, k)
        refresh_figures(net, state, route)
        worth, warp = worth - route.accepted_worth + route.worth, warp - route.accepted_warp + route.warp
        travel = travel - route.accepted_travel + route.travel
    return Figures(worth, warp + violation(net, solution), travel)


@inline_kernel
def accepted_figures(state: State) -> Figures:
    solution = state.solution
    return Figures(
        solution.accepted_worth, solution.accepted_warp + solution.accepted_violation, solution.accepted_travel
    )


@kernel
def add_up(net: Network, state: State) -> None:
    """Sum the accepted routes afresh, so that rounding errors do not gather."""
    solution = state.solution
    solution.accepted_worth = solution.accepted_warp = solution.accepted_travel = 0.0
    for tour in range(net.tour_count):
        solution.accepted_worth += solution.routes[tour].accepted_worth
        solution.accepted_warp += solution.routes[tour].accepted_warp
        solution.accepted_travel += solution.routes[tour].accepted_travel


@kernel
def accept(net: Network, state: State) -> None:
    """Make the solution the one that `reject` returns to."""
    solution = state.solution
    for k in range(solution.changed_count):
        route = changed_route(state, k)
        refresh_figures(net, state, route)
        copy_path(route.path, route.accepted, route.same_head)
        solution.accepted_worth = solution.accepted_worth - route.accepted_worth + route.worth
        solution.accepted_warp = solution.accepted_warp - route.accepted_warp + route.warp
        solution.accepted_travel = solution.accepted_travel - route.accepted_travel + route.travel
        route.accepted_worth, route.accepted_warp, route.accepted_travel = route.worth, route.warp, route.travel
        route.same_head = route.same_tail = route.path.length
        route.changed = False
    solution.changed_count, solution.accepted_violation = 0, violation(net, solution)


@kernel
def reject(net: Network, state: State) -> None:
    solution = state.solution
    # All visits are taken back before any is restored, since some have changed routes.
    for index in range(solution.changed_count):
        route = changed_route(state, index)
        for k in range(route.same_head, route.path.length - route.same_tail):
            solution.position[place_at(route, k)] = -1
            book(net, solution, route, place_at(route, k), -1)
    for index in range(solution.changed_count):
        route = changed_route(state, index)
        if (route.path.length == 2) != (route.accepted.length == 2):
            solution.open_count = -1
        copy_path(route.accepted, route.path, route.same_head)
        for k in range(route.same_head, route.path.length):
            solution.position[place_at(route, k)] = k
        for k in range(route.same_head, route.path.length - route.same_tail):
            solution.tour_of[place_at(route, k)] = route.tour
            book(net, solution, route, place_at(route, k), 1)
        mark_changed(state, route, route.same_head, route.same_tail)
        route.same_head = route.same_tail = route.path.length
        route.changed = False
    solution.changed_count = 0
