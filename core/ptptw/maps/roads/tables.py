"""Road times and distances between all places, a block at a time."""

import math
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ptptw.errors import InputError
from ptptw.maps.roads import reach
from ptptw.maps.roads.client import NOT_OSRM, Client, Refusal
from ptptw.maps.roads.reach import OFF_MAP_METRES
from ptptw.model.limits import MAX_MAGNITUDE
from ptptw.model.scenario import Scenario
from ptptw.model.travel import Matrix, Point
from ptptw.system.children import OnProgress

BLOCK = 100
# OSRM moves a place whose own road is an island to the nearest road of the mainland. So far is taken as a yard's depth.
_YARD_METRES = 150
Array = NDArray[np.float64]


def with_road_times(scenario: Scenario, client: Client, on_progress: OnProgress) -> tuple[Scenario, tuple[str, ...]]:
    if scenario.profiles_on_own_roads:
        raise InputError(
            "a server has times for one way of travelling, but the tours go in several; use a map (--map FILE)"
        )
    seconds, metres, snapped = _tables_that_fit(scenario.positions, client, on_progress)
    if (snapped > OFF_MAP_METRES).all():
        nearest = reach.length_in_words(snapped.min())
        raise InputError(f"the server's map is of another region: its nearest road is {nearest} from these places")
    _keep_islands_apart(scenario.positions, client, seconds, metres, snapped)
    reasons = {
        row: f"the nearest road on the server's map is {reach.length_in_words(snapped[row])} away"
        for row in np.flatnonzero(snapped > OFF_MAP_METRES).tolist()
    }
    reach.refuse_off_map(scenario, reasons)
    cut_off = reach.cut_off_rows(scenario, reach.without_legs(seconds, list(reasons)))
    reasons = dict.fromkeys(cut_off, "no road on the server's map leads there and back") | reasons
    travel = replace(
        scenario.travel.without_times(),
        times=Matrix(reach.without_legs(np.round(seconds / 60, 3), list(reasons))),
        distances=Matrix(reach.without_legs(np.round(metres / 1000, 3), list(reasons))),
        measured_at=tuple(Point(x, y) for x, y in scenario.positions),
    )
    unmapped = {name: profile.without_roads() for name, profile in scenario.profiles.items()}
    timed = replace(scenario, travel=travel, profiles=unmapped, set_aside=reach.set_aside(scenario, reasons))
    return timed, reach.far_from_roads(timed, snapped, "the times begin at the road")


def _keep_islands_apart(positions: Array, client: Client, seconds: Array, metres: Array, snapped: Array) -> None:
    """Asked about alone, a place stays on its own road. Corrects the three arrays."""
    islanders: dict[int, float] = {}
    for row in np.flatnonzero((snapped > _YARD_METRES) & (snapped <= OFF_MAP_METRES)).tolist():
        [own] = _tables_that_fit(positions[[row]], client, _ignore)[2]
        if snapped[row] > own + _YARD_METRES:
            islanders[row] = own
    if not islanders:
        return
    rows, nearest = list(islanders), np.array(list(islanders.values()))
    among_seconds, among_metres, together = _tables_that_fit(positions[rows], client, _ignore)
    for matrix, among in ((seconds, among_seconds), (metres, among_metres)):
        reach.without_legs(matrix, rows)
        if (together <= nearest + _YARD_METRES).all():  # they share an island
            matrix[np.ix_(rows, rows)] = among
    snapped[rows] = nearest


def _ignore(done: int, total: int) -> None:
    pass


def _tables_that_fit(positions: Array, client: Client, on_progress: OnProgress) -> tuple[Array, Array, Array]:
    block = min(BLOCK, len(positions))
    while True:
        try:
            return _tables(positions, block, client, on_progress)
        except Refusal as refusal:  # a server may be set up with a lower limit
            if refusal.code != "TooBig" or block <= 2:
                raise
            block //= 2


def _tables(positions: Array, block: int, client: Client, on_progress: OnProgress) -> tuple[Array, Array, Array]:
    """Seconds and metres between the places, and the metres by which each was moved to reach a road."""
    count = len(positions)
    seconds, metres, snapped = np.zeros((count, count)), np.zeros((count, count)), np.zeros(count)
    groups = np.array_split(np.arange(count), math.ceil(count / block))
    on_progress(0, len(groups) ** 2)
    for done, (sources, targets) in enumerate(product(groups, groups), 1):
        answer = _ask(client, positions[sources].tolist(), positions[targets].tolist())
        cells = np.ix_(sources, targets)
        try:
            seconds[cells], metres[cells] = (
                _block(answer[key], sources, targets) for key in ("durations", "distances")
            )
            snapped[sources] = np.maximum(snapped[sources], [float(p.get("distance", 0)) for p in answer["sources"]])
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise InputError(NOT_OSRM) from None
        on_progress(done, len(groups) ** 2)
    seconds[np.isinf(metres)] = np.inf
    for matrix in (seconds, metres):
        np.fill_diagonal(matrix, 0)
    return seconds, metres, snapped


def _ask(client: Client, sources: list[list[float]], targets: list[list[float]]) -> dict[str, Any]:
    places = sources + targets
    first, second = (";".join(map(str, part)) for part in (range(len(sources)), range(len(sources), len(places))))
    return client.ask("table", places, f"sources={first}&destinations={second}&annotations=duration,distance")


def _block(rows: Any, sources: NDArray[np.int64], targets: NDArray[np.int64]) -> Array:
    values = np.array(rows, dtype=np.float64)  # null, an impossible leg, becomes NaN
    # OSRM can give a little below 0 for two places on one stretch of road.
    if values.shape != (len(sources), len(targets)) or (values < -100).any() or (values > MAX_MAGNITUDE).any():
        raise ValueError
    return np.where(np.isnan(values), np.inf, np.maximum(values, 0))
