"""What a command may write over: nothing that it reads, and without --overwrite only its own earlier export."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

import ptptw
from ptptw.formats.earlier_exports import kind_of_export

Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace a file that is no earlier export of this kind.")]
_NAMES = {"plan": "a plan", "scenario": "a scenario", "model": "a model", "trace": "a trace"}


def is_model(path: Path) -> bool:
    return path.suffix.lower() in (".lp", ".mps")


def has_content(path: Path) -> bool:
    """Nothing is lost in an empty file, a pipe or a device."""
    return os.path.isfile(path) and path.stat().st_size > 0


def refusal(path: Path, why: str) -> ptptw.InputError:
    cause = f"it exists already, and {why}; choose another name, or add --overwrite to replace it"
    return ptptw.InputError(cause, file=str(path))


def spare_inputs(paths: Iterable[Path], inputs: Iterable[Path]) -> None:
    sources = [source for source in inputs if os.path.isfile(source)]
    for path in paths:
        if os.path.isfile(path) and any(path.samefile(source) for source in sources):
            raise ptptw.InputError("this is a file that is being read; choose another name", file=str(path))


def spare_work(paths: Iterable[Path], kind: str) -> None:
    """Refuse any file but an earlier export of this `kind`, or of a model where the name asks for one."""
    for path in filter(has_content, paths):
        wanted = "model" if is_model(path) else kind
        found = kind_of_export(path)
        if found is None:
            raise refusal(path, f"may hold your work: it is not {_NAMES[wanted]} just as ptptw exported it")
        if found != wanted:
            raise refusal(path, f"holds {_NAMES[found]}, not {_NAMES[wanted]}")
