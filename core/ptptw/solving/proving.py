"""The methods that prove: the bound beside the search, the exact method and the MIP."""

import contextlib
import importlib
import math
from concurrent.futures import ThreadPoolExecutor

from ptptw.exact.jobs import Job
from ptptw.exact.knapsack import quick_bound
from ptptw.exact.mip.size import check_model
from ptptw.exact.workers.worker import Worker
from ptptw.schedule.problem import Routes
from ptptw.solving.monitor import Monitor
from ptptw.solving.options import Options
from ptptw.solving.searching import Search, hybrid_search, run_hlns, run_paper

FIRST_ITERATIONS_A_STOP = 20
# With a time limit, the search gets a turn whenever the run has lasted this many times longer, for this share of it.
FIRST_TURN, TURNS_APART, TURN_SHARE = 0.5, 2, 0.08


def warm_up(options: Options) -> None:
    """Load what these options need before the clock starts."""
    for module in ["mip.solver"] if options.method == "mip" else ["beside", "prover"]:
        importlib.import_module(f"ptptw.exact.{module}")


def run_hlns_with_bound(monitor: Monitor, options: Options, start: Routes) -> None:
    if not options.prove or monitor.problem.is_thinned:
        return run_hlns(monitor, options, start)
    from ptptw.exact.beside import BoundBeside

    with contextlib.closing(BoundBeside(monitor.problem, monitor, options.threads)) as bound:
        run_hlns(monitor, options, start, bound.tend)
        bound.attempt()
        if options.unlimited and options.proof_time and not monitor.interrupted:
            monitor.end_search()
            bound.finish(options.proof_time, lambda: monitor.bound)


def run_paper_with_bound(monitor: Monitor, options: Options, start: Routes) -> None:
    if options.prove:
        monitor.offer_bound(quick_bound(monitor.problem))
    run_paper(monitor, options, start)


def run_exact(monitor: Monitor, options: Options, start: Routes) -> None:
    """The better the best route, the more a proof can discard, so the search goes first and gets further turns."""
    from ptptw.exact.prover import MEMORY

    monitor.offer_bound(quick_bound(monitor.problem))
    began = monitor.seconds
    search = hybrid_search(monitor, options, start)
    filling = monitor.seconds - began
    monitor.begin_search()
    turns = _Turns(monitor, search, timed=options.time_limit is not None and options.iterations is None)
    with ThreadPoolExecutor(options.threads, thread_name_prefix="ptptw-search") as helpers:
        search.use_threads(helpers, options.threads, monitor.keep_going)
        first = FIRST_ITERATIONS_A_STOP * len(monitor.scenario.stops)
        ends = monitor.seconds + (monitor.seconds_left / 5 if turns.timed else math.inf)
        turns.search(ends, first if options.iterations is None else options.iterations)
        if not monitor.problem.is_thinned:
            _run(Job.for_problem(monitor.problem, MEMORY), turns)
        if turns.timed:
            turns.search(math.inf)
        while options.unlimited and not search.dried_up and monitor.keep_going():
            turns.search(math.inf, search.iterations + first)
    search.finish(fill=monitor.can_finish(filling))
    monitor.choose_afresh()


def run_mip(monitor: Monitor, options: Options, start: Routes) -> None:
    check_model(monitor.problem)
    monitor.offer_bound(quick_bound(monitor.problem))
    monitor.offer_routes([()] * len(monitor.problem.tours), None, "start")
    monitor.offer_routes(start, None, "start")
    _run(Job("mip", monitor.problem, int(options.seed)), monitor)


def _run(job: Job, incumbent: "Monitor | _Turns") -> None:
    if not incumbent.keep_going():
        return
    worker = None
    if not job.stops_promptly:
        with contextlib.suppress(OSError):
            worker = Worker(job, incumbent)
    if worker is None:
        return job.run(incumbent)
    with contextlib.closing(worker):
        while not worker.finished and incumbent.keep_going():
            worker.exchange(wait=0.01)
    if worker.failure.startswith("Traceback"):
        raise RuntimeError(f"the {job.kind} method failed:\n{worker.failure}")


class _Turns:
    """The monitor, but now and then a question whether to go on gives the search a turn."""

    def __init__(self, monitor: Monitor, search: Search, timed: bool):
        self._monitor, self._search, self.timed = monitor, search, timed
        self._due = FIRST_TURN
        self.offer_routes, self.offer_bound = monitor.offer_routes, monitor.offer_bound

    @property
    def best_value(self) -> float:
        return self._monitor.best_value

    @property
    def seconds_left(self) -> float:
        return self._monitor.seconds_left

    def keep_going(self) -> bool:
        if self.timed and (seconds := self._monitor.seconds) >= self._due:
            self._due = TURNS_APART * seconds
            self.search((1 + TURN_SHARE) * seconds)
        return self._monitor.keep_going()

    def search(self, until: float, iterations: int = 2**62) -> None:
        monitor, search = self._monitor, self._search
        while monitor.keep_going() and monitor.seconds < until and search.iterations < iterations:
            search.run_round(iterations - search.iterations)
            monitor.iterations = search.iterations
