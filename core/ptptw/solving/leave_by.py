"""The latest that each visit can be left, if the visits that may be skipped are, and the others are kept short."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ptptw.model.legs import latest_leaving
from ptptw.model.plan import TakenPause, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Pause, TourRules
from ptptw.rules.deadlines import TOUCHING, last_leave
from ptptw.rules.legs import path_legs
from ptptw.rules.windows import visit_windows

Ends = tuple[int, int | None]


def with_leave_by(
    scenario: Scenario, tour: TourRules, visits: Sequence[Visit], pauses: Sequence[TakenPause], departure: float
) -> tuple[Visit, ...]:
    """Musts and bookings are kept, with the stops that they come after. So are the pauses and the tour's end."""
    stops = [scenario.stop(visit.id) for visit in visits]
    is_kept, ends, legs = _kept_and_legs(scenario, tour, stops)
    by_id, waiting = (
        {pause.id: pause for pause in tour.pauses},
        sorted(pauses, key=lambda each: (each.start, each.stay)),
    )
    due = tour.deadline if tour.max_duration is None else min(tour.deadline, departure + tour.max_duration)
    on_leg: list[Pause] = []
    timed = []
    for index in reversed(range(len(visits))):
        visit = visits[index]
        while waiting and waiting[-1].start >= visit.departure - TOUCHING:
            on_leg.insert(0, by_id[waiting.pop().id])
        latest = due - legs[index] - sum(pause.stay for pause in on_leg)
        if scenario.rides_on(tour):
            latest = _before_a_ride(scenario, tour, ends[index], due, on_leg)
        latest = min(latest, last_leave(on_leg)[0])
        # The plan itself shows that its own departure will do, even where a shortcut is slower than its way.
        timed.append(
            replace(visit, leave_by=round(latest, 9) if latest > visit.departure + TOUCHING else visit.departure)
        )
        if is_kept[index]:
            due, on_leg = _latest_start(scenario, tour, stops[index], visit, max(latest, visit.departure)), []
        elif visit.pause:
            on_leg.insert(0, by_id[visit.pause])
    return tuple(reversed(timed))


def _before_a_ride(scenario: Scenario, tour: TourRules, ends: Ends, due: float, pauses: Sequence[Pause]) -> float:
    """The pauses are taken before the leg or, if that allows a later start, after it."""
    resting = sum(pause.stay for pause in pauses)
    first = latest_leaving(scenario, tour, *ends, due) - resting
    last = latest_leaving(scenario, tour, *ends, min(due - resting, last_leave(pauses)[0]))
    return max(first if all(pause.opens <= first for pause in pauses) else -math.inf, last)


def _kept_and_legs(
    scenario: Scenario, tour: TourRules, stops: Sequence[Stop]
) -> tuple[list[bool], list[Ends], list[float]]:
    """For each visit, whether it is kept, and the leg from it to the next that is, with its time."""
    is_kept, path, needed, target = [], [], set(), tour.end
    for stop in reversed(stops):
        row = scenario.place_numbers[stop.id]
        path += [row, target]
        is_kept.append(stop.mandatory or stop.is_booked_on(tour) or stop.id in needed)
        if is_kept[-1]:
            target = row
            needed.add(stop.after)
    ends = [(origin or 0, target) for origin, target in zip(path[::2], path[1::2], strict=True)]
    return is_kept[::-1], ends[::-1], path_legs(scenario, tour, path)[0][::2].tolist()[::-1]


def _latest_start(scenario: Scenario, tour: TourRules, stop: Stop, visit: Visit, leave_by: float) -> float:
    """In the window that the visit has, and no later than is due unless the plan is."""
    served = [pause for pause in tour.pauses if pause.id == visit.pause]
    own = [each for each in visit_windows(scenario, stop, tour, served) if each.opens <= visit.start + TOUCHING]
    latest = min(own[-1].last_start, own[-1].due) if own else -math.inf
    return max(visit.start, min(latest, leave_by - stop.shortest_stay))
