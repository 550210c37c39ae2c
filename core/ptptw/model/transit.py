"""Public transport: the feeds that a scenario uses, and the journeys that they give between its places."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ptptw.model.checks import Pairs
from ptptw.model.fields import DATE, TEXT, WORD, About, Instance, Items, Number, PairList, Time, check_fields
from ptptw.model.travel import Point, Span

MAX_FEEDS, MOST_RIDES, _MOST_CALLS, _MOST_SAVED = 20, 5, 2000, 500_000
MOST_PAUSES_WITH_RIDES, MOST_HOURS_WITH_RIDES = 6, 48  # the DP has a cell for each set of pauses and each minute
# In minutes: what a ride must save against walking, what each change adds to that, and the least time to change.
SAVING_FOR_A_RIDE, SAVING_FOR_A_CHANGE, TIME_TO_CHANGE = 3, 2, 2


@dataclass(frozen=True, kw_only=True)
class Ride:
    """One vehicle from one stop to another. Times are minutes after the midnight of the tour's date."""

    feed: Annotated[str, About(TEXT, "The key of its feed")] = ""
    trip: Annotated[str, About(TEXT, "The feed's `trip_id`")]
    mode: Annotated[str, About(TEXT, "Such as `bus` or `metro`")] = ""
    line: Annotated[str, About(TEXT, "The route's short name, or else its long one")] = ""
    direction: Annotated[str, About(TEXT, "The trip's headsign, or else its last stop")] = ""
    from_stop: Annotated[str, About(TEXT, "The feed's `stop_id` where it is boarded")]
    from_name: Annotated[str, About(TEXT, "That stop's name")] = ""
    to_stop: Annotated[str, About(TEXT, "The feed's `stop_id` where it is left")]
    to_name: Annotated[str, About(TEXT, "That stop's name")] = ""
    departure: Annotated[float, About(Time(), "When it leaves `from_stop`")]
    arrival: Annotated[float, About(Time(), "When it reaches `to_stop`")]
    next_departure: Annotated[float | None, About(Time(), "When the next one of that line goes the same way")] = None
    path: Annotated[Pairs, About(PairList(_MOST_CALLS), "The `[x, y]` of each stop from the first to the last")] = ()

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class Journey:
    """From door to door, in whole minutes, by at least one ride."""

    date: Annotated[datetime.date, About(DATE, "The tour's")]
    origin: Annotated[Point, About(Instance(Point), "The place that it leads from")]
    target: Annotated[Point, About(Instance(Point), "The place that it leads to")]
    leaves: Annotated[float, About(Time(), "The last minute to set off")]
    arrives: Annotated[float, About(Time(), "The first minute of being there")]
    walked: Annotated[float, About(Number(least=0), "The kilometres on foot")]
    rides: Annotated[tuple[Ride, ...], About(Items(Instance(Ride), MOST_RIDES, noun="ride"), "In their order")]

    def __post_init__(self) -> None:
        check_fields(self)


class Departures(NamedTuple):
    """The journeys of one leg as columns, by rising `leaves`."""

    leaves: NDArray[np.int64]
    arrives: NDArray[np.int64]
    walked: NDArray[np.float64]
    changes: NDArray[np.int64]

    def worth_taking(self, minutes_on_foot: float) -> "Departures":
        needed = SAVING_FOR_A_RIDE + SAVING_FOR_A_CHANGE * self.changes
        saves_enough = self.arrives - self.leaves + needed <= minutes_on_foot
        return Departures(*(column[saves_enough] for column in self))  # type: ignore[arg-type]


class Timetable(Protocol):
    """Of a place or a date that it does not cover, it knows no journeys."""

    def covers(self, places: Iterable[Point], spans: Iterable[Span]) -> bool: ...
    def departures(self, date: datetime.date, origin: Point, target: Point) -> Departures: ...
    def journey(self, date: datetime.date, origin: Point, target: Point, leaves: float) -> Journey: ...
    def runs(self, date: datetime.date, ride: Ride) -> bool: ...


@dataclass(frozen=True)
class Feed:
    key: Annotated[str, About(WORD, "Names the GTFS file that is kept on this computer")]
    name: Annotated[str, About(TEXT, "What its file was called")] = ""
    agencies: Annotated[str, About(TEXT, "Who is credited")] = ""

    def __post_init__(self) -> None:
        check_fields(self)


_JOURNEYS = About(
    Items(Instance(Journey), _MOST_SAVED, noun="journey"),
    "Those of the saved routes' legs, by which the plan opens where the feeds are not kept",
)


@dataclass(frozen=True, kw_only=True)
class Transit:
    """The `whole` timetable is worked out from the feeds, and is neither saved nor compared."""

    feeds: Annotated[tuple[Feed, ...], About(Items(Instance(Feed), MAX_FEEDS, noun="feed"), "The GTFS feeds")]
    journeys: Annotated[tuple[Journey, ...], _JOURNEYS] = field(default=(), compare=False, repr=False)
    whole: ClassVar[Timetable | None] = None

    def __post_init__(self) -> None:
        check_fields(self)

    def with_whole(self, timetable: Timetable) -> "Transit":
        transit = replace(self, journeys=())
        object.__setattr__(transit, "whole", timetable)
        return transit

    @cached_property
    def timetable(self) -> Timetable:
        return self.whole or _Saved(self.journeys)


class _Saved:
    def __init__(self, journeys: Sequence[Journey]):
        self._legs = defaultdict[tuple[datetime.date, Point, Point], dict[float, Journey]](dict)
        for journey in sorted(journeys, key=lambda journey: journey.leaves):
            if journey.rides and journey.leaves == round(journey.leaves) <= journey.arrives == round(journey.arrives):
                self._legs[journey.date, journey.origin, journey.target][journey.leaves] = journey
        self._rides = {(journey.date, ride) for journey in journeys for ride in journey.rides}

    def covers(self, places: Iterable[Point], spans: Iterable[Span]) -> bool:
        return False

    def departures(self, date: datetime.date, origin: Point, target: Point) -> Departures:
        own = self._legs.get((date, origin, target), {}).values()
        whole = np.array([(each.leaves, each.arrives, len(each.rides) - 1) for each in own], np.int64).reshape(-1, 3)
        return Departures(whole[:, 0], whole[:, 1], np.array([each.walked for each in own]), whole[:, 2])

    def journey(self, date: datetime.date, origin: Point, target: Point, leaves: float) -> Journey:
        return self._legs[date, origin, target][leaves]

    def runs(self, date: datetime.date, ride: Ride) -> bool:
        return (date, ride) in self._rides
