"""How the search grows with the stops, the length of the route and the threads. Run: python -m benchmarks.scaling"""

import multiprocessing
import random
import resource
import time
from statistics import median

import ptptw

SECONDS = 10
# Stops; the length of the day, which decides how many of them a route visits; and tours.
SIZES = [
    *((count, 500, 1) for count in (100, 1000)),
    *((5000, day, 1) for day in (500, 2000, 8000, 32000)),
    *((5000, 500, tours) for tours in (10, 100)),
]


def uniform_scenario(count: int, day: float, tours: int = 1) -> ptptw.Scenario:
    """Stops at one density, each with a curve of its own; half of them have a window."""
    rng, side, stops = random.Random(1), 7 * count**0.5, []
    for k in range(count):
        opens = rng.uniform(0, 0.7 * day)
        window = {"opens": opens, "last_start": opens + 0.3 * day} if k % 2 else {}
        curve = {"min_stay": rng.randint(3, 7), "max_stay": rng.randint(10, 20), "rate": rng.uniform(5, 15)}
        stops.append(ptptw.Stop(str(k), rng.uniform(0, side), rng.uniform(0, side), **curve, **window))
    alike = {"tours": [ptptw.Tour(str(k)) for k in range(tours)]} if tours > 1 else {}
    return ptptw.Scenario(start=ptptw.Point(side / 2, side / 2), latest_return=day, stops=stops, **alike)


def measure(count: int, day: float, tours: int) -> str:
    scenario, seen = uniform_scenario(count, day, tours), []
    ptptw.solve(uniform_scenario(3, 50, 2), iterations=1, prove=False)
    began = time.perf_counter()

    def note(progress: ptptw.Progress) -> None:
        if progress.plan and progress.plan.visits:
            seen.append((time.perf_counter() - began, progress.iterations))

    plan = ptptw.solve(scenario, time_limit=SECONDS, on_progress=note, prove=False)
    pace = 1e6 * (seen[-2][0] - seen[0][0]) / max(1, seen[-2][1] - seen[0][1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = f"{seen[0][0]:.2f} s | {pace:.0f} µs | {peak:.0f} MB | {plan.run.seconds:.2f} s"
    return f"| {count:,} | {tours} | {len(plan.visits):,} | {figures} |"


def speed_up(count: int, day: float) -> float:
    scenario, ratios = uniform_scenario(count, day), []
    for seed in range(3):
        one, two = (ptptw.solve(scenario, time_limit=2, seed=seed, threads=n, prove=False).run for n in (1, 2))
        ratios.append(two.iterations / one.iterations)
    return median(ratios)


def main() -> None:
    print(
        "| stops | tours | visits | first plan | an iteration | peak memory | ran for |\n|---|---|---|---|---|---|---|"
    )
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh_process:
        for size in SIZES:
            print(fresh_process.apply(measure, size), flush=True)
    for count, day in ((100, 200), (100, 1000), (1000, 2000)):
        print(f"{count} stops, a day of {day}: two threads run {speed_up(count, day):.2f} times the iterations")


if __name__ == "__main__":
    main()
