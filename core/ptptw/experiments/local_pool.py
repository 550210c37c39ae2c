"""Runs trials in processes on this machine."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import ptptw
from ptptw.experiments.trials import Failure, Outcome, Trial, run_trial

ATTEMPTS = 3
MOST_JOBS = 61 if sys.platform == "win32" else sys.maxsize  # what a process pool takes there


def run_locally(trials: Sequence[Trial], jobs: int) -> Generator[tuple[Trial, Outcome | Failure], None, None]:
    """Each trial once, as it ends. A run whose process dies is started again."""
    ptptw.compile_kernels()
    waiting, deaths = deque(trials), Counter[str]()
    while waiting:
        # A death takes the whole pool with it, so each suspect then runs alone.
        alone = deaths[waiting[0].id] > 0
        share = deque([waiting.popleft()]) if alone else waiting
        for trial, result in _until_a_death(share, min(jobs, len(share), MOST_JOBS)):
            if result is not None:
                yield trial, result
                continue
            deaths[trial.id] += 1
            if deaths[trial.id] < ATTEMPTS:
                waiting.appendleft(trial)
            else:
                yield trial, Failure(f"its process died {ATTEMPTS} times; it may need more memory")


def _until_a_death(waiting: deque[Trial], jobs: int) -> Iterator[tuple[Trial, Outcome | Failure | None]]:
    """Takes trials from `waiting` as processes come free. None stands for a run lost with the pool."""
    running: dict[Future[Outcome | Failure], Trial] = {}
    broken = False
    with _pool(jobs) as pool:
        while running or (waiting and not broken):
            try:
                while waiting and len(running) < jobs and not broken:
                    future = pool.submit(run_trial, waiting[0].case, waiting[0].settings)
                    running[future] = waiting.popleft()
            except BrokenProcessPool:
                broken = True
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                lost = isinstance(future.exception(), BrokenProcessPool)
                broken |= lost
                yield running.pop(future), None if lost else future.result()


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """Its workers end when the lifeline closes: on leaving the block, or when this process is killed."""
    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)
    with far_end, ProcessPoolExecutor(jobs, context, _start_worker, (far_end,)) as pool, lifeline:
        yield pool


def _start_worker(lifeline: Any) -> None:
    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    # Ctrl-C would cut a run short, and its plan would pass for a full run's.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
