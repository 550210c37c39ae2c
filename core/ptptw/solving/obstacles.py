"""Finds where an order breaks, by driving it with the shortest stays."""

import math
from collections.abc import Sequence

from ptptw.errors import RouteError
from ptptw.model.clock import plain_number
from ptptw.model.scenario import LockedVisit, Scenario
from ptptw.model.stop import Stop
from ptptw.schedule.problem import SLACK


def check_route(scenario: Scenario, stops: Sequence[Stop], times: Sequence[float]) -> None:
    """Raise a RouteError for the first rule that the order breaks. `times` includes the leg to the end."""
    now = check_visits(scenario, stops, times)
    if math.isinf(times[-1]):
        raise RouteError(f"There is no way from {_named(stops[-1]) if stops else 'the start'} to the end.", "leg")
    late = now + times[-1] - scenario.latest_return
    if late > SLACK:
        message = f"The tour ends {scenario.format_duration(late)} too late, even with the shortest stays."
        raise RouteError(message, "day_end", None, late)
    visited = {stop.id for stop in stops}
    for stop in scenario.stops:
        if stop.mandatory and stop.id not in visited:
            raise RouteError(f"{_named(stop)} must be visited, but is not in the tour.", "mandatory", stop.id)


def check_visits(scenario: Scenario, stops: Sequence[Stop], times: Sequence[float]) -> float:
    """Check the visits alone, and return the earliest time at which the last is over."""
    for index, lock in enumerate(scenario.locked):
        if index >= len(stops) or stops[index].id != lock.id:
            raise RouteError(f"{_named(scenario.stop(lock.id))} is locked as visit {index + 1}.", "locked", lock.id)
    now, load = scenario.earliest_departure, 0.0
    for index, (stop, time) in enumerate(zip(stops, times, strict=False)):
        if stop.excluded:
            raise RouteError(f"{_named(stop)} is excluded.", "excluded", stop.id)
        if math.isinf(time):
            origin = _named(stops[index - 1]) if index else "the start"
            raise RouteError(f"There is no way from {origin} to {_named(stop)}.", "leg", stop.id)
        load += stop.demand
        if scenario.capacity is not None and load > scenario.capacity + SLACK:
            excess = sum(other.demand for other in stops) - scenario.capacity
            message = f"The load passes the capacity at {_named(stop)}; the tour is {plain_number(excess)} over."
            raise RouteError(message, "capacity", stop.id, excess)
        if index < len(scenario.locked):
            now = _locked_end(scenario, scenario.locked[index], now + time)
        else:
            now = _earliest_end(scenario, stop, now + time)
    return now


def _lateness(stop: Stop, arrival: float, stay: float) -> list[tuple[float, float]]:
    """For each open period long enough for the stay: the start in it, and how late that is."""
    last_start = math.inf if stop.last_start is None else stop.last_start
    periods = [(begin, min(last_start, end - stay)) for begin, end in stop.open_periods()]
    return [(max(arrival, begin), arrival - latest) for begin, latest in periods if begin <= latest + SLACK]


def _earliest_end(scenario: Scenario, stop: Stop, arrival: float) -> float:
    stay = stop.min_stay if stop.fixed_stay is None else stop.fixed_stay
    options = _lateness(stop, arrival, stay)
    if not options:
        raise RouteError(f"{_named(stop)} is never open long enough for its shortest stay.", "window", stop.id)
    for start, late in options:
        if late <= SLACK:
            return start + stay
    message = f"{_named(stop)} is reached at {scenario.format_time(arrival)}, {scenario.format_duration(late)} too late"
    raise RouteError(f"{message}, even with the shortest stays before it.", "window", stop.id, late)


def _locked_end(scenario: Scenario, lock: LockedVisit, arrival: float) -> float:
    stop = scenario.stop(lock.id)
    options = _lateness(stop, lock.start, lock.stay)
    is_open = any(late <= SLACK and start <= lock.start + SLACK for start, late in options)
    if arrival > lock.start + SLACK or not is_open or not stop.min_stay - SLACK <= lock.stay <= stop.max_stay + SLACK:
        message = f"The locked visit to {_named(stop)} at {scenario.format_time(lock.start)} no longer fits; unlock it."
        raise RouteError(message, "locked", stop.id)
    return lock.start + lock.stay


def _named(stop: Stop) -> str:
    """A bare number would be lost among the times in the sentence."""
    return f"Stop {stop.label}" if stop.label.isdigit() else stop.label
