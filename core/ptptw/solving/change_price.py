"""A price on changing a plan that people already have.

Each of its visits gets a bonus for staying on its tour, which the search weighs as any other.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ptptw.model.limits import MAX_BONUSES
from ptptw.model.plan import Plan, TourPlan
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Bonus, Stop
from ptptw.model.tours import TourRules
from ptptw.rules.bonuses import bonus_at
from ptptw.rules.legs import path_legs
from ptptw.schedule.choices import is_slow_to_choose
from ptptw.schedule.course import route_value
from ptptw.schedule.problem import TourProblem, build_problem
from ptptw.solving import assumptions
from ptptw.solving.planning import evaluate, named_routes, starting_routes, whole_plan

# Of what a typical visit earns and costs to reach. So up to three visits move to make room for one more.
SHARE_OF_A_VISIT = 0.3
# A new order must gain this share of the price, or save this share of the tour's travel.
SHARE_FOR_AN_ORDER, TRAVEL_SAVED = 0.2, 0.1


def usual_price(scenario: Scenario, orders: Sequence[Sequence[str]]) -> float:
    amounts: list[float] = []
    for tour, order in zip(scenario.tour_rules, orders, strict=True):
        costs = path_legs(scenario, tour, [tour.start, *(scenario.place_numbers[id] for id in order)])[2]
        worths = [abs(scenario.stop(id).curve(scenario.stay_step).profits[-1]) for id in order]
        amounts += (worths + np.where(np.isfinite(costs), costs, 0)).tolist()
    real = [amount for amount in amounts if amount > 0]
    return SHARE_OF_A_VISIT * float(np.median(real)) if real else 1.0


def with_price(scenario: Scenario, orders: Sequence[Sequence[str]], price: float, new_tours: Sequence[str]) -> Scenario:
    """Moving to one of the `new_tours` is free, since they were added to be used."""
    own = defaultdict(list)
    for tour, order in zip(scenario.tours, orders, strict=True):
        for id in order:
            own[id].append(tour.id)

    def priced(stop: Stop) -> Stop:
        if stop.id not in own or len(stop.bonuses) == MAX_BONUSES:
            return stop
        # A repeated stop's further visits are no moves, and earn nothing for it.
        tours = (*own[stop.id], *(() if stop.is_repeated else new_tours))
        return replace(stop, bonuses=(*stop.bonuses, Bonus(worth=price, tours=tours)))

    return replace(scenario, stops=tuple(map(priced, scenario.stops))) if price else scenario


def without_price(plan: Plan, scenario: Scenario) -> Plan:
    """As a plan of the scenario itself. The price holds all day, so the times are the best for that one too."""
    scenario = assumptions.without(scenario, plan.relaxed)

    def unpriced(tour: TourPlan, rules: TourRules) -> TourPlan:
        visits = (replace(v, bonus=bonus_at(scenario, scenario.stop(v.id), rules, v.start)) for v in tour.visits)
        return replace(tour, visits=tuple(visits))

    return replace(whole_plan(scenario, list(map(unpriced, plan.tours, scenario.tour_rules))), relaxed=plan.relaxed)


def with_orders_kept(plan: Plan, orders: Sequence[Sequence[str]], price: float) -> Plan:
    """Each tour gets its earlier order, with new visits where they fit best, unless that loses something real."""
    scenario, pairs = plan.scenario, list(zip(plan.routes, orders, strict=True))
    if scenario.riding_tours:  # its search has begun with those orders, and leaves them only for a gain
        return plan
    if not price or all([id for id in new if id in old] == [id for id in old if id in new] for new, old in pairs):
        return plan
    problem, routes = build_problem(scenario, may_thin=True), starting_routes(scenario, plan.routes)
    if is_slow_to_choose(problem, routes):
        return plan
    rows, kept = problem.tours[0].ties.row, []
    for tour, route, order in zip(problem.tours, routes, orders, strict=True):
        places = {scenario.stops[rows[place] - 1].id: place for place in route}
        as_before = _filled_up(tour, [places[id] for id in order if id in places], route)
        loss = route_value(tour, route) - route_value(tour, as_before)
        is_detour = (1 - TRAVEL_SAVED) * _travel(tour, as_before) > _travel(tour, route)
        kept.append(as_before if loss <= SHARE_FOR_AN_ORDER * price and not (is_detour and loss > 0) else route)
    if kept == routes:
        return plan
    return replace(evaluate(scenario, named_routes(scenario, rows, kept), provisional=True), relaxed=plan.relaxed)


def _filled_up(tour: TourProblem, order: list[int], route: Sequence[int]) -> list[int]:
    """With the route's other places, each where it is worth most."""
    for place in [place for place in route if place not in order]:
        tries = [[*order[:gap], place, *order[gap:]] for gap in range(len(order) + 1)]
        order = max(tries, key=lambda longer: route_value(tour, longer))
    return order


def _travel(tour: TourProblem, route: Sequence[int]) -> float:
    return float(sum(tour.time[leg] for leg in pairwise([tour.start, *route, tour.end])))
