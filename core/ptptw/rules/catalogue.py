"""Windows, stays, legs, pauses and locks make the frame of a problem. The rules listed here add to it."""

from ptptw.model.scenario import Scenario
from ptptw.rules import budget, capacity, caps, fixed_cost, limits
from ptptw.rules.lowering import Lowering
from ptptw.rules.primitives import PAUSES, SPARE_TIME, TOURS

RULES = (capacity, limits, budget, fixed_cost, caps)


def lower_rules(scenario: Scenario) -> Lowering:
    lowered = Lowering(scenario)
    if len(scenario.tours) > 1:
        lowered.need(TOURS, f"{len(scenario.tours)} tours")
    if any(tour.pauses for tour in scenario.tour_rules):
        lowered.need(PAUSES, "pauses")
    if scenario.setups.any():
        lowered.need(SPARE_TIME, "setup times")
    if any(tour.margin for tour in scenario.tour_rules):
        lowered.need(SPARE_TIME, "a margin")
    for rule in RULES:
        rule.lower(scenario, lowered)
    return lowered
