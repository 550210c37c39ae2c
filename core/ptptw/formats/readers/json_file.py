"""JSON files, told apart by their keys."""

import re

from ptptw.errors import InputError
from ptptw.formats.draft import OWN_FORMAT, Draft, TableDraft
from ptptw.formats.inputs import Input
from ptptw.formats.json_text import parse_json
from ptptw.formats.native.scenario_in import read_scenario
from ptptw.formats.readers.geojson import features_of, read_geojson
from ptptw.formats.readers.record_lists import read_records
from ptptw.formats.readers.vroom import is_vroom, read_vroom
from ptptw.formats.report import Report
from ptptw.formats.unused import report_keys
from ptptw.model.checks import shown

_JSON = re.compile(r"\s*(//[^\n]*\n\s*)*(\{|\[\s*([\[{\]\"]|$|[-0-9.]+\s*[,\]]))")
_ASSIGNMENT = re.compile(r"\s*(export )?(var|let|const) [\w$]+\s*=(?=\s*[\[{])")


def recognises(file: Input) -> bool:
    return bool(_JSON.match(_without_assignment(file.text[:10_000])))


def _without_assignment(text: str) -> str:
    """Web maps keep their data as a script, `var places = {...};`. Lines and columns keep their numbers."""
    if found := _ASSIGNMENT.match(text):
        return re.sub(r"\S", " ", found[0]) + text[found.end() :].rstrip().removesuffix(";")
    return text


def read(file: Input, report: Report) -> Draft | TableDraft:
    document = parse_json(_without_assignment(file.text))
    members = document if isinstance(document, dict) else {}
    kind = members.get("format")
    if kind == "ptptw-plan":
        raise InputError("this is a plan, not a scenario; open its scenario and give this file as the route")
    if kind == "ptptw-scenario" or (kind is None and "latest_return" in members and "stops" in members):
        scenario, routes, own_tours, warnings = read_scenario(members)
        for warning in warnings:
            report.warn(warning)
        return Draft(OWN_FORMAT, scenario, routes=routes, own_tours=own_tours)
    if str(kind).startswith("ptptw") or "latest_return" in members:
        raise InputError(f'format must be "ptptw-scenario", not {shown(kind)}', field="format")
    if is_vroom(members):
        return read_vroom(members, file, report)
    if (features := features_of(document)) is None:
        return read_records(document, file, report)
    report_keys(members, ("type", "features", "geometry", "properties", "id"), "of the file", report)
    return read_geojson(features, file, report)
