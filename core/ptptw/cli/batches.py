"""Runs a batch for `bench` and `paper`: where it runs, its progress and its resumption."""

import contextlib
import os
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from ptptw.cli import INTERRUPTED
from ptptw.cli.overwriting import Overwrite, has_content, refusal, spare_inputs
from ptptw.cli.reading import option
from ptptw.cli.terminal import progress_bar, say, wait_for_compiler
from ptptw.experiments.journal import Journal, holds_results, open_results
from ptptw.experiments.trials import Failure, Outcome, Trial
from ptptw.model.words import counted

FAILED = 1


@dataclass(frozen=True, kw_only=True)
class Batch:
    jobs: Annotated[int, option("N", "Runs at a time on this machine.", min=1)] = 1
    scheduler: Annotated[str | None, option("ADDRESS", "Run on the Dask cluster at this address instead.")] = None
    overwrite: Overwrite = False

    def spare_files(self, path: Path, inputs: Iterable[Path]) -> None:
        """Results are resumed, never replaced."""
        spare_inputs([path], inputs)
        if _is_another_file(path) and not self.overwrite:
            raise refusal(path, "is not a results file")

    def run(self, trials: Sequence[Trial], path: Path, threads: int = 1) -> dict[str, Outcome]:
        """Make the runs that the results file lacks, and give the outcome of each trial by its id."""
        with open_results(path, afresh=self.overwrite and _is_another_file(path)) as file:
            journal = Journal(file, str(path))
            waiting = journal.lacking(trials)
            if len(waiting) < len(trials):
                say(f"{path} already holds {len(trials) - len(waiting):,} of the {counted(len(trials), 'run')}.")
            try:
                if waiting:
                    self._fill(journal, waiting, threads)
            except KeyboardInterrupt:
                say(f"Interrupted. The finished runs are in {path}; with that file the same command resumes.")
                raise typer.Exit(INTERRUPTED) from None
        if failed := sum(trial.id not in journal.outcomes for trial in trials):
            say(f"{counted(failed, 'run')} failed. The others are in {path}; the same command tries these again.")
            raise typer.Exit(FAILED)
        return journal.outcomes

    def _fill(self, journal: Journal, waiting: list[Trial], threads: int) -> None:
        with contextlib.closing(self._start(waiting, threads)) as results, progress_bar("Running") as show:
            for done, (trial, result) in enumerate(results, 1):
                name = f"{trial.case.title}, {trial.settings.method}, seed {trial.settings.seed}"
                if isinstance(result, Failure):
                    say(f"Failed: {name}: {result.cause}")
                else:
                    journal.record(trial, result)
                show(done / len(waiting), f"{done:,} of {len(waiting):,}: {name}")
                # A log gets a line for each tenth.
                if not os.isatty(2) and 10 * done // len(waiting) > 10 * (done - 1) // len(waiting):
                    say(f"{done:,} of {counted(len(waiting), 'run')} done.")

    def _start(self, trials: list[Trial], threads: int) -> Generator[tuple[Trial, Outcome | Failure], None, None]:
        from ptptw.experiments.cluster import run_on_cluster
        from ptptw.experiments.local_pool import run_locally

        if self.scheduler is not None:
            return run_on_cluster(trials, self.scheduler, say)
        if self.jobs * threads > (os.cpu_count() or 1):
            say("Warning: there are more jobs and threads than cores, so runs with a time limit will find less.")
        wait_for_compiler()
        return run_locally(trials, self.jobs)


def _is_another_file(path: Path) -> bool:
    return has_content(path) and not holds_results(path)
