"""A plan or a scenario as one SVG picture in two columns: the map, and a Gantt chart that flows on from it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ptptw.formats.earlier_exports import with_picture_seal
from ptptw.formats.writers.export import Export, printable
from ptptw.formats.writers.page import TEMPLATES, gantt, ink, timeline, wording
from ptptw.formats.writers.page.gantt import Block, Chart, Row
from ptptw.formats.writers.page.sketch import Pin, Sketch, overview, pin_of
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.model.words import counted
from ptptw.text.itinerary import Itinerary
from ptptw.text.phrases import credit_for
from ptptw.text.rule_notes import way_words

_WIDTH, _COLUMN, _MARGIN = 720, 348, 4  # four pixels to a millimetre
_MOST_LABELLED = 72  # rows in a column; more would not fit on a page
_LEGEND = {
    "base": "start, end",
    "visit": "visit",
    "other": "not visited",
    "window": "time window",
    "travel": "travel",
    "setup": "setup",
    "wait": "waiting",
    "least": "shortest stay",
    "extra": "extra stay",
    "rest": "pause",
    "late": "late",
    "offer": "time for a bonus",
    "bonus": "bonus earned",
}


class _Key(NamedTuple):
    kind: str
    text: str
    x: float
    y: float


def render(export: Export) -> bytes:
    return with_picture_seal(_plan_svg(export).encode())


def svg_of(value: Plan | Scenario) -> str:
    """For a notebook."""
    return _plan_svg(Export(value)) if isinstance(value, Plan) else _scenario_svg(value)


def _plan_svg(export: Export) -> str:
    scenario = export.plan.scenario
    tours = {number: tour for number, tour in enumerate(export.tours) if not tour.idle}
    pins = [pin_of(row, number) for number, tour in tours.items() for row in tour.places if row.visit]
    legs = {number: export.legs[tour.rules.id] for number, tour in tours.items()}
    # A stop that is set aside may lie anywhere on the globe.
    drawn_or_aside = {*export.plan.route, *scenario.set_aside_by_id}
    sketch = overview(scenario, pins, legs, [stop for stop in scenario.stops if stop.id not in drawn_or_aside], _COLUMN)
    blocks = [Block(number, _heading(export, tour), _rows(tour)) for number, tour in tours.items()]
    return _svg(
        scenario,
        sketch,
        blocks or [Block(0, "No visits", [])],
        _hours(scenario, list(tours.values())),
        title=export.title,
        facts=wording.figure_facts(export),
        description=export.description,
        remarks=[line for remark in export.remarks for line in ink.wrapped(remark, _WIDTH - 2 * _MARGIN)],
        credit=export.credit,
        visits=export.plan.visits,
        legend=_LEGEND,
    )


def _scenario_svg(scenario: Scenario) -> str:
    """Each stop under its position in the file, with its windows on the first tour."""
    rules = scenario.tour_rules[0]
    stops = {number: stop for number, stop in enumerate(scenario.stops, 1) if stop.id not in scenario.set_aside_by_id}
    pins = [Pin("visit", str(number), stop.label, stop) for number, stop in stops.items()]
    rows = [
        Row(str(number), printable(stop.label), timeline.windows(scenario, stop, rules))
        for number, stop in stops.items()
    ]
    heading = printable(rules.label) if len(scenario.tours) > 1 else ""
    return _svg(
        scenario,
        overview(scenario, pins, {}, [], _COLUMN),
        [Block(0, heading, rows)],
        (rules.earliest_departure, rules.latest_return),
        title=printable(scenario.name) or "Scenario",
        facts=f"{counted(scenario.stops_read, 'stop')} · {counted(len(scenario.tours), 'tour')}",
        description="",
        remarks=[],
        credit=credit_for(scenario),
        visits=(),
        legend=_LEGEND | {"visit": "stop"},
    )


def _heading(export: Export, tour: Itinerary) -> str:
    return ", ".join(filter(None, [tour.title if export.several else "", printable(way_words(tour))]))


def _rows(tour: Itinerary) -> list[Row]:
    rows = []
    for row in tour.rows[1:]:
        spans = timeline.doings(tour, row)
        if row.visit:
            stop = tour.scenario.stop(row.visit.id)
            spans = timeline.windows(tour.scenario, stop, tour.rules) + timeline.offers(stop, tour.rules) + spans
        rows.append(Row(str(row.number or ""), row.heading, spans))
    return rows


def _hours(scenario: Scenario, tours: Sequence[Itinerary]) -> tuple[float, float]:
    """The whole day, unless the tours take less than half of it."""
    rules = [tour.rules for tour in tours] or scenario.tour_rules
    opens, closes = min(each.earliest_departure for each in rules), max(each.latest_return for each in rules)
    first = min((each.tour.departure for each in tours), default=opens)
    last = max((each.tour.return_time for each in tours), default=closes)
    return (first, last) if 0 < last - first < (closes - opens) / 2 else (opens, closes)


def _svg(
    scenario: Scenario,
    sketch: Sketch,
    blocks: list[Block],
    hours: tuple[float, float],
    *,
    title: str,
    facts: str,
    legend: dict[str, str],
    **more: Any,
) -> str:
    if math.isclose(*hours, abs_tol=1e-6):
        hours = hours[0], hours[0] + max(1, abs(hours[0]) * 1e-6)
    charts = _charts(scenario, blocks, hours, below=sketch.height + 8)
    kinds = {bar.kind for *_, chart in charts for bar in chart.bars} | {"base"}
    if sketch.dots:
        kinds.add("visit")
    if sketch.others:
        kinds.add("other")
    legend = {kind: text for kind, text in legend.items() if kind in kinds}
    left = max([sketch.height, *(y + chart.height for x, y, chart in charts if x == 0)])
    right = charts[-1][2].height
    keys = _keys(legend, left, _COLUMN)
    if keys[-1].y > right:
        keys = _keys(legend, max(left, right), _WIDTH)
    facts = ink.shortened(facts, 0.75 * _WIDTH)
    return TEMPLATES.get_template("figure.svg").render(
        width=_WIDTH,
        margin=_MARGIN,
        bottom=math.ceil(max(right, keys[-1].y + 8)),
        title=ink.shortened(title, 0.85 * (_WIDTH - 30 - ink.width_of(facts))),
        facts=facts,
        sketch=sketch,
        charts=charts,
        several=len(scenario.tours) > 1 and bool(sketch.legs),
        axis_title="Time of day" if scenario.clock else "Time",
        keys=keys,
        **more,
    )


def _keys(legend: dict[str, str], top: float, width: float) -> list[_Key]:
    """In lines of this width."""
    keys, x, y = [], 0.0, top + 13
    for kind, text in legend.items():
        room = ink.width_of(text) + 30
        if x + room > width:
            x, y = 0, y + 15
        keys.append(_Key(kind, text, x, y))
        x += room
    return keys


def _charts(
    scenario: Scenario, blocks: list[Block], hours: tuple[float, float], below: float
) -> list[tuple[float, float, Chart]]:
    """Each with its corner. The first tours go `below` the map, if that evens the columns out."""

    def split(pitch: float) -> int:
        heights = [block.height(pitch) for block in blocks]
        return min(range(len(blocks)), key=lambda k: max(below + sum(heights[:k]), sum(heights[k:])))

    rows, count = max(1, sum(len(block.rows) for block in blocks)), split(gantt.LINE)
    under, beside = (sum(len(block.rows) for block in part) for part in (blocks[:count], blocks[count:]))
    labelled = max(under + below / gantt.LINE, beside) <= _MOST_LABELLED
    like_the_map = (below - 42) / rows
    if len(blocks) > 1:
        pitch = gantt.LINE if labelled else min(700 / rows, gantt.LINE / 2)
    elif labelled:
        pitch = min(max(like_the_map, gantt.LINE), 24)
    else:
        pitch = like_the_map
    count = split(pitch)
    edges = gantt.label_room(blocks, pitch), _COLUMN - 12
    columns = [(0.0, below, blocks[:count]), (_WIDTH - 2 * _MARGIN - _COLUMN, 0.0, blocks[count:])]
    return [(x, y, gantt.chart_of(scenario, part, hours, pitch, edges)) for x, y, part in columns if part]
