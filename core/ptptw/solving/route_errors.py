"""Why an order is refused: each rule's words for the evaluator's violations, the locks and what joins tours."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ptptw.errors import Obstacle, RouteError
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.rules import capacity, caps, locks, order, pauses, repeats, shifts, windows
from ptptw.rules.catalogue import lower_rules
from ptptw.rules.legs import path_legs
from ptptw.rules.locks import Outset
from ptptw.rules.windows import SLACK
from ptptw.schedule.evaluator import Violation
from ptptw.text.sentences import stop_name


def route_error(
    scenario: Scenario, tour: TourRules, outset: Outset, stops: Sequence[Stop], violation: Violation
) -> RouteError:
    """`stops` begins with the locked visits, and the violation counts them."""
    obstacle, index, amount, arrival, meals = violation
    stop = stops[index] if index < len(stops) else None
    here = stop_name(stop) if stop else "the end"
    if stop and stop.excluded:
        obstacle, amount, message = "excluded", None, f"{here} is excluded"
    elif obstacle == "leg":
        message = f"There is no way from {stop_name(stops[index - 1]) if index else 'the start'} to {here}"
    elif obstacle == "capacity":
        message = capacity.passed_at(here, amount or 0)
    elif obstacle in caps.KEYS:
        message = caps.passed(scenario, tour, caps.KEYS.index(obstacle), amount or 0)
    elif obstacle == "max_duration":
        message = shifts.passed(scenario, tour, amount or 0)
    elif obstacle == "day_end":
        message = windows.ends_late(scenario, amount or 0)
    elif arrival is not None:
        message = windows.reached_late(scenario, here, arrival, amount or 0)
    elif stop and obstacle == "window":
        obstacle, words = windows.why_no_window(scenario, tour, stop)
        message = f"{here} {words}"
    elif stop:
        message = pauses.no_time_beside(here, outset.pauses, meals)
    else:
        message = pauses.no_time_at_all(scenario, outset.pauses, amount)
    return _error(scenario, tour, f"{message}.", obstacle, stop, amount)


def check_tour_locks(scenario: Scenario, tour: TourRules, outset: Outset, stops: Sequence[Stop]) -> None:
    """The compiled problem begins where the locks end, so the evaluator never sees them, or what must follow them."""
    _check_order(scenario, tour, stops)
    if not tour.locked:
        return
    legs, load = path_legs(scenario, tour, locks.locked_rows(scenario, tour))[0].tolist(), 0.0
    for index, (stop, leg) in enumerate(zip(stops, legs, strict=False)):
        load += stop.demand
        if stop.excluded or math.isinf(leg):
            raise route_error(scenario, tour, outset, stops, Violation("leg", index))
        if tour.capacity is not None and load > tour.capacity + SLACK:
            excess = sum(other.demand for other in stops) - tour.capacity
            raise route_error(scenario, tour, outset, stops, Violation("capacity", index, excess))
    if fault := locks.out_of_time(scenario, tour, outset, legs):
        raise locked_error(scenario, tour, *fault)


def check_order_and_load(scenario: Scenario, tour: TourRules, stops: Sequence[Stop]) -> None:
    """What holds of one tour whatever its legs take."""
    _check_order(scenario, tour, stops)
    loads = list(accumulate(stop.demand for stop in stops))
    for index, stop in enumerate(stops):
        is_over = tour.capacity is not None and loads[index] > tour.capacity + SLACK
        if is_over or stop.excluded:
            violation = Violation("capacity", index, loads[-1] - (tour.capacity or 0))
            raise route_error(scenario, tour, locks.outset_of(scenario, tour), stops, violation)


def _check_order(scenario: Scenario, tour: TourRules, stops: Sequence[Stop]) -> None:
    if fault := order.out_of_order(scenario, tour, stops):
        raise _error(scenario, tour, f"{fault[1]}.", "after", fault[0])
    if fault := locks.out_of_place(scenario, tour, stops):
        raise locked_error(scenario, tour, *fault)


def locked_error(scenario: Scenario, tour: TourRules, stop: Stop, words: str) -> RouteError:
    return _error(scenario, tour, f"{words}.", "locked", stop)


def check_quotas(scenario: Scenario, routes: Sequence[Sequence[Stop]]) -> None:
    everything = [stop for route in routes for stop in route]
    for quota in lower_rules(scenario).quotas:
        groups = zip(scenario.tour_rules, routes, strict=True) if quota.per_tour else [(None, everything)]
        for tour, stops in groups:
            beyond = quota.uses[[scenario.place_numbers[stop.id] for stop in stops]].cumsum() - quota.rule.most
            if (beyond > SLACK).any():
                stop, excess = stops[int((beyond > SLACK).argmax())], float(beyond[-1])
                message = quota.rule.passed_at(stop, stop_name(stop), excess)
                raise _error(scenario, tour, message, quota.rule.obstacle, stop, excess)


def check_repeats(scenario: Scenario, routes: Sequence[Sequence[Stop]]) -> None:
    """What no further visit could mend."""
    for stop_id, tours in _tours_by_stop(scenario, routes).items():
        if fault := repeats.too_often(scenario, scenario.stop(stop_id), tours):
            raise RouteError(f"{fault[1]}.", fault[0], stop_id, None, tours[-1].id)


def check_mandatory(scenario: Scenario, routes: Sequence[Sequence[Stop]]) -> None:
    tours, where = _tours_by_stop(scenario, routes), "the tour" if len(routes) == 1 else "any tour"
    for stop in scenario.stops:
        if stop.is_must and (fault := repeats.too_seldom(scenario, stop, tours.get(stop.id, []))):
            raise RouteError(f"{fault[1]}.", fault[0], stop.id)
        if stop.mandatory and not stop.is_repeated and stop.id not in tours:
            raise RouteError(f"{stop_name(stop)} must be visited, but is not in {where}.", "mandatory", stop.id)


def _tours_by_stop(scenario: Scenario, routes: Sequence[Sequence[Stop]]) -> dict[str, list[TourRules]]:
    tours: dict[str, list[TourRules]] = {}
    for tour, route in zip(scenario.tour_rules, routes, strict=True):
        for stop in route:
            tours.setdefault(stop.id, []).append(tour)
    return tours


def _error(
    scenario: Scenario,
    tour: TourRules | None,
    message: str,
    obstacle: Obstacle,
    stop: Stop | None,
    amount: float | None = None,
) -> RouteError:
    if tour and len(scenario.tours) > 1:
        message = f"{tour.label}: {message}"
    return RouteError(message, obstacle, stop.id if stop else None, amount, tour.id if tour else None)
