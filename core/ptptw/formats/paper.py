"""The paper's setting, which benchmark files get unless they bring prizes of their own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ptptw.formats.draft import Draft
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Base
from ptptw.model.travel import Point, Travel
from ptptw.model.words import counted

PAPER_STOP: dict[str, Any] = {"rate": 10.0, "min_stay": 5.0, "max_stay": 15.0}


def in_paper_setting(draft: Draft, options: ReadOptions, report: Report) -> Draft:
    """Also says what the setting is after the user's changes."""
    travel = draft.scenario.travel
    setting = PAPER_STOP | {"rounding": travel.rounding, "decimals": travel.decimals}
    report.settle(**setting)
    now = report.in_force(options)
    changed = any(getattr(now, name) != value for name, value in setting.items())
    capacity = "no capacity" if now.capacity in (None, float("inf")) else f"capacity {now.capacity:g}"
    distances = "from the matrix" if travel.times else rounding_in_words(now.rounding or "none", now.decimals or 0)
    report.assume(
        f"the paper's setting{', with your changes' if changed or capacity != 'no capacity' else ''}: "
        f"rate {now.rate:g}, stays {now.min_stay:g} to {now.max_stay:g}, distances {distances}, {capacity}"
    )
    return replace(draft, paper_setting=True)


def check_scale(scenario: Scenario, report: Report) -> None:
    """Says so if a visit cannot pay for the leg to it, as in files whose unit is the second or the metre."""
    travel, stops = scenario.travel, scenario.stops
    rows = np.unique(np.linspace(1, len(stops), 25 if stops else 0).astype(int))
    if (matrix := travel.distances or travel.times) is not None:
        legs = matrix.values[rows].copy()
    else:
        legs = travel.direct_distances(scenario.positions[rows, None], scenario.positions, scenario.earth)
    legs[np.arange(len(rows)), rows] = np.inf
    worth = max((stop.rate * (stop.min_stay + stop.max_stay) / 2 for stop in stops[:25]), default=0)
    if len(rows) and worth < (leg := float(np.median(legs.min(axis=1)))) * travel.cost_per_distance < np.inf:
        sentence = (
            f"The paper's setting does not suit this file's scale: a visit earns at most {worth:,.0f}, but the leg to"
            f" the nearest neighbour typically costs {leg:,.0f}. Set --rate, --min-stay and --max-stay."
        )
        report.note(sentence)
        report.warn(sentence)


def rounding_in_words(rounding: str, decimals: int) -> str:
    precision = counted(decimals, "decimal") if decimals else "whole numbers"
    return {"none": "not rounded", "floor": f"truncated to {precision}", "nearest": f"rounded to {precision}"}[rounding]


def around_depot(format: str, name: str, nodes: list[Stop], travel: Travel, other_depots: Sequence[Stop] = ()) -> Draft:
    """The first node is the depot, and its window is the day."""
    depot, *stops = nodes
    departure = depot.opens or 0.0
    scenario = Scenario(
        name=name,
        start=Point(depot.x, depot.y, name=depot.name),
        stops=tuple(stops),
        earliest_departure=departure,
        latest_return=departure if depot.last_start is None else depot.last_start,
        travel=travel,
        bases=tuple(Base(each.id, each.x, each.y) for each in other_depots),
    )
    places = tuple((node.id, node.label) for node in nodes)
    return Draft(format, scenario, endless=depot.last_start is None, places=places, start_id=depot.id)


def node_profit(prize: float | None, service: float) -> dict[str, Any]:
    """Arguments of Stop: the paper's, or the file's own prize for a stay of its service time."""
    return PAPER_STOP if prize is None else {"prize": prize, "min_stay": service, "max_stay": service}


def with_own_prizes(draft: Draft, capacity: float | None, report: Report) -> Draft:
    scenario = draft.scenario
    report.settle(rounding=scenario.travel.rounding, decimals=scenario.travel.decimals, capacity=capacity)
    free = "" if scenario.travel.cost_per_distance else " Travel is free."
    report.note(f"The file has prizes, so its own prizes, fixed service times, capacity and rounding apply.{free}")
    return replace(draft, scenario=replace(scenario, capacity=capacity))
