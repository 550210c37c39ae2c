"""Chooses what walks should remember: near stops, and those that the best walks come back to.

This is the dynamic ng-path relaxation (Roberti and Mingozzi 2014).
"""

from collections import defaultdict

import numpy as np

from ptptw.exact.lagrangian.rows import Mix, Walk
from ptptw.exact.reduction import outer_windows
from ptptw.exact.relaxation.refinement import MOST_REMEMBERED
from ptptw.schedule.problem import Bools, Ints, TourProblem

MOST_NEIGHBOURS = 12
NEAREST_SHARE = 0.5
PAIRS_A_REFINEMENT = 60


class Neighbourhoods:
    """The table's memory, which only grows."""

    def __init__(self, problem: TourProblem):
        opens, last_start, _ = outer_windows(problem.places)
        leg = problem.places.min_stay[:, None] + problem.time
        on_both_sides = np.maximum(opens[:, None], opens + leg.T) <= np.minimum(last_start[:, None], last_start - leg)
        round_trip = np.where(on_both_sides, problem.time + problem.time.T, np.inf)
        nearest = np.argpartition(round_trip, range(min(MOST_NEIGHBOURS // 2, len(leg))))[:, :MOST_NEIGHBOURS]
        self._nearest = np.where(np.isfinite(np.take_along_axis(round_trip, nearest, axis=1)), nearest, -1)
        self.flags = np.zeros(leg.shape, bool)

    def size(self, cells: Ints) -> int:
        return int((cells << self.flags.sum(axis=1)).sum())

    def grow(self, mix: Mix, most: int, cells: Ints, most_size: int) -> None:
        """Up to `most` neighbours a place, while a table with these cells for each place stays within its size."""
        counts, room = self.flags.sum(axis=1), most_size - self.size(cells)
        near = self._nearest[:, : max(2, int(most * NEAREST_SHARE))]
        wishes = cycles(mix) + [
            (stop, np.array([place])) for own in near.T for place, stop in enumerate(own) if stop >= 0
        ]
        for stop, places in wishes:
            places = places[~self.flags[places, stop]]
            if (
                len(places)
                and counts[places].max() < most
                and (growth := (cells[places] << counts[places]).sum()) <= room
            ):
                self.flags[places, stop] = True
                counts[places] += 1
                room -= growth


def cycles(mix: Mix) -> list[tuple[int, Ints]]:
    """Each stop that the mix returns to, with the stops in between: short and much used cycles first."""
    shares: dict[tuple[int, frozenset[int]], float] = defaultdict(float)
    for share, walk in mix:
        places, last_seen = walk.places.tolist(), dict[int, int]()
        for position, place in enumerate(places):
            if place in last_seen:
                shares[place, frozenset(places[last_seen[place] + 1 : position])] += share
            last_seen[place] = position
    ranked = sorted(shares, key=lambda cycle: len(cycle[1]) ** 2 / shares[cycle])
    return [(stop, np.array(list(between))) for stop, between in ranked]


def neighbours_against(mix: Mix, count: int) -> Bools:
    """More memory for a network."""
    flags, remembered = np.zeros((count, count), bool), set()
    for stop, between in cycles(mix):
        flags[between, stop] = True
        remembered.add(stop)
        if np.count_nonzero(flags) >= PAIRS_A_REFINEMENT or len(remembered) == MOST_REMEMBERED:
            break
    return flags


def obeys(neighbours: Bools, walk: Walk) -> bool:
    """Whether the walk never goes to a stop that it remembers."""
    last_seen: dict[int, int] = {}
    for position, place in enumerate(walk.places.tolist()):
        if place in last_seen and neighbours[walk.places[last_seen[place] + 1 : position], place].all():
            return False
        last_seen[place] = position
    return True
