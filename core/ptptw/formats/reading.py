"""Opening a file as a scenario."""

import warnings
from dataclasses import dataclass
from typing import Any

from ptptw.formats.json_text import parse_json
from ptptw.formats.native.scenario_in import read_scenario
from ptptw.formats.options import ReadOptions
from ptptw.formats.overrides import apply_options
from ptptw.formats.readers.solomon import read_solomon
from ptptw.formats.source import FilePath, located, open_source
from ptptw.model.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Loaded:
    """A scenario with what was assumed (`notes`), what looked wrong (`warnings`) and the settings in force."""

    scenario: Scenario
    format: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    route: tuple[str, ...] | None
    options: ReadOptions
    paper_setting: bool
    native: bool
    tabular: bool


def load(path: FilePath, options: ReadOptions | None = None) -> Loaded:
    """Read any supported file; its content decides the format. Raises InputError."""
    with located(file=path):
        source = open_source(path, options or ReadOptions())
        native = source.text.lstrip().startswith("{")
        scenario = read_scenario(parse_json(source.text), source) if native else read_solomon(source)
        scenario = apply_options(scenario, source)
    return Loaded(
        scenario=scenario,
        format="ptptw scenario" if native else "Solomon text",
        notes=tuple(source.notes),
        warnings=tuple(source.warnings),
        route=source.route,
        options=source.options,
        paper_setting=source.paper_setting,
        native=native,
        tabular=False,
    )


def read(path: FilePath, **options: Any) -> Scenario:
    """The scenario alone. Takes the fields of ReadOptions, and passes warnings to Python's `warnings`."""
    loaded = load(path, ReadOptions(**options))
    for warning in loaded.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    return loaded.scenario
