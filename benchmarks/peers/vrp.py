"""PyVRP, with one mutually exclusive client for each of a few stay lengths."""

import math

import numpy as np
import pyvrp
from pyvrp.search import PerturbationParams
from pyvrp.stop import MaxRuntime

from ptptw import Scenario
from ptptw.schedule.problem import TourProblem, build_problem

SCALE = 10_000
# Where travel is free, a day of it is made to cost this share of the mean prize, or PyVRP has nothing to steer by.
STEERING = 1.0


def solve(scenario: Scenario, time_limit: float, seed: int, lengths: int) -> list[list[str]] | None:
    problem = build_problem(scenario)
    if problem.quotas or len(set(problem.kinds)) > 1 or len(problem.tours[0].pauses.stay):
        raise ValueError("the PyVRP model takes alike tours without pauses, limits or a budget")
    data = _data(scenario, problem.tours[0], lengths)
    best = pyvrp.solve(data, MaxRuntime(time_limit), seed, collect_stats=False, params=_settings(scenario, data)).best
    if not best.is_feasible():
        return None
    return [[data.client(visit.idx).name for visit in route if visit.is_client()] for route in best.routes()]


def _settings(scenario: Scenario, data: pyvrp.ProblemData) -> pyvrp.SolveParams:
    """Its defaults suit long runs. On few routes, lateness priced near what time earns and small moves do best."""
    if _is_fleet(scenario):
        penalty = pyvrp.PenaltyParams(max_penalty=200, solutions_between_updates=100)
        history = pyvrp.IteratedLocalSearchParams(history_length=100 if len(scenario.stops) <= 100 else 30)
        return pyvrp.SolveParams(ils=history, penalty=penalty)
    rates = [client.prize / client.service_duration for client in data.clients() if client.service_duration]
    penalty = pyvrp.PenaltyParams(
        min_penalty=1e-4, max_penalty=2 * max(rates, default=500), solutions_between_updates=100
    )
    return pyvrp.SolveParams(penalty=penalty, perturbation=PerturbationParams(1, 6))


def _is_fleet(scenario: Scenario) -> bool:
    return len(scenario.tours) > 1 and scenario.capacity is not None


def _data(scenario: Scenario, problem: TourProblem, lengths: int) -> pyvrp.ProblemData:
    if scenario.end == "anywhere" or any(stop.breaks or stop.closes for stop in scenario.stops):
        raise ValueError("the PyVRP model takes tours to a place, with windows on starts only")
    # Its own benchmarks count in tenths, and its default penalties are made for that.
    scale = 10**scenario.travel.decimals if _is_fleet(scenario) else SCALE
    limited, rows = scenario.capacity is not None, [*range(len(scenario.stops) + 1), problem.end]
    clients, groups, places = [], [], problem.places
    for place, stop in enumerate(scenario.stops, 1):
        window = places.first_window[place]
        if window == places.first_window[place + 1]:
            continue
        stays = np.unique(np.linspace(stop.min_stay, stop.max_stay, lengths))
        grouped = len(stays) > 1
        if grouped:
            groups.append(pyvrp.ClientGroup(list(range(len(clients), len(clients) + len(stays))), stop.mandatory))
        clients += [
            pyvrp.Client(
                place,
                delivery=[round(stop.demand)] if limited else [],
                service_duration=math.ceil(stay * scale - 1e-6),
                tw_early=round(places.opens[window] * scale),
                tw_late=round(places.last_start[window] * scale),
                prize=round(stop.curve(scenario.stay_step).profit(stay) * scale),
                required=stop.mandatory and not grouped,
                group=len(groups) - 1 if grouped else None,
                name=stop.id,
            )
            for stay in stays
        ]
    time, cost = problem.time[np.ix_(rows, rows)], problem.cost[np.ix_(rows, rows)] * scale
    if not cost.any():
        cost = time * STEERING * np.mean([client.prize for client in clients]) / (problem.deadline - problem.departure)
    day = {"tw_early": round(problem.departure * scale), "tw_late": round(problem.deadline * scale)}
    depots = [pyvrp.Depot(row, **day) for row in ([0, len(rows) - 1] if scenario.end else [0])]
    return pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in [*scenario.positions, scenario.positions[0]][: len(rows)]],
        clients,
        depots,
        [
            pyvrp.VehicleType(
                len(scenario.tours), [round(scenario.capacity)] if limited else [], end_depot=len(depots) - 1, **day
            )
        ],
        [np.round(cost).astype(np.int64)],
        [np.ceil(time * scale - 1e-6).astype(np.int64)],
        groups,
    )
