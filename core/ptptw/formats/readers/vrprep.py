"""VRP-REP XML: nodes and requests apart, with the rounding and the day in the network and the fleet."""

from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ptptw.errors import InputError, located
from ptptw.formats.draft import Draft
from ptptw.formats.inputs import Input
from ptptw.formats.paper import around_depot, in_paper_setting, node_profit, with_own_prizes
from ptptw.formats.readers.xml_text import text_of
from ptptw.formats.report import Report
from ptptw.formats.tables.table import check_count
from ptptw.model.checks import shown
from ptptw.model.stop import Slot, Stop
from ptptw.model.travel import SPEEDS, Matrix, Point, Travel
from ptptw.text.cells import cell_text, id_text
from ptptw.text.numbers import decimal_number

_ROUTE_LIMITS = ("max_travel_time", "max_travel_distance")
_READ = {
    *"node cx cy latitude longitude euclidean floor decimals manhattan ceil distance_calculator link length".split(),
    *"travel_time travel_cost departure_node arrival_node request start end quantity prize vehicle_profile".split(),
    *_ROUTE_LIMITS,
}


def read_vrprep(root: Element, file: Input, report: Report) -> Draft:
    name = cell_text(text_of(root, "info/name") or file.name)
    nodes = _by_id(root.findall("network/nodes/node"), "id", "node")
    requests = _by_id(root.findall("requests/request"), "node", "request for node")
    if not nodes:
        raise InputError("this is not VRP-REP: it has no network/nodes/node")
    vehicle = next(root.iter("vehicle_profile"), Element("vehicle_profile"))
    depots = [node for node, element in nodes.items() if element.get("type") == "0"]
    depot = id_text(text_of(vehicle, "departure_node") or (depots or list(nodes))[0])
    end = id_text(text_of(vehicle, "arrival_node") or depot)
    if unknown := {depot, end, *requests} - nodes.keys():
        raise InputError(f"the network has no node {shown(min(unknown))}")
    prizes = root.find("requests/request/prize") is not None
    ids = [depot, *(node for node in nodes if node in requests and node not in (depot, end))]
    if spare := len(nodes.keys() - {*ids, end}):
        report.note(f"{spare:,} nodes have no request and are left out.")
    stops = [_stop(node, nodes[node], requests.get(node, nodes[node]), prizes) for node in (*ids, end)]
    unplaced = text_of(nodes[depot], "cx", "latitude") is None
    earth = text_of(nodes[depot], "cx") is None and not unplaced
    travel = _travel(root, ids if end == depot else [*ids, end], earth, unplaced, report)
    limits = {key: limit for key in _ROUTE_LIMITS if (limit := _number(vehicle, key)) is not None}
    if stops[0].last_start is None and "max_travel_time" in limits:
        stops[0] = replace(stops[0], last_start=(stops[0].opens or 0) + limits.pop("max_travel_time"))
    if earth and stops[0].last_start is None:
        stops[0] = replace(stops[0], last_start=1440)
        report.note("The file sets no end to the day, so it lasts 1,440 minutes.")
    finish = None if end == depot else Point(stops[-1].x, stops[-1].y)
    draft = around_depot("VRP-REP XML", name, stops[:-1], Travel())
    scenario = replace(draft.scenario, end=finish, travel=travel, earth=earth)
    scenario = replace(
        scenario, max_distance=limits.get("max_travel_distance"), max_duration=limits.get("max_travel_time")
    )
    draft = replace(draft, scenario=scenario, unplaced=unplaced)
    _report_unused(root, vehicle, prizes, report)
    if prizes:
        return with_own_prizes(draft, _number(vehicle, "capacity"), report)
    return in_paper_setting(draft, file.options, report)


