"""Closes the gap on a network: prices, an attempt to list its routes, more memory or a split, and round again."""

import contextlib
import math
from functools import partial

import numpy as np

from ptptw.exact.branching import Branch, choose_branches
from ptptw.exact.descent import Descent, Exhausted, Sweep
from ptptw.exact.lagrangian.neighbours import neighbours_against, obeys
from ptptw.exact.relaxation.enumeration import Enumeration, Scoring
from ptptw.exact.relaxation.network import Network
from ptptw.exact.relaxation.refinement import refine
from ptptw.exact.tour_walks import TourWalks

PATIENCE = 12, 0.05
LISTING_WORK_AN_ARC = 3
LEAST_LISTING_WORK = 500_000


# More memory that leaves more than this share of the gap is followed by a split.
SLOW = 0.8
DEEPEST = 40


class Closing:
    """Splits at most `most_splits` times. A network that can be neither refined nor split gets `last_work`.

    It holds at most twice `most_arcs` at a time.
    """

    def __init__(self, tour: TourWalks, most_arcs: int, most_splits: int, last_work: float):
        self._tour, self._most_arcs, self._splits_left, self._last_work = tour, most_arcs, most_splits, last_work

    def close(self, descent: Descent, held: tuple[int, ...] = ()) -> bool:
        """Whether all that reaches the level has been dealt with. `held` has the sizes of the networks split so far."""
        with contextlib.suppress(Exhausted):
            sweep, branches = self._tighten(descent, held)
            if not branches:
                _list_routes(descent, self._tour, sweep, self._last_work)
                return False
            self._splits_left -= 1
            for branch, waiting in zip(branches, (sweep.value, -math.inf), strict=True):
                if not self.close(_part(descent, sweep, branch, waiting), (*held, descent.walks.size)):
                    return False
        return True

    def _tighten(self, descent: Descent, held: tuple[int, ...]) -> tuple[Sweep, list[Branch]]:
        """Until a split promises more than memory, or no memory can be added."""
        _list_routes(descent, self._tour, descent.sweep(descent.bundle.propose()), 0)
        before = math.inf
        while True:
            descent.descend(*PATIENCE)
            sweep = descent.sweep(descent.bundle.centre)
            _list_routes(descent, self._tour, sweep, 0)
            gap, has_room = sweep.value - descent.cutoff, sum(held) + 3 * descent.walks.size <= 2 * self._most_arcs
            may_split = has_room and self._splits_left > 0 and len(held) < DEEPEST
            branches = choose_branches(descent.bundle.mix) if may_split else []
            if (branches and gap > SLOW * before) or not _add_memory(descent, sweep, self._most_arcs - sum(held)):
                return sweep, branches
            before = gap


def _add_memory(descent: Descent, sweep: Sweep, most_arcs: int) -> bool:
    network, bundle = descent.walks, descent.bundle
    assert isinstance(network, Network)
    neighbours = neighbours_against(bundle.mix, bundle.rows.count)
    if not neighbours.any() or most_arcs < network.size:
        return False
    memory = neighbours[0], descent.grid.stop
    if (finer := refine(network, sweep.weight, descent.cutoff - sweep.constant, most_arcs, memory)) is None:
        return False
    descent.walks = finer
    bundle.restart(partial(obeys, neighbours))
    return True


def _part(descent: Descent, sweep: Sweep, branch: Branch, waiting: float) -> Descent:
    """The branch's walks, as a network of their own. `waiting` bounds the routes that are still to be tried."""
    network, least = descent.walks, descent.cutoff - sweep.constant
    assert isinstance(network, Network)
    network.best_walk(sweep.weight, least)
    network.completions[branch.barred_nodes(descent.grid, network.graph)] = -math.inf
    pruned = refine(network, sweep.weight, least, 5 * network.size + 10)
    assert pruned
    return descent.within(branch, pruned, waiting)


def _list_routes(descent: Descent, tour: TourWalks, sweep: Sweep, more_work: float) -> None:
    network, rows, prices = descent.walks, descent.bundle.rows, descent.bundle.centre
    assert isinstance(network, Network)
    omission_price = np.where(rows.mandatory, np.inf, prices[: rows.count])
    plain = np.zeros(len(prices))
    # The shift's price stands for its cost, and the rest for rules that the listing keeps itself.
    limited = np.clip(prices, *rows.price_limits())
    for row in rows.time_rows[:-1] + list(rows.frozen):
        plain[row] = limited[row]
    plain_constant, size = rows.constant(plain)
    plain_constant += descent.bounds.noise(abs(descent.cutoff) + size)
    scoring = Scoring(sweep.weight, rows.weights(descent.grid, plain), omission_price)
    finished = Enumeration(tour.copies, tour.rules, network, scoring).run(
        lambda: (descent.cutoff - sweep.constant, descent.cutoff - plain_constant),
        descent.bounds.offer_route,
        LISTING_WORK_AN_ARC * network.size + LEAST_LISTING_WORK + more_work,
    )
    if finished:
        descent.offer_bound(-math.inf)
