"""The exact method: rounds with a finer grid or more memory each, until the bound meets the best route."""

import contextlib
from functools import partial

import numpy as np

from ptptw.exact.bounds import Bounds, Finished, StopCheck
from ptptw.exact.closing import Closing
from ptptw.exact.descent import Descent
from ptptw.exact.handled import WALKS
from ptptw.exact.knapsack import knapsack_bound, quick_bound
from ptptw.exact.lagrangian.bundle import Bundle
from ptptw.exact.lagrangian.neighbours import obeys
from ptptw.exact.reduction import reduced_tour
from ptptw.exact.relaxation.extraction import extract
from ptptw.exact.relaxation.graph_builder import BYTES_AN_ARC
from ptptw.exact.relaxation.table import Table
from ptptw.exact.tour_walks import BYTES_A_CELL, BYTES_A_LEG, TourWalks
from ptptw.schedule.incumbent import Incumbent
from ptptw.schedule.problem import Problem

MEMORY = 1_000_000_000
STAGES = 16
PATIENCE, LAST_PATIENCE = (10, 0.08), (30, 0.01)
# A stage that leaves more than this share of the gap has stalled.
STALLED = 0.85
LEAST_GROWTH = 1.05  # of a table; where there is less after a stall, the stage is the last
FEWEST_ARCS, ARCS_A_STATE, NETWORK_GROWTH = 200_000, 0.4, 5
MOST_LEVELS = 12
PROBE_SHARE = 0.25  # of the arcs, for a network of the very best walks
# No split closes the part of a gap that comes from rounding, so a coarse grid gets few.
SPLITS_A_STAGE, MOST_SPLITS = 3, 5000
LISTING_WORK_AN_ARC, LAST_LISTING_WORK = 10, 1e10
# No finer grid closes a gap that comes from priced rules. With this few stops, listing every order that is left does.
FEW_STOPS = 10
# The subtour LP pays from this many stops on, if they are open for this share of the day.
MANY_STOPS, WIDE = 150, 0.3


def solve_exact(problem: Problem, incumbent: Incumbent, *, memory: int = MEMORY) -> None:
    """For one tour. Returns when the incumbent is over, or when nothing more can be proved within `memory` bytes."""
    incumbent.offer_bound(quick_bound(problem))
    if WALKS.unknown(problem.needs):
        return
    check = StopCheck(incumbent)
    with contextlib.suppress(Finished, MemoryError):
        try:
            walks = TourWalks(*reduced_tour(problem, 0, check, int(0.6 * memory / BYTES_A_LEG)), check, memory)
        except MemoryError:
            return incumbent.offer_bound(knapsack_bound(problem).bound)
        Prover(incumbent, walks).run(list_all=not problem.is_plain and len(walks.numbers) - 2 <= FEW_STOPS)


class Prover:
    def __init__(self, incumbent: Incumbent, walks: TourWalks):
        self.walks, self.bounds = walks, Bounds(incumbent, walks.problem, walks.numbers, walks.objective_unit)
        self.bounds.offer_bound(walks.knapsack.bound)
        knapsack = walks.knapsack
        prices = walks.rows.prices_from(knapsack.worths, knapsack.time_price, knapsack.load_prices)
        self.bundle = Bundle(walks.rows, prices)

    def run(self, list_all: bool) -> None:
        self._try_subtours()
        stalled, size = False, 0
        for stage in range(STAGES):
            before, on_table = self.bundle.value, self._new_table(stalled)
            grown, size = on_table.walks.size > LEAST_GROWTH * size, on_table.walks.size
            last = stage == STAGES - 1 or (stalled and not grown)
            on_table.descend(*(LAST_PATIENCE if last else PATIENCE))
            # Two networks exist while one is refined, and a table and a network while one is extracted.
            most = (self.walks.memory - BYTES_A_CELL * self.walks.grid.last_end.size) // BYTES_AN_ARC // 2
            arcs = most // 3 if last else min(int(ARCS_A_STATE * size) + FEWEST_ARCS, most // 3)
            slow = self._gap(self.bundle.value) > STALLED * self._gap(before)
            on_network = self._extract(on_table, arcs, last)
            if slow and not on_network and self.walks.is_exact:
                # The gap may be the fault of a poor route, and a better one would be among the very best walks.
                on_network = self._extract(on_table, int(arcs * PROBE_SHARE), insist=True)
            del on_table
            stalled = on_network is not None or slow
            if on_network:
                work = LAST_LISTING_WORK if list_all or last else LISTING_WORK_AN_ARC * arcs * (1 + stage)
                splits = MOST_SPLITS if last or self.walks.is_exact else SPLITS_A_STAGE * stage
                room = most if last else min(NETWORK_GROWTH * arcs, most)
                Closing(self.walks, room, splits, work).close(on_network)
            if last:
                return
            del on_network

    def _gap(self, value: float) -> float:
        return value - self.bounds.cutoff

    def _try_subtours(self) -> None:
        """The walks then begin with the LP's prices and cuts. It knows no bonuses."""
        rows, problem = self.walks.rows, self.walks.problem
        open_time = (problem.places.last_start - problem.places.opens).sum()
        is_wide = open_time >= WIDE * rows.count * problem.deadline
        if rows.count >= MANY_STOPS and is_wide and not problem.places.worth.any():
            # HiGHS may not load into a program that uses OR-Tools, which has its own copy.
            with contextlib.suppress(ImportError):
                from ptptw.exact.subtours import bound_by_subtours

                if found := bound_by_subtours(rows, self.bounds, self.walks.check):
                    prices, rows.cuts = found
                    self.bundle = Bundle(rows, prices)

    def _new_table(self, stalled: bool) -> Descent:
        walks, bundle, mix = self.walks, self.bundle, self.bundle.mix
        if walks.refine_grid(mix, stalled):
            bundle.restart(lambda walk: False)
        table = walks.new_table(mix)
        bundle.restart(partial(obeys, walks.neighbours.flags))
        return Descent(self.bounds, walks.grid, bundle, table)

    def _extract(self, on_table: Descent, most_arcs: int, insist: bool) -> Descent | None:
        """The walks that can beat the best route. If they are too many, `insist` settles for those above a level."""
        table, bundle = on_table.walks, self.bundle.copy()
        assert isinstance(table, Table)
        # Which image of a route is worth enough depends on the prices of time, so pruning holds for those alone.
        if len(self.walks.copies.places.piece_length) and not self.walks.is_exact:
            prices = np.clip(bundle.centre, *bundle.rows.price_limits())
            bundle.rows.frozen = {row: float(prices[row]) for row in bundle.rows.time_rows}
        bundle.restart(lambda walk: True)
        sweep, level = on_table.sweep(bundle.propose()), self.bounds.cutoff
        for _ in range(MOST_LEVELS if insist else 1):
            if network := extract(table, level - sweep.constant, most_arcs):
                return Descent(self.bounds, self.walks.grid, bundle, network, level)
            level += 0.25 * (min(sweep.value, self.bounds.bound) - level)
        return None
