"""PyVRP, with one mutually exclusive client for each of a few stay lengths."""

import math

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from ptptw import Scenario
from ptptw.schedule.problem import Problem, build_problem

TIME_SCALE = 1000
MONEY_SCALE = 100_000
# Where travel is free, a day of it is made to cost this share of the mean prize, or PyVRP has nothing to steer by.
STEERING = 1.0


def solve(scenario: Scenario, time_limit: float, seed: int, lengths: int) -> list[str] | None:
    problem = build_problem(scenario)
    data = _data(scenario, problem, lengths)
    # Lateness starts at a few times what time earns; the default start suits another scale of prizes.
    prizes = [client.prize / client.service_duration for client in data.clients() if client.service_duration]
    ceiling = 20 * max([*prizes, MONEY_SCALE / TIME_SCALE])
    settings = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=ceiling))
    best = pyvrp.solve(data, MaxRuntime(time_limit), seed, collect_stats=False, params=settings).best
    if not best.is_feasible():
        return None
    return [data.client(visit.idx).name for route in best.routes() for visit in route if visit.is_client()]


def _data(scenario: Scenario, problem: Problem, lengths: int) -> pyvrp.ProblemData:
    if scenario.end is not None or scenario.capacity is not None or any(s.breaks or s.closes for s in scenario.stops):
        raise ValueError("the PyVRP model takes a round trip with windows on starts only")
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
                service_duration=math.ceil(stay * TIME_SCALE - 1e-6),
                tw_early=round(places.opens[window] * TIME_SCALE),
                tw_late=round(places.last_start[window] * TIME_SCALE),
                prize=round(stop.curve(scenario.stay_step).profit(stay) * MONEY_SCALE),
                required=stop.mandatory and not grouped,
                group=len(groups) - 1 if grouped else None,
                name=stop.id,
            )
            for stay in stays
        ]
    time, cost = problem.time[:-1, :-1], problem.cost[:-1, :-1] * MONEY_SCALE
    if not cost.any():
        cost = time * STEERING * np.mean([client.prize for client in clients]) / (problem.deadline - problem.departure)
    day = {"tw_early": round(problem.departure * TIME_SCALE), "tw_late": round(problem.deadline * TIME_SCALE)}
    return pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in scenario.positions],
        clients,
        [pyvrp.Depot(0, **day)],
        [pyvrp.VehicleType(1, **day)],
        [np.round(cost).astype(np.int64)],
        [np.ceil(time * TIME_SCALE - 1e-6).astype(np.int64)],
        groups,
    )
