import json
import os
from collections import Counter
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

import ptptw
from ptptw.cli.batches import Batch
from ptptw.cli.outputs import AsJson
from ptptw.cli.reading import Reading, option
from ptptw.cli.searching import Searching, not_huge
from ptptw.cli.summaries import BatchSummary
from ptptw.cli.sweeps import Varied, options_of, settings_of
from ptptw.cli.terminal import say, show
from ptptw.experiments.comparison import compare
from ptptw.experiments.known_values import KnownValues
from ptptw.experiments.summary import summarise
from ptptw.experiments.trials import Case, Settings, Trial
from ptptw.solving.options import Options

MAX_RUNS = 1_000_000
_VARY = (
    "Run with each value of an option that reads a file, as in day=0-100,0-150. Put semicolons between values that "
    "hold commas. May be repeated, for every combination."
)


@dataclass(frozen=True, kw_only=True)
class Design:
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The cases.")]
    path: Annotated[
        Path, option("RESULTS.csv", "One row a run. Runs already in it are not repeated.", "-o", "--output")
    ]
    seeds: Annotated[int, option("N", "Runs of each case, method and Q.", min=1)] = 1
    seed: Annotated[int, option("N", "The first seed.", min=0, callback=not_huge)] = 1
    methods: Annotated[
        list[str] | None, option("LIST", "Of hlns, paper, exact and mip.  [default: hlns]", "--method", "--methods")
    ] = None
    neighbours: Annotated[
        list[str] | None, option("LIST", "Values of Q for the method paper.  [default: 10]", "--neighbours", "-Q")
    ] = None
    vary: Annotated[list[str] | None, option("OPTION=VALUES", _VARY)] = None
    known: Annotated[Path | None, option("FILE", "A CSV table of cases and known values, for the gaps.")] = None

    def settings(self, searching: Searching, readings: int) -> list[Settings]:
        methods, sizes = _listed(self.methods, "hlns"), _listed(self.neighbours, "10")
        for method in methods:
            if method not in ptptw.METHODS:
                raise ptptw.InputError(f"{method!r} is none of {', '.join(ptptw.METHODS)}", place="--method")
        for size in sizes:
            if not (size.isdecimal() and len(size) < 10 and int(size) > 0):
                raise ptptw.InputError(f"Q must be a whole number above 0, not {size!r}", place="--neighbours")
        if self.neighbours and "paper" not in methods:
            say("Warning: Q has no effect, since only --method paper uses it.")
        for method in methods:
            Options(method, without=searching.parts_off)  # type: ignore[arg-type]
        values = list(dict.fromkeys(map(int, sizes)))
        variants = [(method, q) for method in methods for q in (values if method == "paper" else [None])]
        if len(variants) * self.seeds * len(self.files) * readings > MAX_RUNS:
            raise ptptw.InputError(f"a batch may have at most {MAX_RUNS:,} runs", place="--seeds")
        return [
            Settings(
                method=method,
                neighbours=q,
                seed=seed,
                threads=searching.threads,
                time_limit=searching.time_limit,
                iterations=searching.iterations,
                prove=searching.bound,
            )
            for method, q in variants
            for seed in range(self.seed, self.seed + self.seeds)
        ]


def bench(design: Design, batch: Batch, searching: Searching, reading: Reading, as_json: AsJson = False) -> None:
    """Run many cases, seeds and methods, and sum them up. An interrupted batch resumes."""
    sweep = settings_of(design.vary or [], reading)
    settings = design.settings(searching, len(sweep))
    others = [path for _, each in sweep for path in each.inputs()]
    batch.spare_files(design.path, [*design.files, *filter(None, [design.known]), *others])
    table_of_values = KnownValues(design.known) if design.known else None
    cases, known, notes = dict[str, Case](), {}, dict[str, None]()
    for (name, file), (varied, each) in product(_named(design.files).items(), sweep):
        loaded = _load(file, each, varied, routed=bool(searching.start_from))
        notes |= dict.fromkeys(loaded.notes)
        case = _case(name, loaded.scenario, each, varied, searching)
        if cases.setdefault(case.title, case) is not case:
            raise ptptw.InputError(f"two cases would have the name {case.title}; rename one", file=str(file))
        if table_of_values:
            known[case.title] = table_of_values.of(file.stem + case.title[len(name) :], file.absolute().parent.name)
    say(*(f"Note: {note}" for note in notes))
    if unknown := [name for name, value in known.items() if value is None]:
        say(f"Warning: {design.known} has no value for {', '.join(unknown)}.")
    trials = [Trial(case, each) for case in cases.values() for each in settings]
    outcomes = batch.run(trials, design.path, searching.threads)
    summary = BatchSummary(cases, known, summarise(trials, outcomes), compare(trials, outcomes))
    show(summary.as_json() if as_json else summary.as_text(), as_utf8=as_json)


def _load(file: Path, reading: Reading, varied: tuple[Varied, ...], *, routed: bool) -> ptptw.Loaded:
    try:
        return reading.load(file, quiet=True, routed=routed)
    except ptptw.InputError as error:
        if not varied:
            raise
        has_text = any(isinstance(each.value, str) for each in varied)
        advice = " If the values hold commas, put semicolons between them." * has_text
        raise ptptw.InputError(f"{error}\nThat was with --vary {' and '.join(map(str, varied))}.{advice}") from None


def _case(
    name: str, scenario: ptptw.Scenario, reading: Reading, varied: tuple[Varied, ...], searching: Searching
) -> Case:
    """Other customers make another case, as another file does, and not another setting."""
    if reading.customers:
        name += f"_{reading.customers}"
    options, route = options_of(reading), searching.first_route(scenario)
    if route is not None:
        options["start_from"] = route
    if without := searching.parts_off:
        options["without"] = without
    setting = " ".join(str(each) for each in varied if each.key != "customers")
    return Case(name, scenario, route, json.dumps(options, ensure_ascii=False, sort_keys=True), setting, without)


def _listed(values: list[str] | None, default: str) -> list[str]:
    return list(dict.fromkeys(part.strip() for value in values or [default] for part in value.split(",")))


def _named(files: list[Path]) -> dict[str, Path]:
    """Each file once, under its stem. Equal stems get their folder's name, or else their whole path."""
    files = list({os.path.realpath(file): file for file in files}.values())
    choices = [(file.stem, f"{file.absolute().parent.name}/{file.stem}", str(file)) for file in files]
    uses = Counter(name for names in choices for name in set(names))
    return {
        next((name for name in names if uses[name] == 1), names[-1]): file
        for names, file in zip(choices, files, strict=True)
    }
