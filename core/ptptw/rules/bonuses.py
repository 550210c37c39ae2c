"""A visit earns each bonus within which it starts. They are lowered to windows with a worth."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from ptptw.model.scenario import Scenario
from ptptw.model.stop import Bonus, Stop
from ptptw.model.tours import TourRules
from ptptw.rules.lowering import Lowering
from ptptw.rules.primitives import TIMED_WORTH
from ptptw.rules.windows import SLACK

# The first start, the last, and what any start between them earns at least.
Level = tuple[float, float, float]


def lower(scenario: Scenario, into: Lowering) -> None:
    if any(scenario.visit_days.bonuses(stop) for stop in scenario.stops):
        into.need(TIMED_WORTH, "bonuses")


def earned(scenario: Scenario, stop: Stop, tour: TourRules, start: float) -> list[Bonus]:
    offered = (bonus for bonus in scenario.visit_days.bonuses(stop) if bonus.holds_on(tour))
    return [bonus for bonus in offered if bonus.starts[0] - 4 * SLACK <= start <= bonus.starts[1] + 4 * SLACK]


def bonus_at(scenario: Scenario, stop: Stop, tour: TourRules, start: float) -> float:
    return float(sum(bonus.worth for bonus in earned(scenario, stop, tour, start)))


@lru_cache(1024)
def levels(bonuses: Sequence[Level]) -> list[Level]:
    """Stretches that nest, each as wide as its worth allows, so that a visit in one has the most room to move."""
    corners = sorted({-math.inf, math.inf, *(time for bonus in bonuses for time in bonus[:2])})
    cells = [cell for first, last in pairwise(corners) for cell in ((first, first), (first, last))][1:]
    worths = [
        sum(worth for opens, until, worth in bonuses if opens <= first and last <= until) for first, last in cells
    ]
    found = set()
    for middle, worth in enumerate(worths):
        left = right = middle
        while left and worths[left - 1] >= worth:
            left -= 1
        while right + 1 < len(cells) and worths[right + 1] >= worth:
            right += 1
        found.add((cells[left][0], cells[right][1], float(worth)))
    return sorted(found)
