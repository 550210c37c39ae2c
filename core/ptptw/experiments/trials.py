"""One run of a batch, and what comes of it."""

import hashlib
from dataclasses import astuple, dataclass, field
from functools import cached_property
from typing import Any

import ptptw
from ptptw.formats.native.migrations import earlier_texts

Route = tuple[str, ...] | tuple[tuple[str, ...], ...]  # flat for one tour, else one for each


@dataclass(frozen=True, eq=False)
class Case:
    """A scenario under the name that it has in the results.

    `options` is a JSON object of those that it was read with, and `setting` names the ones that a batch varies.
    """

    name: str
    scenario: ptptw.Scenario
    start_from: Route | None = None
    options: str = "{}"
    setting: str = ""
    without: tuple[str, ...] = ()  # the parts of hlns that are switched off

    @property
    def title(self) -> str:
        return f"{self.name} {self.setting}" if self.setting else self.name

    @cached_property
    def digests(self) -> list[str]:
        """Of its file as it is written today, then as earlier releases wrote it."""
        today = ptptw.to_json(self.scenario)
        texts = [text + ascii(self.start_from) for text in (today, *earlier_texts(today))]
        return [hashlib.sha256(text.encode()).hexdigest() for text in texts]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Options of `ptptw.solve`. `neighbours` is None for the methods that do not use it."""

    method: str
    seed: int
    neighbours: int | None = None
    threads: int = 1
    time_limit: float | None = None
    iterations: int | None = None
    prove: bool = True


@dataclass(frozen=True)
class Trial:
    case: Case
    settings: Settings

    @cached_property
    def id(self) -> str:
        """Equal for equal data, options and settings. The letter keeps spreadsheets from reading it as a number."""
        return "t" + self._digest(self.case.digests[0], self.case.options)

    @property
    def earlier_ids(self) -> list[str]:
        """What it is called in the results of earlier releases, which did not record the options."""
        return ["r" + self._digest(digest) for digest in self.case.digests if not self.case.without]

    def _digest(self, *data: str) -> str:
        facts = ascii((self.case.name, *data, astuple(self.settings)))
        return hashlib.sha256(facts.encode()).hexdigest()[:16]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`status` is the plan's, or "infeasible" (proved) or "no_plan" (none found)."""

    status: str
    objective: float | None = None
    bound: float | None = None
    iterations: int | None = None
    seconds: float | None = None
    found_after: float | None = None
    route: Route = ()
    version: str = field(default_factory=lambda: ptptw.__version__)


@dataclass(frozen=True)
class Failure:
    """A run that broke. It is not recorded, so the next batch tries it again."""

    cause: str


def run_trial(case: Case, settings: Settings) -> Outcome | Failure:
    options: dict[str, Any] = {name: value for name, value in vars(settings).items() if value is not None}
    try:
        plan = ptptw.solve(case.scenario, start_from=case.start_from, without=case.without, **options)
    except ptptw.NoPlanError as error:
        return Outcome(status="infeasible" if error.certain else "no_plan")
    except Exception as error:  # one broken run must not end a batch of hours
        return Failure(f"{type(error).__name__}: {error}")
    assert plan.run is not None
    return Outcome(
        status=plan.status,
        objective=plan.objective,
        bound=plan.bound,
        iterations=plan.run.iterations,
        seconds=round(plan.run.seconds, 6),
        found_after=round(plan.run.found_after, 6),
        route=plan.routes if len(plan.routes) > 1 else plan.route,
    )
