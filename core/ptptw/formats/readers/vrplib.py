"""VRPLIB: the paper's setting with the file's rounding or, where the file has prizes, its own problem."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ptptw.errors import InputError, located
from ptptw.formats.draft import Draft
from ptptw.formats.inputs import Input
from ptptw.formats.paper import around_depot, in_paper_setting, node_profit, with_own_prizes
from ptptw.formats.readers import vrplib_fleet
from ptptw.formats.readers.vrplib_text import Document
from ptptw.formats.readers.vrplib_travel import travel_rules
from ptptw.formats.report import Report
from ptptw.formats.unused import report_line
from ptptw.model.checks import check_number, shown
from ptptw.model.stop import Stop
from ptptw.text.cells import cell_text, id_text

_SECTIONS = {
    "DISPLAY_DATA": ("x", "y"),
    "NODE_COORD": ("x", "y"),
    "DEMAND": ("demand",),
    "SERVICE_TIME": ("service",),
    "PRIZE": ("prize",),
    "NODE_SCORE": ("prize",),
    "TIME_WINDOW": ("opens", "last_start"),
}
_KEYS = {"NAME", "TYPE", "DIMENSION", "SCALE", "VEHICLES", "NODE_COORD_TYPE", *vrplib_fleet.KEYS}
_KEYS |= {"EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_NO_RULES = re.compile("^(CAPACITY|SERVICE_TIME)$|COMMENT|BEST|OPTIM|DISPLAY|AUTHOR|SOURCE|LICEN|TSPSOL|SEED")


def recognises(file: Input) -> bool:
    head = file.text[:5000].upper()
    keys = set(re.findall(r"^[ \t]*(NAME|TYPE|DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", head, re.MULTILINE))
    return len(keys) >= 2 or bool(re.search(r"^[ \t]*(NODE_COORD|EDGE_WEIGHT)_SECTION", head, re.MULTILINE))


def read(file: Input, report: Report) -> Draft:
    document = Document(file.text)
    for place, line in document.remarks:
        report_line(line, place, report)
    for place, line in document.overruled:
        report.note_of("Later lines with the same key hold in place of these: {}.", f"{shown(line)} ({place})")
    for name in sorted(document.sections.keys() - {*_SECTIONS, *vrplib_fleet.SECTIONS, "EDGE_WEIGHT", "DEPOT"}):
        report.cannot_keep(f"{name}_SECTION", f"{name}_SECTION is a rule that cannot be kept.")
    nodes, unplaced = _nodes(document)
    depots, clients = _depots_and_clients(document, [node.id for node in nodes], report)
    order = [depots[0], *clients, *depots[1:]]
    travel = travel_rules(document, np.array([(node.x, node.y) for node in nodes]), order)
    if unplaced and travel.times is None:
        raise InputError("there are no coordinates: NODE_COORD_SECTION is missing")
    if "EDGE_WEIGHT_TYPE" not in document.specifications and travel.times is None:
        report.note("The file has no EDGE_WEIGHT_TYPE; EUC_2D is assumed.")
    orienteering = "NODE_SCORE" in document.sections
    travel = replace(travel, cost_per_distance=0 if orienteering else 1)
    title = cell_text(document.word("NAME")) or file.name
    homes = [nodes[k] for k in depots]
    draft = around_depot("VRPLIB", title, [homes[0], *(nodes[k] for k in clients)], travel, homes[1:])
    draft = replace(draft, unplaced=unplaced, places=tuple((node.id, node.id) for node in nodes))
    draft = vrplib_fleet.with_limits(draft, document, report)
    prized = "PRIZE" in document.sections or orienteering
    if prized and (prize := nodes[order[0]].prize):
        report.assume(f"the depot's own {prize:g} is not counted, though published values often include it")
    if vrplib_fleet.has_fleet(document):
        draft = replace(draft, scenario=vrplib_fleet.with_fleet(draft.scenario, document, homes, with_capacity=prized))
        report.note(f"There is a tour for each of the file's {len(draft.scenario.tours)} vehicles.")
    elif vehicles := document.word("VEHICLES"):
        report.note(f"VEHICLES is {vehicles[:20]}; the number of tours is 1 unless --travellers says otherwise.")
    read = _KEYS | ({"CAPACITY", "SERVICE_TIME"} if prized else set())
    for key in (key for key in document.specifications if key not in read):
        name = f"{key} ({shown(document.word(key))})"
        if _NO_RULES.search(key):
            report.note_of("These lines are not used: {}.", name)
        else:
            report.cannot_keep(key, f"The line {name} may be a rule, and cannot be kept.")
    if prized:
        return with_own_prizes(draft, document.number("CAPACITY"), report)
    draft = in_paper_setting(draft, file.options, report)
    if "SERVICE_TIME" in document.sections:
        report.note("The file's service times are not used; --min-stay and --max-stay set the stays.")
    return draft


def _nodes(document: Document) -> tuple[list[Stop], bool]:
    """And whether they lack coordinates."""
    sections = {name: document.by_node(name, fields) for name, fields in _SECTIONS.items() if name in document.sections}
    size = document.number("DIMENSION")
    placed = sections.get("NODE_COORD") or sections.get("DISPLAY_DATA")
    ids = list(placed or next(iter(sections.values()), None) or map(str, range(1, int(size or 0) + 1)))
    if not ids:
        raise InputError("this is not VRPLIB: it has no NODE_COORD_SECTION and no DIMENSION")
    if size is not None and size != len(ids):
        raise InputError(
            f"DIMENSION is {size:g}, but there are {len(ids)} nodes", place=document.specifications["DIMENSION"][0]
        )
    for name, section in sections.items():
        if odd := section.keys() ^ set(ids):
            cause = f"lacks node {shown(min(odd))}" if min(odd) in ids else f"names an unknown node {shown(min(odd))}"
            raise InputError(f"{name}_SECTION {cause}")
    nodes, service = [], document.number("SERVICE_TIME") or 0
    for node in ids:
        values: dict[str, Any] = {"x": 0, "y": 0}
        for name, section in sections.items():
            added = dict(zip(_SECTIONS[name], section[node][1], strict=True))
            values |= added
            with located(section[node][0], replace=True):
                if not added.keys().isdisjoint(("demand", "service")):
                    check_number(section[node][1][0], _SECTIONS[name][0], least=0)
                if "opens" in added:
                    Stop(node, 0, 0, opens=added["opens"], last_start=added["last_start"])
        profit = node_profit(values.pop("prize", None), values.pop("service", service))
        nodes.append(Stop(node, **values, **profit))
    return nodes, not placed


def _depots_and_clients(document: Document, ids: list[str], report: Report) -> tuple[list[int], list[int]]:
    """Their positions among the `ids`."""
    listed = [(row.place, id_text(cell)) for row in document.sections.get("DEPOT", []) for cell in row.cells]
    for place, node in listed:
        if node != "-1" and node not in ids:
            raise InputError(f"DEPOT_SECTION names an unknown node {shown(node)}", place=place)
    depots = [node for _, node in listed if node != "-1"]
    if not depots:
        report.note("The file names no depot; the first node is taken.")
    depots = list(dict.fromkeys(depots or ids[:1]))
    if len(depots) > 1 and "VEHICLES_DEPOT" not in document.sections:
        report.cannot_keep("depots", f"The file has {len(depots)} depots, and does not say which vehicle starts where.")
    used = vrplib_fleet.used_depots(document, depots)
    return list(map(ids.index, used)), [k for k, node in enumerate(ids) if node not in depots]
