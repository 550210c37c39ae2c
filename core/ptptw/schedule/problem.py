"""A scenario as arrays, with its rules resolved. Search, bounds, MIP and explanations read only this.

Places 1 to n are the stops, with the further visits of repeated ones (see `rules/calls.py`). Every tour has a start and
an end of its own. Place 0 is the first tour's start, the last place is its end, and the others' follow the stops in
pairs. With one tour the end is n + 1.
"""

import hashlib
import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.rules.calls import NO_DAY, Calls, Repeat, admitted_tours
from ptptw.rules.caps import Caps, capped_measures, room_left
from ptptw.rules.catalogue import lower_rules
from ptptw.rules.legs import leg_matrices, summed_matrices
from ptptw.rules.locks import Outset, outset_of
from ptptw.rules.lowering import Lowering
from ptptw.rules.order import Ties, ties_of
from ptptw.rules.pauses import PauseOrders, PauseRules, pause_orders
from ptptw.rules.primitives import Needs
from ptptw.rules.quotas import Quota
from ptptw.rules.shifts import Shift, shift_of
from ptptw.rules.stays import profit_pieces
from ptptw.rules.window_table import WindowMaker, WindowTable
from ptptw.rules.windows import NO_PAUSE, SLACK

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# One order of stops for each tour, without its start, its locked visits and its end.
Routes = Sequence[Sequence[int]]
# Of all tours that differ, and of those that follow them. With the search's copy a window takes 64 bytes.
MOST_WINDOWS, MOST_THINNED = 4_000_000, 3_000_000


class Places(NamedTuple):
    """What the DP needs of each place. Place p owns entries `first[p]` to `first[p + 1]` of pieces and windows.

    Pieces are the profit beyond the minimum stay, by falling slope, all slopes positive. Windows are alternatives,
    in the order of their opening, finite, and each wide enough for the minimum stay:
    `opens <= last_start <= closes - min_stay`. A visit in a window that `serves` a pause (by its number in the
    tour's `Pauses`; else -1) is that pause. A stop without a window cannot be on the tour. The first and the
    last place have the whole day as their window, and other starts and ends have none. A visit earns its window's
    `worth`, and pays its place's `late_cost` for the time by which it starts after the window's `due`.

    Tours differ only in the windows. Alike tours share one `Places`, and others may still share its arrays.
    A `mandatory` stop must be on some tour.
    """

    min_stay: Floats
    base_profit: Floats
    demand: Floats
    mandatory: Bools
    first_piece: Ints
    piece_length: Floats
    piece_slope: Floats
    late_cost: Floats
    first_window: Ints
    opens: Floats
    last_start: Floats
    closes: Floats
    serves: Ints
    due: Floats
    worth: Floats


