"""How long a leg takes and what it costs."""

import dataclasses
import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ptptw.errors import InputError
from ptptw.model.checks import check_number, shown
from ptptw.model.fields import (
    DATE,
    TEXT,
    About,
    Choice,
    Instance,
    Items,
    Kind,
    Number,
    Rate,
    Time,
    Whole,
    check_fields,
    declared,
)
from ptptw.model.limits import MAX_MAGNITUDE, MAX_STOPS, MAX_TOURS

Rounding = Literal["none", "floor", "nearest"]
EARTH_RADIUS_KM = 6371.0088
SPEEDS = {"walking": 4.5, "cycling": 15.0, "driving": 40.0}  # km/h along the straight line
MATRICES = ("times", "distances", "ferry_legs")
_OF_ROADS = ("road_speed", "timed_for", "reachable", "ferries", "ferry_legs")
_FASTEST = {"walking": 7.0, "cycling": 22.0}


def way_of_travelling(speed: float) -> str:
    """The key of SPEEDS that a speed on the earth, in kilometres a minute, stands for."""
    return next((way for way, fastest in _FASTEST.items() if 60 * speed <= fastest), "driving")


X = About(Number(), "Position from west to east. On the earth it is the longitude.", label="X")
Y = About(Number(), "Position from south to north. On the earth it is the latitude.", label="Y")
PLACE_NAME = About(TEXT, "What the itinerary calls the place")


@dataclass(frozen=True)
class Point:
    """A position. The `name` only labels it."""

    x: Annotated[float, X]
    y: Annotated[float, Y]
    name: Annotated[str, PLACE_NAME] = dataclasses.field(default="", kw_only=True, compare=False)

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Span:
    """A stretch of time on one date, or on the tours that have none."""

    opens: Annotated[float, About(Time(), "When it begins")]
    closes: Annotated[float, About(Time(), "When it ends")]
    date: Annotated[datetime.date | None, About(DATE, "The day", blank="the tours without a date")] = None
    stop: Annotated[str, About(TEXT, "The id of the stop that it is for")] = ""

    def __post_init__(self) -> None:
        check_fields(self)
        check_number(self.closes, "closes", least=self.opens)

    def covers(self, other: "Span") -> bool:
        return self.date == other.date and self.opens <= other.opens and other.closes <= self.closes


class Matrix:
    """A read-only square table of legs. None or infinity marks an impossible leg; `values` holds infinity."""

    def __init__(self, rows: ArrayLike):
        try:
            values = np.array(rows, dtype=np.float64, order="C")
        except (TypeError, ValueError, OverflowError):
            raise InputError("a matrix must be rows of numbers, all of one length") from None
        if values.ndim != 2 or values.shape[0] != values.shape[1]:
            raise InputError("a matrix must have as many rows as columns")
        # numpy reads None as NaN, so a NaN that was given as such must be told apart.
        for row, column in np.argwhere(np.isnan(values)):
            if rows[row][column] is None:  # type: ignore[index]
                values[row, column] = np.inf
        wrong = ~((values >= 0) & (values <= MAX_MAGNITUDE) | (values == np.inf))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            cause = f"row {row + 1}, column {column + 1} of the matrix must lie between 0 and {MAX_MAGNITUDE:g}"
            raise InputError(f"{cause}, not {shown(float(values[row, column]))}")
        values.setflags(write=False)
        self.values: NDArray[np.float64] = values

    def __len__(self) -> int:
        return len(self.values)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Matrix) and np.array_equal(self.values, other.values))

    def __hash__(self) -> int:
        return hash(len(self))

    def __repr__(self) -> str:
        return f"<Matrix {len(self)}×{len(self)}>"


class Positions(Kind):
    """Points, which a file writes as pairs."""

    def checked(self, value: Any, key: str) -> tuple[Point, ...]:
        return tuple(value)


