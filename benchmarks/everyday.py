"""What a user meets without giving any option, and the cases under the rules that a table gets by default.

plain  the time and the proved gap of a solve with no limit
exact  the proved gap of the exact method
quick  the gap of short runs to the best of a long one

Run: python -m benchmarks.everyday FOLDER plain days trips --default-rules
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

import ptptw
from benchmarks.suites import Case, read_cases
from ptptw.model import livable
from ptptw.model.travel import way_of_travelling

SHORT, LONG, EXACT = 1, 60, 30  # seconds


def with_default_rules(scenario: ptptw.Scenario) -> ptptw.Scenario:
    """The cases lie on a plane, in kilometres and minutes, so the speed tells the walkers from the drivers."""
    is_walking = way_of_travelling(scenario.travel.speed) == "walking"
    scenario = replace(scenario, clock=scenario.clock or ptptw.Clock(), kind="trip" if is_walking else "rounds")
    scenario = livable.with_defaults(scenario, ("duration_costs", "margin"))
    if is_walking:
        return replace(scenario, max_distance=livable.DAY_PACES[scenario.pace].walk)
    return replace(scenario, stops=tuple(replace(stop, setup=livable.PARKING) for stop in scenario.stops))


def measure(case: Case, mode: str, default_rules: bool) -> tuple[float, float]:
    """The gap in percent, and the seconds."""
    scenario = ptptw.read(case.path)
    scenario = with_default_rules(scenario) if default_rules else scenario
    ptptw.solve(ptptw.generate(3), method="exact")
    began = time.perf_counter()
    if mode == "quick":
        best = ptptw.solve(scenario, time_limit=LONG, seed=3).objective
        found = [ptptw.solve(scenario, time_limit=SHORT, seed=seed, prove=False).objective for seed in (1, 2)]
        return 100 * (1 - mean(found) / max(best, *found)), SHORT
    plan = ptptw.solve(scenario) if mode == "plain" else ptptw.solve(scenario, method="exact", time_limit=EXACT)
    assert plan.bound is not None
    return 100 * (plan.bound - plan.objective) / abs(plan.objective), time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("mode", choices=["plain", "exact", "quick"])
    parser.add_argument("selectors", nargs="+", help="a suite, or suite/ and the start of its cases' names")
    parser.add_argument("--default-rules", action="store_true")
    parser.add_argument("--most-stops", type=int, default=10**6)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    run = partial(measure, mode=args.mode, default_rules=args.default_rules)
    with ProcessPoolExecutor(args.jobs, multiprocessing.get_context("spawn")) as pool:
        for selector in args.selectors:
            suite, _, start = selector.partition("/")
            cases = [case for case in read_cases(args.folder, [suite]) if case.name.startswith(start)]
            cases = [case for case in cases if len(ptptw.read(case.path).stops) <= args.most_stops]
            gaps, seconds = [], []
            for case, (gap, taken) in zip(cases, pool.map(run, cases), strict=True):
                print(
                    f"  {case.name:16} {gap:7.3f} % {taken:5.1f} s{', held out' if case.held_out else ''}", flush=True
                )
                gaps.append(gap)
                seconds.append(taken)
            print(f"{selector}: mean {mean(gaps):.3f} %, widest {max(gaps):.3f} %, longest {max(seconds):.1f} s")


if __name__ == "__main__":
    main()
