"""A route's windows and the places of its pauses, for when the DP would take too long to choose them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ptptw.schedule.problem import Problem, Routes, TourProblem

# In pieces that a pass of the DP handles, of which it does about 100 million a second.
SLOW_WORK, HOPELESS_WORK = 20_000_000, 2_000_000_000
WORK_A_MOVE, WORK_A_WINDOW = 300, 10_000


class Choices(NamedTuple):
    """Each visit's window, the order of the pauses, and the set of them that is over as each visit starts."""

    windows: tuple[int, ...]
    pause_order: tuple[int, ...]
    done: tuple[int, ...]

    @classmethod
    def of(cls, problem: TourProblem, windows: Sequence[int], on_legs: Sequence[Sequence[int]]) -> "Choices":
        """`on_legs` has the pauses of each leg in their order, the leg to the end included."""
        order, done = list(on_legs[0]), []
        for window, onward in zip(windows, on_legs[1:], strict=True):
            done.append(sum(1 << number for number in order))
            if problem.places.serves[window] >= 0:
                order.append(int(problem.places.serves[window]))
            order += onward
        return cls(tuple(windows), tuple(order), tuple(done))


# By tour; None for a tour without visits.
PlanChoices = tuple[Choices | None, ...]


def is_slow_to_choose(problem: Problem, routes: Routes) -> bool:
    """Whether choosing all windows and pauses afresh would hold up a run, or might miss the search's order of pauses.

    The clock has no say, so that runs replay.
    """
    driven = [(tour, route) for tour, route in zip(problem.tours, routes, strict=True) if len(route)]
    if not all(tour.pauses.orders().is_complete for tour, _ in driven):
        return True
    return sum(work_of_choosing(*each) for each in driven) > SLOW_WORK


def work_of_choosing(problem: TourProblem, route: Sequence[int]) -> float:
    """For a route with visits. A shift takes one more pass for each of its anchors, whose number is guessed."""
    places, orders, visits = problem.places, problem.pauses.orders(), np.array(route)
    pieces = (places.first_piece[visits + 1] - places.first_piece[visits]).sum()
    windows = np.maximum(places.first_window[visits + 1] - places.first_window[visits], 1)
    moves = len(orders.moves().source) - 1 + np.count_nonzero(windows > 1) / len(route)
    choosing_windows = len(orders.sets) * (windows - 1).sum() * (WORK_A_WINDOW + pieces / windows.mean())
    anchors = len(orders.sets) * (windows.sum() + len(route)) / 4 if problem.shift.applies else 0
    return float((len(route) * moves * (WORK_A_MOVE + pieces) + choosing_windows) * (1 + anchors))