ROUNDING = About(
    Choice({"none": "Not rounded", "floor": "Truncated", "nearest": "To the nearest"}),
    "How each leg's distance is rounded: none, floor or nearest, where halves go up",
    label="Distances",
    placeholder="HOW",
)
DECIMALS = About(Whole(most=9), "How many decimals rounding keeps", label="Decimals", placeholder="N")
_SPEED = About(
    Number(least=1 / MAX_MAGNITUDE, positive=True),
    "Distance covered in a unit of time; km/h on the earth",
    label="Speed",
    meaning="Time is distance divided by speed; on the earth, kilometres a minute",
)
_COST_PER_DISTANCE = About(Rate(least=0), "Profit lost for each unit of distance", label="Distance cost")
_COST_PER_TIME = About(Rate(least=0), "Profit lost for each minute (or unit) on the way", label="Time cost")
_TIMES = About(
    Instance(Matrix),
    "A full matrix over the start, the stops, the end if it is a place, then any bases; `null` is an impossible leg. "
    "It replaces coordinates, rounding and speed.",
)
_DISTANCES = About(Instance(Matrix), "A second such matrix; it needs `times`", blank="`times`")
_MEASURED_AT = About(Positions(), "The `[x, y]` of each place when its road times were fetched")
_ROAD_SPEED = About(Number(positive=True), "If the matrices come from that map, the `speed` that they were timed for")
_TIMED_FOR = About(
    Items(Instance(Span), MAX_TOURS, noun="span"),
    "On a map with ferries or with roads that are shut at times, the spans that the matrices hold for",
)
_REACHABLE = About(
    Items(Instance(Span), MAX_STOPS * MAX_TOURS, noun="span"),
    "Spans for the stops behind a way with limited hours: a visit lies within one of them",
)
_FERRY_LEGS = About(Instance(Matrix), "A matrix with each leg's number in `ferries`, from 1, or 0 if it takes none")


@dataclass(frozen=True, kw_only=True)
class Travel:
    """The rules of travel. On the earth distances are kilometres and `speed` is kilometres a minute."""

    rounding: Annotated[Rounding, ROUNDING] = "none"
    decimals: Annotated[int, DECIMALS] = 0
    speed: Annotated[float, _SPEED] = 1.0
    cost_per_distance: Annotated[float, _COST_PER_DISTANCE] = 1.0
    cost_per_time: Annotated[float, _COST_PER_TIME] = 0.0
    times: Annotated[Matrix | None, _TIMES] = None
    distances: Annotated[Matrix | None, _DISTANCES] = None
    measured_at: Annotated[tuple[Point, ...] | None, _MEASURED_AT] = None
    area: Annotated[str, About(TEXT, "The key of the scenario's [map](maps.md)")] = ""
    road_speed: Annotated[float | None, _ROAD_SPEED] = None
    timed_for: Annotated[tuple[Span, ...], _TIMED_FOR] = ()
    reachable: Annotated[tuple[Span, ...], _REACHABLE] = ()
    ferries: Annotated[tuple[str, ...], About(Items(TEXT), "The names of the ferries that legs take")] = ()
    ferry_legs: Annotated[Matrix | None, _FERRY_LEGS] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.measured_at is None:
            for key in _OF_ROADS:
                object.__setattr__(self, key, declared(Travel)[key].default)
        if self.distances is not None:
            self._check_distances(self.distances)
        if self.ferry_legs is not None:
            self._check_ferry_legs(self.ferry_legs)

    def without_times(self) -> "Travel":
        return replace(self, times=None, distances=None, measured_at=None)

    def with_rows(self, rows: Sequence[int] | NDArray[np.intp]) -> "Travel":
        """With the legs of these places, in this order. Between two copies of a place there is no travel."""
        if self.times is None:
            return self
        twins = np.equal.outer(rows, rows) & ~np.eye(len(rows), dtype=bool)
        changes: dict[str, Any] = {}
        for field in MATRICES:
            if (matrix := getattr(self, field)) is not None:
                changes[field] = Matrix(np.where(twins, 0, matrix.values[rows][:, rows]))
        if self.measured_at is not None:
            changes["measured_at"] = tuple(self.measured_at[row] for row in rows)
        return replace(self, **changes)

    def ferry(self, origin: int, target: int) -> str:
        """The name of the ferry that a leg takes; empty if it takes none."""
        number = 0 if self.ferry_legs is None else int(self.ferry_legs.values[origin, target])
        return self.ferries[number - 1] if number else ""

    def _check_ferry_legs(self, legs: Matrix) -> None:
        if self.times is None or len(legs) != len(self.times):
            raise InputError("ferry_legs and times must be the same size", field="ferry_legs")
        if legs.values.max(initial=0) > len(self.ferries):
            raise InputError(f"ferry_legs must hold numbers from 0 to {len(self.ferries)}", field="ferry_legs")

    def _check_distances(self, distances: Matrix) -> None:
        if self.times is None:
            raise InputError("distances needs times beside it", field="distances")
        if len(distances) != len(self.times):
            raise InputError("distances and times must be the same size", field="distances")
        missing = np.isinf(distances.values) & np.isfinite(self.times.values)
        np.fill_diagonal(missing, False)
        if missing.any():
            row, column = np.argwhere(missing)[0] + 1
            raise InputError(f"row {row}, column {column} has a time but no distance", field="distances")

    def direct_distances(self, origins: NDArray, targets: NDArray, earth: bool) -> NDArray[np.float64]:
        """Rounded straight-line or great-circle distances between arrays of (x, y) that broadcast."""
        dx, dy = origins[..., 0] - targets[..., 0], origins[..., 1] - targets[..., 1]
        if earth:
            narrowing = np.cos(np.radians(origins[..., 1])) * np.cos(np.radians(targets[..., 1]))
            haversine = np.sin(np.radians(dy) / 2) ** 2 + narrowing * np.sin(np.radians(dx) / 2) ** 2
            distance = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
        else:
            distance = np.sqrt(dx * dx + dy * dy)
        if self.rounding == "none":
            return distance
        scale = 10**self.decimals
        # The nudge keeps a distance that is whole on paper from being truncated by float error.
        return np.floor(distance * scale + (0.5 if self.rounding == "nearest" else 0) + 1e-9) / scale


