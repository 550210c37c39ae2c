"""PyVRP for a fleet: every stop is a must, and tours differ in depot, size, costs and the stops they may visit."""

from collections import Counter

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

from ptptw import Scenario
from ptptw.schedule.problem import Problem, build_problem

# As PyVRP reads its own copies of these instances.
SCALE = 1000
# Its defaults suit runs of minutes.
FOR_SHORT_RUNS = pyvrp.SolveParams(
    ils=pyvrp.IteratedLocalSearchParams(history_length=150), penalty=pyvrp.PenaltyParams(solutions_between_updates=50)
)


def solve(scenario: Scenario, time_limit: float, seed: int, with_defaults: bool) -> list[list[str]] | None:
    problem = build_problem(scenario)
    if problem.repeats or not all(stop.mandatory and stop.min_stay == stop.max_stay for stop in scenario.stops):
        raise ValueError("this PyVRP model takes single musts with fixed stays")
    params = pyvrp.SolveParams() if with_defaults else FOR_SHORT_RUNS
    best = pyvrp.solve(_data(scenario, problem), MaxRuntime(time_limit), seed, collect_stats=False, params=params).best
    if not best.is_feasible():
        return None
    kinds = list(dict.fromkeys(problem.kinds))
    free = [[tour for tour, kind in enumerate(problem.kinds) if kind == each] for each in kinds]
    routes: list[list[str]] = [[] for _ in problem.tours]
    for route in best.routes():
        routes[free[route.vehicle_type()].pop()] = [scenario.stops[each.idx].id for each in route if each.is_client()]
    return routes


def _data(scenario: Scenario, problem: Problem) -> pyvrp.ProblemData:
    """A profile for each kind of tour, as in PyVRP's own reader: the legs of a forbidden stop are endless."""
    clients = [
        pyvrp.Client(
            row,
            delivery=[_scaled(stop.demand)],
            service_duration=_scaled(stop.min_stay),
            tw_early=_scaled(stop.opens or 0),
            tw_late=_scaled(scenario.latest_return if stop.last_start is None else stop.last_start),
        )
        for row, stop in enumerate(scenario.stops, 1)
    ]
    depots = sorted({row for rules in scenario.tour_rules for row in (rules.start, rules.end)})
    vehicles, costs, times = [], [], []
    for kind, count in Counter(problem.kinds).items():
        rules = scenario.tour_rules[kind]
        travel = scenario.travel_of(rules)
        distance = travel.direct_distances(scenario.positions[:, None], scenario.positions[None], scenario.earth)
        cost = np.round(distance * travel.cost_per_distance * SCALE).astype(np.int64)
        forbidden = [row for row, stop in enumerate(scenario.stops, 1) if stop.tours and rules.id not in stop.tours]
        cost[forbidden, :] = cost[:, forbidden] = MAX_VALUE
        np.fill_diagonal(cost, 0)
        vehicles.append(
            pyvrp.VehicleType(
                count,
                [_scaled(rules.capacity)],
                start_depot=depots.index(rules.start),
                end_depot=depots.index(rules.end),
                fixed_cost=_scaled(rules.fixed_cost),
                tw_early=_scaled(rules.earliest_departure),
                tw_late=_scaled(rules.latest_return),
                shift_duration=_scaled(rules.max_duration or rules.latest_return),
                profile=len(costs),
            )
        )
        costs.append(cost)
        times.append(np.round(distance / travel.speed * SCALE).astype(np.int64))
    locations = [pyvrp.Location(x, y) for x, y in scenario.positions]
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(row) for row in depots], vehicles, costs, times)


def _scaled(amount: float) -> int:
    return round(amount * SCALE)
