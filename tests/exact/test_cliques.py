"""Stops whose windows exclude each other."""

import math
from dataclasses import replace

import numpy as np

import ptptw
from ptptw import Matrix, Point, Scenario, Stop, Travel
from ptptw.exact.bounds import Bounds
from ptptw.exact.cliques import Cliques
from ptptw.exact.lagrangian.rows import Rows
from ptptw.exact.reduction import reduced_tour
from ptptw.exact.subtours import bound_by_subtours
from ptptw.schedule.problem import build_problem
from tests.exact.trials import Witness


def appointments_at_noon():
    """Three at noon, far apart, and three stops that are open all day."""
    spots = [(20 * math.cos(turn), 20 * math.sin(turn)) for turn in range(6)]
    at_noon = {"opens": 300, "last_start": 305, "prize": 100}
    stops = [
        Stop(str(number), *spot, min_stay=1, max_stay=1, **({"prize": 5} if number % 2 else at_noon))
        for number, spot in enumerate(spots)
    ]
    return Scenario(start=Point(0, 0), latest_return=600, stops=stops, travel=Travel(cost_per_distance=0))


def reduced(scenario):
    return reduced_tour(build_problem(scenario), 0, lambda: None, 10**6)


def test_the_relaxation_counts_one_of_three_appointments_at_the_same_time():
    day = appointments_at_noon()
    (alone, numbers), incumbent = reduced(day), Witness(build_problem(day), 115)
    bounds = Bounds(incumbent, *alone.tours, numbers, None)
    bound_by_subtours(Rows(alone, 5.0), bounds, lambda: None)
    assert 115 <= bounds.bound < 115.01


def test_stops_that_a_detour_joins_in_time_are_no_rivals():
    day = appointments_at_noon()
    times = np.hypot(*(day.positions[:, None] - day.positions).T)
    times[1, 2] = times[2, 3] = 1
    day = replace(day, travel=Travel(cost_per_distance=0, times=Matrix(times)))
    assert ptptw.evaluate(day, ["0", "1", "2"]).objective == 205
    cliques = Cliques(*reduced(day)[0].tours, lambda: None).violated(np.ones(8))
    assert sorted(np.flatnonzero(members).tolist() for members in cliques) == [[1, 5], [3, 5]]
