"""Proved gaps of the exact method, of HiGHS on the paper's model, and of CP-SAT.

The solver `below` is a check: told only a value just under the target, the proof must find a plan that reaches it.

Run: python benchmarks/proofs.py FOLDER solomon --time-limit 30 --peers-every 7
FOLDER holds cases/targets.csv and cases/SUITE/CASE.json. Rows are merged into the CSV as they are measured.
"""

import argparse
import csv
import math
import multiprocessing
import statistics
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import ptptw
from ptptw.exact.jobs import Job
from ptptw.exact.prover import MEMORY
from ptptw.exact.workers.private_incumbent import PrivateIncumbent
from ptptw.solving.monitor import Monitor
from ptptw.solving.options import Options

COLUMNS = ["suite", "case", "solver", "time_limit", "seconds", "objective", "bound", "target", "proved"]
SOLVERS = ["exact", "highs", "cpsat", "below"]
JUST_BELOW = 1e-4
TIE = 1e-3


def run_ours(scenario, method, time_limit):
    bounds = [None]
    try:
        plan = ptptw.solve(
            scenario, method=method, time_limit=time_limit, on_progress=lambda at: bounds.append(at.bound)
        )
    except ptptw.NoPlanError:
        return None, bounds[-1], time_limit
    return plan.objective, plan.bound, plan.run.seconds


class Below(PrivateIncumbent):
    """Knows no route, only that some plan is worth a little less than the target."""

    def __init__(self, monitor, target):
        super().__init__(monitor.problem, monitor, monitor.offer_routes)
        self._value = target - JUST_BELOW * abs(target)


def run_from_below(scenario, target, time_limit):
    """With no search. A proof that prunes too much ends at the value that it was given, without a route."""
    ptptw.solve(ptptw.generate(3), method="exact")
    monitor = Monitor(scenario, Options(time_limit=time_limit))
    Job.for_problem(monitor.problem, MEMORY).run(Below(monitor, target))
    return monitor.best_value if monitor.best.routes else None, monitor.bound, monitor.seconds


def run_cpsat(scenario, time_limit):
    from peers import cpsat

    began = time.perf_counter()
    route, bound = cpsat.solve(scenario, time_limit, 1)
    seconds = time.perf_counter() - began
    return None if route is None else ptptw.evaluate(scenario, route).objective, bound, seconds


def measure(folder, case, solver, time_limit):
    scenario = ptptw.read(folder / "cases" / case["suite"] / f"{case['case']}.json")
    if solver == "cpsat":
        # OR-Tools and highspy each bundle HiGHS, and cannot share a process.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            objective, bound, seconds = pool.submit(run_cpsat, scenario, time_limit).result()
    elif solver == "below":
        objective, bound, seconds = run_from_below(scenario, float(case["target"]), time_limit)
    else:
        objective, bound, seconds = run_ours(scenario, "mip" if solver == "highs" else solver, time_limit)
    bound = math.inf if bound is None else bound
    if solver != "cpsat" and bound < float(case["target"]) - TIE:
        raise SystemExit(f"{solver} claims {bound} on {case['case']}, but {case['target']} is known")
    figures = [f"{time_limit:g}", f"{seconds:.2f}", "" if objective is None else f"{objective:.4f}", f"{bound:.4f}"]
    proved = int(objective is not None and bound <= objective + 1e-6)
    return dict(zip(COLUMNS, [case["suite"], case["case"], solver, *figures, case["target"], str(proved)], strict=True))


def gap(row, value):
    """In percent. Infinite without a plan."""
    return 100 * max(float(row["bound"]) - float(value), 0) / (abs(float(value)) or 1) if value else math.inf


def summarise(rows, title):
    print(f"\n{title}\nsuite    solver  limit  cases  proved  longest proof  gap to own plan  bound over best known")
    groups = defaultdict(list)
    for row in rows:
        groups[row["suite"], row["solver"], row["time_limit"]].append(row)
    for (suite, solver, limit), group in sorted(groups.items()):
        proofs = [float(row["seconds"]) for row in group if row["proved"] == "1"]
        own = statistics.mean(gap(row, row["objective"]) for row in group)
        known = statistics.mean(
            gap(row, max(filter(None, [row["objective"], row["target"]]), key=float)) for row in group
        )
        counts = f"{suite:8} {solver:6} {limit:>4} s {len(group):6} {len(proofs):7}"
        print(f"{counts} {max(proofs, default=math.nan):12.2f} s {own:14.2f} % {known:20.2f} %")


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


def save(row, path):
    rows = [*(read_rows(path) if path.exists() else []), row]
    merged = {tuple(each[name] for name in COLUMNS[:4]): each for each in rows}
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as table:
        writer = csv.DictWriter(table, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(merged[key] for key in sorted(merged))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("selectors", nargs="+", help="a suite, or suite/ and the start of its cases' names")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS[:1])
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth case")
    parser.add_argument("--peers-every", type=int, default=1, metavar="N", help="give the peers every Nth of those")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("-o", "--output", type=Path, default=Path(__file__).parent / "results" / "proofs.csv")
    options = parser.parse_args()
    prefixes = tuple(name if "/" in name else f"{name}/" for name in options.selectors)
    cases = read_rows(options.folder / "cases" / "targets.csv")
    cases = [case for case in cases if f"{case['suite']}/{case['case']}".startswith(prefixes)][:: options.every]
    rows, shared = [], []
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as pool:
        runs = []
        for index, case in enumerate(cases):
            with_peers = index % options.peers_every == options.peers_every // 2
            for solver in options.solvers if with_peers else {"exact"} & set(options.solvers):
                runs.append((with_peers, pool.submit(measure, options.folder, case, solver, options.time_limit)))
        for with_peers, run in runs:
            rows.append(run.result())
            shared += rows[-1:] * with_peers
            save(rows[-1], options.output)
            print(*rows[-1].values(), flush=True)
    summarise(rows, "All runs")
    if len(shared) < len(rows):
        summarise(shared, "Cases given to every solver")


if __name__ == "__main__":
    main()
