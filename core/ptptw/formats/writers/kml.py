"""The plan as KML 2.2, for Google My Maps and Google Earth: a folder for each tour, with its places and its line."""

import html
from collections.abc import Iterable
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ptptw.formats.writers.export import Export
from ptptw.model.travel import Point
from ptptw.text.itinerary import Itinerary

_NAMESPACES = {"xmlns": "http://www.opengis.net/kml/2.2", "xmlns:ptptw": "urn:ptptw:kml:1"}


def render(export: Export) -> bytes:
    root = Element("kml", _NAMESPACES)
    document = SubElement(root, "Document")
    SubElement(document, "name").text = export.heading
    if description := export.description:
        _describe(document, description)
    style = SubElement(SubElement(document, "Style", id="route"), "LineStyle")
    SubElement(style, "color").text = "ffb27200"  # alpha, blue, green, red
    SubElement(style, "width").text = "4"
    for tour in export.tours:
        _folder(SubElement(document, "Folder"), export, tour)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _folder(folder: Element, export: Export, tour: Itinerary) -> None:
    SubElement(folder, "name").text = export.route_name(tour)
    if about := export.about(tour):
        _describe(folder, about)
    for row, text in export.described(tour):
        placemark = SubElement(folder, "Placemark")
        SubElement(placemark, "name").text = f"{row.number}. {row.name}" if row.number else row.name
        _describe(placemark, ". ".join(filter(None, [text, export.note(row)])))
        if row.visit:
            marks = SubElement(placemark, "ExtendedData")
            SubElement(marks, "ptptw:stop").text = quote(row.visit.id, safe="")
            if export.several:
                SubElement(marks, "ptptw:tour").text = quote(tour.rules.id, safe="")
        _coordinates(SubElement(placemark, "Point"), [row.position])
    if len(line := export.line(tour)) > 1:
        placemark = SubElement(folder, "Placemark")
        SubElement(placemark, "name").text = export.route_name(tour)
        SubElement(placemark, "styleUrl").text = "#route"
        string = SubElement(placemark, "LineString")
        SubElement(string, "tessellate").text = "1"
        _coordinates(string, line)


def _describe(parent: Element, text: str) -> None:
    """Viewers show a description as HTML."""
    SubElement(parent, "description").text = html.escape(text).replace("\n", "<br>")


def _coordinates(parent: Element, points: Iterable[Point]) -> None:
    SubElement(parent, "coordinates").text = " ".join(f"{point.x:.7f},{point.y:.7f}" for point in points)
