"""Times, distances and costs of legs, numbered as in `problem`."""

import numpy as np
from numpy.typing import NDArray

from ptptw.model.scenario import Scenario
from ptptw.model.travel import Point

Floats = NDArray[np.float64]
CELLS_A_BLOCK = 1 << 16


def legs(scenario: Scenario, origins: NDArray[np.int64], targets: NDArray[np.int64]) -> tuple[Floats, Floats, Floats]:
    """The time, distance and cost from each origin to each target; the two arrays of places broadcast."""
    travel, end = scenario.travel, len(scenario.stops) + 1
    free = (origins == end) | (targets == end) if scenario.end == "anywhere" else False
    if not isinstance(scenario.end, Point):
        origins, targets = origins % end, targets % end
    if travel.times is None:
        distance = travel.direct_distances(scenario.positions[origins], scenario.positions[targets], scenario.earth)
        time = distance / travel.speed
    else:
        time = travel.times.values[origins, targets]
        distance = (travel.times if travel.distances is None else travel.distances).values[origins, targets]
    free = free | (origins == targets)
    time[free], distance[free] = 0, 0
    with np.errstate(invalid="ignore"):
        cost = distance * travel.cost_per_distance + time * travel.cost_per_time
    cost[np.isinf(time)] = np.inf
    return time, distance, cost


def leg_matrices(scenario: Scenario) -> tuple[Floats, Floats]:
    """Times and costs between all places, as one array where they are equal."""
    travel, count = scenario.travel, len(scenario.stops) + 2
    time_is_distance = travel.speed == 1 if travel.times is None else travel.distances is None
    time = np.empty((count, count))
    cost = time if time_is_distance and (travel.cost_per_distance, travel.cost_per_time) == (1, 0) else time.copy()
    everywhere, block = np.arange(count), max(1, CELLS_A_BLOCK // count)
    for first in range(0, count, block):
        rows = slice(first, first + block)
        time[rows], _, cost[rows] = legs(scenario, everywhere[rows, None], everywhere[None, :])
    return time, cost
