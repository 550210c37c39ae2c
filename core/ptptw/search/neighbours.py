"""For each place, the stops that could well come just before or after it."""

import numpy as np

from ptptw.jit import kernel
from ptptw.schedule.problem import Floats
from ptptw.search.layout import Network
from ptptw.search.machine import greater, lesser
from ptptw.search.rows import leg_time

# Reading a large matrix by columns would take longer than all the rest of the set-up.
MOST_FOR_BOTH_DIRECTIONS = 1500
WAITING_WEIGHT = 0.2


@kernel
def find_neighbours(net: Network, spans: Floats, distances: Floats) -> None:
    """Closeness is travel time plus some of the waiting and all of the lateness that the windows force.

    A row of `spans` holds a place's first and last start and its first and last end; `distances` is scratch.
    """
    count = net.neighbour_count
    for place in range(net.places):
        for k in range(count):
            distances[k] = np.inf
        for index in range(net.stop_count):
            other = net.stops[index]
            there = leg_time(net, place, other)
            back = leg_time(net, other, place) if net.places <= MOST_FOR_BOTH_DIRECTIONS else there
            if lesser(there, back) >= distances[count - 1] or (other == place and net.stop_count > 1):
                continue
            distance = lesser(_closeness(spans, place, other, there), _closeness(spans, other, place, back))
            k = count - 1
            if distance < distances[k]:
                while k > 0 and distances[k - 1] > distance:
                    distances[k], net.neighbours[place, k] = distances[k - 1], net.neighbours[place, k - 1]
                    k -= 1
                distances[k], net.neighbours[place, k] = distance, other


@kernel
def _closeness(spans: Floats, first: int, second: int, time: float) -> float:
    waiting = greater(spans[second, 0] - time - spans[first, 3], 0.0)
    return time + WAITING_WEIGHT * waiting + greater(spans[first, 2] + time - spans[second, 1], 0.0)
