"""Lowers the bound by changing the prices."""

import math
import sys
from collections import deque
from typing import NamedTuple

import numpy as np

from ptptw.exact.ledger import Ledger
from ptptw.exact.pricing.bundle import Bundle
from ptptw.exact.pricing.rows import Walk
from ptptw.exact.relaxation.extraction import extract
from ptptw.exact.relaxation.grid import Grid
from ptptw.exact.relaxation.network import Network
from ptptw.exact.relaxation.refinement import refine
from ptptw.exact.relaxation.table import Table
from ptptw.schedule.problem import Floats

# A network is pruned whenever the gap has shrunk to this share.
PRUNE_AT = 0.7
SWEEPS_BETWEEN_CUTS = 8
HASTE, ENOUGH = 2, 0.25
LARGE_TABLE, CORE_ARCS, CORE_SWEEPS = 200_000, 100, 20


class Exhausted(Exception):
    """The walks hold no route that reaches the level."""


class Sweep(NamedTuple):
    """A walk's priced objective is at most its `weight` plus `rent`; `value` is the highest."""

    weight: Floats
    rent: float
    value: float
    walk: Walk


class Descent:
    """`walks` holds an image of every route that is worth `needed`. What is worth less than `level` is given up."""

    def __init__(self, ledger: Ledger, grid: Grid, bundle: Bundle, walks: Table | Network, level: float = -math.inf):
        self.ledger, self.grid, self.bundle, self.walks, self.level = ledger, grid, bundle, walks, level
        self._depth = 0.2 * ledger.typical

    @property
    def needed(self) -> float:
        return max(self.level, self.ledger.needed)

    def offer_bound(self, value: float) -> None:
        """No route among the walks is worth more than this."""
        self.ledger.offer_bound(max(value, self.level) if self.level > self.ledger.needed else value)
        if value < self.needed:
            raise Exhausted

    def sweep(self, prices: Floats) -> Sweep:
        rows = self.bundle.rows
        weight, (rent, size) = rows.weights(self.grid, prices), rows.rent(prices)
        rent += self.ledger.noise(size + abs(self.needed))
        value, steps = self.walks.best_walk(weight, self.needed - rent)
        walk = rows.walk(self.grid, steps)
        if len(steps) and walk.worth >= self.ledger.needed and len(np.unique(walk.places)) == len(walk.places):
            self.ledger.offer_route(walk.places)
        self.offer_bound(value + rent if len(steps) else min(value + rent, np.nextafter(self.needed, -np.inf)))
        return Sweep(weight, rent, value + rent, walk)

    def descend(self, patience: int, least_share: float) -> None:
        """Go on until `patience` sweeps close less than this share of the gap."""
        between_cuts, enough = SWEEPS_BETWEEN_CUTS, 1e-3
        if isinstance(self.walks, Table) and self.walks.size >= LARGE_TABLE:
            patience, between_cuts, enough = patience // HASTE, between_cuts // HASTE, least_share * ENOUGH
        elif not self.ledger.has_route:
            # Prices that prove that there is no plan gain nothing until they are nearly right.
            patience *= 4
        bundle, pruned_at, recent, turn = self.bundle, math.inf, deque[float](maxlen=patience + 1), 0
        while True:
            prices, turn = bundle.propose(), turn + 1
            sweep = self.sweep(prices)
            best = min(sweep.value, bundle.value)
            # With a poor route to compare with, or none, the gap says little about how far prices should move.
            gap = min(best - self.needed, 0.3 * abs(best - bundle.rows.problem.settled) + 3 * self.ledger.typical)
            moved = bundle.learn(prices, sweep.value, sweep.walk, max(gap, 1e-6 * self.ledger.typical))
            if moved and isinstance(self.walks, Network) and best - self.needed < PRUNE_AT * pruned_at:
                pruned_at = best - self.needed
                self.walks = (
                    refine(self.walks, sweep.weight, self.needed - sweep.rent, 5 * self.walks.size) or self.walks
                )
            if isinstance(self.walks, Table) and self.walks.size >= LARGE_TABLE:
                self._learn_from_core(self.walks, sweep)
            recent.append(best)
            if len(recent) > patience and recent[0] - best <= least_share * gap:
                return
            settled = bundle.expected_gain <= enough * gap
            if (settled or turn % between_cuts == 0) and not bundle.renew_cuts() and settled:
                return

    def _learn_from_core(self, table: Table, sweep: Sweep) -> None:
        """A sweep of the table is dear, and its nearly best walks are quick to search. Take more planes from those."""
        bundle, rows, most_arcs = self.bundle, self.bundle.rows, int(CORE_ARCS * math.sqrt(table.size))
        # The table's values mean nothing below what is needed.
        self._depth = min(self._depth, sweep.value - self.needed)
        while (core := extract(table, sweep.value - sweep.rent - self._depth, most_arcs)) is None:
            self._depth *= 0.6
            if self._depth < 1e-3 * self.ledger.typical:
                return
        if core.size < most_arcs / 2:
            self._depth *= 1.25
        for _ in range(CORE_SWEEPS):
            prices = bundle.propose()
            value, steps = core.best_walk(rows.weights(self.grid, prices), -sys.float_info.max)
            if value + rows.rent(prices)[0] <= bundle.value - 0.9 * bundle.expected_gain:
                return
            bundle.add(rows.walk(self.grid, steps))
