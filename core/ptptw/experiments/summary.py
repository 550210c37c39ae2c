"""Figures over the seeds of one case, method and Q."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ptptw.experiments.trials import Outcome, Trial

# A case's title, the method, and Q where the method has one.
Group = tuple[str, str, int | None]


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The figures cover the runs that found a plan, and are NaN if none did. `spread` is the standard deviation."""

    runs: int
    plans: int
    proved: int
    best: float
    mean: float
    spread: float
    found_after: float
    seconds: float

    def gap(self, known: float | None) -> float:
        """How far the mean falls short of a known value, in percent of it."""
        return 100 * (known - self.mean) / abs(known) if known else math.nan


def summarise(trials: Iterable[Trial], outcomes: Mapping[str, Outcome]) -> dict[Group, Summary]:
    groups = defaultdict(list)
    for trial in trials:
        if trial.id in outcomes:
            groups[trial.case.title, trial.settings.method, trial.settings.neighbours].append(outcomes[trial.id])
    return {group: _summary(members) for group, members in groups.items()}


def mean(values: Iterable[float | None]) -> float:
    given = [value for value in values if value is not None]
    return statistics.fmean(given) if given else math.nan


def _summary(outcomes: list[Outcome]) -> Summary:
    values = [outcome.objective for outcome in outcomes if outcome.objective is not None]
    return Summary(
        runs=len(outcomes),
        plans=len(values),
        proved=sum(outcome.status == "optimal" for outcome in outcomes),
        best=max(values, default=math.nan),
        mean=mean(values),
        spread=statistics.stdev(values) if len(values) > 1 else math.nan,
        found_after=mean(outcome.found_after for outcome in outcomes),
        seconds=mean(outcome.seconds for outcome in outcomes),
    )
