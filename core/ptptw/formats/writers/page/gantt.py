"""Where the rows, bars and ticks of the figure's Gantt chart lie, in pixels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ptptw.formats.writers.page import ink
from ptptw.formats.writers.page.timeline import Span, tick_times
from ptptw.model.scenario import Scenario

LINE = 11  # the least height of a row with a label
_HEADING, _AXIS, _NUMBERS, _MOST_FOR_LABELS = 17, 30, 17, 145


class Row(NamedTuple):
    number: str
    label: str
    spans: list[Span]


class Block(NamedTuple):
    """The rows of one tour, which is counted from 0. A chart of a single block needs no `title`."""

    tour: int
    title: str
    rows: list[Row]

    def height(self, pitch: float) -> float:
        return len(self.rows) * pitch + (_HEADING if self.title else 0)


class Label(NamedTuple):
    y: float
    number: str
    text: str


class Bar(NamedTuple):
    kind: str
    tour: int
    x: float
    y: float  # of its middle
    width: float


class Chart(NamedTuple):
    left: float  # the bars lie between these two, and above the axis
    right: float
    axis: float
    pitch: float
    titles: list[tuple[float, int, str]]
    labels: list[Label]
    bars: list[Bar]
    ticks: list[tuple[float, str]]

    @property
    def height(self) -> float:
        return self.axis + _AXIS


def label_room(blocks: Sequence[Block], pitch: float) -> float:
    if pitch < LINE:
        return _NUMBERS + 14
    widest = max((ink.width_of(row.label) for block in blocks for row in block.rows), default=0)
    return _NUMBERS + 9 + min(math.ceil(widest), _MOST_FOR_LABELS - _NUMBERS)


def chart_of(
    scenario: Scenario, blocks: Sequence[Block], hours: tuple[float, float], pitch: float, edges: tuple[float, float]
) -> Chart:
    """The `hours` run between the `edges`, and the labels stand to their left."""
    (first, last), (left, right) = hours, edges

    def across(time: float) -> float:
        return left + (right - left) * (min(max(time, first), last) - first) / (last - first)

    titles, labels, bars, top = [], [], [], 0.0
    for block in blocks:
        if block.title:
            titles.append((top + _HEADING - 5, block.tour, ink.shortened(block.title, 0.9 * (right - 30))))
        top += block.height(pitch)
        for place, row in enumerate(block.rows):
            y = top - (len(block.rows) - place - 0.5) * pitch
            if pitch >= LINE:
                labels.append(Label(y, row.number, ink.shortened(row.label, left - _NUMBERS - 9)))
            elif not block.title and row.number and int(row.number) % _numbered_every(pitch) == 0:
                labels.append(Label(y, row.number, ""))
            for kind, begin, end in row.spans:
                # A window of one instant is an appointment, and shows as a stroke. A bonus is a mark.
                if begin <= last and end >= first and (kind in ("window", "bonus") or end - begin > 1e-9):
                    bars.append(Bar(kind, block.tour, across(begin), y, across(end) - across(begin)))
    widest = max(ink.width_of(scenario.format_time(round(time))) for time in hours)
    times = tick_times(scenario, first, last, most=min(8, (right - left) / (widest + 10)))
    ticks = [(across(time), text) for time, text in times]
    bars.sort(key=lambda bar: bar.kind != "window")  # thin rows overlap
    return Chart(left, right, max(top, LINE) + 3, pitch, titles, labels, bars, ticks)


def _numbered_every(pitch: float) -> int:
    return next(step for step in (5, 10, 20, 50, 100, 200, 500, 1000) if step * pitch >= 1.5 * LINE)
