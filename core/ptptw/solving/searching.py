"""Drives a search, round by round, until a limit is met."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Protocol

from ptptw.schedule.problem import Routes
from ptptw.search.settings import Settings
from ptptw.solving.monitor import Monitor
from ptptw.solving.options import Options

if TYPE_CHECKING:
    from ptptw.search.loop import HybridSearch

SPARE_SECONDS = 0.1
# The last offer, the final insertion pass and the timetable take about this many passes of the DP.
FINISHING_PASSES = 6


class Search(Protocol):
    """Rounds are measured in work, never in time, so that an iteration count replays a timed run."""

    iterations: int

    def run_round(self, most_iterations: int) -> None: ...

    @property
    def dried_up(self) -> bool: ...


def run_paper(monitor: Monitor, options: Options, start: Routes) -> None:
    from ptptw.paper.loop import PaperSearch
    from ptptw.paper.own_loop import OwnSearch

    search = PaperSearch(
        monitor.problem.tours[0],
        lambda route, source: monitor.offer_routes([route], None, source),
        options.seed,
        options.neighbours,
        start[0],
        monitor.recorder,
    )
    own = options.own and OwnSearch(search, monitor.scenario, options.own, options.seed, monitor.recorder)
    _drive(own or search, monitor, options, lambda: True)


def hybrid_search(monitor: Monitor, options: Options, start: Routes) -> "HybridSearch":
    from ptptw.search.loop import HybridSearch

    settings = Settings.without(options.without)
    return HybridSearch(monitor.problem, monitor.offer_routes, options.seed, start, settings, monitor.recorder)


def run_hlns(
    monitor: Monitor, options: Options, start: Routes, each_round: Callable[[bool], None] = lambda dried_up: None
) -> None:
    """`each_round` is called about every 10 ms, and is told if the search goes on although it has dried up."""
    from ptptw.search.final_insertion import with_missed_stops

    began = monitor.seconds
    search = hybrid_search(monitor, options, start)
    # On thousands of stops, finishing takes long enough to count: about twice what the first routes took.
    filling = monitor.seconds - began
    monitor.begin_search()
    reserve = 2 * filling - SPARE_SECONDS

    def has_time() -> bool:
        each_round(search.dried_up and not options.unlimited)
        if monitor.best.routes is None:
            return True
        return monitor.seconds_left > max(0, reserve, FINISHING_PASSES * monitor.longest_timing - SPARE_SECONDS / 3)

    with ThreadPoolExecutor(options.threads, thread_name_prefix="ptptw-search") as helpers:
        search.use_threads(helpers, options.threads, monitor.keep_going)
        _drive(search, monitor, options, has_time)
    search.finish(fill=monitor.can_finish(filling))
    monitor.choose_afresh()
    if monitor.best.routes and not search.is_exact and not monitor.proved:
        routes = with_missed_stops(monitor.problem, monitor.best.routes, search.work, monitor.can_finish)
        if list(map(tuple, routes)) != list(monitor.best.routes):
            monitor.offer_routes(routes, None, "polish")


def _drive(search: Search, monitor: Monitor, options: Options, each_round: Callable[[], bool]) -> None:
    limit = math.inf if options.iterations is None else options.iterations
    while each_round() and monitor.keep_going() and search.iterations < limit:
        if options.unlimited and search.dried_up:
            break
        search.run_round(int(min(limit - search.iterations, 2**62)))
        monitor.iterations = search.iterations
