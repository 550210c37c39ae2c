"""Measurements of the legs, from which the search takes its scales and its shortcuts."""

import numpy as np

from ptptw.jit import kernel
from ptptw.schedule.problem import Floats
from ptptw.search.layout import Network
from ptptw.search.machine import widened
from ptptw.search.rows import leg_cost

TILE = 64


@kernel
def survey_legs(time: Floats, cost: Floats) -> tuple[float, float, bool]:
    """The highest finite cost, the cost per unit of time (-1 if it varies), and whether legs are symmetric."""
    count, highest, rate, symmetric = len(time), 0.0, 0.0, True
    for i in range(count):
        for j in range(count):
            if highest < cost[i, j] < np.inf:
                highest, rate = cost[i, j], cost[i, j] / time[i, j]
    uneven = rate == np.inf
    for i in range(count):
        for j in range(count):
            uneven |= abs(cost[i, j] - rate * time[i, j]) > 1e-12 * highest
    for first in range(1, count - 1, TILE):  # a few rows at a time, so that their columns stay in the cache
        for j in range(first, count - 1):
            for i in range(first, min(first + TILE, j)):
                symmetric &= time[i, j] == time[j, i] and (not uneven or cost[i, j] == cost[j, i])
    return highest, -1.0 if uneven else rate, symmetric


@kernel
def path_cost(net: Network, places: np.ndarray) -> float:
    total = 0.0
    for k in range(1, len(places)):
        total += leg_cost(net, widened(places[k - 1]), widened(places[k]))
    return total
