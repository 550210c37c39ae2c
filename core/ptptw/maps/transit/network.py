"""Several feeds as one network within an area, with the walks between its stops, and its connections on a date."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ptptw.maps.areas.box import Box
from ptptw.maps.transit.gtfs import FORBIDDEN, Calls, Ints, Schedule, Service, Stop, Trip, without_trips
from ptptw.maps.transit.walks import Doors, Walks
from ptptw.model.transit import TIME_TO_CHANGE

LONGEST_CHANGE_KM = 0.5
_DAYS_OF_A_GAP = 7


class Source(NamedTuple):
    """One feed, whose trips are the network's from `first_trip` on."""

    key: str
    zone: str
    first_trip: int
    services: dict[str, Service]

    @property
    def span(self) -> tuple[datetime.date, datetime.date] | None:
        """The first and the last date of the services that come to the area."""
        days = [day for each in self.services.values() for day in each.added]
        days += [day for each in self.services.values() if any(each.weekdays) for day in (each.first, each.last)]
        return (datetime.date.fromordinal(min(days)), datetime.date.fromordinal(max(days))) if days else None

    def covers(self, date: datetime.date) -> bool:
        """A day on which nothing runs may be a Sunday. A week on which nothing does lies between two timetables."""
        week = range(date.toordinal() - _DAYS_OF_A_GAP // 2, date.toordinal() + _DAYS_OF_A_GAP // 2 + 1)
        is_within = self.span is not None and self.span[0] <= date <= self.span[1]
        return is_within and any(service.runs_on(day) for service in self.services.values() for day in week)


class Connections(NamedTuple):
    """Each hop of a vehicle to its next stop, by rising departure. `call` is the row of the call that it leaves."""

    run: Ints
    call: Ints
    origin: Ints
    target: Ints
    departure: Ints
    arrival: Ints
    boards: NDArray[np.bool_]
    alights: NDArray[np.bool_]


class Changes(NamedTuple):
    """Where one can board after leaving a vehicle. Those of a stop run from its `first` to the next stop's."""

    first: Ints
    target: Ints
    seconds: Ints
    metres: Ints


@dataclass(frozen=True)
class Lines:
    """What the feeds say of the trips that call within an area."""

    sources: list[Source]
    stops: list[Stop]
    trips: list[Trip]
    calls: Calls
    starts: dict[int, list[int]]
    rules: list[tuple[int, int, int]]

    @classmethod
    def of(cls, feeds: dict[str, Schedule], bounds: Box) -> "Lines":
        sources, stops, trips, parts = list[Source](), list[Stop](), list[Trip](), list[Calls]()
        starts, rules = dict[int, list[int]](), list[tuple[int, int, int]]()
        for key, feed in feeds.items():
            is_inside = np.array([bounds.holds(stop) for stop in feed.stops], dtype=bool)
            calls = without_trips(
                feed.calls, np.setdiff1d(feed.calls.trip, feed.calls.trip[is_inside[feed.calls.stop]])
            )
            (own_trips, trip), (own_stops, stop) = (np.unique(ids, return_inverse=True) for ids in calls[:2])
            rows = {old: new for new, old in enumerate(own_stops.tolist(), len(stops))}
            used = {feed.trips[number].service for number in own_trips.tolist()}
            sources.append(
                Source(key, feed.zone, len(trips), {id: feed.services[id] for id in used & {*feed.services}})
            )
            parts.append(
                calls._replace(trip=(trip + len(trips)).astype(np.int32), stop=(stop + len(stops)).astype(np.int32))
            )
            starts |= {
                new: feed.starts[old] for new, old in enumerate(own_trips.tolist(), len(trips)) if old in feed.starts
            }
            rules += [(rows[a], rows[b], seconds) for a, b, seconds in feed.changes if a in rows and b in rows]
            stops += [feed.stops[old]._replace(station=f"{key}:{feed.stops[old].station}") for old in rows]
            trips += [feed.trips[number] for number in own_trips.tolist()]
        return cls(sources, stops, trips, Calls(*map(np.concatenate, zip(*parts, strict=True))), starts, rules)

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        return np.array([(stop.x, stop.y) for stop in self.stops]).reshape(-1, 2)

    @cached_property
    def first_call(self) -> NDArray[np.int64]:
        """Of each trip, and past the last."""
        return np.searchsorted(self.calls.trip, np.arange(len(self.trips) + 1))

    def source_of(self, trip: int) -> Source:
        return next(source for source in reversed(self.sources) if source.first_trip <= trip)

    def shifts(self, trip: int, date: datetime.date) -> list[int]:
        """For each of the trip's vehicles around that date, the seconds to add to its calls for that date's clock."""
        source, first = self.source_of(trip), int(self.calls.departure[self.first_call[trip]])
        days = _service_days(source.services.get(self.trips[trip].service), source.zone, date)
        return [day + start - first for day in days for start in self.starts.get(trip, [first])]

    def connections(self, date: datetime.date, begin: int, end: int) -> Connections:
        """Those that leave between these seconds of the date."""
        runs = np.array(self._runs(date), dtype=np.int64).reshape(-1, 2)
        first, last = self.first_call[runs[:, 0]], self.first_call[runs[:, 0] + 1] - 1
        is_about = (self.calls.departure[first] + runs[:, 1] <= end) & (self.calls.arrival[last] + runs[:, 1] >= begin)
        first, hops, shifts = first[is_about], (last - first)[is_about], runs[is_about, 1]
        run = np.repeat(np.arange(len(hops)), hops)
        call = first[run] + np.arange(len(run)) - (hops.cumsum() - hops)[run]
        departure, arrival = self.calls.departure[call] + shifts[run], self.calls.arrival[call + 1] + shifts[run]
        # Stable, so that hops that take no time keep the order of their run.
        order = np.argsort(departure, kind="stable")
        order = order[(departure[order] >= begin) & (departure[order] <= end)]
        call, stop = call[order], self.calls.stop
        numbers = run[order], call, stop[call], stop[call + 1], departure[order], arrival[order]
        return Connections(
            *(each.astype(np.int32) for each in numbers), self.calls.boards[call], self.calls.alights[call + 1]
        )  # type: ignore[call-arg]

    def _runs(self, date: datetime.date) -> list[tuple[int, int]]:
        """Each vehicle's trip and shift, as by `shifts`."""
        runs, firsts = [], self.calls.departure[self.first_call[:-1]].tolist()
        ends = [*(source.first_trip for source in self.sources[1:]), len(self.trips)]
        for source, end in zip(self.sources, ends, strict=True):
            days = {id: _service_days(service, source.zone, date) for id, service in source.services.items()}
            for trip in range(source.first_trip, end):
                for day in days.get(self.trips[trip].service, ()):
                    runs += [(trip, day + start - firsts[trip]) for start in self.starts.get(trip, [firsts[trip]])]
        return runs


class Network(NamedTuple):
    lines: Lines
    doors: Doors
    changes: Changes


def _service_days(service: Service | None, zone: str, date: datetime.date) -> list[int]:
    """The seconds from the date's noon to that of each day around it on which the service runs."""
    days = [date + datetime.timedelta(days) for days in (0, -2, -1, 1)]
    noons = [datetime.datetime.combine(day, datetime.time(12), ZoneInfo(zone)).timestamp() for day in days]
    return [
        round(noon - noons[0])
        for day, noon in zip(days, noons, strict=True)
        if service and service.runs_on(day.toordinal())
    ]


def changes_in(stops: Sequence[Stop], rules: Sequence[tuple[int, int, int]], walks: Walks) -> Changes:
    """At a stop, in a station and by a walk, each with the time to change. A feed may ask for more, or forbid."""
    slack, stations = 60 * TIME_TO_CHANGE, defaultdict(list)
    for row, stop in enumerate(stops):
        stations[stop.station].append(row)
    found = {(a, b): (slack, 0) for rows in stations.values() for a in rows for b in rows}
    for a, b, seconds, metres in zip(*(column.tolist() for column in walks), strict=True):
        found[a, b] = seconds + slack, metres
    for a, b, least in rules:
        if least != FORBIDDEN:
            seconds, metres = found.get((a, b), (slack, 0))
            found[a, b] = max(seconds, least), metres
    for a, b, least in rules:
        if least == FORBIDDEN:
            found.pop((a, b), None)
    table = np.array([(*pair, *found[pair]) for pair in sorted(found)], dtype=np.int32).reshape(-1, 4)
    first = np.searchsorted(table[:, 0], np.arange(len(stops) + 1)).astype(np.int32)
    return Changes(first, *table[:, 1:].T.copy())
