"""One day's trouble is that day's: the times of the tours that fit, beside those that do not."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ptptw.editing.stops import without_musts
from ptptw.errors import RouteError
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.replanning.routes import Routes, failing_tour
from ptptw.solving import assumptions
from ptptw.solving.planning import evaluate, tour_faults


class Fitting(NamedTuple):
    """The `plan` is for showing. It may lack a must, and the tours that have `faults` stay at home in it."""

    plan: Plan | None
    faults: dict[int, RouteError]


def fitting_tours(scenario: Scenario, routes: Routes, *, may_ease: bool) -> Fitting:
    """If they `may_ease`, orders fit for which an assumed rule has to give way."""
    free, may_ease = without_musts(scenario), may_ease and not scenario.roads_out_of_date
    faults = tour_faults(assumptions.without(free, assumptions.yielding(free) if may_ease else ()), routes)
    while len(faults) < len(routes):
        left = tuple(() if tour in faults else route for tour, route in enumerate(routes))
        try:
            return Fitting(evaluate(_at_home(free, faults), left, provisional=not may_ease), faults)
        except RouteError as error:  # of a rule that joins tours, such as the budget
            if (tour := failing_tour(free, left, error)) is None or tour in faults:
                break
            faults[tour] = error
    return Fitting(None, faults)


def _at_home(scenario: Scenario, numbers: Collection[int]) -> Scenario:
    return scenario.with_tours(
        replace(tour, locked=(), end="anywhere") if number in numbers else tour
        for number, tour in enumerate(scenario.whole_tours)
    )
