"""What ties visits to each other, as the kernels read it: patterns of days, and stops that come after others."""

from ptptw.search.records import Network, Repeat, Solution, Tour
from ptptw.search.simd import read_integer
from ptptw.system.jit import inline_kernel, kernel


@inline_kernel
def repeat_of(net: Network, place: int) -> Repeat:
    """A stop that is visited once has one with no further places."""
    return net.repeats[net.repeat_of[place]]


@inline_kernel
def copy_of(net: Network, place: int, rank: int) -> int:
    """The place of one of its stop's visits, of which there are `repeat_of(place).count`."""
    return repeat_of(net, place).second + rank - 1 if rank else net.row[place]


@inline_kernel
def pattern_day(repeat: Repeat, pattern: int, rank: int) -> int:
    return read_integer(repeat.days_address, pattern * repeat.count + rank)


@inline_kernel
def _is_open(net: Network, solution: Solution, place: int, pattern: int, spared: int) -> bool:
    """Whether the visits to the place's stop, but for the place `spared`, lie within this pattern."""
    repeat = repeat_of(net, place)
    for rank in range(repeat.count):
        other = copy_of(net, place, rank)
        if other != spared and solution.position[other] >= 0:
            if net.tours[solution.tour_of[other]].day != pattern_day(repeat, pattern, rank):
                return False
    return True


@kernel
def _keeps_pattern(net: Network, solution: Solution, place: int, tour: Tour) -> bool:
    repeat = repeat_of(net, place)
    for rank in range(repeat.count if repeat.one_traveller else 0):
        other = copy_of(net, place, rank)
        if other != place and solution.position[other] >= 0:
            if net.tours[solution.tour_of[other]].traveller != tour.traveller:
                return False
    rank = 0 if place == repeat.first else place - repeat.second + 1
    for pattern in range(repeat.pattern_count):
        if pattern_day(repeat, pattern, rank) == tour.day and _is_open(net, solution, place, pattern, place):
            return True
    return False


@inline_kernel
def keeps_pattern(net: Network, solution: Solution, place: int, tour: Tour) -> bool:
    """Whether the other visits to its stop allow the place on this tour."""
    return not (net.has_repeats and net.repeat_of[place]) or _keeps_pattern(net, solution, place, tour)


@kernel
def recount(net: Network, solution: Solution, place: int) -> None:
    """For an uneven stop: it needs as many visits as the shortest pattern has that is still open."""
    repeat, lacking = repeat_of(net, place), 0
    fewest = repeat.count
    for pattern in range(repeat.pattern_count):
        if _is_open(net, solution, place, pattern, -1):
            while fewest and not pattern_day(repeat, pattern, fewest - 1):
                fewest -= 1
    for rank in range(repeat.count):
        other = copy_of(net, place, rank)
        if not net.mandatory[other]:
            solution.needed[other] = rank < fewest
            lacking += rank < fewest and solution.position[other] < 0
    solution.missing += lacking - solution.lacking[net.repeat_of[place]]
    solution.lacking[net.repeat_of[place]] = lacking


@inline_kernel
def earlier_stop(net: Network, tour: Tour, place: int) -> int:
    """The row of the stop that this tour must visit first, or 0."""
    return read_integer(tour.after_address, place) if net.has_after else 0


@kernel
def position_on(net: Network, solution: Solution, row: int, tour: int) -> int:
    """Of the stop's visit on this tour, or -1."""
    for rank in range(repeat_of(net, row).count):
        place = copy_of(net, row, rank)
        if solution.position[place] >= 0 and solution.tour_of[place] == tour:
            return solution.position[place]
    return -1


@kernel
def is_followed(net: Network, solution: Solution, place: int) -> bool:
    """Whether a visit on its tour has to come after it."""
    follower = net.first_follower[net.row[place]]
    while follower:
        if solution.position[follower] >= 0 and solution.tour_of[follower] == solution.tour_of[place]:
            return True
        follower = net.next_follower[follower]
    return False
