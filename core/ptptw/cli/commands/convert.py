from pathlib import Path
from typing import Annotated

import ptptw
from ptptw.cli.overwriting import Overwrite, is_model, spare_inputs, spare_work
from ptptw.cli.reading import File, Reading, option
from ptptw.cli.routes import Routes
from ptptw.cli.terminal import say

Targets = Annotated[
    list[Path], option("OUT", "A scenario file (.json) or the MIP (.lp, .mps). May be repeated.", "-o", "--output")
]


def convert(file: File, paths: Targets, reading: Reading, overwrite: Overwrite = False) -> None:
    """Save any file as a scenario, or as a MIP for other solvers."""
    spare_inputs(paths, reading.inputs(file))
    check_targets(paths, overwrite)
    loaded = reading.load(file)
    save(loaded.scenario, paths, loaded.routes, loaded.own_tours)


def check_targets(paths: list[Path], overwrite: bool) -> None:
    for path in paths:
        if not is_model(path) and path.suffix.lower() != ".json":
            cause = "the name must end in .json, .lp or .mps; the other formats hold plans, which `solve` writes"
            raise ptptw.InputError(cause, file=str(path))
    if not overwrite:
        spare_work(paths, "scenario")


def save(scenario: ptptw.Scenario, paths: list[Path], routes: Routes | None = None, own: tuple[str, ...] = ()) -> None:
    for path in paths:
        if is_model(path):
            ptptw.write_model(scenario, path)
        else:
            ptptw.write(scenario, path, route=routes, hand_made=own, sealed=True)
        say(f"Wrote {path}.")
