"""Orders on a timetable: timing them, and saying where they break."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from ptptw.model.legs import soonest_arrival
from ptptw.model.plan import TourPlan
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.riding.minutes import up
from ptptw.riding.timing import Timer, with_journeys
from ptptw.rules import locks
from ptptw.rules.locks import outset_of
from ptptw.rules.windows import SLACK, visit_windows
from ptptw.schedule.evaluator import Violation
from ptptw.solving.leave_by import with_leave_by
from ptptw.solving.route_errors import check_order_and_load, locked_error, route_error


class Timers:
    """One for each tour that is asked for. Those of the last scenario are kept, since edits ask again and again."""

    _last: "Timers | None" = None

    def __init__(self, scenario: Scenario):
        self.scenario = scenario
        self.of_tour = cache(partial(Timer, scenario))

    @classmethod
    def of(cls, scenario: Scenario) -> "Timers":
        last = cls._last
        if last is None or last.scenario is not scenario:
            last = cls._last = cls(scenario)
        return last


def ridden_tour(scenario: Scenario, tour: TourRules, stops: Sequence[Stop]) -> TourPlan:
    """`stops` begins with the locked visits. Raises RouteError."""
    outset, order = outset_of(scenario, tour), tuple(stop.id for stop in stops)
    check_order_and_load(scenario, tour, stops)
    _check_locked_times(scenario, tour)
    timed = Timers.of(scenario).of_tour(tour).best(order)
    if timed is None:
        raise route_error(scenario, tour, outset, stops, _violation(scenario, tour, stops))
    for obstacle in ("max_distance", "max_travel_time", "max_duration"):
        if obstacle in timed.excess:
            raise route_error(scenario, tour, outset, stops, Violation(obstacle, len(stops), timed.excess[obstacle]))
    plan = with_journeys(scenario, tour, timed.tour)
    return replace(plan, visits=with_leave_by(scenario, tour, plan.visits, plan.pauses, plan.departure))


def _check_locked_times(scenario: Scenario, tour: TourRules) -> None:
    rows, legs = locks.locked_rows(scenario, tour), []
    free = [tour.earliest_departure, *(lock.start + lock.stay for lock in tour.locked)]
    for origin, target, time in zip(rows, rows[1:], free, strict=False):
        legs.append(soonest_arrival(scenario, tour, origin, target, time) - time)
    if fault := locks.out_of_time(scenario, tour, outset_of(scenario, tour), legs):
        raise locked_error(scenario, tour, *fault)


def _violation(scenario: Scenario, tour: TourRules, stops: Sequence[Stop]) -> Violation:
    """With the shortest stays and the soonest rides. Pauses are blamed only if the order holds without them."""
    outset = outset_of(scenario, tour)
    row, now = outset.row, float(up(outset.time))
    for index, stop in list(enumerate(stops))[len(tour.locked) :]:
        arrival = soonest_arrival(scenario, tour, row, scenario.place_numbers[stop.id], now)
        windows = [] if stop.excluded else visit_windows(scenario, stop, tour, outset.pauses)
        if arrival == float("inf"):
            return Violation("leg", index)
        if not windows:
            return Violation("window", index)
        starts = [up(max(arrival, each.opens)) for each in windows]
        starts = [start for start, each in zip(starts, windows, strict=True) if start <= each.last_start + SLACK]
        if not starts:
            return Violation("window", index, max(up(arrival) - max(w.last_start for w in windows), 1), arrival)
        row, now = scenario.place_numbers[stop.id], min(starts) + up(stop.shortest_stay)
    back = soonest_arrival(scenario, tour, row, tour.end, now)
    if back == float("inf"):
        return Violation("leg", len(stops))
    if back > tour.deadline + SLACK or not outset.pauses:
        return Violation("day_end", len(stops), max(back - tour.deadline, 1))
    return Violation("pause", len(stops))
