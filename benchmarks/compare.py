"""Runs solvers on the same cases and adds a row for each run to a table. Runs already in the table are skipped.

Run: python -m benchmarks.compare FOLDER --solver hlns --suites solomon mixed --seconds 0.1 5 --seeds 2
"""

import argparse
import csv
import multiprocessing
import warnings
from itertools import product
from pathlib import Path

import ptptw
from benchmarks.suites import Case, read_cases

RESULTS = Path(__file__).parent / "results" / "search.csv"
COLUMNS = ["solver", "suite", "case", "seconds", "seed", "objective", "gap", "record_route"]


def routes_found(solver: str, scenario: ptptw.Scenario, seconds: float, seed: int) -> list:
    if solver == "cpsat":
        from benchmarks.peers import cpsat

        return [cpsat.solve(scenario, seconds, seed)[0]]
    if solver == "pyvrp":
        from benchmarks.peers import vrp

        warnings.simplefilter("ignore")
        flexible = any(stop.max_stay > stop.min_stay for stop in scenario.stops)
        return [vrp.solve(scenario, seconds, seed, lengths) for lengths in ((3, 11) if flexible else (1,))]
    try:
        return [ptptw.solve(scenario, method=solver, time_limit=seconds, seed=seed, prove=False).route]
    except ptptw.NoPlanError:
        return []


def run(job: tuple[str, Case, float, int]) -> list:
    """Every solver's route is timed by the DP and audited."""
    solver, case, seconds, seed = job
    scenario = ptptw.read(case.path)
    routes = routes_found(solver, scenario, seconds, seed)
    plans = [ptptw.evaluate(scenario, route) for route in routes if route is not None]
    row = [solver, case.suite, case.name, f"{seconds:g}", seed]
    if not plans:
        return [*row, "", "", ""]
    plan = max(plans, key=lambda plan: plan.objective)
    is_record = case.kind.startswith("published") and plan.objective > case.target + 0.01
    return [*row, round(plan.objective, 4), round(case.gap(plan.objective), 4), " ".join(plan.route) * is_record]


def read_results(path: Path = RESULTS) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solver", choices=["hlns", "paper", "pyvrp", "cpsat"], default="hlns")
    parser.add_argument("--suites", nargs="+")
    parser.add_argument("--seconds", nargs="+", type=float, default=[5])
    for name in ("--seeds", "--every", "--jobs"):
        parser.add_argument(name, type=int, default=1)
    parser.add_argument("-o", "--output", type=Path, default=RESULTS)
    args = parser.parse_args()

    done = {tuple(row[column] for column in COLUMNS[:5]) for row in read_results(args.output)}
    runs = product(range(1, args.seeds + 1), args.seconds, read_cases(args.folder, args.suites, args.every))
    jobs = [
        (args.solver, case, seconds, seed)
        for seed, seconds, case in runs
        if (args.solver, case.suite, case.name, f"{seconds:g}", str(seed)) not in done
    ]
    args.output.parent.mkdir(exist_ok=True)
    with args.output.open("a", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        if not file.tell():
            table.writerow(COLUMNS)
        with multiprocessing.get_context("spawn").Pool(args.jobs) as pool:
            for row in pool.imap(run, jobs):
                table.writerow(row)
                file.flush()
                print(*row[:7], flush=True)


if __name__ == "__main__":
    main()
