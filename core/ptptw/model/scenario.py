"""The whole question: a day, its stops and the rules of travel."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ptptw.errors import InputError
from ptptw.model.checks import check_type, shown, store_number
from ptptw.model.clock import Clock, hours_and_minutes, plain_number, time_of_day
from ptptw.model.curves import piece_count
from ptptw.model.limits import MAX_PIECES, MAX_STOPS
from ptptw.model.stop import Stop
from ptptw.model.travel import Matrix, Point, Travel


@dataclass(frozen=True)
class LockedVisit:
    """A visit already made: its place in the order, its start and its stay are settled."""

    id: str
    start: float
    stay: float

    def __post_init__(self) -> None:
        check_type(self.id, str, "id")
        store_number(self, "start")
        store_number(self, "stay", least=0)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Immutable and always valid. Change one with `dataclasses.replace`, or with `with_places`.

    `end` is a place, "anywhere" (the tour ends with its last visit) or None (back at the start).
    """

    start: Point
    latest_return: float
    stops: tuple[Stop, ...] = ()
    name: str = ""
    earliest_departure: float = 0.0
    end: Point | Literal["anywhere"] | None = None
    capacity: float | None = None
    stay_step: float = 1.0
    travel: Travel = field(default_factory=Travel)
    earth: bool = False
    clock: Clock | None = None
    locked: tuple[LockedVisit, ...] = ()
    note: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "stops", tuple(self.stops))
        object.__setattr__(self, "locked", tuple(self.locked))
        self._check_day()
        self._check_stops()
        self._check_places()

    def stop(self, stop_id: str) -> Stop:
        return self.stops[self.place_numbers[stop_id] - 1]

    @cached_property
    def place_numbers(self) -> dict[str, int]:
        """Each stop's row in the matrices, by id; the start is row 0."""
        return {stop.id: number for number, stop in enumerate(self.stops, 1)}

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """The (x, y) of the start, the stops, then the end if it is a place."""
        places: list[Point | Stop] = [self.start, *self.stops, *([self.end] if isinstance(self.end, Point) else [])]
        positions = np.array([(place.x, place.y) for place in places])
        positions.setflags(write=False)
        return positions

    @property
    def roads_out_of_date(self) -> bool:
        """Whether a place was moved or added since its road times were fetched."""
        measured = self.travel.measured_at
        return measured is not None and not np.array_equal([(point.x, point.y) for point in measured], self.positions)

    def format_time(self, time: float) -> str:
        return time_of_day(time) if self.clock else plain_number(time)

    def format_duration(self, duration: float) -> str:
        return hours_and_minutes(duration) if self.clock else plain_number(duration)

    def with_places(self, stops: Iterable[Stop], end: Point | Literal["anywhere"] | None) -> "Scenario":
        """This scenario with other stops or another end, its matrices and locks kept in step.

        Legs of a new place are estimated from coordinates. Locks end at the first stop that is gone.
        """
        stops = tuple(stops)
        kept = {stop.id for stop in stops}
        lost = next((k for k, visit in enumerate(self.locked) if visit.id not in kept), len(self.locked))
        direct = replace(self.travel, times=None, distances=None, measured_at=None)
        changed = replace(self, stops=stops, end=end, travel=direct, locked=self.locked[:lost])
        if self.travel.times is None:
            return changed
        rows = [0, *(self.place_numbers.get(stop.id, -1) for stop in stops)]
        if isinstance(end, Point):
            rows.append(len(self.stops) + 1 if isinstance(self.end, Point) else -1)
        return replace(changed, travel=self._travel_for(np.array(rows), changed.positions))

    def _travel_for(self, rows: NDArray[np.int64], positions: NDArray[np.float64]) -> Travel:
        """The matrices rearranged to `rows`, where -1 stands for a new place."""
        travel, new = self.travel, np.flatnonzero(rows < 0)
        if np.array_equal(rows, np.arange(len(self.positions))):
            return travel
        estimate = travel.direct_distances(positions[new, None], positions[None], self.earth)

        def rearranged(matrix: Matrix | None, divisor: float) -> Matrix | None:
            if matrix is None:
                return None
            values = matrix.values[np.ix_(rows, rows)]
            values[new, :], values[:, new] = estimate / divisor, estimate.T / divisor
            return Matrix(values)

        measured = travel.measured_at
        if measured is not None:
            # A new place is recorded off the globe, so that it counts as never measured.
            measured = tuple(measured[row] if row >= 0 else Point(999, 999) for row in rows)
        times, distances = rearranged(travel.times, travel.speed), rearranged(travel.distances, 1)
        return replace(travel, times=times, distances=distances, measured_at=measured)

    def _check_day(self) -> None:
        for name, kind in (("name", str), ("note", str), ("start", Point), ("travel", Travel), ("earth", bool)):
            check_type(getattr(self, name), kind, name)
        if self.clock is not None:
            check_type(self.clock, Clock, "clock")
        if not (self.end is None or self.end == "anywhere" or isinstance(self.end, Point)):
            raise InputError(f'end must be a place or "anywhere", not {shown(self.end)}', field="end")
        store_number(self, "earliest_departure")
        store_number(self, "latest_return")
        store_number(self, "stay_step", positive=True)
        if self.capacity is not None:
            store_number(self, "capacity", least=0)
        if self.latest_return < self.earliest_departure:
            cause = f"latest_return {self.latest_return:g} is before earliest_departure {self.earliest_departure:g}"
            raise InputError(cause, field="latest_return")

    def _check_stops(self) -> None:
        if len(self.stops) > MAX_STOPS:
            raise InputError(f"there are {len(self.stops):,} stops; the limit is {MAX_STOPS:,}", field="stops")
        seen = set()
        for stop in self.stops:
            check_type(stop, Stop, "stops")
            if stop.id in seen:
                raise InputError("duplicate id: another stop has it too", place=f"stop {shown(stop.id)}", field="id")
            seen.add(stop.id)
            span = stop.max_stay - stop.min_stay
            if (
                stop.points is None
                and span > MAX_PIECES * self.stay_step
                and piece_count(span, self.stay_step) > MAX_PIECES
            ):
                cause = f"its curve would have more than {MAX_PIECES:,} pieces; raise stay_step or shorten max_stay"
                raise InputError(cause, place=f"stop {shown(stop.id)}", field="max_stay")
        for visit in self.locked:
            check_type(visit, LockedVisit, "locked")
            if visit.id not in seen:
                raise InputError(f"locked names {shown(visit.id)}, which is no stop or is locked twice", field="locked")
            seen.remove(visit.id)

    def _check_places(self) -> None:
        count = len(self.positions)
        for name in ("times", "measured_at"):
            table = getattr(self.travel, name)
            if table is not None and len(table) != count:
                cause = f"{name} has {len(table)} rows, but the start, the stops and any separate end make {count}"
                raise InputError(cause, place="travel", field=name)
        if not self.earth:
            return
        for row, axis in np.argwhere(np.abs(self.positions) > (180, 90)):
            name, limit = (("longitude", 180), ("latitude", 90))[axis]
            place = ["start", *(f"stop {shown(stop.id)}" for stop in self.stops), "end"][row]
            cause = f"{name} {self.positions[row, axis]:g} lies outside -{limit} to {limit}"
            raise InputError(cause, place=place, field="xy"[axis])
