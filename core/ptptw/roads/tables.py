"""Road times and distances between all places, a block at a time."""

import math
from dataclasses import replace
from itertools import compress, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ptptw.areas.children import OnProgress
from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.limits import MAX_MAGNITUDE
from ptptw.model.scenario import Scenario
from ptptw.model.travel import Matrix, Point, Travel
from ptptw.roads.client import NOT_OSRM, Client, Refusal

BLOCK = 100
# Further from a road than the first, a place gets a warning. Further than the second, it counts as off the map.
FAR_METRES, OFF_MAP_METRES = 250, 1000
DETOUR = 1.3  # of an estimated leg, over the straight line
_ESTIMATED = "Off the road server's map, so their times are estimated from straight lines"
_MOST_NAMED = 10
Array = NDArray[np.float64]


def with_road_times(scenario: Scenario, client: Client, on_progress: OnProgress) -> tuple[Scenario, tuple[str, ...]]:
    block = min(BLOCK, len(scenario.positions))
    while True:
        try:
            seconds, metres, snapped = _tables(scenario.positions, block, client, on_progress)
            break
        except Refusal as refusal:  # a server may be set up with a lower limit
            if refusal.code != "TooBig" or block <= 2:
                raise
            block //= 2
    if (off_map := snapped > OFF_MAP_METRES).all():
        nearest = length_in_words(snapped.min())
        raise InputError(f"the server's map is of another region: its nearest road is {nearest} from these places")
    direct = Travel().direct_distances(scenario.positions[:, None], scenario.positions[None], earth=True)
    legs = (off_map[:, None] | off_map) & np.isfinite(seconds)
    seconds[legs], metres[legs] = 60 * DETOUR * direct[legs] / scenario.travel.speed, 1000 * DETOUR * direct[legs]
    names = list(compress(place_names(scenario), off_map))
    estimated = [warning_about(names, _ESTIMATED)] if names else []
    note = "\n".join([*(line for line in scenario.note.splitlines() if not line.startswith(_ESTIMATED)), *estimated])
    travel = replace(
        scenario.travel,
        times=Matrix(np.round(seconds / 60, 3)),
        distances=Matrix(np.round(metres / 1000, 3)),
        measured_at=tuple(Point(x, y) for x, y in scenario.positions),
        road_speed=None,
    )
    return replace(scenario, travel=travel, note=note), (*estimated, *_warnings(scenario, seconds, snapped * ~off_map))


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


def place_names(scenario: Scenario) -> list[str]:
    """For messages, in the order of the matrices."""
    names = ["The start", *(shown(stop.label) for stop in scenario.stops)]
    return names + ["The end"] * isinstance(scenario.end, Point) + [shown(b.name or b.id) for b in scenario.bases]


def warning_about(names: list[str], cause: str) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f"{cause}: {', '.join(names[:_MOST_NAMED])}{more}."


def _warnings(scenario: Scenario, seconds: Array, snapped: Array) -> tuple[str, ...]:
    names = place_names(scenario)
    far = [
        f"{names[row]} lies {length_in_words(snapped[row])} from the nearest road that the server knows; "
        "its times begin there."
        for row in np.argsort(-snapped, kind="stable")
        if snapped[row] > FAR_METRES
    ]
    possible = np.isfinite(seconds) & ~np.eye(len(seconds), dtype=bool)
    stranded = np.flatnonzero(~(possible.any(axis=0) & possible.any(axis=1)) & (len(seconds) > 1))
    cut_off = [f"{names[row]} has no road to, or none from, any other place." for row in stranded]
    warnings = []
    for group, rest in ((far, "lie far from a road"), (cut_off, "are cut off")):
        warnings += group[:_MOST_NAMED]
        if len(group) > _MOST_NAMED:
            warnings.append(f"{len(group) - _MOST_NAMED:,} more places {rest}.")
    if impossible := int(np.isinf(seconds).sum()):
        warnings.append(f"{impossible:,} legs have no road and count as impossible.")
    return tuple(warnings)


def length_in_words(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
