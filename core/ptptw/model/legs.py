"""Times and distances of legs between rows of `Scenario.places`, without any setup."""

import numpy as np
from numpy.typing import NDArray

from ptptw.model.scenario import Scenario
from ptptw.model.tours import TourRules
from ptptw.model.travel import Travel

Floats = NDArray[np.float64]
ANYWHERE = -1


def bare_legs(
    scenario: Scenario, travel: Travel, origins: NDArray[np.int64], targets: NDArray[np.int64]
) -> tuple[Floats, Floats]:
    if travel.times is None:
        distance = travel.direct_distances(scenario.positions[origins], scenario.positions[targets], scenario.earth)
        time = distance / travel.speed
    else:
        time = travel.times.values[origins, targets]
        distance = (travel.times if travel.distances is None else travel.distances).values[origins, targets]
    free = (origins == ANYWHERE) | (targets == ANYWHERE) | (origins == targets)
    time[free], distance[free] = 0, 0
    return time, distance


def leg_time(scenario: Scenario, tour: TourRules, origin: int, target: int | None) -> float:
    """With the target's setup. None is anywhere."""
    if target is None:
        return 0.0
    time = bare_legs(scenario, scenario.travel_of(tour), np.array([origin]), np.array([target]))[0][0]
    return float(time and time + scenario.setups[target])
