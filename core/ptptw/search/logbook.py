"""What the kernels note for the run's trace and for someone who watches. None of it steers the annealing."""

from collections.abc import Iterator

import numpy as np

from ptptw.schedule.problem import Routes
from ptptw.schedule.tally import ITERATION
from ptptw.search.records import LOGGED_BESTS, LOGGED_STEPS, Logbook, Network, Path, State, Steps
from ptptw.search.route import route_at, step_at
from ptptw.search.solution import copy_step, whole_step
from ptptw.system.jit import kernel

RELINK, FORCE, FORCE_INTO_GAP, SHUFFLE, CROSS, SCATTER, CLUSTER, MEND, POLISH = range(9)
SOURCES = ("relink", "force", "force_into_gap", "shuffle", "cross", "scatter", "cluster", "mend", "polish")


@kernel
def copy_paths(net: Network, state: State, into: Path) -> None:
    into.length = 0
    for tour in range(net.tour_count):
        route = route_at(state, tour)
        for k in range(route.path.length + route.parked.length):
            copy_step(whole_step(route, k), step_at(into, into.length))
            into.length += 1


@kernel
def log_best(net: Network, state: State, worth: float, source: int) -> None:
    """For the best since a solution was last laid. It is listed if this thread has seen none better."""
    log = state.logbook
    log.best_at, log.best_by = log.tally[0, ITERATION], source
    if worth <= log.record or log.best_count == LOGGED_BESTS:
        return
    best, log.record = log.bests[log.best_count], worth
    log.best_count += 1
    best.iteration, best.source, best.worth, best.first = log.best_at, source, worth, log.step_count
    if log.step_count + state.solution.visit_count + 2 * net.tour_count <= LOGGED_STEPS:
        copy_paths(net, state, log.spare)
        for k in range(log.spare.length):
            copy_step(step_at(log.spare, k), log.steps[log.step_count + k])
        log.step_count += log.spare.length
    best.last = log.step_count


def drained_bests(log: Logbook) -> Iterator[tuple[int, str, float, Steps]]:
    """The iteration, the source, the worth by the lanes, and the steps unless there was no room for them."""
    if not (count := log.best_count):
        return
    log.best_count, steps = 0, np.asarray(log.steps)
    for iteration, source, worth, first, last in np.asarray(log.bests)[:count].tolist():
        yield iteration, SOURCES[source], worth, steps[first:last]


def places_of(path: Path) -> np.ndarray:
    return np.asarray(path.steps)["place"][: path.length]


def routes_in(places: np.ndarray, stop_count: int) -> Routes:
    """Of all tours' paths, one after another."""
    listed = places.tolist()
    ends = [k for k, place in enumerate(listed) if not 0 < place <= stop_count]
    return [listed[start + 1 : end] for start, end in zip(ends[::2], ends[1::2], strict=True)]
