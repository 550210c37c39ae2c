"""Set packing against brute force, and what recombining and arranging do for a search."""

import itertools
import random

import numpy as np
import pytest

from ptptw import Point, Scenario, Stop, Tour
from ptptw.schedule.course import route_value
from ptptw.schedule.problem import build_problem
from ptptw.search.arrangement import arranged
from ptptw.search.columns import RouteTable
from ptptw.search.network import Tables
from ptptw.search.packing import Packer
from ptptw.search.pool import Found
from ptptw.search.records import Column, Step
from ptptw.search.settings import EVERYTHING_ON
from ptptw.search.start import starting_steps
from ptptw.search.worker import Worker


def fleet(seed):
    rng = random.Random(seed)
    stops = [
        Stop(str(k), rng.uniform(0, 9), rng.uniform(0, 9), prize=rng.uniform(5, 30), fee=k % 4, mandatory=k < seed % 3)
        for k in range(12)
    ]
    tours = [Tour("a"), Tour("b", end="end"), Tour("c"), Tour("d", end="anywhere")]
    return Scenario(
        start=Point(4, 4), end=Point(9, 9), latest_return=99, stops=stops, tours=tours, budget=11 if seed % 2 else None
    )


def table_of(tables, routes):
    columns, steps = [], []
    for key, (kind, route) in enumerate(routes):
        tour = tables.problem.tours[kind]
        columns.append((key, 0, kind, len(steps), len(route) + 2, route_value(tour, route) / tables.unit, 0))
        steps += [(place, 0, 0) for place in (tour.start, *route, tour.end)]
    return RouteTable(np.array(columns, dtype=Column.dtype), np.array(steps, dtype=Step.dtype))


@pytest.mark.parametrize("seed", range(24))
def test_the_best_packing_is_found(seed):
    rng, problem = random.Random(seed), build_problem(fleet(seed))
    tables, packings = Tables(problem), []
    assert problem.kinds == (0, 0, 0, 3)
    routes = [(rng.choice([0, 0, 3]), rng.sample(range(1, 13), rng.randint(1, 4))) for _ in range(24)]
    values = {id(route): route_value(problem.tours[kind], route) for kind, route in routes}
    idle = [route_value(tour, []) for tour in problem.tours]
    alike, last = ([route for kind, route in routes if kind == wanted] for wanted in (0, 3))
    for size, other in itertools.product(range(4), [[], *last]):
        for chosen in itertools.combinations(alike, size):
            plan = [*chosen, *[[]] * (3 - size), other]
            if problem.allows(plan):
                packings.append(sum(values[id(route)] if route else idle[k] for k, route in enumerate(plan)))

    def improved(worth):
        packer = Packer(tables)
        packer.add(table_of(tables, routes))
        return packer.improve(
            Found(worth / tables.unit, starting_steps(tables, [()] * len(tables.problem.tours)), 12), 10**9
        )

    found = Found(0, improved(max(packings) - 25), 12).routes
    assert problem.allows(found)
    assert sum(map(route_value, problem.tours, found)) == pytest.approx(max(packings))
    assert improved(max(packings)) is None


def test_the_routes_that_a_run_notes_are_feasible_and_worth_what_they_say():
    tables = Tables(build_problem(fleet(1)))
    worker = Worker(tables, 1, 0, EVERYTHING_ON)
    worker.polish(starting_steps(tables, [[]] * 4))
    worker.advance(0, 1500, [])
    table = RouteTable.none().merged(RouteTable.drained(worker.state.columns))
    seen = set()
    for kind, first, length, worth in table.columns[["kind", "first", "length", "worth"]].tolist():
        route = table.steps["place"][first + 1 : first + length - 1].tolist()
        assert worth == pytest.approx(route_value(tables.problem.tours[kind], route) / tables.unit, abs=1e-5)
        seen.add((kind, frozenset(route)))
    assert len(seen) == len(table.columns) > 20
    assert not worker.state.columns.slots.any()


def test_routes_stay_on_their_tours_and_others_move_to_the_front():
    kinds, nothing = (0, 0, 0, 3, 0), [[]] * 5
    routes = [[], [7], [1, 2, 9], [5], [3, 4]]
    assert arranged(routes, kinds, nothing, nothing) == [[7], [1, 2, 9], [3, 4], [5], ()]
    assert arranged(routes, kinds, nothing, [[3], [], [7], [], []]) == [[3, 4], [7], [1, 2, 9], [5], ()]
    assert arranged(routes, kinds, [[], [9], [], [7], [1, 2]], nothing) == [[7], [3, 4], (), [5], [1, 2, 9]]
