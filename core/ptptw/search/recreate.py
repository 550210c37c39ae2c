"""Puts queued stops into the tour, and takes out visits that do not pay."""

from ptptw.jit import inline_kernel, kernel
from ptptw.search.chance import below, uniform
from ptptw.search.insertion import best_gap, worst_visit
from ptptw.search.layout import Network, Tour
from ptptw.search.machine import greater
from ptptw.search.rows import leg_time, neighbour
from ptptw.search.tour import enqueue, first_gap, insert, last_gap, noise_floor, place_at, refresh, remove

NEAR_EACH_CHANGE, MOST_CHANGES = 4, 4
NEIGHBOUR_CHANCE = 0.85
GREEDY_CHANCE, SQUARED_CHANCE, MOST_NOISE = 0.7, 0.35, 1.4
# A stop whose efficiency has fallen below this share of what it was ranked by goes back into the queue.
STALE = 0.3
MANDATORY, DONE = 1e200, -1.0


@kernel
def enqueue_near(net: Network, tour: Tour, place: int, wanted: int) -> None:
    """Queue some of the unvisited stops near a place."""
    wanted += tour.queue_size
    for rank in range(net.neighbour_count):
        near = neighbour(net, place, rank)
        if tour.position[near] < 0 and uniform(tour.random) < NEIGHBOUR_CHANCE:
            enqueue(tour, near)
            if tour.queue_size >= wanted:
                break


@kernel
def enqueue_candidates(net: Network, tour: Tour) -> None:
    """Unvisited stops near the changes, near other parts of the route (time is shared), and anywhere."""
    for k in range(min(tour.touched_size, MOST_CHANGES)):
        enqueue_near(net, tour, tour.touched[k], NEAR_EACH_CHANGE)
    if tour.queue_size:
        enqueue_near(net, tour, tour.queue[below(tour.random, tour.queue_size)], NEAR_EACH_CHANGE)
    for _ in range(2):
        position = first_gap(tour) + below(tour.random, last_gap(tour) - first_gap(tour) + 2)
        enqueue_near(net, tour, place_at(tour, position), 1)
        place = net.stops[below(tour.random, net.stop_count)]
        if tour.position[place] < 0:
            enqueue(tour, place)


@inline_kernel
def _efficiency(net: Network, tour: Tour, place: int, gap: int, gain: float) -> float:
    """Gain for the share of the day, and of the capacity, that the insertion takes."""
    before, after = place_at(tour, gap), place_at(tour, gap + 1)
    detour = leg_time(net, before, place) + leg_time(net, place, after) - leg_time(net, before, after)
    time = 2 * (greater(detour, 0.0) + net.min_stay[place]) / net.longest_time
    return gain / (time + net.demand[place] / (net.capacity + 1e-9) + 1e-4 / tour.path.size)


@inline_kernel
def _most_urgent(tour: Tour) -> tuple[float, int]:
    top, index = DONE, -1
    for k in range(tour.queue_size):
        if tour.priority[k] > top:
            top, index = tour.priority[k], k
    return top, index


@kernel
def recreate(net: Network, tour: Tour, newcomers_from: int, followers: int) -> None:
    """Insert the queue's mandatory stops, then those that pay: in random order, or roughly by efficiency.

    A stop from index `newcomers_from` on brings this many followers into the queue when it is inserted,
    so that a route can grow into a cluster.
    """
    greedy, squared = uniform(tour.random) < GREEDY_CHANCE, uniform(tour.random) < SQUARED_CHANCE
    noise = MOST_NOISE * uniform(tour.random)
    for index in range(tour.queue_size):
        place, priority = tour.queue[index], uniform(tour.random)
        if tour.position[place] >= 0:
            priority = DONE
        elif net.mandatory[place]:
            priority = MANDATORY * (1 + priority)
        elif greedy:
            gain, gap, _ = best_gap(net, tour, place, False, False)
            weighted = gain * (gain if squared else 1.0) * (1 + noise * priority)
            priority = DONE if gap < 0 else _efficiency(net, tour, place, gap, weighted)
        tour.priority[index] = priority
    while True:
        priority, index = _most_urgent(tour)
        if index < 0:
            return
        place, tour.priority[index] = tour.queue[index], DONE
        gain, gap, window = best_gap(net, tour, place, priority >= MANDATORY, False)
        if gap < 0:
            continue
        if greedy and priority < MANDATORY:
            now = _efficiency(net, tour, place, gap, gain * (gain if squared else 1.0) * (1 + noise))
            if now < STALE * priority:
                tour.priority[index] = now
                continue
        insert(net, tour, gap, place, window)
        refresh(net, tour)
        if index >= newcomers_from and priority < MANDATORY:
            queued = tour.queue_size
            enqueue_near(net, tour, place, followers)
            for k in range(queued, tour.queue_size):
                tour.priority[k] = priority * uniform(tour.random)


@kernel
def drop_unpaying(net: Network, tour: Tour, spared: int) -> bool:
    """Remove visits, the worst first, while that raises the score or the load is too high."""
    size = tour.path.size
    while True:
        gain, position = worst_visit(net, tour, spared)
        if position < 0 or (gain <= noise_floor(tour) and tour.load <= net.capacity):
            return tour.path.size < size
        remove(net, tour, position, 1)
        refresh(net, tour)


@kernel
def fill(net: Network, tour: Tour, thorough: bool, work_limit: int) -> None:
    """Insert every stop that pays, until none is left or the tour's work has reached the limit."""
    settled, index = 0, 0
    while settled < net.stop_count and tour.work < work_limit:
        place = net.stops[index]
        settled, index = settled + 1, (index + 1) % net.stop_count
        if tour.position[place] < 0:
            _, gap, window = best_gap(net, tour, place, False, thorough)
            if gap >= 0:
                insert(net, tour, gap, place, window)
                refresh(net, tour)
                settled = 0
