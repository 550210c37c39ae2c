"""Our search: workers that anneal side by side, and share a pool of routes between rounds."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ptptw.schedule.choices import PlanChoices, is_slow_to_choose
from ptptw.schedule.moves import Watch
from ptptw.schedule.problem import Problem, Routes
from ptptw.schedule.recorder import Counting, Packed, Recorder
from ptptw.search.arrangement import arranged
from ptptw.search.columns import RouteTable
from ptptw.search.covering import Cover, cheapest_cover
from ptptw.search.logbook import POLISH, SOURCES, drained_bests, routes_in
from ptptw.search.network import Tables
from ptptw.search.pool import Found, Pool
from ptptw.search.readout import prices_of_time
from ptptw.search.records import COLUMN_SLOTS, Steps
from ptptw.search.settings import EVERYTHING_ON, Settings
from ptptw.search.start import starting_steps
from ptptw.search.worker import Worker

if TYPE_CHECKING:
    from ptptw.search.packing import Packer

# Work counts segments computed and gaps tried; a round takes about 10 ms.
ROUND_WORK = 500_000
# Threads wait for each other after a round, and longer rounds even out better.
SHARED_ROUND_WORK = 4 * ROUND_WORK
FIRST_ROUND_ITERATIONS = 16
# Set packing runs whenever the work has grown by this factor and this much, while it has had less than its share.
PACKINGS_APART, FIRST_PACKING = 1.15, 3_000_000
PACKING_SHARE, COVERING_SHARE = 0.15, 0.08
# For each visit, where there are pauses: placing them afresh is slow, and is held to a small share of the run.
WORK_BETWEEN_OFFERS = 150_000
# The work that may go into timing new bests within a round: at first, and as a share of the search's.
FIRST_TIMINGS, TIMING_SHARE, WORK_OF_A_CALL = 400_000, 0.002, 10_000
# Without a limit, the search gives a new best this much work at least: the square of the size, up to a cap.
PATIENCE_PER_PAIR, MOST_PATIENCE = 10_000, 100_000_000
LEAST_PATIENCE_A_TOUR = 1_000_000
# The share that counts as a gain. From this much work on, about 2 s, it rises with the square of the work.
LEAST_GAIN, WORK_FOR_LEAST_GAIN = 2e-4, 70_000_000


class Offer(Protocol):
    def __call__(self, routes: Routes, choices: PlanChoices | None, source: str, /) -> None:
        """Routes that are slow to time come with the search's own windows and places of pauses."""