def _report_unused(root: Element, vehicle: Element, prizes: bool, report: Report) -> None:
    leaves = (leaf for part in root if part.tag != "info" for leaf in part.iter() if not len(leaf) and leaf is not part)
    for tag in dict.fromkeys(leaf.tag for leaf in leaves if leaf.tag not in _READ):
        if tag not in ("capacity", "service_time"):
            report.cannot_keep(tag, f"<{tag[:40]}> may be a rule, and cannot be kept.")
        elif not prizes:
            report.note_of("These elements are not used: {}.", f"<{tag}>")
    if len(root.findall("fleet/vehicle_profile")) > 1:
        report.cannot_keep("vehicle_profile", "Only the first vehicle_profile can be used, and there are others.")
    if count := vehicle.get("number"):
        report.note(
            f"The fleet has {count[:20]} vehicles; the number of tours is 1 unless --travellers says otherwise."
        )


def _by_id(elements: list[Element], attribute: str, what: str) -> dict[str, Element]:
    check_count(len(elements), "nodes")
    found: dict[str, Element] = {}
    for position, element in enumerate(elements, 1):
        key = id_text(element.get(attribute) or "")
        if not key:
            raise InputError(f"the attribute {attribute} is missing", place=f"{element.tag} number {position}")
        if found.setdefault(key, element) is not element:
            raise InputError("duplicate id: it is given twice", place=f"{what} {shown(key)}")
    return found


def _number(element: Element, *paths: str) -> float | None:
    text = text_of(element, *paths)
    return None if text is None else decimal_number(text, paths[0])


def _stop(node: str, place: Element, request: Element, prizes: bool) -> Stop:
    with located(f"node {shown(node)}", replace=True):
        x, y = _number(place, "cx", "longitude"), _number(place, "cy", "latitude")
        if (x is None) != (y is None) or (x is None and (place.find("cx") is not None)):
            raise InputError("a coordinate is missing")
        values: dict[str, Any] = {"opens": _number(request, "tw/start"), "last_start": _number(request, "tw/end")}
        if len(windows := request.findall("tw")) > 1:
            values = {"slots": tuple(Slot(opens=_number(tw, "start"), last_start=_number(tw, "end")) for tw in windows)}
        prize = (_number(request, "prize") or 0.0) if prizes else None
        profit = node_profit(prize, _number(request, "service_time") or 0)
        return Stop(node, x or 0, y or 0, demand=_number(request, "quantity") or 0, **values, **profit)


def _travel(root: Element, ids: list[str], earth: bool, unplaced: bool, report: Report) -> Travel:
    links = root.findall("network/links/link")
    if any(text_of(link, "travel_time", "length", "travel_cost") for link in links):
        return _from_links(links, ids)
    if unplaced:
        raise InputError("there are no coordinates, and no links with lengths or times")
    if earth:
        report.note(f"Unless a speed is set, travel is by driving, at {SPEEDS['driving']:g} km/h in a straight line.")
        return Travel(speed=SPEEDS["driving"] / 60)
    for rule in ("manhattan", "ceil", "distance_calculator"):
        if root.find(f"network/{rule}") is not None:
            report.cannot_keep(rule, f"The network's rule <{rule}> cannot be kept; distances would be Euclidean.")
    if root.find("network/floor") is not None:
        return Travel(rounding="floor")
    decimals = _number(root, "network/decimals")
    # Past nine decimals, rounding is lost in the floats themselves.
    return Travel() if decimals is None or decimals > 9 else Travel(rounding="nearest", decimals=int(decimals))


def _from_links(links: list[Element], ids: list[str]) -> Travel:
    rows = {node: row for row, node in enumerate(ids)}
    times, lengths = np.full((2, len(ids), len(ids)), np.inf)
    # Both ways first, so that a link given in its own direction wins.
    for backwards in (True, False):
        for link in links:
            tail, head = (rows.get(id_text(link.get(end) or "")) for end in ("tail", "head"))
            if tail is None or head is None or (backwards and link.get("directed") in ("true", "1")):
                continue
            with located(f"link from {shown(ids[tail])} to {shown(ids[head])}"):
                time = _number(link, "travel_time", "length", "travel_cost")
                if time is None:
                    raise InputError("it has no travel_time and no length")
                leg = (head, tail) if backwards else (tail, head)
                times[leg], lengths[leg] = time, _number(link, "travel_cost", "length", "travel_time")
    for matrix in (times, lengths):
        np.fill_diagonal(matrix, 0)
    return Travel(times=Matrix(times), distances=None if np.array_equal(times, lengths) else Matrix(lengths))