def owners(first: Ints) -> Ints:
    """The place that owns each piece or each window."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def longest_stays(places: Places) -> Floats:
    return places.min_stay + np.bincount(owners(places.first_piece), places.piece_length, len(places.min_stay))


def highest_profits(places: Places) -> Floats:
    gains = places.piece_length * places.piece_slope
    return places.base_profit + np.bincount(owners(places.first_piece), gains, len(places.min_stay))


def highest_worths(places: Places) -> Floats:
    """By place, of its windows; 0 if it has none."""
    highest = np.zeros(len(places.min_stay))
    if places.worth.any():
        np.maximum.at(highest, owners(places.first_window), places.worth)
    return highest


class Pauses(NamedTuple):
    """The pauses that a tour has still to take, as they are on the way. `as_meal`: some window may serve it.

    `order` is empty, unless they are held to one.
    """

    opens: Floats
    last_start: Floats
    stay: Floats
    as_meal: Bools
    order: Ints

    @classmethod
    def of(cls, outset: Outset) -> "Pauses":
        pauses = outset.on_the_way
        times = np.array([(pause.opens, pause.last_start, pause.stay) for pause in pauses]).reshape(-1, 3).T.copy()
        as_meal = np.array([pause.at is not None for pause in pauses], dtype=bool)
        return cls(times[0], times[1], times[2], as_meal, np.empty(0, dtype=np.int64))

    @property
    def rules(self) -> PauseRules:
        return tuple(zip(*(column.tolist() for column in self[:4]), strict=True))

    def held_to(self, order: Sequence[int]) -> "Pauses":
        return self._replace(order=np.array(order, dtype=np.int64))

    def orders(self) -> PauseOrders:
        return pause_orders(self.rules, tuple(self.order.tolist()))


NO_PAUSES = Pauses.of(Outset(0, 0.0, ()))


class TourProblem(NamedTuple):
    """What is left to decide of one tour. After locked visits its start is the last of them, and `settled` their worth.

    Tours that travel alike share the matrices. An impossible leg has infinite time and cost. `cost` may be the same
    array as `time`: write to neither. A tour has its pauses and its shift if it has a visit or, by its locks, has
    `begun`.
    """

    time: Floats
    cost: Floats
    places: Places
    departure: float
    deadline: float
    capacity: float
    settled: float
    start: int
    end: int
    pauses: Pauses
    begun: bool
    caps: Caps
    shift: Shift
    ties: Ties

    @property
    def is_late_when_empty(self) -> bool:
        return bool(self.departure + self.time[self.start, self.end] > self.deadline + SLACK)

    def allows(self, route: Sequence[int]) -> bool:
        """The tour's rules that no timing affects."""
        has_room = self.places.demand[list(route)].sum() <= self.capacity + SLACK
        return bool(has_room) and self.caps.allow([self.start, *route, self.end]) and self.ties.allow(route)

    def traits(self, stops: slice) -> Hashable:
        """Equal for tours on which every route is worth the same. A new field takes part by itself."""

        def own_legs(legs: Floats) -> Hashable:
            return legs[self.start, stops].tobytes(), legs[stops, self.end].tobytes(), legs[self.start, self.end]

        fields = self._asdict() | {"time": own_legs(self.time), "cost": own_legs(self.cost)}
        fields |= {"places": tuple(map(id, self.places)), "pauses": tuple(part.tobytes() for part in self.pauses)}
        fields |= {"caps": (self.caps.room.tobytes(), *map(own_legs, self.caps.legs))}
        fields |= {"shift": tuple(np.asarray(part).tobytes() for part in self.shift), "travel": id(self.time)}
        fields |= {"ties": (self.ties.after.tobytes(), self.ties.day, self.ties.traveller)}
        del fields["start"], fields["end"]
        return tuple(fields.values())