class HybridSearch:
    """Nothing in it depends on the clock, so the seed, the workers and the iterations settle its course."""

    def __init__(
        self,
        problem: Problem,
        offer: Offer,
        seed: int,
        start: Routes,
        settings: Settings = EVERYTHING_ON,
        recorder: Recorder | None = None,
    ):
        self._problem, self._offer, self._seed, self._settings = problem, offer, seed, settings
        self._given = self._shown = start
        self._recorder = recorder or Recorder()
        self._settled = sum(tour.settled for tour in problem.tours)
        self.watch: Watch | None = None
        offer(start, None, "start")
        offer([()] * len(problem.tours), None, "start")
        self._tables = Tables(problem)
        self._start = starting_steps(self._tables, start)
        offer(Found(0.0, self._start, problem.stop_count).routes, None, "start")
        self._pool = Pool()
        self._best: Found | None = None
        self._helpers: Executor | None = None
        self._workers: list[Worker] = []
        self._quotas: list[int] = []
        self._seen: list[float] = []
        self._improved_at = self._unchecked = self.iterations = 0
        self._improved_to = -math.inf
        self._offered: Found | None = None
        self._next_offer, self._packed_at, self._timing_work = 0, 0, 0.0
        self._add_worker()
        self._collect()
        self._offer_best()

    def use_threads(self, helpers: Executor, count: int, keep_going: Callable[[], bool] = lambda: True) -> None:
        """Before the first round: search with this many workers, all but one of them on the executor."""
        self._helpers = helpers
        while len(self._workers) < count and keep_going():
            self._add_worker()

    def run_round(self, most_iterations: int) -> None:
        shares: list[int] = []
        for quota in self._quotas:
            shares.append(min(quota, most_iterations - sum(shares)))
        self._recorder.reach(self.iterations)
        done = list(accumulate(shares, initial=self.iterations))
        self.iterations = done[-1]
        if not self._tables.net.stop_count:
            return
        helpers, others = self._helpers, range(1, len(shares))
        running = [helpers.submit(self._advance, k, done[k], shares[k]) for k in others] if helpers else []
        self._advance(0, done[0], shares[0])
        for job in running:
            job.result()
        self._recorder.reach(self.iterations)
        # Timing a long route exactly can cost more than a round, and is then done less often.
        self._unchecked += self._round_work
        solution, tour = self._workers[0].state.solution, self._problem.tours[0]
        timing = solution.visit_count**2 / max(1, solution.used_count) * len(tour.places.piece_slope) / len(tour.time)
        if self._tables.net.has_shifts:
            timing = (timing + WORK_OF_A_CALL * solution.used_count) * (
                1 + solution.visit_count / max(1, solution.used_count) / 4
            )
        if self._tables.is_exact:
            self._record_bests()
        else:
            self._time_bests(timing + WORK_OF_A_CALL)
        if self._unchecked >= timing:
            self._collect()
        if self._packer:
            self._recombine(self._packer)
        if self.work >= self._next_offer:
            self._offer_best()

    def warm_up(self) -> None:
        """Call every kernel, also those that this problem does not need."""
        self.run_round(1)
        prices_of_time(self._tables.net, self._workers[0].state)
        one = np.ones(1)
        cheapest_cover(Cover(np.arange(2), np.arange(1), one, one, one, one, one > 0, 0), 1.0, 0)

    def finish(self, fill: bool = True) -> None:
        """Offer the best route, and `fill` it with every stop that pays by the lanes. No round may follow."""
        self._collect()
        if self._best is not None and fill:
            self._workers[0].polish(self._best.steps)
            self._consider(self._workers[0].best(), "polish")
        self._offer_best()

    @property
    def is_exact(self) -> bool:
        """Whether the lanes' worth of an insertion is the true one: no slope is approximated and nothing can move."""
        one_window = all(np.diff(tour.places.first_window).max() <= 1 for tour in self._problem.tours)
        return self._tables.is_exact and one_window and not self._tables.net.has_pauses

    @property
    def dried_up(self) -> bool:
        stops = int(self._tables.net.stop_count)
        least = (
            0 if self._problem.is_plain or not stops else LEAST_PATIENCE_A_TOUR * min(stops, len(self._problem.tours))
        )
        patience = min(max(PATIENCE_PER_PAIR * stops**2, least), MOST_PATIENCE)
        return self.work >= 2 * self._improved_at + patience * (1 if self._best else 5)

    @property
    def work(self) -> int:
        return int(self._workers[0].state.work) if self._tables.net.stop_count else 0

    @property
    def _round_work(self) -> int:
        return ROUND_WORK if len(self._workers) == 1 else SHARED_ROUND_WORK

    @cached_property
    def _packer(self) -> "Packer | None":
        if not self._workers[0].state.annealer.notes_columns:
            return None
        try:
            # Imported late, because HiGHS is slow to load. It may not load at all beside OR-Tools' copy.
            from ptptw.search.packing import Packer
        except ImportError:
            return None
        return Packer(self._tables)

    @cached_property
    def _finisher(self) -> Worker:
        """For what set packing finds, so that no run is disturbed."""
        return Worker(self._tables, self._seed, 0, replace(self._settings, packing=False))

    def _add_worker(self) -> None:
        worker = Worker(self._tables, self._seed, len(self._workers), self._settings)
        worker.polish(self._start)
        self._workers.append(worker)
        self._quotas.append(FIRST_ROUND_ITERATIONS)
        self._seen.append(-math.inf)
        tallies = [worker.tally for worker in self._workers]
        self._recorder.counting = Counting(SOURCES[:POLISH], tallies, self._tables.unit, self._settled)

    def _record_bests(self) -> None:
        """Those within a round, of which `_collect` sees only the last. Exact lanes have told their worth."""
        for worker in self._workers:
            for iteration, source, worth, steps in drained_bests(worker.log):
                value = self._recorder.counting.worth(worth)
                if iteration and self._recorder.is_behind(value):
                    self._recorder.foresee(iteration, value, source, self._packed(steps) if len(steps) else None)

    def _packed(self, steps: Steps) -> Packed:
        return Packed(partial(routes_in, steps["place"].copy(), self._problem.stop_count), len(steps))

    def _time_bests(self, work_each: float) -> None:
        """Other lanes overstate them, so the DP times as many as a small share of the work allows."""
        allowed = FIRST_TIMINGS + TIMING_SHARE * self.work
        for worker in self._workers:
            log = worker.log
            for iteration, source, worth, steps in drained_bests(log):
                if len(steps) and self._timing_work + work_each <= allowed and worth > self._best_worth:
                    self._timing_work += work_each
                    self._consider(worker.timed(steps.copy(), iteration, source))
            log.step_count, log.record = 0, self._best_worth if self._timing_work + work_each <= allowed else math.inf

    @property
    def _best_worth(self) -> float:
        return self._best.worth if self._best else -math.inf

    def _advance(self, number: int, done: int, iterations: int) -> None:
        worker = self._workers[number]
        before = worker.state.work
        worker.advance(done, iterations, self._pool.members, self.watch)
        fitting = int(self._round_work * iterations / max(1, worker.state.work - before))
        self._quotas[number] = max(1, min(2 * iterations, fitting))

    def _collect(self) -> None:
        self._unchecked = 0
        for number, worker in enumerate(self._workers):
            for found in worker.finished:
                self._consider(found)
                self._pool.add(found)
            worker.finished.clear()
            # Lanes understate only lateness, and little. So a route that they put below the best is not timed.
            worth = float(worker.state.annealer.best_worth)
            if worth != self._seen[number] and (self._best is None or worth > self._best.worth - 1e-7 * abs(worth)):
                self._seen[number] = worth
                self._consider(worker.best())

    def _recombine(self, packer: "Packer") -> None:
        due = self.work >= PACKINGS_APART * self._packed_at + FIRST_PACKING and packer.work <= PACKING_SHARE * self.work
        for worker in self._workers:
            if due or worker.state.columns.count > COLUMN_SLOTS // 4:
                packer.add(RouteTable.drained(worker.state.columns))
        if due and self._best is not None:
            effort, self._packed_at = int(COVERING_SHARE * (self.work - self._packed_at)), self.work
            steps = packer.improve(self._best, effort)
            if steps is not None:
                self._finisher.polish(steps)
                if found := self._finisher.best():
                    self._consider(found, "packing")
                    self._pool.add(found)

    def _consider(self, found: Found | None, source: str = "") -> None:
        """With a `source`, it was found just now, and by no iteration."""
        best = self._best_worth
        if found is not None and found.worth > best and not math.isclose(found.worth, best, rel_tol=1e-11):
            least_gain = LEAST_GAIN * max(1, self.work / WORK_FOR_LEAST_GAIN) ** 2
            if not math.isclose(found.worth, self._improved_to, rel_tol=least_gain):
                self._improved_at, self._improved_to = self.work, found.worth
            self._best = found = replace(found, source=source, iteration=None) if source else found
            value = found.worth * self._tables.unit + self._settled
            self._recorder.foresee(found.iteration, value, found.source, self._packed(found.steps))

    def _offer_best(self) -> None:
        if self._best is not None and self._best is not self._offered:
            self._offered = self._best
            self._shown = arranged(self._best.routes, self._problem.kinds, self._given, self._shown)
            is_slow = is_slow_to_choose(self._problem, self._shown)
            self._offer(self._shown, self._choices(self._best) if is_slow else None, self._best.source)
            pausing = self._tables.net.has_pauses * len(self._best.steps)
            self._next_offer = self.work + pausing * WORK_BETWEEN_OFFERS

    def _choices(self, found: Found) -> PlanChoices:
        """For the routes as they are shown, which may be on other tours of the same kinds."""
        by_first_stop = {}
        for number, (start, end) in enumerate(np.flatnonzero(~found.is_visit).reshape(-1, 2).tolist()):
            steps = found.steps[start : end + 1]
            by_first_stop[int(steps["place"][1])] = self._tables.choices(number, steps)
        return tuple(by_first_stop[route[0]] if route else None for route in self._shown)
