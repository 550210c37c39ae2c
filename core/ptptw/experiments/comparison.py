"""Two methods side by side, over the runs that share a case and a seed."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from ptptw.experiments.trials import Case, Outcome, Trial

LEAST_PAIRS = 5
Variant = tuple[str, int | None]  # a method, and Q where it has one
Objectives = dict[tuple[Case, int], float | None]  # by case and seed


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The `first` against the `second`. In `pairs` both found a plan, and in `unpaired` only one did.

    `difference` is the mean lead of the first, and `interval` holds it with 95 % confidence.
    """

    setting: str
    first: Variant
    second: Variant
    pairs: int
    unpaired: int
    wins: int
    ties: int
    losses: int
    difference: float | None
    interval: tuple[float, float] | None

    @property
    def better(self) -> Variant | None:
        """Only if the interval shows it. The pairs alone would flatter a method that often finds no plan."""
        if self.interval is None or self.unpaired:
            return None
        low, high = self.interval
        if low <= 0 <= high:
            return None
        return self.first if low > 0 else self.second


def compare(trials: Iterable[Trial], outcomes: Mapping[str, Outcome]) -> list[Comparison]:
    """Every two variants in each setting. Settings are not pooled: like ones would count the same runs twice."""
    settings: dict[str, dict[Variant, Objectives]] = defaultdict(lambda: defaultdict(dict))
    for trial in trials:
        variant = trial.settings.method, trial.settings.neighbours
        settings[trial.case.setting][variant][trial.case, trial.settings.seed] = outcomes[trial.id].objective
    return [
        _compared(setting, first, second, [(value, runs[second][key]) for key, value in runs[first].items()])
        for setting, runs in settings.items()
        for first, second in combinations(runs, 2)
    ]


def _compared(
    setting: str, first: Variant, second: Variant, pairs: list[tuple[float | None, float | None]]
) -> Comparison:
    leads = [_lead(one, other) for one, other in pairs if one is not None and other is not None]
    return Comparison(
        setting=setting,
        first=first,
        second=second,
        pairs=len(leads),
        unpaired=sum(pair.count(None) == 1 for pair in pairs),
        wins=sum(lead > 0 for lead in leads),
        ties=leads.count(0),
        losses=sum(lead < 0 for lead in leads),
        difference=statistics.fmean(leads) if leads else None,
        interval=_t_interval(leads) if len(leads) >= LEAST_PAIRS else None,
    )


def _lead(one: float, other: float) -> float:
    """Sums in another order differ in their last digits, which is no win."""
    return 0.0 if math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9) else one - other


def _t_interval(values: list[float]) -> tuple[float, float]:
    middle, error = statistics.fmean(values), statistics.stdev(values) / math.sqrt(len(values))
    reach = _t_quantile(len(values) - 1) * error
    return middle - reach, middle + reach


@cache
def _t_quantile(freedom: int) -> float:
    """Where the area under Student's density, from 0 on, reaches 0.475. From four degrees on, that is below 3."""
    edges, step = np.linspace(0, 3, 30_001, retstep=True)
    peak = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(freedom * math.pi)
    density = peak * (1 + (edges[1:] - step / 2) ** 2 / freedom) ** (-(freedom + 1) / 2)
    return float(np.interp(0.475, np.cumsum(density) * step, edges[1:]))
