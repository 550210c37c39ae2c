"""Puts queued stops into the tour, and takes out visits that do not pay."""

from ptptw.jit import inline_kernel, kernel
from ptptw.search.chance import below, uniform
from ptptw.search.insertion import best_gap, worst_visit
from ptptw.search.layout import Network, Tour
from ptptw.search.machine import greater
from ptptw.search.rows import leg_time, neighbour
from ptptw.search.tour import enqueue, first_gap, insert, last_gap, noise_floor, place_at, refresh, remove


@kernel
def enqueue_near(net: Network, tour: Tour, place: int, wanted: int) -> None:
    """Queue some of the unvisited stops near a place."""
    wanted += tour.queue_size
    for k in range(net.neighbour_count):
        near = neighbour(net, place, k)
        if tour.position[near] < 0 and uniform(tour.random) < net.tune[3]:
            if tour.queue_size >= wanted:
                break
            enqueue(tour, near)


@kernel
def enqueue_candidates(net: Network, tour: Tour) -> None:
    """Unvisited stops near the changes, near another part of the route (time is shared), and anywhere."""
    for k in range(min(tour.touched_size, 4)):
        enqueue_near(net, tour, tour.touched[k], int(net.tune[4]))
    if tour.queue_size:
        enqueue_near(net, tour, tour.queue[below(tour.random, tour.queue_size)], int(net.tune[4]))
    for _ in range(int(net.tune[5])):
        position = first_gap(tour) + below(tour.random, last_gap(tour) - first_gap(tour) + 2)
        enqueue_near(net, tour, place_at(tour, position), 1)
    for _ in range(int(net.tune[6])):
        place = net.stops[below(tour.random, net.stop_count)]
        if tour.position[place] < 0:
            enqueue(tour, place)


@inline_kernel
def _use_of_resources(net: Network, tour: Tour, place: int, gap: int) -> float:
    """The share of the day, and of the capacity, that the insertion takes."""
    before, after = place_at(tour, gap), place_at(tour, gap + 1)
    detour = leg_time(net, before, place) + leg_time(net, place, after) - leg_time(net, before, after)
    time = (greater(detour, 0.0) + net.min_stay[place]) / net.longest_time
    return time + net.tune[7] * net.demand[place] / (net.capacity + 1e-9) + 1e-4 / tour.path.size


@kernel
def recreate(net: Network, tour: Tour, removed: int, growth: int) -> None:
    """Insert the queue's mandatory stops, and those that pay: in random order, or the most efficient first."""
    greedy, noise = uniform(tour.random) < net.tune[8], net.tune[9] * uniform(tour.random)
    squared = uniform(tour.random) < net.tune[10]
    size, ranked = tour.queue_size, 0
    while ranked < size:
        place = tour.queue[ranked]
        priority = uniform(tour.random)
        if tour.position[place] >= 0:
            priority = -1.0
        elif net.mandatory[place]:
            priority = 1e200 * (1 + priority)
        elif greedy:
            gain, gap, _ = best_gap(net, tour, place, False, False)
            priority = (
                -1.0
                if gap < 0
                else gain
                * (gain if squared else 1.0)
                / _use_of_resources(net, tour, place, gap)
                * (1 + noise * priority)
            )
        tour.priority[ranked] = priority
        ranked += 1
    while True:
        top, index = -0.5, -1
        for k in range(size):
            if tour.priority[k] > top:
                top, index = tour.priority[k], k
        if index < 0:
            break
        place = tour.queue[index]
        tour.priority[index] = -1.0
        gain, gap, window = best_gap(net, tour, place, net.mandatory[place] > 0, False)
        if gap >= 0 and greedy and top < 1e200 and net.tune[11] > 0:
            again = gain * (gain if squared else 1.0) / _use_of_resources(net, tour, place, gap) * (1 + noise)
            if again < top * net.tune[11]:
                tour.priority[index] = again
                continue
        if gap >= 0:
            insert(net, tour, gap, place, window)
            refresh(net, tour)
            if growth and index >= removed:
                enqueue_near(net, tour, place, growth)
                for k in range(size, tour.queue_size):
                    tour.priority[k] = min(top, 1e100) * uniform(tour.random)
                size = tour.queue_size


@kernel
def drop_unpaying(net: Network, tour: Tour, spared: int) -> bool:
    """Remove visits, the worst first, while that raises the score or the load is too high."""
    dropped = False
    while True:
        gain, position = worst_visit(net, tour, spared)
        if position < 0 or (gain <= noise_floor(tour) and tour.load <= net.capacity):
            return dropped
        remove(net, tour, position, 1)
        refresh(net, tour)
        dropped = True


@kernel
def fill(net: Network, tour: Tour) -> None:
    """Insert every stop that pays, trying all gaps, until none is left."""
    settled, index = 0, 0
    while settled < net.stop_count:
        place = net.stops[index]
        settled, index = settled + 1, (index + 1) % net.stop_count
        if tour.position[place] < 0:
            _, gap, window = best_gap(net, tour, place, net.mandatory[place] > 0, True)
            if gap >= 0:
                insert(net, tour, gap, place, window)
                refresh(net, tour)
                settled = 0
