"""What `bench` prints at the end: the figures of each case and method, and the methods pair by pair."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ptptw.cli.itinerary import figure
from ptptw.cli.terminal import table
from ptptw.experiments.comparison import LEAST_PAIRS, Comparison, Variant
from ptptw.experiments.summary import Group, Summary, mean
from ptptw.experiments.trials import Case
from ptptw.model.words import counted

_COLUMNS = "Case,Setting,Method,Q,Runs,No plan,Proved,Best,Mean,Spread,To best,Known,Gap".split(",")
_PAIR_COLUMNS = "Setting,Method,Against,Pairs,Won,Tied,Lost,Mean lead,95 % interval,Verdict".split(",")


@dataclass(frozen=True)
class BatchSummary:
    """`cases` and their `known` values are by title."""

    cases: Mapping[str, Case]
    known: Mapping[str, float | None]
    summaries: Mapping[Group, Summary]
    comparisons: Sequence[Comparison]

    def as_json(self) -> str:
        rows = []
        for (title, method, q), each in self.summaries.items():
            case, known = self.cases[title], self.known.get(title)
            figures = {**vars(each), "gap_percent": each.gap(known)}
            row = {"case": case.name, "method": method, "neighbours": q, "known": known}
            row |= {name: None if math.isnan(value) else value for name, value in figures.items()}
            rows.append(row | {"setting": case.setting, "options": json.loads(case.options)})
        pairs = []
        for pair in self.comparisons:
            variants = {"first": pair.first, "second": pair.second, "better": pair.better}
            pairs.append(vars(pair) | {key: _record(variant) for key, variant in variants.items()})
        return json.dumps({"format": "ptptw-summary", "version": 1, "summary": rows, "comparisons": pairs}, indent=1)

    def as_text(self) -> str:
        lines = [table(_COLUMNS, [self._row(group) for group in self.summaries], text_columns=(0, 1, 2))]
        for variant in dict.fromkeys(group[1:] for group in self.summaries):
            gaps = [
                each.gap(self.known.get(group[0])) for group, each in self.summaries.items() if group[1:] == variant
            ]
            if len(gaps := [gap for gap in gaps if not math.isnan(gap)]) > 1:
                lines.append(f"Mean gap of {_name(variant)} over {len(gaps)} cases: {_percent(mean(gaps))}")
        if self.comparisons:
            lines += ["", table(_PAIR_COLUMNS, list(map(_pair_row, self.comparisons)), text_columns=(0, 1, 2, 9))]
        return "\n".join(lines)

    def _row(self, group: Group) -> list[str]:
        (title, method, q), each = group, self.summaries[group]
        case, target = self.cases[title], self.known.get(title)
        counts = [str(count or "") for count in (q, each.runs, each.runs - each.plans, each.proved)]
        values = ["" if math.isnan(value) else figure(value) for value in (each.best, each.mean, each.spread)]
        found_after = f"{each.found_after:.3f} s" if each.plans else ""
        against = ["" if target is None else figure(target), _percent(each.gap(target))]
        return [case.name, case.setting, method, *counts, *values, found_after, *against]


def _pair_row(pair: Comparison) -> list[str]:
    counts = map(str, (pair.pairs, pair.wins, pair.ties, pair.losses))
    lead = "" if pair.difference is None else figure(pair.difference)
    interval = " to ".join(map(figure, pair.interval or ()))
    return [pair.setting, _name(pair.first), _name(pair.second), *counts, lead, interval, _verdict(pair)]


def _verdict(pair: Comparison) -> str:
    if pair.unpaired:
        return f"none: {counted(pair.unpaired, 'time')}, only one of them found a plan"
    if pair.interval is None:
        return f"none: under {LEAST_PAIRS} pairs"
    return f"{_name(pair.better)} is better" if pair.better else "no difference shown"


def _name(variant: Variant) -> str:
    method, q = variant
    return f"{method} with Q = {q}" if q else method


def _record(variant: Variant | None) -> dict[str, str | int | None] | None:
    return None if variant is None else {"method": variant[0], "neighbours": variant[1]}


def _percent(gap: float) -> str:
    return "" if math.isnan(gap) else f"{round(gap, 3) + 0.0:.3f} %"
