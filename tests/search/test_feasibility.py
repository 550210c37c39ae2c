"""Scenarios built around one known plan, with little room for any other."""

import math
import random

import numpy as np
import pytest

import ptptw
from ptptw import Matrix, Pause, Point, Scenario, Stop, Tour, Travel


def few_possible_legs(seed, count=60, impossible=0.92):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 30, (count + 1, count + 1)).astype(float)
    path = [0, *(1 + rng.permutation(count)), 0]
    blocked = rng.random(times.shape) < impossible
    blocked[path[:-1], path[1:]] = False
    times[blocked] = np.inf
    stops = [Stop(str(k), 0, 0, min_stay=2, max_stay=6, rate=3, mandatory=True) for k in range(count)]
    return Scenario(start=Point(0, 0), latest_return=2500, stops=stops, travel=Travel(times=Matrix(times)))


def full_week(seed, days=5, visits=12, spare=0.02):
    """Each day is as long as a short round of its own stops needs, with lunch, and a little more."""
    rng, stops, tours = random.Random(seed), [], []
    for day in range(days):
        points = [(rng.uniform(-20, 20), rng.uniform(-20, 20)) for _ in range(visits)]
        here, now, lunch = (0, 0), 480.0, None
        for k in range(visits):
            there = min(points, key=lambda point: math.dist(here, point))
            points.remove(there)
            if k == visits // 2:
                lunch, now = Pause("lunch", opens=now - 30, last_start=now + 30, stay=30), now + 30
            here, now, stay = there, now + math.dist(here, there), rng.randint(15, 45)
            hours = {"opens": now - rng.uniform(0, 60), "last_start": now + rng.uniform(0, 60)} if k % 3 else {}
            own = [str(day), str(rng.randrange(days))] if rng.random() < 0.3 else None
            stops.append(Stop(f"{day}-{k}", *here, min_stay=stay, max_stay=stay, mandatory=True, tours=own, **hours))
            now += stay
        length = (now + math.dist(here, (0, 0)) - 480) * (1 + spare)
        tours.append(Tour(str(day), latest_return=480 + length, pauses=[lunch]))
    rng.shuffle(stops)
    return Scenario(start=Point(0, 0), earliest_departure=480, latest_return=1200, stops=stops, tours=tours)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("make", [few_possible_legs, full_week])
def test_a_plan_is_found(make, seed):
    scenario, seen = make(seed), []
    plan = ptptw.solve(
        scenario,
        iterations=100_000,
        prove=False,
        on_progress=lambda progress: seen.append(progress.plan),
        should_stop=lambda: seen[-1] is not None,
    )
    assert len(plan.visits) == len(scenario.stops)


@pytest.mark.parametrize("seed", range(6))
def test_large_loads_are_packed_into_the_few_vehicles_that_hold_them(seed):
    """The large ones fit in one way only, but for equal vans. Each has the small ones that fill its vehicle."""
    rng = random.Random(seed)
    loads = {200: [48, 49, 50, 51], 101: [47, 53], 100: [70], 99: [80], 98: [90]}
    demands = [demand for own in loads.values() for demand in own] + [rng.randint(1, 4) for _ in range(40)]
    stops = [
        ptptw.Stop(str(number), rng.uniform(0, 100), rng.uniform(0, 100), max_stay=0, demand=demand, mandatory=True)
        for number, demand in enumerate(demands)
    ]
    tours = [ptptw.Tour(f"van {size}", capacity=size, fixed_cost=size) for size in [*loads, 30, 31, 32]]
    fleet = ptptw.Scenario(start=ptptw.Point(50, 50), latest_return=10_000, stops=stops, tours=tours)
    assert len(ptptw.solve(fleet, iterations=20_000, seed=seed, prove=False).visits) == len(stops)
