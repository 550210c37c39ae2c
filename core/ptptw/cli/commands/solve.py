import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import ptptw
from ptptw.cli.interrupts import ending_promptly, reading_file
from ptptw.cli.itinerary import figure
from ptptw.cli.outputs import Outputs, rescue
from ptptw.cli.overwriting import spare_inputs, spare_work
from ptptw.cli.reading import File, Reading, option
from ptptw.cli.searching import Searching, not_huge
from ptptw.cli.terminal import ShowProgress, progress_bar, say, stop_requests, wait_for_compiler
from ptptw.formats.writers.trace_table import trace_csv
from ptptw.model.words import counted

CONFLICT_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class Choices:
    method: Annotated[ptptw.Method, option("NAME", "hlns (ours), paper (as published), exact or mip.")] = "hlns"
    seed: Annotated[int, option("N", "The seed of the random numbers.", min=0, callback=not_huge)] = 1
    neighbours: Annotated[
        int, option("Q", "The paper's Q, for --method paper.", "--neighbours", "-Q", min=1, callback=not_huge)
    ] = 10


TraceFile = Annotated[Path | None, option("FILE", "Write the run's record as CSV: each new best, and samples.")]


def solve(
    file: File, searching: Searching, choices: Choices, outputs: Outputs, reading: Reading, trace: TraceFile = None
) -> None:
    """Find the best plan. Ctrl-C stops the search and keeps the best so far."""
    with keeping_the_latest() as keep:
        outputs.spare_files(reading.inputs(file))
        if trace:
            _check_trace(trace, outputs, reading.inputs(file))
        with reading_file(file):
            scenario = reading.load(file, routed=bool(searching.start_from)).scenario
        first_route = searching.first_route(scenario)
        outputs.prepare(scenario, reading.inputs(file))
        wait_for_compiler()
        with stop_requests() as stopped:
            plan = search(partial(ptptw.solve, start_from=first_route), scenario, searching, choices, stopped, keep)
            outputs.deliver(plan, reading.osrm)
            if trace and plan.run:
                _check_trace(trace, outputs, reading.inputs(file))  # it may have been edited during the search
                ptptw.write_bytes(trace, trace_csv(plan.run.trace))
                say(f"Wrote {trace}.")


@contextmanager
def keeping_the_latest() -> Iterator[Callable[[ptptw.Progress], None]]:
    """The last plan that is handed in is rescued, if the command is ended before it has written all."""
    latest: deque[ptptw.Plan] = deque(maxlen=1)

    def rescue_latest() -> None:
        if latest:
            say(f"Stopped before all was written. {rescue(latest[0])}")

    with ending_promptly(rescue_latest):
        yield lambda progress: latest.extend(filter(None, [progress.plan]))


def _check_trace(path: Path, outputs: Outputs, inputs: Iterable[Path]) -> None:
    if path.resolve() in [other.resolve() for other in outputs.paths or ()]:
        raise ptptw.InputError("the plan and the trace need a file each", file=str(path))
    if path.is_dir() or not path.parent.is_dir():
        raise ptptw.InputError("this is a folder" if path.is_dir() else "there is no such folder", file=str(path))
    spare_inputs([path], inputs)
    if not outputs.overwrite:
        spare_work([path], "trace")


def search(
    solver: Callable[..., ptptw.Plan],
    scenario: ptptw.Scenario,
    searching: Searching,
    choices: Choices,
    stopped: Callable[[], bool],
    watch: Callable[[ptptw.Progress], None],
) -> ptptw.Plan:
    def on_progress(progress: ptptw.Progress) -> None:
        watch(progress)
        _show_progress(progress, searching, show)

    try:
        with progress_bar("Solving") as show:
            plan = solver(
                scenario,
                method=choices.method,
                seed=choices.seed,
                neighbours=choices.neighbours,
                without=searching.parts_off,
                time_limit=searching.time_limit,
                iterations=searching.iterations,
                threads=searching.threads,
                prove=searching.bound,
                on_progress=on_progress,
                should_stop=stopped,
            )
    except ptptw.NoPlanError as error:
        # The traceback holds the search's tables, and looking for the cause needs their room.
        error.__traceback__ = None
        gc.collect()
        raise _with_cause(error, scenario, searching.time_limit, stopped) from None
    if plan.run:
        say(("Stopped early. " if stopped() else "") + _describe_run(plan.run))
    return plan


def _show_progress(progress: ptptw.Progress, limits: Searching, show: ShowProgress) -> None:
    used = ((progress.seconds, limits.time_limit), (progress.iterations, limits.iterations))
    share = max((done / limit for done, limit in used if limit), default=None)
    if progress.plan is None:
        show(share, "no plan yet")
    else:
        gap = ptptw.describe_gap(progress.plan, progress.bound)
        show(share, ", ".join(filter(None, [figure(progress.plan.objective), gap, "proving" * progress.proving])))


def _describe_run(run: ptptw.Run) -> str:
    work = f"{counted(run.iterations, 'iteration')} in " if run.iterations else ""
    found = f"the best found after {run.found_after:.2f} s"
    return f"Method {run.method}, seed {run.seed}: {work}{run.seconds:.2f} s, {found}."


def _with_cause(
    error: ptptw.NoPlanError, scenario: ptptw.Scenario, time_limit: float | None, stopped: Callable[[], bool]
) -> ptptw.NoPlanError:
    if stopped() or isinstance(error, ptptw.RouteError):
        return error
    # Someone who allowed a second for the plan does not want to wait ten for the reason.
    seconds = CONFLICT_SECONDS if time_limit is None else min(max(time_limit, 1), CONFLICT_SECONDS)
    with progress_bar("Looking for the cause"):
        conflict = ptptw.find_conflict(scenario, time_limit=seconds, should_stop=stopped)
    if conflict is None:
        error = ptptw.NoPlanError("No feasible plan was found in the time, but one exists.")
        error.add_note("Allow more time, or try --method exact.")
    elif conflict.certain:
        error = ptptw.NoPlanError("No feasible plan exists: this is certain.", certain=True)
        error.add_note(conflict.text)
        if conflict.ids:
            error.add_note(f"Ids in conflict: {','.join(conflict.ids)}")
    return error
