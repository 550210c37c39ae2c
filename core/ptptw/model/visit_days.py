"""On which days each stop of a scenario may be visited, and which bonuses it has on them."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ptptw.model.frequency import WEEK, WORKING_WEEK, Pattern, Rhythm, overdue_shares, patterns_for
from ptptw.model.stop import Bonus, Stop
from ptptw.model.tours import TourRules

if TYPE_CHECKING:
    from ptptw.model.scenario import Scenario


class VisitDays:
    """Days are numbered as `TourRules.day`."""

    def __init__(self, scenario: "Scenario"):
        self._scenario, self._tours = scenario, scenario.tour_rules
        self._first = min((tour.date for tour in self._tours if tour.date), default=datetime.date.min)
        self._last = max(tour.day for tour in self._tours)
        self._weekdays = len({tour.day % WEEK for tour in self._tours})
        self._patterns: dict[str, tuple[Pattern, ...]] = {}
        self._bonuses: dict[str, tuple[Bonus, ...]] = {}
        self._locked_on, self._done = defaultdict[str, list[TourRules]](list), defaultdict[str, set[int]](set)
        for tour in self._tours:
            for visit in tour.locked:
                self._locked_on[visit.id].append(tour)
                self._done[visit.id] |= {tour.day} if visit.done else set()

    def number(self, date: datetime.date) -> int:
        return (date - self._first).days + 1

    def date(self, day: int) -> datetime.date:
        return self._first + datetime.timedelta(min(day - 1, (datetime.date.max - self._first).days))

    def is_left_alone(self, stop: Stop) -> bool:
        """For a repeated stop: whether a plan of these days is not meant to visit it."""
        rhythm, patterns = self.rhythm(stop), self.patterns(stop)
        if stop.every is not None:
            return not any(patterns) and rhythm.due is not None and rhythm.due > rhythm.last
        days = {tour.day for tour in self._scenario.tour_rules}
        return (stop.mandatory and () in patterns) or all(days.isdisjoint(pattern) for pattern in patterns)

    def locked_on(self, stop: Stop) -> Sequence[TourRules]:
        return self._locked_on.get(stop.id, ())

    def booked(self, stop: Stop) -> Pattern:
        """A single visit that is done has settled its booking, on whichever day."""
        if not stop.bookings or (self._done.get(stop.id) and not stop.is_repeated):
            return ()
        return tuple(sorted({self.number(booking.date) for booking in stop.bookings}))

    def patterns(self, stop: Stop) -> tuple[Pattern, ...]:
        """Of a repeated stop. What is done cannot be refused, so its days join the patterns that lack fewest."""
        if stop.id not in self._patterns:
            if stop.patterns is None:
                found = patterns_for(self.rhythm(stop), self._workers(stop) or self._days_for_an_impossible_must(stop))
            else:
                done = self._done.get(stop.id, set())
                fewest = min(len(done.difference(pattern)) for pattern in stop.patterns)
                nearest = (pattern for pattern in stop.patterns if len(done.difference(pattern)) == fewest)
                found = tuple(tuple(sorted(done.union(pattern))) for pattern in nearest)
            self._patterns[stop.id] = found
        return self._patterns[stop.id]

    def has_day(self, stop: Stop, day: int) -> bool:
        """Whether its patterns and its bookings allow a visit then."""
        booked = self.booked(stop)
        if not stop.is_repeated:
            return not booked or day in booked
        return any(day in pattern and set(booked).issubset(pattern) for pattern in self.patterns(stop))

    def bonuses(self, stop: Stop) -> tuple[Bonus, ...]:
        """Its own, and those for being overdue."""
        if stop.every is None or stop.last_visit is None:
            return stop.bonuses
        if stop.id not in self._bonuses:
            worth, days = float(stop.curve(self._scenario.stay_step).profits[-1]), {tour.day for tour in self._tours}
            shares = overdue_shares(self.rhythm(stop)) if worth > 0 else {}
            overdue = (Bonus(worth=share * worth, date=self.date(day)) for day, share in shares.items() if day in days)
            self._bonuses[stop.id] = (*stop.bonuses, *overdue)
        return self._bonuses[stop.id]

    def rhythm(self, stop: Stop) -> Rhythm:
        every = stop.every or 1.0
        due = None if stop.last_visit is None else self.number(stop.last_visit) + round(every)
        fixed = sorted({*self.booked(stop), *(tour.day for tour in self.locked_on(stop))})
        return Rhythm(every, due, tuple(fixed), self._last, self._weekdays, stop.mandatory)

    def _workers(self, stop: Stop) -> frozenset[Pattern]:
        days, settled = defaultdict(set), {tour.traveller for tour in self.locked_on(stop)}
        for tour in self._tours:
            is_replaced = stop.one_traveller and settled and tour.traveller not in settled
            if not is_replaced and self._could_visit(stop, tour):
                days[tour.traveller if stop.one_traveller else ""].add(tour.day)
        return frozenset(tuple(sorted(own)) for own in days.values())

    def _days_for_an_impossible_must(self, stop: Stop) -> frozenset[Pattern]:
        """A must that no tour of a whole week can visit is a conflict, and is not quietly left without patterns."""
        is_settled = any(tour.kept or tour.locked for tour in self._tours)
        if not stop.mandatory or self._weekdays < WORKING_WEEK or is_settled:
            return frozenset()
        return frozenset([tuple(sorted({tour.day for tour in self._tours}))])

    def _could_visit(self, stop: Stop, tour: TourRules) -> bool:
        if tour.kept or (stop.tours is not None and tour.id not in stop.tours) or not stop.slots_on(tour):
            return False
        periods = self._scenario.open_periods(stop, tour)
        ranges = ((max(opens, tour.earliest_departure), min(closes, tour.deadline)) for opens, closes in periods)
        return any(opens + stop.shortest_stay <= closes for opens, closes in ranges)
