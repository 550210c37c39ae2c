"""The destroy operators. Each leaves what it removed in the tour's queue."""

from ptptw.jit import inline_kernel, kernel
from ptptw.search.chance import below, uniform
from ptptw.search.insertion import best_gap
from ptptw.search.layout import Network, Tour
from ptptw.search.machine import widened
from ptptw.search.reorder import exchange
from ptptw.search.rows import neighbour
from ptptw.search.tour import first_gap, insert, is_movable, last_gap, movable_count, place_at, refresh, remove

LONGEST_STRING, RARE_LONGEST_STRING, RARE_CHANCE = 12, 40, 0.02
MOST_STRINGS = 3
MOST_FORCED, NEAR_ROUTE_CHANCE = 4, 0.3
LONGEST_TRANSPLANT = 60


@inline_kernel
def _random_position(tour: Tour) -> int:
    return first_gap(tour) + 1 + below(tour.random, movable_count(tour))


@inline_kernel
def removal_size(tour: Tour) -> int:
    """The most visits that this iteration should remove."""
    count = movable_count(tour)
    rare = uniform(tour.random) < RARE_CHANCE
    return max(2, min(count, RARE_LONGEST_STRING) if rare else min(int(0.6 * count), LONGEST_STRING))


@kernel
def remove_string(net: Network, tour: Tour, position: int, longest: int) -> None:
    """Remove consecutive visits that include the one at this position."""
    length = min(1 + below(tour.random, longest), movable_count(tour))
    first = min(max(position - below(tour.random, length), first_gap(tour) + 1), last_gap(tour) + 1 - length)
    remove(net, tour, first, length)


@kernel
def remove_strings_near(net: Network, tour: Tour, seed: int, strings: int, longest: int) -> None:
    """Remove strings through the seed and through its nearest visits, where the route passes more than once."""
    for rank in range(-1, net.neighbour_count):
        place = seed if rank < 0 else neighbour(net, seed, rank)
        if strings > 0 and is_movable(tour, place):
            remove_string(net, tour, tour.position[place], longest)
            strings -= 1


@kernel
def remove_cluster(net: Network, tour: Tour) -> None:
    if movable_count(tour):
        strings, seed = 1 + below(tour.random, MOST_STRINGS), place_at(tour, _random_position(tour))
        remove_strings_near(net, tour, seed, strings, max(2, removal_size(tour) // strings))


@kernel
def remove_scattered(net: Network, tour: Tour) -> None:
    for _ in range(1 + below(tour.random, MOST_STRINGS)):
        if movable_count(tour):
            remove_string(net, tour, _random_position(tour), max(1, removal_size(tour) // MOST_STRINGS))


@kernel
def shuffle_blocks(net: Network, tour: Tour) -> bool:
    """Reverse a stretch, or let two trade places, and open up one of its ends."""
    if movable_count(tour) < 2:
        return False
    random, first = tour.random, min(_random_position(tour), last_gap(tour) - 1)
    last = min(first + 1 + int(uniform(random) ** 2 * movable_count(tour)), last_gap(tour))
    split = last + 1 if uniform(random) < 0.5 else first + 1 + below(random, last - first)
    exchange(tour, (first, split, last, split > last or uniform(random) < 0.3, uniform(random) < 0.3))
    remove_string(net, tour, first if uniform(random) < 0.5 else last, 3)
    return True


@kernel
def random_unvisited(net: Network, tour: Tour) -> int:
    """An unvisited stop, or -1 if a few draws find none."""
    for _ in range(8):
        place = net.stops[below(tour.random, net.stop_count)]
        if uniform(tour.random) < NEAR_ROUTE_CHANCE:
            anchor = place_at(tour, first_gap(tour) + below(tour.random, movable_count(tour) + 1))
            place = neighbour(net, anchor, int(uniform(tour.random) ** 2 * net.neighbour_count))
        if tour.position[place] < 0:
            return place
    return -1


@kernel
def force_in(net: Network, tour: Tour, seed: int) -> None:
    """Insert a stop, and now and then some neighbours, whatever it costs: a cluster may pay only as a whole."""
    count = 1 + int(uniform(tour.random) ** 6 * MOST_FORCED)
    for rank in range(-1, net.neighbour_count):
        place = seed if rank < 0 else neighbour(net, seed, rank)
        if count > 0 and tour.position[place] < 0:
            refresh(net, tour)
            _, gap, window = best_gap(net, tour, place, True, False)
            insert(net, tour, gap, place, window)
            count -= 1


@kernel
def transplant(net: Network, tour: Tour) -> bool:
    """Between two visits that the tour shares with one of the pool's routes, follow that route instead."""
    if not tour.donor_count:
        return False
    donor = tour.donors[below(tour.random, tour.donor_count)]
    first = below(tour.random, donor.size - 1)
    for _ in range(donor.size):  # on to where the two routes part
        position = tour.position[donor.place[first]]
        if first_gap(tour) <= position <= last_gap(tour) and tour.path.place[position + 1] != donor.place[first + 1]:
            break
        first = first + 1 if first < donor.size - 2 else 0
    else:
        return False
    last = min(first + 1 + int(uniform(tour.random) ** 2 * min(donor.size // 2, LONGEST_TRANSPLANT)), donor.size - 1)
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
