"""The runs behind the paper's tables 5.2 to 5.7, and the tables as Markdown."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import ptptw
from ptptw.experiments.published import BY_NEIGHBOURS, INSTANCES, TABLE_OF_SIZE, Instance
from ptptw.experiments.summary import Group, Summary, mean
from ptptw.experiments.trials import Case, Settings, Trial

PAPERS_NEIGHBOURS = 10
R101_DIGEST = "5643003ba51b40c7"
Results = Mapping[Group, Summary]


def paper_trials(r101: Path, seeds: int, iterations: int, time_limit: float, mip_time_limit: float) -> list[Trial]:
    if _digest(ptptw.read(r101)) != R101_DIGEST:
        cause = "this is not Solomon's R101 with 100 customers, for which the paper's figures hold"
        raise ptptw.InputError(cause, file=str(r101))
    settings = [Settings(method="mip", seed=1, time_limit=mip_time_limit)]
    for seed in range(1, seeds + 1):
        default = Settings(method="hlns", seed=seed, iterations=iterations, time_limit=time_limit)
        settings += [*(replace(default, method="paper", neighbours=q) for q in BY_NEIGHBOURS), default]
    cases = [Case(instance.name, ptptw.read(r101, customers=instance.customers)) for instance in INSTANCES]
    return [Trial(case, each) for case in cases for each in settings]


def paper_tables(results: Results) -> str:
    tables = [_neighbours_table(results), *(_size_table(size, results) for size in TABLE_OF_SIZE)]
    return "\n\n".join(tables)


def _digest(scenario: ptptw.Scenario) -> str:
    stops = [(s.x, s.y, s.opens or 0.0, s.last_start, s.rate, s.min_stay, s.max_stay) for s in scenario.stops]
    rules = (scenario.latest_return, scenario.capacity, scenario.travel.rounding, scenario.travel.decimals)
    return hashlib.sha256(ascii((scenario.start.x, scenario.start.y, rules, stops)).encode()).hexdigest()[:16]


def _neighbours_table(results: Results) -> str:
    rows = []
    for q, published in BY_NEIGHBOURS.items():
        figures = []
        for size in TABLE_OF_SIZE:
            ours = [_search(results[each.name, "paper", q]) for each in INSTANCES if each.size == size]
            figures.append([*published[size], *_means(ours)])
        for name, row in zip([*map(str, TABLE_OF_SIZE), "mean"], [*figures, _means(figures)], strict=True):
            rows.append([str(q), name, _search_cell(*row[:3]), _search_cell(*row[3:])])
    return _markdown("Table 5.2: the choice of Q", ["Q", "customers", "published HLNS", "`paper`"], rows)


def _size_table(size: int, results: Results) -> str:
    instances = [each for each in INSTANCES if each.size == size]
    figures = [_figures(each, results) for each in instances]
    rows = []
    for each, row in zip(instances, figures, strict=True):
        mip, default = results[each.name, "mip", None], results[each.name, "hlns", None]
        rows.append([each.name, each.customers, *_cells(row, _is_proved(mip), _is_proved(default))])
    if len(rows) > 1:
        rows.append(["mean", "", *_cells(_means(figures), False, False)])
    columns = ["instance", "customers", "published MIP", "`mip`", "published HLNS", "`paper`", "`hlns`"]
    return _markdown(f"Table {TABLE_OF_SIZE[size]}: {size} customers", columns, rows)


def _figures(instance: Instance, results: Results) -> list[float]:
    """Two figures for each MIP, then four for each search: best, mean, seconds and gap."""
    mip, default = results[instance.name, "mip", None], results[instance.name, "hlns", None]
    proved = [summary.best for summary in (mip, default) if summary.proved]
    optimum = proved[0] if proved else instance.optimum
    searches = [
        (instance.best, instance.mean, instance.found_after),
        _search(results[instance.name, "paper", PAPERS_NEIGHBOURS]),
        _search(default),
    ]
    with_gaps = [figure for search in searches for figure in (*search, 100 * (optimum - search[1]) / optimum)]
    return [instance.optimum, instance.mip_seconds, mip.best, mip.seconds, *with_gaps]


def _cells(row: Sequence[float], mip_proved: bool, default_proved: bool) -> list[str]:
    searches = [_search_cell(*row[first : first + 4]) for first in (4, 8, 12)]
    cells = [_mip_cell(*row[:2]), _mip_cell(*row[2:4]), *searches]
    marks = (False, mip_proved, False, False, default_proved)
    return [f"{cell} ✓" if proved else cell for cell, proved in zip(cells, marks, strict=True)]


def _is_proved(summary: Summary) -> bool:
    return summary.proved == summary.runs


def _search(summary: Summary) -> tuple[float, float, float]:
    return summary.best, summary.mean, summary.found_after


def _means(rows: Iterable[Sequence[float]]) -> list[float]:
    return [mean(column) for column in zip(*rows, strict=True)]


def _mip_cell(objective: float, seconds: float) -> str:
    return "no plan" if math.isnan(objective) else f"{objective:.2f} ({seconds:.2f} s)"


def _search_cell(best: float, average: float, seconds: float, gap: float = 0.0) -> str:
    values = f"{best:.2f}" if math.isclose(best, average) else f"{best:.2f} / {average:.2f}"
    shortfall = f", gap {gap:.2f} %" if gap >= 0.005 else ""
    return f"{values} ({seconds:.{2 if seconds >= 0.1 else 3}f} s){shortfall}"


def _markdown(title: str, columns: list[str], rows: list[list[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(columns, *rows, strict=True)]
    table = [columns, ["-" * width for width in widths], *rows]
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in table]
    return "\n".join([f"### {title}", "", *lines])
