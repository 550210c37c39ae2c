"""Each move's predicted gain against recomputation, and the lanes against the piece lists."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from ptptw.schedule.course import Course, best_in_windows, route_cost
from ptptw.schedule.problem import build_problem
from ptptw.search import iteration, reorder
from ptptw.search import tour as edits
from ptptw.search.insertion import best_gap, worst_visit
from ptptw.search.layout import path_arrays
from ptptw.search.network import Tables
from ptptw.search.settings import EVERYTHING_ON
from ptptw.search.start import starting_path
from ptptw.search.worker import Worker
from tests import oracles

SEEDS = range(25)


class Bench:
    """A tour on a random scenario, with prices on lateness and travel."""

    def __init__(self, seed, count=14, route=None):
        scenario = replace(oracles.random_scenario(seed, count=count, mandatory=0), capacity=None)
        self.problem = build_problem(scenario)
        self.tables = Tables(self.problem)
        self.net, self.worker = self.tables.net, Worker(self.tables, seed, 0, EVERYTHING_ON)
        self.tour = self.worker.tour
        self.tour.warp_price, self.tour.travel_price = 0.3, 0.001
        route = random.Random(seed).sample(range(1, count + 1), 6) if route is None else route
        self.lay(*starting_path(self.problem, route))

    def lay(self, places, windows):
        self.tour.iteration += 1
        self.tour.queue_size = self.tour.touched_size = self.tour.hole_count = 0
        edits.set_path(self.net, self.tour, np.array(places), np.array(windows))
        edits.refresh(self.net, self.tour)
        return self.score

    @property
    def score(self):
        return self.tour.worth - 0.3 * self.tour.warp - 0.001 * self.tour.travel

    @property
    def path(self):
        return [array.tolist() for array in path_arrays(self.tour.path)]


@pytest.mark.parametrize("seed", range(60))
def test_lanes_equal_the_piece_lists_or_overstate_slightly(seed):
    rng, compared = random.Random(seed), 0
    bench = Bench(seed, count=4 if seed % 2 else 40, route=[])
    problem = bench.problem
    for _ in range(40):
        route = rng.sample(range(1, len(problem.time) - 1), rng.randint(0, 3))
        places, windows = starting_path(problem, route)
        bench.lay(places, windows)
        course, day = Course.of(problem, places[1:-1]), (problem.departure, problem.deadline)
        profit = best_in_windows(problem.places, course.route, windows[1:], course.legs, day)[0]
        assert (bench.tour.warp > 1e-7) == (profit == -math.inf)
        if profit > -math.inf:
            excess = bench.tour.worth - (profit - route_cost(problem, course.route)) / bench.tables.unit
            assert -1e-6 < excess < (1e-6 if bench.tables.lanes.exact else 0.01)
            compared += 1
    assert compared


@pytest.mark.parametrize("seed", SEEDS)
def test_an_insertion_gains_what_was_predicted(seed):
    bench = Bench(seed)
    (places, windows), before = bench.path, bench.score
    for place in set(bench.net.stops[: bench.net.stop_count].tolist()) - set(places):
        bench.lay(places, windows)
        gain, gap, window = best_gap(bench.net, bench.tour, place, True, True)
        after = bench.lay(np.insert(places, gap + 1, place), np.insert(windows, gap + 1, window))
        assert gain == pytest.approx(after - before, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_worst_visit_is_the_best_to_remove(seed):
    bench = Bench(seed)
    (places, windows), before = bench.path, bench.score
    gain, position = worst_visit(bench.net, bench.tour, -1)
    gains = {k: bench.lay(np.delete(places, k), np.delete(windows, k)) - before for k in range(1, len(places) - 1)}
    assert gain == pytest.approx(gains[position], abs=1e-9)
    assert gain == pytest.approx(max(gains.values()), abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_exchange_gains_what_was_predicted(seed):
    bench, rng = Bench(seed), random.Random(seed)
    (places, windows), before, warp = bench.path, bench.score, bench.tour.warp
    for _ in range(20):
        first, last = sorted(rng.sample(range(1, len(places) - 1), 2))
        move = first, rng.randint(first + 1, last + 1), last, rng.random() < 0.5, rng.random() < 0.5
        bench.lay(places, windows)
        gain = reorder.exchange_gain(bench.net, bench.tour, move)
        reorder.exchange(bench.tour, move)
        blocks = places[move[1] : last + 1][:: -1 if move[4] else 1] + places[first : move[1]][:: -1 if move[3] else 1]
        assert bench.path[0] == places[:first] + blocks + places[last + 1 :]
        after = bench.lay(*bench.path)
        assert bench.tour.warp > warp if gain == -math.inf else gain == pytest.approx(after - before, abs=1e-9)


@pytest.mark.parametrize("operator", range(6))
def test_each_operator_changes_the_tour_and_keeps_its_books(operator):
    applied = 0
    for seed in SEEDS:
        bench = Bench(seed)
        tour, before = bench.tour, bench.path[0]
        donor = [0, *reversed(before[1:-1]), before[-1]]
        tour.donor_count, tour.donors["size"][0], tour.donors["place"][0, : len(donor)] = 1, len(donor), donor
        tour.donors["window"][0, : len(donor)] = bench.problem.places.first_window[donor]
        edits.keep(tour)
        used, forced = iteration.ruin(bench.net, tour, operator)
        edits.refresh(bench.net, tour)
        after, score = bench.path, bench.score
        applied += used == operator
        assert after[0] != before
        assert forced == -1 or forced in set(after[0]) - set(before)
        assert set(before) - set(after[0]) <= set(tour.queue[: tour.queue_size].tolist())
        assert [after[0].index(p) if p in after[0] else -1 for p in range(16)] == tour.position[:16].tolist()
        edits.restore(bench.net, tour)
        assert bench.path[0] == before
        assert bench.lay(*after) == pytest.approx(score, abs=1e-9)
    assert applied > len(SEEDS) / 2


def test_lazy_rows_stay_true_on_a_route_too_long_to_be_changed_at_once():
    scenario = oracles.random_scenario(1, count=260, mandatory=1)
    hours = {"opens": None, "last_start": None, "closes": None, "breaks": ()}
    stops = [replace(stop, **hours) for stop in scenario.stops]
    tables = Tables(build_problem(replace(scenario, stops=stops, latest_return=1400, capacity=None)))
    worker, check = (Worker(tables, 1, 0, EVERYTHING_ON) for _ in range(2))
    worker.polish(*starting_path(tables.problem, []))
    for _ in range(30):
        worker.advance(20, [])
        check.tour.lanes, check.tour.weight[:], check.tour.stay[:262] = (
            worker.tour.lanes, worker.tour.weight, worker.tour.stay[:262],
        )  # fmt: skip
        edits.set_path(tables.net, check.tour, *path_arrays(worker.tour.kept))
        edits.refresh(tables.net, check.tour)
        assert (worker.tour.kept_worth, worker.tour.kept_warp) == pytest.approx((check.tour.worth, check.tour.warp))
