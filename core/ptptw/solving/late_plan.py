"""Times a solution that a search passes through, though it may break rules. Such a plan is only for showing."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptptw.model.plan import Plan, TourPlan
from ptptw.model.scenario import Scenario
from ptptw.model.words import counted
from ptptw.rules.caps import NO_CAPS
from ptptw.rules.locks import outset_of
from ptptw.rules.windows import NO_PAUSE, SLACK
from ptptw.schedule.evaluator import Drive, soonest_end
from ptptw.schedule.problem import NO_PAUSES, Problem, Routes, TourProblem
from ptptw.solving.tour_plan import stops_along, timed_tour
from ptptw.text.sentences import name


def plan_even_if_late(scenario: Scenario, problem: Problem, routes: Routes) -> tuple[Plan | None, tuple[str, ...]]:
    """With a clause for each kind of flaw. As in the search, a late visit starts at its last start all the same."""
    if any(math.isinf(sum(Drive(*each).legs)) for each in zip(problem.tours, routes, strict=True)):
        return None, ("with a leg that is impossible",)
    tours, lateness, is_rested = zip(*(_warped(scenario, problem, *each) for each in enumerate(routes)), strict=True)
    places, visited = problem.tours[0].places, [place for route in routes for place in route]
    missing = int(places.mandatory.sum() - places.mandatory[visited].sum())
    loads = (
        places.demand[list(route)].sum() - tour.capacity for tour, route in zip(problem.tours, routes, strict=True)
    )
    late = [visit.id for tour in tours for visit in tour.visits if visit.arrival > visit.start + 1e-6]
    where = f", first at {name(scenario, late[0])}" if late[1:] else f" at {name(scenario, late[0])}" if late else ""
    flaws = {
        f"late by {scenario.format_duration(sum(lateness))}{where}": sum(lateness) > 0,
        "with no time for a pause": not all(is_rested),
        "with too much travel": not all(
            tour.caps.allow([tour.start, *route, tour.end]) for tour, route in zip(problem.tours, routes, strict=True)
        ),
        "lasting too long": any(
            tour.visits and tour.return_time - tour.departure > rules.max_duration + 1e-6
            for tour, rules in zip(tours, scenario.tour_rules, strict=True)
            if rules.max_duration is not None
        ),
        "with a visit too soon": not all(t.ties.allow(route) for t, route in zip(problem.tours, routes, strict=True)),
        "with a pattern unfinished": not (missing or problem.keeps_patterns(routes)),
        "overloaded": max(loads) > SLACK,
        f"lacking {counted(missing, 'must')}": missing > 0,
    }
    flaws |= {f"over {q.rule.name(scenario)}": q.room_left(routes).min() < -SLACK for q in problem.quotas}
    return Plan(scenario=scenario, tours=tours), tuple(words for words, applies in flaws.items() if applies)


def _warped(scenario: Scenario, problem: Problem, number: int, route: Sequence[int]) -> tuple[TourPlan, float, bool]:
    """The tour's plan with each leg shortened by its lateness, the sum of that, and whether the pauses fit."""
    rules, tour = scenario.tour_rules[number], problem.tours[number]._replace(capacity=math.inf, caps=NO_CAPS)
    tour = tour._replace(shift=tour.shift._replace(most=math.inf))
    outset, lateness = outset_of(scenario, rules), _lateness_by_leg(tour, route)
    if sum(lateness):
        legs = np.zeros(len(tour.time))
        legs[[tour.start, *route]] = np.subtract(Drive(tour, route).legs, lateness)
        tour = tour._replace(time=np.broadcast_to(legs[:, None], tour.time.shape))
    is_rested = Drive(tour, route).violation() is None
    if not is_rested:
        places = tour.places._replace(serves=np.full_like(tour.places.serves, NO_PAUSE))
        tour, outset = tour._replace(pauses=NO_PAUSES, places=places), replace(outset, pauses=())
    stops = stops_along(scenario, rules, tour, route)
    return timed_tour(scenario, rules, outset, stops, Drive(tour, route)), sum(lateness), is_rested


def _lateness_by_leg(tour: TourProblem, route: Sequence[int]) -> list[float]:
    """With the shortest stays."""
    places, now, lateness = tour.places, tour.departure, []
    for place, leg in zip([*route, None], Drive(tour, route).legs, strict=True):
        latest = tour.deadline
        if place is not None:
            latest = places.last_start[places.first_window[place] : places.first_window[place + 1]].max()
        lateness.append(float(now + leg - latest) if now + leg > latest + SLACK else 0.0)
        if place is not None:
            now = soonest_end(tour, place, now + leg - lateness[-1])
    return lateness
