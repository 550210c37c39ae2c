"""Times the first compile, and how long the command line then takes to answer. Run: python benchmarks/start_up.py"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

import ptptw_resources

REPEATS = 5


def timed(*arguments):
    began = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
    return time.perf_counter() - began, done


def until_searching(path):
    """An upper bound: the time until the plan is printed, less the search's own."""
    began = time.perf_counter()
    command = [sys.executable, "-u", "-m", "ptptw", "solve", path, "--json", "--time-limit", "0.1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        first = process.stdout.read(1)
        seconds = time.perf_counter() - began
        return seconds - json.loads(first + process.stdout.read())["run"]["seconds"]


def main():
    path = str(next(each.path for each in ptptw_resources.examples() if each.path.name == "hundred.txt"))
    with tempfile.TemporaryDirectory() as cache:
        os.environ["PTPTW_KERNEL_CACHE"] = cache
        for name, arguments in (("--help", ["--help"]), ("an input error", ["solve", path, "--customers", "0-999"])):
            seconds = statistics.median(timed("-m", "ptptw", *arguments)[0] for _ in range(REPEATS))
            print(f"{name}, nothing compiled: {seconds:.2f} s")
        before = os.times()
        seconds, done = timed("-c", "import ptptw; ptptw.compile_kernels()")
        done.check_returncode()
        work = sum(os.times()[2:4]) - sum(before[2:4])
        print(f"first compile: {seconds:.1f} s ({work:.1f} s of CPU on {os.cpu_count()} cores)")
        seconds = statistics.median(until_searching(path) for _ in range(REPEATS))
        print(f"`ptptw solve` on 100 stops, until it searches: {seconds:.2f} s")


if __name__ == "__main__":
    main()