def _in_place_of(key: str) -> About:
    return replace(declared(Travel)[key].about, blank="as in `travel`", meaning="As in `travel`")


def _of_own_roads(key: str) -> About:
    return replace(declared(Travel)[key].about, meaning="As in `travel`, for the profile's own matrices")


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A way of travelling. What is not None replaces the key of `Travel`."""

    rounding: Annotated[Rounding | None, _in_place_of("rounding")] = None
    decimals: Annotated[int | None, _in_place_of("decimals")] = None
    speed: Annotated[float | None, _in_place_of("speed")] = None
    cost_per_distance: Annotated[float | None, _in_place_of("cost_per_distance")] = None
    cost_per_time: Annotated[float | None, _in_place_of("cost_per_time")] = None
    times: Annotated[Matrix | None, _in_place_of("times")] = None
    distances: Annotated[Matrix | None, _in_place_of("distances")] = None
    road_speed: Annotated[float | None, _of_own_roads("road_speed")] = None
    timed_for: Annotated[tuple[Span, ...], _of_own_roads("timed_for")] = ()
    reachable: Annotated[tuple[Span, ...], _of_own_roads("reachable")] = ()
    ferries: Annotated[tuple[str, ...], _of_own_roads("ferries")] = ()
    ferry_legs: Annotated[Matrix | None, _of_own_roads("ferry_legs")] = None

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def follows_roads(self) -> bool:
        """Whether a map gives it times of its own: it has a speed, and no times from elsewhere."""
        return self.speed is not None and (self.times is None or self.road_speed is not None)

    def applied_to(self, travel: Travel) -> Travel:
        own = {key: value for key, value in vars(self).items() if value is not None and key not in _OF_ROADS}
        if self.times is not None:
            own |= {key: getattr(self, key) for key in _OF_ROADS}
        elif self.speed is not None:
            own["road_speed"] = travel.road_speed or travel.speed  # what the borrowed times are for
        return replace(travel, **own)

    def with_matrices_of(self, travel: Travel) -> "Profile":
        """In place of those that it has."""
        if self.road_speed is not None:
            return self.with_roads_of(travel)
        return replace(self, **{key: getattr(travel, key) for key in MATRICES if getattr(self, key) is not None})

    def with_roads_of(self, travel: Travel) -> "Profile":
        return replace(self, **{key: getattr(travel, key) for key in (*MATRICES, *_OF_ROADS)})

    def without_roads(self) -> "Profile":
        return self if self.road_speed is None else self.with_roads_of(Travel())
