"""VROOM, through pyvroom. It maximises the visits' priorities and then minimises travel, so it takes fixed stays
whose travel is free or whose stops are all mandatory.
"""

from datetime import timedelta

import numpy as np
import vroom

from ptptw import Scenario
from ptptw.schedule.problem import build_problem

SCALE = 1000
HIGHEST_PRIORITY = 100


def solve(scenario: Scenario, time_limit: float, exploration_level: int) -> list[list[str]] | None:
    whole = build_problem(scenario)
    problem, places, stops = whole.tours[0], whole.tours[0].places, scenario.stops
    if whole.quotas or len(set(whole.kinds)) > 1 or len(problem.pauses.stay):
        raise ValueError("the VROOM model takes alike tours without pauses, limits or a budget")
    if any(stop.max_stay > stop.min_stay for stop in stops):
        raise ValueError("the VROOM model takes fixed stays")
    if problem.cost.any() and not all(stop.mandatory for stop in stops):
        raise ValueError("VROOM cannot weigh a prize against travel")
    rows, limited = [*range(len(stops) + 1), problem.end], scenario.capacity is not None
    model = vroom.Input()
    model.set_durations_matrix("car", np.ceil(problem.time[np.ix_(rows, rows)] * SCALE - 1e-6).astype(np.uint32))
    day = vroom.TimeWindow(round(problem.departure * SCALE), round(problem.deadline * SCALE))
    for number in range(len(scenario.tours)):
        capacity = [round(scenario.capacity)] if limited else []
        model.add_vehicle(vroom.Vehicle(number, start=0, end=len(rows) - 1, capacity=capacity, time_window=day))
    shrink = min(1, HIGHEST_PRIORITY / max(1, places.base_profit.max()))
    for place, stop in enumerate(stops, 1):
        windows = [
            vroom.TimeWindow(round(places.opens[k] * SCALE), round(places.last_start[k] * SCALE))
            for k in range(places.first_window[place], places.first_window[place + 1])
        ]
        if windows:
            job = vroom.Job(
                place,
                place,
                default_service=round(stop.min_stay * SCALE),
                delivery=vroom.Amount([round(stop.demand)] if limited else []),
                priority=round(places.base_profit[place] * shrink),
                time_windows=windows,
            )
            model.add_job(job)
    steps = model.solve(exploration_level, nb_threads=1, timeout=timedelta(seconds=time_limit)).routes
    visits = steps[steps["type"] == "job"].groupby("vehicle_id")["id"]
    routes = [[stops[place - 1].id for place in route] for _, route in visits]
    visited = {name for route in routes for name in route}
    return routes if all(stop.id in visited for stop in stops if stop.mandatory) else None
