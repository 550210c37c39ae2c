"""How the current run got to its plan."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import ptptw
from ptptw import Plan, Progress, RouteError, Run, Trace
from ptptw.replanning.routes import Routes

MOST_EARLIER_RUNS = 7


class Moment(NamedTuple):
    iteration: int
    seconds: float


class EarlierRun(NamedTuple):
    """The moment and the objective of each improvement."""

    label: str
    curve: list[tuple[Moment, float]]
    end: Moment


class RunHistory:
    """The solver's own trace, and how far the run has come. Its `plan` and `bound` are the latest."""

    def __init__(self) -> None:
        self.label = ""  # its method and settings
        self.start_from: Routes | None = None
        self.trace, self.now = Trace(), Moment(0, 0.0)
        self.plan: Plan | None = None
        self.bound: float | None = None
        self._timed: tuple[int, Plan | None] = -1, None

    @property
    def run(self) -> Run | None:
        """Once its search is over."""
        return self.plan.run if self.plan else None

    @property
    def first(self) -> int:
        """The index of the plan with which the iterations began. Those before it are only drafts."""
        improvements = self.trace.improvements
        return max(0, next((k for k, each in enumerate(improvements) if each.iteration), len(improvements)) - 1)

    @property
    def with_routes(self) -> list[int]:
        """The indices of the improvements that can be shown."""
        improvements = self.trace.improvements
        return [k for k in range(self.first, len(improvements)) if improvements[k].unpack]

    def plan_of(self, index: int) -> Plan | None:
        if self._timed[0] != index:
            self._timed, routes = (index, None), self.trace.improvements[index].routes
            if self.plan and routes is not None:
                with suppress(RouteError):
                    plan = ptptw.evaluate(self.plan.scenario, routes, provisional=True)
                    self._timed = index, replace(plan, relaxed=self.plan.relaxed)
        return self._timed[1]

    def summary(self) -> EarlierRun:
        curve = [(Moment(each.iteration, each.seconds), each.best) for each in self.trace.improvements[self.first :]]
        return EarlierRun(self.label, curve, self.now)

    def add(self, progress: Progress) -> None:
        self.now, self.trace = Moment(progress.iterations, progress.seconds), progress.trace
        self.plan, self.bound = progress.plan, progress.bound
