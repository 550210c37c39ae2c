"""The bound that runs beside the default search, and gets its core only once the search has dried up."""

import contextlib
import math
import time
from collections.abc import Callable

import numpy as np

from ptptw.exact.jobs import SMALL_LEGS, TINY_LEGS, Job
from ptptw.exact.knapsack import quick_bound
from ptptw.exact.mip.size import leg_count
from ptptw.exact.workers.priority import has_spare_core
from ptptw.exact.workers.private_incumbent import PrivateIncumbent
from ptptw.exact.workers.worker import Worker
from ptptw.schedule.incumbent import Incumbent
from ptptw.schedule.problem import Problem, Routes

MEMORY = 220_000_000
# A child has its own copy of the problem, and the two together are to stay well under 2 GB.
MOST_BYTES_COPIED = 500_000_000
TINY, SMALL, NARROW = 15, 40, 150
ATTEMPT_AFTER, LONGEST_ATTEMPT = 0.02, 0.2
# A trip's attempt only gives a first bound, so it waits until the search has shown its plans.
TRIP_ATTEMPT_AFTER = 0.4
LONGEST_MIP_ATTEMPT = 1.0
# A child takes about a second to start, and the window begins a new run after every edit.
CHILD_AFTER, CHILD_NEEDS = 0.25, 1.2
# Beside a search that has dried up, the child is to have this share of a core.
FAIR_SHARE, WAIT = 0.5, 0.01
# A proof is given up when its bound has stood for this much work, and for half of all its work.
PATIENCE = 30


class BoundBeside:
    """A quick bound at once; for an easy scenario, one short attempt at a proof; then a child on an idle core."""

    def __init__(self, problem: Problem, incumbent: Incumbent, threads: int):
        self._job, self._incumbent, self._began = Job.for_problem(problem, MEMORY), incumbent, time.perf_counter()
        self._attempt = _spare_seconds(self._job, incumbent.seconds_left)
        self._wants_child = self._job.kind != "mip" or leg_count(problem) <= SMALL_LEGS
        self._has_core, self._waited = has_spare_core(threads), 0.0
        self._worker: Worker | None = None
        self._held: Routes | None = None
        incumbent.offer_bound(quick_bound(problem))

    def tend(self, dried_up: bool) -> None:
        """Call between the search's rounds."""
        if self._attempt > 0 and self._seconds >= (TRIP_ATTEMPT_AFTER if self._job.kind == "trip" else ATTEMPT_AFTER):
            self.attempt()
        elif self._worker:
            self._worker.exchange()
            while dried_up and self._is_starved(self._worker) and self._incumbent.keep_going():
                time.sleep(WAIT)
                self._waited += WAIT
                self._worker.exchange()
        elif self._seconds >= CHILD_AFTER and (self._has_core or dried_up):
            self._start_child()

    def attempt(self) -> None:
        """Make the attempt now, if it is still due."""
        seconds, self._attempt = self._attempt, 0
        if seconds > 0 and self._incumbent.keep_going():
            private = PrivateIncumbent(self._job.problem, self._incumbent, self._keep, seconds)
            # HiGHS may not load into a program that uses OR-Tools, which has its own copy. The child still can.
            try:
                self._job.briefly.run(private)
            except ImportError:
                return
            self._wants_child &= private.seconds_left <= 0 or not self._job.stops_promptly

    def finish(self, seconds: float, bound: Callable[[], float]) -> None:
        """After the search, for up to so long. The incumbent, whose `bound` this is, now gets the proof's routes."""
        ends, worker = time.perf_counter() + seconds, self._worker
        self._release()
        is_under_way = worker is not None and worker.worked >= CHILD_NEEDS + seconds / 2
        is_starved = worker is not None and self._seconds > 2 * CHILD_NEEDS and self._is_starved(worker)
        job = self._job.briefly if is_starved else self._job
        if seconds < math.inf and job.stops_promptly and not is_under_way and (worker or self._wants_child):
            self.close()
            self._attempt = seconds
            self.attempt()
            return self._release()
        if not self._incumbent.keep_going():
            return
        self._start_child()
        lowest, lowered_at = math.inf, 0.0
        while (worker := self._worker) and not worker.finished and self._incumbent.keep_going():
            worker.exchange(wait=2 * WAIT)
            self._release()
            if bound() < lowest:
                lowest, lowered_at = bound(), worker.worked
            if time.perf_counter() >= ends or worker.worked > max(lowered_at + PATIENCE, 2 * lowered_at):
                return

    def close(self) -> None:
        if worker := self._worker:
            self._worker = None
            with contextlib.closing(worker):
                worker.exchange()

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    def _start_child(self) -> None:
        wanted, self._wants_child = self._wants_child, False
        if wanted and self._incumbent.seconds_left >= CHILD_NEEDS and _size(self._job.problem) <= MOST_BYTES_COPIED:
            with contextlib.suppress(OSError):
                self._worker = Worker(self._job, self._incumbent, beside=True)

    def _is_starved(self, worker: Worker) -> bool:
        """If other programs take the core that the search leaves, the search goes on with its own share."""
        return not worker.finished and max(worker.worked + CHILD_NEEDS, self._waited) < FAIR_SHARE * self._seconds

    def _keep(self, routes: Routes) -> None:
        self._held = routes

    def _release(self) -> None:
        held, self._held = (self._worker and self._worker.held) or self._held, None
        if held is not None:
            self._incumbent.offer_routes(held)


def _size(problem: Problem) -> int:
    """In bytes."""
    arrays = (array for tour in problem.tours for array in (tour.time, tour.cost, tour.caps.legs, *tour.places))
    return sum({id(array): array.nbytes for array in arrays}.values())


def _spare_seconds(job: Job, seconds: float) -> float:
    """How much of the time limit the search can spare: it is done with easy scenarios almost at once."""
    if job.kind == "mip":
        return min(seconds / 2, LONGEST_MIP_ATTEMPT) if leg_count(job.problem) <= TINY_LEGS else 0
    if job.kind == "trip":
        return min(seconds / 25, LONGEST_ATTEMPT) if job.briefly.stops_promptly else 0
    (problem,) = job.problem.tours
    places = problem.places
    stops = np.count_nonzero(np.diff(places.first_window)) - 2
    open_time = (places.last_start - places.opens)[1:-1].sum()
    narrow = stops <= NARROW and open_time <= 10 * (problem.deadline - problem.departure)
    if stops <= TINY:
        return min(seconds / 2, LONGEST_ATTEMPT)
    return min(seconds / 10, LONGEST_ATTEMPT) if (stops <= SMALL or narrow) and seconds >= 0.5 else 0
