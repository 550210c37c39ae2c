"""A finished run once more, from its seed, with each iteration laid open."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from ptptw.model.plan import Plan, Run
from ptptw.model.scenario import Scenario
from ptptw.schedule.moves import Draw, Move, Watch
from ptptw.schedule.problem import Routes, build_problem
from ptptw.search.settings import Settings
from ptptw.solving.late_plan import plan_even_if_late
from ptptw.solving.planning import Orders, named_routes, starting_routes
from ptptw.system.compiling.warm_up import load_kernels

STEPPED_METHODS = ("hlns", "paper")
# A step back should seldom need the run from its start.
LOOKING_BACK, MOST_MOVES_KEPT = 100, 20_000


class Choice(NamedTuple):
    """The paper's draw of one stop among those with these ΔOF, the highest first. A repair's may not fit."""

    id: str
    scores: Mapping[str, float]
    chances: list[float]
    fits: bool


class Solution(NamedTuple):
    """Routes that a search held. Where they are late, the `plan` is only for showing, and it is None on a barred leg.

    `flaws` has a clause for each kind of rule that they break.
    """

    routes: tuple[tuple[str, ...], ...]
    plan: Plan | None
    flaws: tuple[str, ...]

    @property
    def ids(self) -> list[str]:
        return [id for route in self.routes for id in route]

    def beyond(self, other: "Solution") -> list[str]:
        """The stops that only this one visits."""
        shared = set(other.ids)
        return [id for id in self.ids if id not in shared]


class Step(NamedTuple):
    """As a `Move`, with its solutions timed. The paper's `neighbours` are the Q nearest of each place in `ruined`."""

    move: Move
    before: Solution
    ruined: Solution
    rebuilt: Solution
    kept: Solution
    removals: tuple[Choice, ...]
    insertions: tuple[Choice, ...]
    neighbours: Mapping[str | None, tuple[str, ...]]

    @property
    def removed(self) -> list[str]:
        return self.before.beyond(self.ruined)

    @property
    def forced(self) -> list[str]:
        """What the operator itself put in."""
        return self.ruined.beyond(self.before)

    @property
    def inserted(self) -> list[str]:
        return self.rebuilt.beyond(self.ruined)

    @property
    def dropped(self) -> list[str]:
        """What no longer paid after the repair."""
        return self.ruined.beyond(self.rebuilt)


class Replay:
    """`start_from` is what the run was given. Going far back costs the run's time up to there."""

    def __init__(self, scenario: Scenario, run: Run, start_from: Orders | None = None):
        load_kernels("schedule", "paper" if run.method == "paper" else "search")
        self._scenario, self._run = scenario, run
        self._problem, self._start = build_problem(scenario, may_thin=True), starting_routes(scenario, start_from or ())
        self._moves: dict[int, Move] = {}
        self._helper = ThreadPoolExecutor(1, thread_name_prefix="ptptw-replay")
        self._restart()

    def step(self, iteration: int, should_stop: Callable[[], bool] = lambda: False) -> Step | None:
        """Iterations count from 1. None if it was stopped, or if the run had no such iteration."""
        if iteration not in self._moves:
            if iteration <= self._search.iterations:
                self._restart()
            if len(self._moves) > MOST_MOVES_KEPT:
                self._moves.clear()
            self._search.watch = Watch(iteration - LOOKING_BACK, self._note)
            while self._search.iterations < min(iteration, self._run.iterations) and not should_stop():
                self._search.run_round(self._run.iterations - self._search.iterations)
        return self._timed(self._moves[iteration]) if iteration in self._moves else None

    def close(self) -> None:
        self._helper.shutdown()

    def _restart(self) -> None:
        from ptptw.paper.loop import PaperSearch
        from ptptw.search.loop import HybridSearch

        run, problem, start = self._run, self._problem, self._start
        self._search: PaperSearch | HybridSearch
        if run.method == "paper":
            self._search = paper = PaperSearch(problem.tours[0], _ignore, run.seed, run.neighbours or 1, start[0])
            self._nearest = paper.nearest
        else:
            self._search = hybrid = HybridSearch(problem, _ignore, run.seed, start, Settings.without(run.without))
            hybrid.use_threads(self._helper, run.threads)

    def _note(self, move: Move) -> None:
        self._moves[move.iteration] = move

    def _timed(self, move: Move) -> Step:
        timed = {id(routes): self._solution(routes) for routes in (move.before, move.ruined, move.rebuilt)}
        before, ruined, rebuilt, kept = (
            timed[id(each)] for each in (move.before, move.ruined, move.rebuilt, move.kept)
        )
        removals = tuple(self._choice(draw, True) for draw in move.removals)
        insertions = tuple(self._choice(draw, draw.place in move.rebuilt[0]) for draw in move.insertions)
        neighbours: dict[str | None, tuple[str, ...]] = {}
        for place in (0, *move.ruined[0]) if self._run.method == "paper" else ():
            neighbours[self._id(place) if place else None] = tuple(map(self._id, self._nearest[place].tolist()))
        return Step(move, before, ruined, rebuilt, kept, removals, insertions, neighbours)

    def _solution(self, routes: Routes) -> Solution:
        return Solution(
            named_routes(self._scenario, self._problem.tours[0].ties.row, routes),
            *plan_even_if_late(self._scenario, self._problem, routes),
        )

    def _choice(self, draw: Draw, fits: bool) -> Choice:
        from ptptw.paper.operators import chances

        ranked = sorted(draw.scores, key=lambda place: -draw.scores[place])
        scores = {self._id(place): draw.scores[place] for place in ranked}
        return Choice(self._id(draw.place), scores, chances(list(scores.values())), fits)

    def _id(self, place: int) -> str:
        return self._scenario.stops[self._problem.tours[0].ties.row[place] - 1].id


def _ignore(*offer: object) -> None:
    """The run's own plans are in its trace."""
