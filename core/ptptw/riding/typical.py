"""A scenario with one time for each leg in place of its timetable, which the usual search can plan."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ptptw.editing.names import free_name
from ptptw.model.legs import bare_legs, departures
from ptptw.model.scenario import Scenario
from ptptw.model.travel import Matrix, Profile

QUICKEST, SLOWEST = 0.0, 1.0
_MOST_DAYS, _EVERY_MINUTES = 3, 7


class TypicalTimes:
    """Each leg's minutes and kilometres for someone who is free at many moments of some of the days."""

    def __init__(self, scenario: Scenario):
        self._scenario, tours = scenario, list({tour.date: tour for tour in scenario.riding_tours}.values())
        rows = np.arange(len(scenario.places))
        walks, km = bare_legs(scenario, scenario.travel_of(tours[0]), *np.broadcast_arrays(rows[:, None], rows[None]))
        self._quickest, self._shortest = walks.copy(), km.copy()
        spans = {span.date: span for span in scenario.riding_spans}
        moments = [np.arange(spans[t.date].opens, spans[t.date].closes + 1, _EVERY_MINUTES) for t in tours[:_MOST_DAYS]]
        ends = np.cumsum([0, *map(len, moments)])
        self._minutes: NDArray[Any]
        self._km: NDArray[Any]
        self._minutes, self._km = (
            np.repeat(each[..., None].astype(np.float32), ends[-1], axis=2) for each in (walks, km)
        )
        for (day, tour), a, b in product(enumerate(tours), rows.tolist(), rows.tolist()):
            if not len((rides := departures(scenario, tour, a, b)).leaves):
                continue
            self._quickest[a, b] = min(self._quickest[a, b], (rides.arrives - rides.leaves).min())
            self._shortest[a, b] = min(self._shortest[a, b], rides.walked.min())
            if day < _MOST_DAYS:
                ride = np.searchsorted(rides.leaves, moments[day])
                minutes = np.append(rides.arrives, np.inf)[ride] - moments[day]
                own, is_quicker = slice(ends[day], ends[day + 1]), minutes < walks[a, b]
                self._minutes[a, b, own][is_quicker] = minutes[is_quicker]
                self._km[a, b, own][is_quicker] = rides.walked[ride[is_quicker]]

    def scenario(self, share: float) -> Scenario:
        """With the times that this `share` of the moments beats. No leg is ever quicker or shorter than at QUICKEST.

        Locked visits count as done, since the rides that reach them may be quicker than is typical.
        """
        scenario, times, km = self._scenario, self._quickest, self._shortest
        if share != QUICKEST:
            rank = round(share * (self._minutes.shape[2] - 1))
            times, km = np.partition(self._minutes, rank, axis=2)[..., rank].round(2), self._km.mean(axis=2).round(3)
        name, riders = free_name("riding", scenario.profiles), {tour.id for tour in scenario.riding_tours}
        walking = scenario.travel_of(scenario.riding_tours[0])
        costs = {"cost_per_distance": walking.cost_per_distance, "cost_per_time": walking.cost_per_time}
        profile = Profile(times=Matrix(times), distances=Matrix(km), reachable=walking.reachable, **costs)  # type: ignore[arg-type]
        tours = (
            replace(tour, profile=name, locked=tuple(replace(lock, done=True) for lock in tour.locked))
            if tour.id in riders
            else tour
            for tour in scenario.whole_tours
        )
        return scenario.with_tours(tours, transit=None, profiles={**scenario.profiles, name: profile})
