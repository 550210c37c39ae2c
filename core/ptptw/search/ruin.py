"""The destroy operators. Each leaves what it removed in the tour's queue."""

from ptptw.jit import inline_kernel, kernel
from ptptw.search.chance import below, uniform
from ptptw.search.insertion import best_gap
from ptptw.search.layout import Network, Tour
from ptptw.search.machine import widened
from ptptw.search.rows import neighbour
from ptptw.search.tour import enqueue, first_gap, insert, is_movable, last_gap, place_at, refresh, remove


@inline_kernel
def movable_count(tour: Tour) -> int:
    return last_gap(tour) - first_gap(tour)


@inline_kernel
def random_position(tour: Tour) -> int:
    return first_gap(tour) + 1 + below(tour.random, movable_count(tour))


@kernel
def remove_string(net: Network, tour: Tour, position: int, length: int) -> None:
    """Remove consecutive visits that include the one at this position."""
    length = min(length, movable_count(tour))
    first = min(max(position - below(tour.random, length), first_gap(tour) + 1), last_gap(tour) + 1 - length)
    remove(net, tour, first, length)


@kernel
def remove_nearby_strings(net: Network, tour: Tour, seed: int, strings: int, longest: int) -> None:
    """Remove strings through the seed and through its nearest visits, where the route passes more than once."""
    for k in range(-1, net.neighbour_count):
        place = seed if k < 0 else neighbour(net, seed, k)
        if strings > 0 and is_movable(tour, place):
            remove_string(net, tour, tour.position[place], 1 + below(tour.random, longest))
            strings -= 1


@kernel
def remove_scattered(net: Network, tour: Tour, strings: int, longest: int) -> None:
    for _ in range(strings):
        if movable_count(tour):
            remove_string(net, tour, random_position(tour), 1 + below(tour.random, longest))


@kernel
def random_unvisited(net: Network, tour: Tour) -> int:
    """An unvisited stop, more often near the route than not; -1 if a few draws find none."""
    for _ in range(8):
        place = net.stops[below(tour.random, net.stop_count)]
        if uniform(tour.random) < net.tune[13]:
            anchor = place_at(tour, first_gap(tour) + below(tour.random, movable_count(tour) + 1))
            place = neighbour(net, anchor, int(uniform(tour.random) ** 2 * net.neighbour_count))
        if tour.position[place] < 0:
            return place
    return -1


@kernel
def force_in(net: Network, tour: Tour, seed: int, count: int) -> None:
    """Insert a stop and some of its unvisited neighbours whatever they cost, since a cluster may pay as a whole."""
    for k in range(-1, net.neighbour_count):
        place = seed if k < 0 else neighbour(net, seed, k)
        if count > 0 and tour.position[place] < 0:
            refresh(net, tour)
            _, gap, window = best_gap(net, tour, place, True, False)
            insert(net, tour, gap, place, window)
            count -= 1


@kernel
def transplant(net: Network, tour: Tour) -> bool:
    """Between two visits that the tour shares with a good earlier route, follow that route instead."""
    donor = tour.donors[below(tour.random, tour.donor_count)]
    first = below(tour.random, donor.size - 1)
    for _ in range(donor.size):  # on to where the two routes part
        position = tour.position[donor.place[first]]
        if first_gap(tour) <= position <= last_gap(tour) and tour.path.place[position + 1] != donor.place[first + 1]:
            break
        first = first + 1 if first < donor.size - 2 else 0
    else:
        return False
    last = min(first + 1 + int(uniform(tour.random) ** 2 * min(donor.size * net.tune[14], 60)), donor.size - 1)
    while last < donor.size and not position < tour.position[donor.place[last]] <= last_gap(tour) + 1:
        last += 1
    if last == donor.size:
        return False
    remove(net, tour, position + 1, tour.position[donor.place[last]] - position - 1)
    for k in range(first + 1, last):
        place = widened(donor.place[k])
        if is_movable(tour, place):
            remove(net, tour, tour.position[place], 1)
        if tour.position[place] < 0:
            insert(net, tour, tour.position[donor.place[last]] - 1, place, widened(donor.window[k]))
    return True
