"""Prints the benchmark page's tables from the results of `compare`, and draws its plot of gap against time.

Run: python -m benchmarks.report FOLDER
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean

from benchmarks.compare import read_results
from benchmarks.suites import Case, read_cases

SOLVERS = {
    "hlns": "ptptw",
    "paper": "`--method paper`",
    "pyvrp": "PyVRP",
    "vroom": "VROOM",
    "pyvrp-defaults": "PyVRP's defaults",
}
PLOT = Path(__file__).parents[1] / "docs" / "images" / "gap-against-time.png"
TIE = 1e-3

# By solver, suite and seconds, then by case: each seed's objective, or None where there was no plan.
Runs = dict[tuple[str, str, float], dict[Case, list[float | None]]]


def mean_gap(runs: dict[Case, list[float | None]], cases: set[Case]) -> str:
    gaps = [case.gap(value) for case in cases for value in runs[case] if value is not None]
    planless = sum(None in runs[case] for case in cases)
    if not gaps:
        return "no plan"
    return f"{round(mean(gaps), 3) + 0:.3f} %" + (f" (no plan on {planless})" if planless else "")


def print_own_table(runs: Runs) -> None:
    print("| suite | cases | time | mean gap | tuning | held out | worst | at or past the target |\n|" + "---|" * 8)
    for (solver, suite, seconds), by_case in runs.items():
        values = [(case, value) for case, found in by_case.items() for value in found if value is not None]
        if solver == "hlns" and len(values) > len(by_case):
            held_out = {case for case in by_case if case.held_out}
            gaps = " | ".join(mean_gap(by_case, cases) for cases in (set(by_case), set(by_case) - held_out, held_out))
            worst = round(max(case.gap(value) for case, value in values), 2) + 0
            reached = f"{sum(v >= case.target - TIE for case, v in values)} of {sum(map(len, by_case.values()))}"
            print(f"| `{suite}` | {len(by_case)} | {seconds:g} s | {gaps} | {worst:.2f} % | {reached} |")


def print_peer_table(runs: Runs) -> None:
    print(f"\n| suite | cases | time | {' | '.join(SOLVERS.values())} |\n|---|---|---|{'---|' * len(SOLVERS)}")
    for solver, suite, seconds in runs:
        if solver == "pyvrp" and seconds >= 5:
            each = [runs.get((name, suite, seconds)) for name in SOLVERS]
            shared = set.intersection(*(set(own) for own in each if own))
            gaps = " | ".join(mean_gap(own, shared) if own else "" for own in each)
            print(f"| `{suite}` | {len(shared)} | {seconds:g} s | {gaps} |")


def print_head_start(runs: Runs) -> None:
    for suite in ("solomon", "mixed"):
        ours, theirs = runs["hlns", suite, 0.1], runs["pyvrp", suite, 5]
        behind = [
            f"{case.name} {ours[case]} against {theirs[case]}"
            for case in theirs
            if min(ours[case]) < max(theirs[case]) - TIE
        ]
        print(f"\n{suite}: PyVRP at 5 s {mean_gap(theirs, set(theirs))}; a seed of ours at 0.1 s is behind on {behind}")


def draw(runs: Runs) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    shared = set(runs["pyvrp", "solomon", 1])
    for (solver, label), marker in zip(SOLVERS.items(), "os^", strict=False):
        points = sorted(
            (seconds, mean(case.gap(value or 0) for case in shared for value in by_case[case]))
            for (name, suite, seconds), by_case in runs.items()
            if (name, suite) == (solver, "solomon")
        )
        axes.plot(*zip(*points, strict=True), marker=marker, label=label.strip("`"))
    axes.set(xscale="log", xlabel="time limit (s)", ylabel="mean gap (%)", title=f"{len(shared)} Solomon cases")
    axes.set_yscale("symlog", linthresh=0.1)
    axes.set_xticks([0.1, 0.3, 1, 5], ["0.1", "0.3", "1", "5"])
    axes.set_yticks([0, 0.1, 1, 10], ["0", "0.1", "1", "10"])
    axes.set_ylim(-0.02, 50)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(PLOT, dpi=150, metadata={"Software": None})


def main() -> None:
    cases = {(case.suite, case.name): case for case in read_cases(Path(sys.argv[1]))}
    order = list(cases)
    rows = sorted(read_results(), key=lambda row: (order.index((row["suite"], row["case"])), float(row["seconds"])))
    runs: Runs = defaultdict(lambda: defaultdict(list))
    for row in rows:
        value = float(row["objective"]) if row["objective"] else None
        runs[row["solver"], row["suite"], float(row["seconds"])][cases[row["suite"], row["case"]]].append(value)
    print_own_table(runs)
    print_peer_table(runs)
    print_head_start(runs)
    draw(runs)


if __name__ == "__main__":
    main()
