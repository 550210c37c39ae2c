import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from ptptw.cli.batches import Batch
from ptptw.cli.reading import option
from ptptw.cli.searching import not_huge, seconds
from ptptw.cli.terminal import show
from ptptw.experiments.paper_tables import paper_tables, paper_trials
from ptptw.experiments.summary import summarise

R101 = Annotated[Path, typer.Argument(metavar="R101", help="Solomon's file R101, with 100 customers.")]
Results = Annotated[
    Path | None, option("RESULTS.csv", "Keep one row a run here, and resume from it.", "-o", "--output")
]


@dataclass(frozen=True, kw_only=True)
class Effort:
    seeds: Annotated[int, option("N", "Runs of each search on each instance.", min=1, max=1000)] = 5
    iterations: Annotated[int, option("N", "For each search.", min=0, callback=not_huge)] = 10_000
    time_limit: Annotated[float, option("SECONDS", "For each search, as in the paper.", callback=seconds)] = 100
    mip_time_limit: Annotated[float, option("SECONDS", "For each MIP; the paper gave 3600.", callback=seconds)] = 120


def paper(r101: R101, effort: Effort, batch: Batch, path: Results = None) -> None:
    """Rebuild the paper's tables 5.2 to 5.7. They are printed as Markdown, beside the published figures."""
    if path is not None:
        batch.spare_files(path, [r101])
    trials = paper_trials(r101, **vars(effort))
    # The folder outlives an interruption, whose message names the file.
    results = path or Path(tempfile.mkdtemp(prefix="ptptw-"), "paper.csv")
    summaries = summarise(trials, batch.run(trials, results))
    if path is None:
        results.unlink()
        results.parent.rmdir()
    show(paper_tables(summaries), as_utf8=True)
