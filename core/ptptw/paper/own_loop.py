"""Algorithm 4.1 in Python, around a researcher's own operators."""

from collections.abc import Iterable

import numpy as np

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.paper.loop import PaperSearch
from ptptw.paper.operators import DESTROY, REPAIR, Try, count_iteration
from ptptw.paper.own_operators import OwnOperators
from ptptw.paper.route import Route
from ptptw.schedule.recorder import Recorder
from ptptw.schedule.tally import ROWS, columns_for


class OwnSearch:
    """It begins with the route of the `published` search, which also lends its operators and keeps the best."""

    def __init__(self, published: PaperSearch, scenario: Scenario, own: OwnOperators, seed: int, recorder: Recorder):
        self._published, self._own, self._recorder, self._names = published, own, recorder, own.names
        self._random = np.random.default_rng(seed)
        self._tally = np.zeros((ROWS, columns_for(len(self._names))))
        recorder.counting = recorder.counting._replace(operators=self._names, tallies=[self._tally], settled=0.0)
        ids = (scenario.stops[place - 1].id for place in published.route)
        self._current = self._best = Route(scenario, published.problem, ids)
        self.iterations = 0

    @property
    def dried_up(self) -> bool:
        return self._published.dried_up

    def run_round(self, most_iterations: int) -> None:
        """One iteration, since nobody knows how long it takes."""
        own, random, current, best = self._own, self._random, self._current, self._best
        destroy, repair = random.integers(len(own.destroy)), len(own.destroy) + random.integers(len(own.repair))
        self._recorder.reach(self.iterations)
        ruined = self._applied(int(destroy), current)
        candidate = self._applied(int(repair), ruined)
        self.iterations = self._published.iterations = self.iterations + 1
        self._recorder.reach(self.iterations)
        source, tries = "", list[Try]()
        for route, operator in ((ruined, int(destroy)), (candidate, int(repair))):
            tries.append((operator, route.beats(self._best), route.objective - self._best.objective))
            if route.beats(self._best):
                self._best, source = route, self._names[operator]
        if source:
            self._published.keep(self._best.places, source)
        if own.accept is None:
            self._current = self._best
        else:  # it judges only the pair, so both get the credit
            accepted = bool(candidate.objective > -np.inf and own.accept(candidate, current, best, random))
            self._current = candidate if accepted else current
            tries = [(operator, accepted, candidate.objective - current.objective) for operator, _, _ in tries]
        sampled = candidate if own.accept is None else self._current
        count_iteration(self._tally, tries[0], tries[1], sampled.objective)

    def _applied(self, number: int, route: Route) -> Route:
        operator = [*self._own.destroy, *self._own.repair][number]
        if not callable(operator):
            places = self._published.applied(DESTROY if number < len(self._own.destroy) else REPAIR, route.places)
            return route.with_order(route.scenario.stops[place - 1].id for place in places)
        result = operator(route, self._random)
        if isinstance(result, Route):
            return result
        if isinstance(result, str) or not isinstance(result, Iterable):
            cause = f"{self._names[number]} must return a route or a list of stop ids, not {shown(result)}"
            raise InputError(cause, field="route")
        return route.with_order(result)
