"""GeoJSON: each point is a place, and its properties are the columns."""

from typing import Any

from ptptw.errors import InputError, located
from ptptw.formats.draft import TableDraft
from ptptw.formats.inputs import Input
from ptptw.formats.native.members import as_list
from ptptw.formats.readers.records import AXES, Record, axes_of, records_table
from ptptw.formats.report import Report
from ptptw.formats.tables.table import check_count
from ptptw.formats.unused import report_keys
from ptptw.model.checks import shown
from ptptw.text.numbers import decimal_number, middle_of

_RING_DEPTH = {"Polygon": 1, "MultiPolygon": 2}


def features_of(document: Any) -> list[Any] | None:
    """None if the document is not GeoJSON."""
    if isinstance(document, dict) and (document.get("type") == "FeatureCollection" or "features" in document):
        return as_list(document.get("features"), "features") if "type" in document else None
    items = document if isinstance(document, list) else [document]
    return items if items and isinstance(items[0], dict) and items[0].get("type") == "Feature" else None


def read_geojson(features: list[Any], file: Input, report: Report) -> TableDraft:
    check_count(len(features), "features")
    records: list[Record] = []
    for position, feature in enumerate(features, 1):
        with located(f"feature {position}"):
            properties = feature.get("properties") or {} if isinstance(feature, dict) else None
            if not isinstance(properties, dict):
                raise InputError(f"expected a feature with its properties in {{ }}, not {shown(feature)}")
            points = _points(feature.get("geometry"), report)
            check_count(len(records) + len(points), "points")
            report_keys(feature, ("type", "id", "geometry", "properties", "bbox"), "of the features", report)
        if feature.get("geometry") and not points:
            name = f"{shown(properties.get('name', ''))} (feature {position})"
            report.note_of("Lines are no places to visit: {}.", name)
            continue
        own_id = {"id": feature["id"]} if "id" in feature and len(points) <= 1 else {}
        records += [(f"feature {position}", own_id | properties | axes) for axes in axes_of(points)]
    if not records:
        raise InputError("no places were found: the GeoJSON has no points")
    table = records_table(records, file.options, report, fixed=AXES)
    table.listing = any(key in table.header for key in ("@id", "osm_id", "amenity", "tourism"))
    return TableDraft("GeoJSON", file.name, table)


def _points(geometry: Any, report: Report) -> list[tuple[float, float]]:
    kind, coordinates = (geometry.get("type"), geometry.get("coordinates")) if isinstance(geometry, dict) else ("", [])
    if kind in ("Point", "MultiPoint"):
        return [_point(item) for item in ([coordinates] if kind == "Point" else as_list(coordinates, "coordinates"))]
    if not isinstance(kind, str) or kind not in _RING_DEPTH:
        return []
    for _ in range(_RING_DEPTH[kind]):
        coordinates = next(iter(as_list(coordinates, "coordinates")), [])
    corners = {_point(item) for item in as_list(coordinates, "coordinates")}
    report.note("An area stands for the middle of its corners.")
    return [middle_of(corners)] if corners else []


def _point(value: Any) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) < 2:
        raise InputError(f"coordinates must be [longitude, latitude], not {shown(value)}")
    x, y = (item if isinstance(item, float) else "" if item is None else str(item) for item in value[:2])
    return decimal_number(x, "longitude"), decimal_number(y, "latitude")
