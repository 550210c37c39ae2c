"""Times and shapes along an area's roads, from Valhalla."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ptptw.areas import engine
from ptptw.areas.area import Area
from ptptw.areas.box import km_between
from ptptw.areas.children import OnProgress, ShouldStop
from ptptw.areas.store import MANIFEST
from ptptw.errors import InputError
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.model.travel import SPEEDS, Matrix, Point, Travel, way_of_travelling
from ptptw.presenting.itinerary import itineraries
from ptptw.roads.tables import DETOUR, FAR_METRES, OFF_MAP_METRES, Array, length_in_words, place_names, warning_about

# What the usual speeds become on roads, in km/h: those at which times in town agree with OSRM's.
_PACE = {"walking": 5.0, "cycling": 13.0}
# Valhalla's cars meet no traffic and few signals. This brings their times to OSRM's in the cities that were measured.
CAR_ALLOWANCE = 1.3
_WALKED_METRES = 50  # further from a road, a place is walked to
# A road from which fewer junctions can be reached is an island, such as a gated yard.
_LEAST_REACH = 200
_CELLS_A_REQUEST, _LEGS_A_REQUEST = 50_000, 50
Rows = NDArray[np.intp]


class _Router:
    def __init__(self, area: Area, travel: Travel, should_stop: ShouldStop):
        if not area.has_roads:
            raise InputError("open the map again to prepare its roads" if engine.has_engine() else engine.MISSING)
        self.area, self.way, self._should_stop = area, way_of_travelling(travel.speed), should_stop
        speed = 60 * travel.speed
        speed = _PACE.get(self.way, 0) if math.isclose(speed, SPEEDS[self.way]) else speed
        costing, options = {
            "walking": ("pedestrian", {"walking_speed": max(0.5, speed), "use_ferry": 0.1}),
            "cycling": ("bicycle", {"cycling_speed": speed, "bicycle_type": "hybrid"}),
            "driving": ("auto", {}),
        }[self.way]
        self._costing = {"costing": costing, "costing_options": {costing: options}}

    def ask(self, action: str, **request: Any) -> Any:
        try:
            return engine.ask(self.area.folder, action, self._costing | request, self._should_stop)
        finally:
            # Without its files the engine finds no roads, which would pass for an answer.
            if not (self.area.folder / MANIFEST).exists():
                raise InputError("the area has been deleted; open its map again", file=self.area.name)

    def locations(self, positions: Array) -> list[dict[str, float]]:
        limits = {"search_cutoff": OFF_MAP_METRES, "minimum_reachability": _LEAST_REACH}
        return [{"lon": x, "lat": y} | limits for x, y in positions.tolist()]

    def snap(self, positions: Array) -> tuple[Array, Array]:
        """Where each place meets a road, and the metres to there: infinite for a place that is off the map."""
        snapped, metres = positions.copy(), np.full(len(positions), np.inf)
        bounds = self.area.bounds.widened(0.1)
        inside = [row for row, (x, y) in enumerate(positions.tolist()) if bounds.holds(Point(x, y))]
        try:
            answers = self.ask("locate", locations=self.locations(positions[inside])) if inside else []
        except engine.Refused:
            return snapped, metres
        for row, answer in zip(inside, answers, strict=True):
            # The nearest road is listed even if it is an island; the furthest is one that leads somewhere.
            ends = [(edge["correlated_lon"], edge["correlated_lat"]) for edge in answer["edges"] or ()]
            if ends:
                x, y = positions[row]
                metres[row], snapped[row] = max((1000 * km_between(x, y, *end), end) for end in ends)
        return snapped, metres

    def table(self, origins: Array, targets: Array) -> tuple[Array, Array]:
        """Minutes and kilometres; NaN where there is no way."""
        try:
            sources, ends = self.locations(origins), self.locations(targets)
            found = self.ask("sources_to_targets", sources=sources, targets=ends, verbose=False)["sources_to_targets"]
        except engine.Refused as refusal:
            if "distance" in str(refusal):
                raise InputError(f"the places are too far apart for {self.way}: {refusal}") from None
            return (nothing := np.full((len(origins), len(targets)), np.nan)), nothing
        minutes = np.array(found["durations"], dtype=float) / 60 * (CAR_ALLOWANCE if self.way == "driving" else 1)
        return minutes, np.array(found["distances"], dtype=float)


def with_road_times(
    scenario: Scenario, area: Area, on_progress: OnProgress, should_stop: ShouldStop
) -> tuple[Scenario, tuple[str, ...]]:
    router, travel, positions = _Router(area, scenario.travel, should_stop), scenario.travel, scenario.positions
    count, stale = len(positions), _stale_rows(scenario, area)
    snapped, gaps = router.snap(positions)
    minutes, km = np.full((count, count), np.nan), np.full((count, count), np.nan)
    on_map = np.isfinite(gaps)
    blocks = _blocks(np.flatnonzero(stale & on_map), np.flatnonzero(~stale & on_map))
    on_progress(0, len(blocks))
    with ThreadPoolExecutor(_workers(), thread_name_prefix="ptptw-roads") as pool:
        try:
            answers = pool.map(lambda block: router.table(snapped[block[0]], snapped[block[1]]), blocks)
            for done, (block, answer) in enumerate(zip(blocks, answers, strict=True), 1):
                minutes[np.ix_(*block)], km[np.ix_(*block)] = answer
                on_progress(done, len(blocks))
        finally:
            pool.shutdown(cancel_futures=True)
    walked = np.where(on_map & (gaps > _WALKED_METRES), gaps / 1000, 0)
    km += walked[:, None] + walked
    minutes += (walked[:, None] + walked) * 60 / _PACE["walking"]
    fresh = stale[:, None] | stale
    direct = Travel().direct_distances(positions[:, None], positions[None], earth=True)
    lacking = np.isnan(minutes) & fresh & (direct > 0)
    for values, estimate, old in ((minutes, direct / travel.speed, travel.times), (km, direct, travel.distances)):
        values[lacking] = DETOUR * estimate[lacking]
        values[direct == 0] = 0
        if old is not None:
            values[~fresh] = old.values[~fresh]
    travel = replace(
        travel,
        times=Matrix(np.round(minutes, 2)),
        distances=Matrix(np.round(km, 3)),
        measured_at=tuple(Point(x, y) for x, y in positions.tolist()),
        area=area.key,
        road_speed=travel.speed,
    )
    warnings = _warnings(scenario, router, gaps, lacking & on_map & on_map[:, None], stale)
    return replace(scenario, travel=travel), warnings


def _workers() -> int:
    return min(4, os.cpu_count() or 1)


def _stale_rows(scenario: Scenario, area: Area) -> NDArray[np.bool_]:
    travel = scenario.travel
    if (travel.area, travel.road_speed) != (area.key, travel.speed) or travel.distances is None:
        return np.ones(len(scenario.positions), bool)
    return (np.array([(point.x, point.y) for point in travel.measured_at or ()]) != scenario.positions).any(axis=1)


def _blocks(new: Rows, old: Rows) -> list[tuple[Rows, Rows]]:
    """Origins and targets. The engine searches from each place on the shorter side, so the new ones stand there."""
    if not len(new):
        return []
    everyone = np.concatenate([new, old])
    parts = max(_workers() if len(new) > 8 else 1, math.ceil(len(new) * len(everyone) / _CELLS_A_REQUEST))
    groups = np.array_split(new, min(parts, len(new)))
    return [(group, everyone) for group in groups] + [(old, group) for group in groups if len(old)]


def _warnings(
    scenario: Scenario, router: _Router, gaps: Array, lacking: NDArray[np.bool_], stale: NDArray[np.bool_]
) -> tuple[str, ...]:
    names, bounds, road = place_names(scenario), router.area.bounds.widened(0.1), f"road for {router.way}"
    outside = np.array([not bounds.holds(place) for place in scenario.places])
    legs = np.maximum(lacking.sum(axis=0), lacking.sum(axis=1))
    cut_off = (legs > 0) & (2 * legs >= np.isfinite(gaps).sum() - 1)
    far = np.isfinite(gaps) & (gaps > FAR_METRES)
    estimated = "so their times are estimated from straight lines"
    groups = {
        f"Outside the area {router.area.name!r}, {estimated}": [names[k] for k in np.flatnonzero(outside)],
        f"More than {length_in_words(OFF_MAP_METRES)} from any {road}, {estimated}": [
            names[k] for k in np.flatnonzero(np.isinf(gaps) & ~outside)
        ],
        f"Far from any {road}, so the rest of the way is counted as walked": [
            f"{names[k]} ({length_in_words(gaps[k])})" for k in np.flatnonzero(far)
        ],
        f"Cut off from the others within the area, {estimated}": [names[k] for k in np.flatnonzero(cut_off & stale)],
    }
    warnings = [warning_about(who, cause) for cause, who in groups.items() if who]
    if len(others := np.argwhere(lacking & ~cut_off & ~cut_off[:, None])):
        first = " to ".join(names[k] for k in others[0])
        warnings.append(f"The area has no way for {len(others):,} of the legs, such as from {first}, {estimated}.")
    return tuple(warnings)


def road_shapes(
    plan: Plan, area: Area, on_progress: OnProgress, should_stop: ShouldStop
) -> tuple[tuple[Point, ...], ...]:
    """A leg that has no way along the roads is straight."""
    router = _Router(area, plan.scenario.travel, should_stop)
    tours = [[row.position for row in tour.places] for tour in itineraries(plan)]
    places = list({place: None for tour in tours for place in tour})
    snapped, gaps = router.snap(np.array([(place.x, place.y) for place in places]))
    on_road = {place: spot for place, spot, gap in zip(places, snapped, gaps, strict=True) if gap < math.inf}
    chains: list[list[Point]] = []
    for origin, target in (leg for tour in tours for leg in pairwise(tour)):
        if origin != target and origin in on_road and target in on_road:
            if not chains or chains[-1][-1] != origin or len(chains[-1]) > _LEGS_A_REQUEST:
                chains.append([origin])
            chains[-1].append(target)
    lines: dict[tuple[Point, Point], list[Point]] = {}
    for done, chain in enumerate(chains):
        on_progress(done, len(chains))
        lines |= zip(pairwise(chain), _lines(router, np.array([on_road[place] for place in chain])), strict=True)
    on_progress(len(chains), len(chains))
    return tuple((leg[0], *lines.get(leg, ()), leg[1]) for tour in tours for leg in pairwise(tour))


def _lines(router: _Router, stops: Array) -> list[list[Point]]:
    """One leg without a way fails a whole request, so a refused one is halved."""
    try:
        legs = router.ask("route", locations=router.locations(stops), directions_type="none")["trip"]["legs"]
        return [_decoded(leg["shape"]) for leg in legs]
    except engine.Refused:
        middle = len(stops) // 2
        return [[]] if len(stops) == 2 else _lines(router, stops[: middle + 1]) + _lines(router, stops[middle:])


def _decoded(polyline: str) -> list[Point]:
    """Google's encoded polyline, with six decimals."""
    steps, value, shift = [], 0, 0
    for group in (code - 63 for code in polyline.encode()):
        value, shift = value | (group & 31) << shift, shift + 5
        if group < 32:
            steps.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return [Point(x, y) for y, x in (np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / 1e6).tolist()]
