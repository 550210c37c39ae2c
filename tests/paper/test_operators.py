from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import ptptw
from ptptw import Limit, Pause, Point, Scenario, Stop, Tour
from ptptw.paper import PAPER
from ptptw.paper.operators import collected_profits, destroy
from ptptw.rules.catalogue import lower_rules
from ptptw.schedule.problem import build_problem
from ptptw.schedule.random_numbers import random_state
from tests import oracles, trips


def test_destroy_removes_up_to_half_and_favours_what_pays_least():
    stops = [Stop(str(k), k, 0) for k in range(1, 11)]
    problem = build_problem(Scenario(start=Point(0, 0), end=Point(11, 0), latest_return=99, stops=stops)).tours[0]
    random, profits, no_draws = random_state(1), np.arange(12.0), np.empty((0, 0))
    removed = [set(range(12)) - set(destroy(problem, np.arange(12), profits, random, no_draws)) for _ in range(600)]
    assert {len(places) for places in removed} == set(range(6))
    counts = Counter(place for places in removed for place in places)
    assert counts[1] > counts[4] > counts[10] > 0


def test_collected_profits_are_those_of_the_dps_stays():
    stops = [Stop("a", 10, 0, min_stay=5, max_stay=15, rate=10), Stop("b", 20, 0, min_stay=5, max_stay=15, rate=10)]
    problem = build_problem(Scenario(start=Point(0, 0), latest_return=60, stops=stops)).tours[0]
    assert collected_profits(problem, np.arange(4)).tolist() == [0, 87.5, 87.5, 0]


@pytest.mark.parametrize(("neighbours", "route"), [(1, set()), (3, {"far"})])
def test_only_the_q_nearest_stops_are_inserted(neighbours, route):
    shut = [Stop(f"shut{k}", k, 0, last_start=0.5) for k in (1, 2)]
    scenario = Scenario(start=Point(0, 0), latest_return=99, stops=[*shut, Stop("far", 9, 0, prize=50)])
    assert set(ptptw.solve(scenario, method="paper", neighbours=neighbours, iterations=50).route) == route


@pytest.mark.parametrize("seed", range(30))
def test_its_plans_are_worth_what_the_lp_says(seed):
    scenario = oracles.random_scenario(seed, count=7, mandatory=0)
    try:
        plan = ptptw.solve(scenario, method="paper", iterations=100)
    except ptptw.NoPlanError:
        assert oracles.route_value(scenario, []) is None
    else:
        assert plan.objective == pytest.approx(oracles.route_value(scenario, plan.route), abs=1e-6)


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({"tours": [Tour("a"), Tour("b")]}, "has 2 tours;"),
        ({"tours": [Tour("a", pauses=[Pause("tea", opens=0, last_start=9, stay=1)])]}, "has pauses;"),
        ({"limits": [Limit("art", 1)], "budget": 0}, "has limits by tag and a budget;"),
        ({"stops": [Stop("a", 1, 1, setup=2)], "margin": 5}, "has setup times and a margin;"),
    ],
)
def test_it_refuses_the_rules_of_trips_before_any_compiling(rules, named, monkeypatch):
    monkeypatch.delattr("ptptw.solving.methods.load_kernels")
    with pytest.raises(ptptw.InputError, match=named):
        ptptw.solve(Scenario(start=Point(0, 0), latest_return=99, **rules), method="paper")


def test_it_finds_the_optimum_with_slots_weekly_hours_and_bases():
    days = [trips.random_trip(seed, 4) for seed in range(600)]
    days = [replace(day, pauses=(), limits=(), budget=None) for day in days if len(day.tours) == 1 and not day.locked]
    days = [day for day in days if not PAPER.unknown(lower_rules(day).needs)]
    optima = [(day, value) for day in days if (value := trips.best_value(day)) is not None]
    assert len(optima) > 10
    for day, value in optima:
        assert ptptw.solve(day, method="paper", iterations=300).objective == pytest.approx(value, abs=1e-6)
