"""The warm-up: takes a tiny problem through every step of a proof, so that each kernel is compiled or loaded."""

import numpy as np

from ptptw.exact.lagrangian.bundle import Bundle
from ptptw.exact.lagrangian.rows import Rows
from ptptw.exact.reduction import homeward_sums, reduced_tour
from ptptw.exact.relaxation.enumeration import Enumeration, Rules, Scoring
from ptptw.exact.relaxation.extraction import extract
from ptptw.exact.relaxation.grid import build_grid
from ptptw.exact.relaxation.refinement import refine
from ptptw.exact.relaxation.table import Table
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Point
from ptptw.schedule.problem import build_problem


def call_every_kernel() -> None:
    stops = tuple(Stop(str(k), k, 1, min_stay=1, max_stay=2, rate=9) for k in range(3))
    whole = build_problem(Scenario(start=Point(0, 0), latest_return=12, stops=stops))
    alone, stop = reduced_tour(whole, 0, lambda: None, 100)
    (problem,) = alone.tours
    grid, rows, neighbours = build_grid(problem, 1.0, stop), Rows(alone, 1.0), np.zeros((1, *problem.time.shape), bool)
    table, bundle = Table(grid, neighbours, lambda: None), Bundle(rows, np.zeros(rows.first_cut))
    weight = rows.weights(grid, bundle.centre)
    value, steps = table.best_walk(weight, 0.0)
    bundle.learn(bundle.centre, value, rows.walk(grid, steps, bundle.centre), 1.0)
    bundle.propose()
    bundle.renew_cuts()
    network = extract(table, 0.0, 10_000)
    assert network
    network.best_walk(weight, 0.0)
    refine(network, weight, 0.0, 10_000, (neighbours[0], stop))
    scoring = Scoring(weight, grid.worth, np.zeros(len(problem.time)))
    rules = Rules(stop, rows.loads, rows.rooms, homeward_sums(problem))
    Enumeration(problem, rules, network, scoring).run(lambda: (value, value), lambda route: None, 1)
