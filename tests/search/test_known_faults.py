"""Faults that users report of other solvers."""

import random

import pytest

import ptptw
from ptptw import Matrix, Point, Scenario, Stop, Travel
from tests import oracles
from tests.exact.trials import scaled


@pytest.mark.parametrize(("size", "prize"), [(4, 60), (12, 20), (40, 7)])
def test_a_remote_cluster_that_pays_only_as_a_whole_is_visited(size, prize):
    rng = random.Random(size)
    cluster = [Stop(f"c{k}", 100 + rng.random(), rng.random(), prize=prize) for k in range(size)]
    decoys = [Stop(f"d{k}", rng.uniform(-90, -20), rng.uniform(-90, 90), prize=1) for k in range(60)]
    scenario = Scenario(start=Point(0, 0), latest_return=400, stops=cluster + decoys)
    assert set(ptptw.solve(scenario, iterations=2000, prove=False).route) == {stop.id for stop in cluster}


@pytest.mark.parametrize("seed", range(12))
def test_no_stop_that_fits_and_pays_is_missed(seed):
    scenario = oracles.random_scenario(seed, count=14, mandatory=0)
    plan = ptptw.solve(scenario, iterations=seed % 3, prove=False)
    for name in {stop.id for stop in scenario.stops} - set(plan.route):
        for gap in range(len(plan.route) + 1):
            value = oracles.route_value(scenario, [*plan.route[:gap], name, *plan.route[gap:]])
            assert value is None or value <= plan.objective + 1e-6


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize("seed", range(6))
def test_the_currency_does_not_change_the_plan(seed, factor):
    scenario = ptptw.generate(150, seed=seed) if seed % 2 else oracles.random_scenario(seed, count=80, mandatory=0)
    plan = ptptw.solve(scenario, iterations=1500, prove=False)
    converted = ptptw.solve(scaled(scenario, factor), iterations=1500, prove=False)
    assert converted.route == plan.route
    assert converted.objective == pytest.approx(plan.objective * factor)


def test_an_end_that_only_a_chain_of_stops_leads_to_is_reached():
    count = 30
    times = [[1 if target == origin + 1 else None for target in range(count + 2)] for origin in range(count + 2)]
    stops = [Stop(str(k), 0, 0) for k in range(count)]
    travel = Travel(times=Matrix(times))
    scenario = Scenario(start=Point(0, 0), end=Point(1, 0), latest_return=40, stops=stops, travel=travel)
    assert ptptw.solve(scenario, iterations=10, prove=False).objective == -31
