"""Times `explain` as scenarios and tours grow. Run: python benchmarks/explain_speed.py"""

import time
from dataclasses import replace

import ptptw


def scenarios():
    for count in (100, 1000, 5000):
        yield f"{count:,} stops", ptptw.generate(count)
    free = ptptw.generate(1000, window_width=1)
    yield "1,000 stops, a long day", replace(free, latest_return=3000)
    lunches = [replace(stop, breaks=((200 + k % 40, 260 + k % 40),)) for k, stop in enumerate(free.stops)]
    yield "1,000 stops, each with a break", replace(free, stops=lunches)


def main():
    for name, scenario in scenarios():
        plan = ptptw.solve(scenario, time_limit=1.5, prove=False)
        began = time.process_time()
        ptptw.explain(plan)
        print(f"{name}, {len(plan.visits)} visits: {time.process_time() - began:.2f} s of CPU")


if __name__ == "__main__":
    main()
