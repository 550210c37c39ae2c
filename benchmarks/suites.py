"""The cases of a benchmark folder: `cases/targets.csv` (suite, case, target, kind) and `cases/SUITE/CASE.json`."""

import csv
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    suite: str
    name: str
    target: float
    kind: str
    path: Path
    held_out: bool  # every third case of a suite is kept out of tuning

    def gap(self, objective: float) -> float:
        """In percent of the target; negative beats it."""
        return 100 * (self.target - objective) / (abs(self.target) or 1)


def read_cases(folder: Path, suites: list[str] | None = None, every: int = 1) -> list[Case]:
    """With `every`, each suite's first case and every so-many-th after it."""
    by_suite: dict[str, list[Case]] = {}
    with (folder / "cases" / "targets.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            path = folder / "cases" / row["suite"] / f"{row['case']}.json"
            suite = by_suite.setdefault(row["suite"], [])
            suite.append(Case(row["suite"], row["case"], float(row["target"]), row["kind"], path, len(suite) % 3 == 2))
    return [case for suite in suites or by_suite for case in by_suite[suite][::every]]
