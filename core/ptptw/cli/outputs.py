"""Where a plan goes: the terminal and the files named with -o."""

import contextlib
import shlex
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import ptptw
from ptptw.cli.itinerary import describe
from ptptw.cli.overwriting import Overwrite, is_model, spare_inputs, spare_work
from ptptw.cli.reading import option
from ptptw.cli.terminal import progress_bar, say, show

MAP_SUFFIXES = (".geojson", ".gpx", ".kml", ".html", ".svg")
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
_EXTENSIONS = ", ".join(export.extension for export in ptptw.EXPORT_FORMATS)


@dataclass(frozen=True, kw_only=True)
class Outputs:
    as_json: AsJson = False
    paths: Annotated[
        list[Path] | None,
        option("OUT", f"Write the plan ({_EXTENSIONS}) or the MIP (.lp, .mps). May be repeated.", "-o", "--output"),
    ] = None
    overwrite: Overwrite = False

    def spare_files(self, inputs: Iterable[Path]) -> None:
        """Refuse to write over what would be missed. Call it before reading, which may prepare a map."""
        spare_inputs(self.paths or [], inputs)
        if not self.overwrite:
            spare_work(self.paths or [], "plan")

    def prepare(self, scenario: ptptw.Scenario, inputs: Iterable[Path]) -> None:
        """Before any solving: refuse what could not be written, and write the models, which need no plan."""
        self.spare_files(inputs)
        for path in self._plan_paths():
            ptptw.check_export(scenario, path)
        if any(path.suffix.lower() == ".ics" for path in self._plan_paths()) and scenario.clock:
            if any(tour.date is None for tour in scenario.tour_rules):
                what = "is for today" if len(scenario.tours) == 1 else "counts the days without a date from today"
                say(f"Note: The calendar {what}; --date gives another day.")
            if scenario.clock.time_zone is None and not scenario.earth:
                say("Note: The calendar's times are local to whoever opens it; --time-zone fixes them.")
        for path in filter(is_model, self.paths or []):
            ptptw.write_model(scenario, path)
            say(f"Wrote {path}.")

    def deliver(self, plan: ptptw.Plan, osrm: str | None) -> None:
        """Try every output. If one fails, the plan is kept in a temporary file, and InputError says where."""
        paths, errors = self._plan_paths(), []
        try:
            show(ptptw.to_json(plan) if self.as_json else describe(plan), as_utf8=self.as_json)
        except ptptw.InputError as error:
            errors.append(error)
        drawn = any(path.suffix.lower() in MAP_SUFFIXES for path in paths)
        travel = plan.scenario.travel
        roads = (osrm or (travel.road_speed and ptptw.kept_area(travel.area))) if drawn else None
        shapes = _road_shapes(plan, roads) if roads else None
        for path in paths:
            try:
                if not self.overwrite:
                    spare_work([path], "plan")  # it may have been edited during the search
                ptptw.write(plan, path, shapes=shapes)
                say(f"Wrote {path}.")
            except ptptw.InputError as error:
                errors.append(error)
        if errors:
            say(*(f"Error: {error}" for error in errors))
            raise ptptw.InputError(f"not all could be written. {rescue(plan)}")

    def _plan_paths(self) -> list[Path]:
        return [path for path in dict.fromkeys(self.paths or []) if not is_model(path)]


def _road_shapes(plan: ptptw.Plan, address: "str | ptptw.Area") -> tuple[tuple[ptptw.Point, ...], ...] | None:
    try:
        with progress_bar("Fetching the roads' shapes"):
            return ptptw.fetch_road_shapes(plan, address)
    except (ptptw.InputError, KeyboardInterrupt) as error:
        say(f"Warning: the legs are drawn as straight lines: {str(error) or 'interrupted'}")
        return None


def rescue(plan: ptptw.Plan) -> str:
    with contextlib.suppress(OSError, ptptw.InputError):
        path = Path(tempfile.mkdtemp(prefix="ptptw-"), "plan.json")
        ptptw.write(plan, path)
        return f"The plan is kept in {path}; `ptptw evaluate` takes that file as --route."
    routes = " ".join(f"--route {shlex.quote(','.join(route))}" for route in plan.routes)
    return f"`ptptw evaluate` gives the plan again with {routes}"
