"""Rain on a part of a day."""

from collections.abc import Collection
from dataclasses import replace

from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.scenario import Scenario

SHOWERS = {"morning": (0.0, 780.0), "afternoon": (780.0, float(MINUTES_A_DAY))}


def is_raining(scenario: Scenario, tours: Collection[int], part: str) -> bool:
    return all(SHOWERS[part] in scenario.tours[number].rain for number in tours)


def with_rain(scenario: Scenario, tours: Collection[int], part: str, rains: bool) -> Scenario:
    changed = list(scenario.whole_tours)
    for number in tours:
        others = [times for times in changed[number].rain if times != SHOWERS[part]]
        changed[number] = replace(changed[number], rain=tuple(sorted([*others, SHOWERS[part]] if rains else others)))
    return scenario.with_tours(changed)
