"""Saving a scenario and exporting a plan."""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path

from ptptw.errors import InputError, located
from ptptw.formats.earlier_exports import with_seal
from ptptw.formats.limits import MAX_MATRIX_FILE_BYTES, MEGABYTE
from ptptw.formats.native.plan_out import plan_json
from ptptw.formats.native.scenario_out import Routes, scenario_json
from ptptw.formats.writers import EXPORT_FORMATS, MODULES, ExportFormat, sent_events
from ptptw.formats.writers.export import Export, Shapes
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.system.atomic import FilePath, check_writable, write_bytes


def write(
    value: Plan | Scenario,
    path: FilePath,
    *,
    route: Routes | None = None,
    shapes: Shapes | None = None,
    hand_made: bool | Collection[str] = False,
    sealed: bool = False,
    only: Collection[str] | None = None,
    cancel_dropped: bool = False,
) -> None:
    """Write atomically, in the format of the path's extension. Raises InputError.

    `route` is saved with a scenario: the first tour's ids, or a list of them for each tour, as in `Plan.routes`.
    `hand_made` marks it as an order that the window must not plan over, or has the ids of such tours.
    A `sealed` scenario carries a checksum, by which `kind_of_export` knows that nobody has changed it.
    `shapes`, from `fetch_road_shapes`, draw a plan along the roads. `only` has the ids of the tours to write.
    With `cancel_dropped`, a calendar cancels what earlier ones that were written so have held, and this one does not.
    """
    extension = Path(path).suffix.lower()
    with located(file=path):
        if isinstance(value, Plan) and cancel_dropped and extension == ".ics":
            data = _noted_calendar(Export(value, only=only))
        elif isinstance(value, Plan):
            data = to_bytes(value, extension, shapes=shapes, only=only)
        elif extension == ".json":
            data = scenario_json(value, route, hand_made).encode()
            if sealed:
                data = with_seal(data)
        else:
            raise InputError("a scenario is saved as .json; the other formats are for plans")
        if len(data) > MAX_MATRIX_FILE_BYTES:
            raise InputError(f"the file could not be opened again: the limit is {MAX_MATRIX_FILE_BYTES // MEGABYTE} MB")
    write_bytes(path, data)


def to_json(value: Plan | Scenario, *, route: Routes | None = None, hand_made: bool | Collection[str] = False) -> str:
    """The text of a plan file or a scenario file."""
    return plan_json(value) if isinstance(value, Plan) else scenario_json(value, route, hand_made)


def to_bytes(plan: Plan, extension: str, *, shapes: Shapes | None = None, only: Collection[str] | None = None) -> bytes:
    """What `write` would put in a file with this extension, such as ".csv"."""
    module = import_module(f"ptptw.formats.writers.{MODULES[_format(extension, plan.scenario)]}")
    return module.render(Export(plan, shapes, only))


def check_export(scenario: Scenario, path: FilePath) -> None:
    """Raise InputError now if a plan of this scenario could not be written to `path`."""
    with located(file=path):
        _format(Path(path).suffix, scenario)
    check_writable(path)


def _noted_calendar(export: Export) -> bytes:
    """Its events are noted before it is written: to cancel one that was never sent does no harm."""
    from ptptw.formats.writers.calendar import calendar_of

    scenario = export.whole.scenario
    _format(".ics", scenario)
    data, sent = calendar_of(export, sent_events.recall(scenario))
    sent_events.remember(scenario, sent)
    return data


def _format(extension: str, scenario: Scenario) -> ExportFormat:
    for export in EXPORT_FORMATS:
        if export.extension == extension.lower():
            if refusal := export.refusal(scenario):
                raise InputError(refusal)
            return export
    raise InputError(f"the name must end in one of {', '.join(export.extension for export in EXPORT_FORMATS)}")
