"""Edits to the tour that the search is working on. Rows are recomputed lazily, by `refresh`.

Positions run from 0 (the start) to size - 1 (the end), and gap k follows position k. On a long route
only the stretch between `first_gap` and `last_gap` may change, so that an iteration's cost stays bounded.
"""

from ptptw.jit import inline_kernel, kernel
from ptptw.schedule.problem import Ints
from ptptw.search.layout import AFTER, Network, Tour
from ptptw.search.machine import widened
from ptptw.search.rows import extend_row, join_rows, score


@inline_kernel
def first_gap(tour: Tour) -> int:
    return tour.fixed_head - 1


@inline_kernel
def last_gap(tour: Tour) -> int:
    return tour.path.size - tour.fixed_tail - 1


@inline_kernel
def movable_count(tour: Tour) -> int:
    return last_gap(tour) - first_gap(tour)


@inline_kernel
def is_movable(tour: Tour, place: int) -> bool:
    return first_gap(tour) < tour.position[place] <= last_gap(tour)


@inline_kernel
def place_at(tour: Tour, position: int) -> int:
    return widened(tour.path.place[position])


@inline_kernel
def window_at(tour: Tour, position: int) -> int:
    return widened(tour.path.window[position])


@inline_kernel
def current_score(tour: Tour) -> float:
    return score(tour, (tour.worth, tour.warp, tour.travel))


@inline_kernel
def noise_floor(tour: Tour) -> float:
    """A change in score this small may be rounding error."""
    return 1e-12 * (1 + abs(tour.worth) + tour.warp_price * tour.warp) + tour.warp_price * tour.time_noise


@kernel
def refresh(net: Network, tour: Tour) -> None:
    """Bring the rows of the movable stretch, and the tour's figures, up to date."""
    path, first, last = tour.path, first_gap(tour), last_gap(tour)
    for k in range(tour.fresh_head, last + 1):
        leg = place_at(tour, k - 1), place_at(tour, k)
        extend_row(net, tour, leg, leg, window_at(tour, k), False)
    for k in range(path.size - tour.fresh_tail - 1, first, -1):
        leg = place_at(tour, k), place_at(tour, k + 1)
        extend_row(net, tour, (AFTER + leg[1], AFTER + leg[0]), leg, window_at(tour, k), True)
    head, tail = max(tour.fresh_head, last + 1), max(tour.fresh_tail, path.size - first - 1)
    tour.work += head - tour.fresh_head + tail - tour.fresh_tail
    tour.fresh_head, tour.fresh_tail = head, tail
    leg = place_at(tour, last), place_at(tour, last + 1)
    tour.worth, tour.warp, tour.travel = join_rows(net, tour, (leg[0], AFTER + leg[1]), leg)


@inline_kernel
def mark_changed(tour: Tour, head: int, tail: int) -> None:
    """All but this many places at either end have changed."""
    tour.fresh_head, tour.fresh_tail = min(tour.fresh_head, head), min(tour.fresh_tail, tail)
    tour.same_head, tour.same_tail = min(tour.same_head, head), min(tour.same_tail, tail)


@inline_kernel
def touch(tour: Tour, place: int) -> None:
    if tour.touched_in[place] != tour.iteration:
        tour.touched_in[place] = tour.iteration
        tour.touched[tour.touched_size] = place
        tour.touched_size += 1


@inline_kernel
def enqueue(tour: Tour, place: int) -> None:
    """Have this iteration try to insert the place, unless it already has."""
    if tour.queued_in[place] != tour.iteration:
        tour.queued_in[place] = tour.iteration
        tour.queue[tour.queue_size] = place
        tour.queue_size += 1


@kernel
def insert(net: Network, tour: Tour, gap: int, place: int, window: int) -> None:
    path = tour.path
    mark_changed(tour, gap + 1, path.size - gap - 1)
    for k in range(path.size, gap + 1, -1):
        path.place[k], path.window[k] = path.place[k - 1], path.window[k - 1]
        tour.position[path.place[k]] = k
    path.place[gap + 1], path.window[gap + 1], tour.position[place] = place, window, gap + 1
    path.size += 1
    tour.load += net.demand[place]
    touch(tour, place)


@kernel
def remove(net: Network, tour: Tour, position: int, count: int) -> None:
    """Take out a string of visits, and queue them."""
    path = tour.path
    for k in range(position, position + count):
        place = place_at(tour, k)
        tour.position[place] = -1
        tour.load -= net.demand[place]
        enqueue(tour, place)
    path.size -= count
    mark_changed(tour, position, path.size - position)
    for k in range(position, path.size):
        path.place[k], path.window[k] = path.place[k + count], path.window[k + count]
        tour.position[path.place[k]] = k
    touch(tour, place_at(tour, position - 1))
    touch(tour, place_at(tour, position))
    if tour.hole_count < len(tour.holes):
        tour.holes[tour.hole_count] = path.place[position - 1]
        tour.hole_count += 1


@kernel
def set_path(net: Network, tour: Tour, places: Ints, windows: Ints) -> None:
    for place in range(net.places):
        tour.position[place] = -1
    tour.path.size, tour.load = len(places), 0.0
    for k in range(len(places)):
        tour.path.place[k], tour.path.window[k], tour.position[places[k]] = places[k], windows[k], k
        tour.load += net.demand[places[k]]
    tour.fresh_head = tour.fresh_tail = tour.fixed_head = tour.fixed_tail = 1
    tour.same_head = tour.same_tail = 0


@inline_kernel
def copy_path(source: Tour, target: Tour, first: int) -> None:
    target.size = source.size
    for k in range(max(first, 0), source.size):
        target.place[k], target.window[k] = source.place[k], source.window[k]


@kernel
def keep(tour: Tour) -> None:
    """Make the tour the one that `restore` returns to."""
    copy_path(tour.path, tour.kept, tour.same_head)
    tour.kept_worth, tour.kept_warp, tour.kept_travel = tour.worth, tour.warp, tour.travel
    tour.same_head = tour.same_tail = tour.path.size


@kernel
def restore(net: Network, tour: Tour) -> None:
    path, head = tour.path, tour.same_head
    for k in range(head, path.size):
        tour.position[path.place[k]] = -1
        tour.load -= net.demand[path.place[k]]
    copy_path(tour.kept, path, head)
    for k in range(head, path.size):
        tour.position[path.place[k]] = k
        tour.load += net.demand[path.place[k]]
    mark_changed(tour, head, tour.same_tail)
    tour.same_head = tour.same_tail = path.size
