"""The plan as GPX 1.1: a waypoint for each visit, and for each tour a route and, with road shapes, a track."""

from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ptptw.formats.writers.export import Export
from ptptw.model.travel import Point
from ptptw.text.itinerary import Itinerary, ItineraryRow

_NAMESPACES = {"xmlns": "http://www.topografix.com/GPX/1/1", "xmlns:ptptw": "urn:ptptw:gpx:1"}


def render(export: Export) -> bytes:
    root = Element("gpx", _NAMESPACES, version="1.1", creator="ptptw")
    SubElement(metadata := SubElement(root, "metadata"), "name").text = export.heading
    if description := export.description:
        SubElement(metadata, "desc").text = description
    # The schema wants all waypoints first, then all routes, then all tracks.
    for tour in export.tours:
        for row, text in export.described(tour):
            if row.visit:
                whose = f"{tour.rules.label}: " if export.several else ""
                _place(root, "wpt", row, whose + _numbered(row, text), export.note(row))
    for tour in export.tours:
        _route(root, export, tour)
    if export.shapes is not None:
        for tour in export.tours:
            track = SubElement(root, "trk")
            SubElement(track, "name").text = export.route_name(tour)
            segment = SubElement(track, "trkseg")
            for point in export.line(tour):
                _point(segment, "trkpt", point)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _numbered(row: ItineraryRow, text: str) -> str:
    return f"{row.number}. {text}" if row.number else text


def _route(root: Element, export: Export, tour: Itinerary) -> None:
    route = SubElement(root, "rte")
    SubElement(route, "name").text = export.route_name(tour)
    if about := export.about(tour):
        SubElement(route, "desc").text = about
    if export.several:
        _mark(route, "tour", tour.rules.id)
    for row, text in export.described(tour):
        point = _place(route, "rtept", row, _numbered(row, text), export.note(row))
        if row.visit:
            _mark(point, "stop", row.visit.id)


def _point(parent: Element, tag: str, point: Point) -> Element:
    return SubElement(parent, tag, lat=f"{point.y:.7f}", lon=f"{(point.x + 180) % 360 - 180:.7f}")


def _place(parent: Element, tag: str, row: ItineraryRow, description: str, note: str) -> Element:
    element = _point(parent, tag, row.position)
    SubElement(element, "name").text = row.name
    if note:
        SubElement(element, "cmt").text = note  # which a GPS device shows
    SubElement(element, "desc").text = description
    return element


def _mark(element: Element, kind: str, id: str) -> None:
    SubElement(SubElement(element, "extensions"), f"ptptw:{kind}").text = quote(id, safe="")