class Problem(NamedTuple):
    """`quotas` leaves out those that cannot bind. Tours that are interchangeable have the same number in `kinds`.

    A method must hold the problem's `needs` against what it handles.
    A problem that `is_thinned` lacks some windows. Its plans are plans, but its bounds prove nothing.
    """

    tours: tuple[TourProblem, ...]
    quotas: tuple[Quota, ...]
    stop_count: int
    kinds: tuple[int, ...]
    needs: Needs
    is_thinned: bool = False
    repeats: tuple[Repeat, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether it is one tour whose only rules are its windows and its capacity."""
        tour, *others = self.tours
        own_rules = len(tour.pauses.stay) or len(tour.caps.room) or len(tour.ties.after) or tour.shift.applies
        return not (others or self.quotas or own_rules or tour.places.late_cost.any())

    @property
    def travellers(self) -> list[TourProblem]:
        """One tour for each way of travelling."""
        return list({id(tour.time): tour for tour in self.tours}.values())

    def addable(self, routes: Routes, tour: int) -> Bools:
        """By place: whether it is an unvisited stop for which its pattern and the quotas have room on this tour."""
        free = np.zeros(len(self.tours[0].time), dtype=bool)
        free[1 : self.stop_count + 1] = True
        free[[place for route in routes for place in route]] = False
        for quota in self.quotas:
            free &= quota.uses <= quota.room_left(routes)[tour] + SLACK
        own, (days, travellers) = self.tours[tour].ties, self._visited_by(routes)
        for repeat in self.repeats:
            free[repeat.places] &= (repeat.days[repeat.patterns_left(days)] == own.day).any(axis=0)
            if (
                repeat.one_traveller
                and (travellers[repeat.places][days[repeat.places] != NO_DAY] != own.traveller).any()
            ):
                free[repeat.places] = False
        return free

    def allows(self, routes: Routes) -> bool:
        """The rules that join the tours: no stop twice, every mandatory one, the patterns and the quotas."""
        mandatory = self.tours[0].places.mandatory
        visits = np.bincount([place for route in routes for place in route], minlength=len(mandatory))
        within = all(quota.room_left(routes).min() >= -SLACK for quota in self.quotas)
        return bool(within and visits.max() <= 1 and visits[mandatory].all()) and self.keeps_patterns(routes)

    def keeps_patterns(self, routes: Routes) -> bool:
        days, travellers = self._visited_by(routes)
        for repeat in self.repeats:
            own = days[repeat.places]
            if not ((repeat.days == own).all(axis=1) if repeat.is_whole else repeat.patterns_left(days)).any():
                return False
            if repeat.one_traveller and len(set(travellers[repeat.places][own != NO_DAY].tolist())) > 1:
                return False
        return True

    def _visited_by(self, routes: Routes) -> Ints:
        """By place, the day of its visit and the traveller."""
        found = np.zeros((2, len(self.tours[0].time)), dtype=np.int64)
        for tour, route in zip(self.tours, routes, strict=True) if self.repeats else ():
            found[0, list(route)], found[1, list(route)] = tour.ties.day, tour.ties.traveller
        return found


def build_problem(scenario: Scenario, *, may_thin: bool = False) -> Problem:
    lowered, rules = lower_rules(scenario), scenario.tour_rules
    calls, count, ties = lowered.calls, len(lowered.calls.rows), ties_of(scenario, lowered)
    outsets = [outset_of(scenario, tour) for tour in rules]
    ends = [row for tour, outset in zip(rules, outsets, strict=True) for row in (outset.row, tour.end)]
    rows = [ends[0], *calls.rows, *ends[2:], ends[1]]
    measures, legs = capped_measures(rules), {}
    for travel in scenario.travels:
        time, cost = leg_matrices(scenario, travel, rows)
        for own in (repeat.places for repeat in calls.repeats.values()):
            time[np.ix_(own, own)] = cost[np.ix_(own, own)] = np.where(np.eye(len(own)), 0, math.inf)
        legs[travel] = time, lowered.with_charges(cost, time), summed_matrices(scenario, travel, rows, measures)
    maker = PlacesMaker(scenario, calls.stops, len(rows), calls=calls)
    places, tours = maker.for_tours(outsets, may_thin), []
    for number, (tour, outset) in enumerate(zip(rules, outsets, strict=True)):
        time, cost, summed = legs[scenario.travel_of(tour)]
        start, end = lowered.starts[number], count + 2 * number if number else len(rows) - 1
        if not tour.locked:
            summed[:, start, end] = summed[:, end, start] = 0  # the way back keeps them symmetric
        tours.append(
            TourProblem(
                time=time,
                cost=cost,
                places=places[number],
                departure=outset.time,
                deadline=tour.deadline,
                capacity=lowered.capacities[number],
                settled=outset.worth + lowered.settled[number],
                start=start,
                end=end,
                pauses=Pauses.of(outset),
                begun=bool(tour.locked),
                caps=Caps(measures, summed, room_left(scenario, tour, measures)),
                shift=shift_of(tour, outset),
                ties=ties[number],
            )
        )
    kinds, repeats = _kinds(tours, rows, lowered), tuple(calls.repeats.values())
    return Problem(tuple(tours), tuple(lowered.quotas), count, kinds, lowered.needs, maker.has_thinned, repeats)


def _kinds(tours: Sequence[TourProblem], rows: Sequence[int | None], lowered: Lowering) -> tuple[int, ...]:
    """Tours also count as different where users would tell them apart, by their bases or their `Places`."""
    if len(tours) == 1:
        return (0,)
    first_with: dict[Hashable, int] = {}
    kinds = []
    for number, tour in enumerate(tours):
        rooms = (quota.room[number] for quota in lowered.quotas if quota.per_tour)
        traits = tour.traits(lowered.stops), *rooms, id(tour.places), rows[tour.start], rows[tour.end]
        kinds.append(first_with.setdefault(traits, number))
    return tuple(kinds)


class PlacesMaker:
    """Makes the `Places` of any tour, for place 0, these stops, and further starts and ends up to `place_count`.

    Windows that are not `cut_to_day` may be infinite. They serve to say by how much a stop misses.
    Without the `calls` that the stops are of, each has all its days, and none is mandatory.
    """

    def __init__(
        self,
        scenario: Scenario,
        stops: Sequence[Stop],
        place_count: int,
        cut_to_day: bool = True,
        calls: Calls | None = None,
    ):
        self._cut_to_day, self.has_thinned, self._window_count = cut_to_day, False, 0
        self._scenario, self._stop_count, self._others = scenario, len(stops), place_count - len(stops) - 1
        self._dated = any(stop.hours is not None for stop in stops)
        self._windows = WindowMaker(
            scenario, stops, calls.tours if calls else [admitted_tours(scenario, s) for s in stops]
        )
        self._columns: dict[Hashable, tuple[bytes, tuple[NDArray, ...]]] = {}
        self._made: dict[Hashable, Places] = {}
        terminal = (0.0, 0.0, np.empty(0), np.empty(0))
        profits = [terminal, *(profit_pieces(stop, scenario.stay_step) for stop in stops), *[terminal] * self._others]
        min_stay, base_profit, lengths, slopes = zip(*profits, strict=True)
        self._shared = (
            np.array(min_stay),
            np.array(base_profit),
            np.pad(np.array([stop.demand for stop in stops], dtype=float), (1, self._others)),
            np.pad(np.array(calls.mandatory if calls else [False] * len(stops), dtype=bool), (1, self._others)),
            np.cumsum([0, *map(len, lengths)], dtype=np.int64),
            np.concatenate(lengths),
            np.concatenate(slopes),
            np.pad(
                np.array([s.tolerance.cost * (s.tolerance.most > 0) for s in stops], dtype=float), (1, self._others)
            ),
        )

    def for_tours(self, outsets: Sequence[Outset], may_thin: bool) -> list[Places]:
        """Once the windows threaten to fill the memory, further tours get only a share of each stop's."""
        places, most = [], None
        for number, (tour, outset) in enumerate(zip(self._scenario.tour_rules, outsets, strict=True)):
            if may_thin and most is None and self._window_count > MOST_WINDOWS:
                most = max(1, MOST_THINNED // ((len(outsets) - number) * self._stop_count))
            places.append(self.places(tour, outset, most))
        return places

    def places(self, tour: TourRules, outset: Outset, most: int | None = None) -> Places:
        hours = outset.time, tour.deadline
        recipe = self._windows.recipe(tour, outset.pauses, hours if self._cut_to_day else (-math.inf, math.inf))
        if (hours, recipe) not in self._columns:
            table = self._windows.table(recipe, most)
            self.has_thinned |= table.is_thinned
            self._window_count += len(table.opens)
            self._columns[hours, recipe] = _digest(table), self._with_ends(table, *hours)
        digest, columns = self._columns[hours, recipe]
        kind = hours, outset.pauses, tour.date if self._dated else None, tour.kept, digest
        return self._made.setdefault(kind, Places(*self._shared, *columns))

    def _with_ends(self, table: WindowTable, departure: float, deadline: float) -> tuple[NDArray, ...]:
        """The columns of `Places` that hold windows."""
        counts = np.concatenate([[0, 1], table.counts, np.zeros(self._others - 1, dtype=np.int64), [1]])
        whole_day = departure, deadline, deadline, NO_PAUSE
        columns = (np.concatenate([[end], column, [end]]) for column, end in zip(table[1:5], whole_day, strict=True))
        # Zeros that nothing has written take no memory.
        priced = (np.pad(part, 1) if part.any() else np.zeros(len(part) + 2) for part in (table.due, table.worth))
        return counts.cumsum(), *columns, *priced


def _digest(table: WindowTable) -> bytes:
    digest = hashlib.sha256()
    for column in table[:5]:
        digest.update(column.data)
    for column in (table.due, table.worth):
        digest.update(column.data if column.any() else b"none")
    return digest.digest()
