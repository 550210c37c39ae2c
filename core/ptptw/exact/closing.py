"""Closes the gap on a network: prices, an attempt to list its routes, more memory, and round again."""

import contextlib
import math
from functools import partial

import numpy as np

from ptptw.exact.descent import Descent, Exhausted, Sweep
from ptptw.exact.lagrangian.neighbours import neighbours_against, obeys
from ptptw.exact.relaxation.enumeration import Enumeration, Rules, Scoring
from ptptw.exact.relaxation.network import Network
from ptptw.exact.relaxation.refinement import refine
from ptptw.schedule.problem import TourProblem

PATIENCE = 12, 0.05
LISTING_WORK_AN_ARC = 3
LEAST_LISTING_WORK = 500_000


def close_gap(descent: Descent, copies: TourProblem, most_arcs: int, last_work: float) -> bool:
    """Whether all that reaches the level has been dealt with. Once no memory can be added, `last_work` is spent."""
    with contextlib.suppress(Exhausted):
        sweep = descent.sweep(descent.bundle.propose())
        _list_routes(descent, copies, sweep, 0)
        while True:
            descent.descend(*PATIENCE)
            network, bundle = descent.walks, descent.bundle
            assert isinstance(network, Network)
            sweep = descent.sweep(bundle.centre)
            _list_routes(descent, copies, sweep, 0)
            neighbours = neighbours_against(bundle.mix, bundle.rows.count)
            least = descent.cutoff - sweep.constant
            memory = neighbours, descent.grid.stop
            finer = refine(network, sweep.weight, least, most_arcs, memory) if neighbours.any() else None
            if finer is None:
                _list_routes(descent, copies, sweep, last_work)
                return False
            descent.walks = finer
            del network, finer
            bundle.restart(partial(obeys, neighbours))
    return True


def _list_routes(descent: Descent, copies: TourProblem, sweep: Sweep, more_work: float) -> None:
    network, rows, prices = descent.walks, descent.bundle.rows, descent.bundle.centre
    assert isinstance(network, Network)
    omission_price = np.where(rows.problem.places.mandatory, np.inf, prices[: rows.count])
    plain = np.zeros(len(prices))
    plain[rows.day_row] = rows.day_prices[0]
    plain_constant, size = rows.constant(plain)
    plain_constant += descent.bounds.noise(abs(descent.cutoff) + size)
    scoring = Scoring(sweep.weight, rows.weights(descent.grid, plain), omission_price)
    finished = Enumeration(copies, Rules(descent.grid.stop, rows.loads, rows.rooms), network, scoring).run(
        lambda: (descent.cutoff - sweep.constant, descent.cutoff - plain_constant),
        descent.bounds.offer_route,
        LISTING_WORK_AN_ARC * network.size + LEAST_LISTING_WORK + more_work,
    )
    if finished:
        descent.offer_bound(-math.inf)
