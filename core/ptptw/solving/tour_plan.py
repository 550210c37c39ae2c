"""One tour's part of a plan: a drivable order, with the times of its visits and pauses."""

from collections.abc import Sequence
from typing import NamedTuple

from ptptw.model.plan import TakenPause, TourPlan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Pause, TourRules
from ptptw.rules.bonuses import bonus_at
from ptptw.rules.lateness import late_by
from ptptw.rules.legs import path_legs, path_setups
from ptptw.rules.locks import Outset, locked_departure
from ptptw.rules.pauses import Series, place_on_leg
from ptptw.rules.shifts import shift_of
from ptptw.rules.windows import SLACK
from ptptw.schedule.choices import Choices
from ptptw.schedule.evaluator import Drive
from ptptw.schedule.problem import TourProblem
from ptptw.solving.leave_by import with_leave_by


class _Day(NamedTuple):
    """`stays` holds each visit's start, stay and the pause that it serves. `on_legs` includes the leg to the end."""

    before_leaving: Sequence[Pause]
    departure: float
    stays: list[tuple[float, float, str | None]]
    on_legs: list[Sequence[Pause]]
    after_return: Sequence[Pause]


def timed_tour(
    scenario: Scenario,
    tour: TourRules,
    outset: Outset,
    stops: Sequence[Stop],
    drive: Drive,
    held: Choices | None = None,
) -> TourPlan:
    """`stops` begins with the locked visits. The `drive` is through the rest, and has no violation."""
    rows = [tour.start, *(scenario.place_numbers[stop.id] for stop in stops), tour.end]
    (times, distances, costs), setups = path_legs(scenario, tour, rows), path_setups(scenario, tour, rows)
    day = _Day((), tour.earliest_departure, [], [()], ())
    if stops:
        day = _best_day(tour, outset, drive, held, float(times[0]))
    pauses, visits = _taken(tour, day.before_leaving, tour.earliest_departure, None)[0], []
    now, done = day.departure, {lock.id for lock in tour.locked if lock.done}
    legs = zip(times.tolist(), setups.tolist(), day.on_legs, strict=True)
    for stop, (time, setup, on_leg), (start, stay, meal) in zip(stops, legs, day.stays, strict=False):
        (taken, arrival), travel = _taken(tour, on_leg, now, time, setup), time - setup
        if stop.id in done:
            arrival, setup = min(arrival, start), 0.0
        else:
            start = arrival if abs(start - arrival) < 1e-8 else _tidy(start)
            stay = min(max(_tidy(stay), stop.min_stay), stop.max_stay)
        visits.append(
            Visit(
                id=stop.id,
                travel=travel,
                setup=setup,
                arrival=arrival,
                start=start,
                stay=stay,
                profit=stop.curve(scenario.stay_step).profit(stay),
                late=_tidy(late_by(stop, tour, start)),
                bonus=bonus_at(scenario, stop, tour, start),
                tour=tour.id,
                pause=meal,
                paused=float(sum(pause.stay for pause in taken if pause.start >= arrival - SLACK)),
            )
        )
        pauses, now = pauses + taken, start + stay
    taken, back = _taken(tour, day.on_legs[-1], now, float(times[-1]))
    back = max([back, *(pause.start + pause.stay for pause in taken)])
    other_costs = sum(stop.tolerance.cost * visit.late for stop, visit in zip(stops, visits, strict=True))
    if visits:
        other_costs += tour.fixed_cost + shift_of(tour).cost(_tidy(back) - _tidy(day.departure))
    pauses += [*taken, *_taken(tour, day.after_return, back, None)[0]]
    return TourPlan(
        id=tour.id,
        visits=with_leave_by(scenario, tour, visits, pauses, day.departure),
        pauses=tuple(pauses),
        departure=_tidy(day.departure),
        return_time=_tidy(back),
        travel_cost=float(costs.sum()),
        travel_time=float((times - setups).sum()),
        distance=float(distances.sum()),
        other_costs=float(other_costs),
    )


def stops_along(scenario: Scenario, tour: TourRules, problem: TourProblem, route: Sequence[int]) -> list[Stop]:
    """Of a route of the whole problem, after the locked ones."""
    free = (scenario.stops[row - 1] for row in problem.ties.row[list(route)].tolist())
    return [*(scenario.stop(visit.id) for visit in tour.locked), *free]


def _best_day(tour: TourRules, outset: Outset, drive: Drive, held: Choices | None, first_leg: float) -> _Day:
    table, places = drive.timetable(held), drive.problem.places
    settled = {pause for leg in outset.on_legs for pause in leg}

    def named(series: Series) -> list[Pause]:
        return [outset.pauses[number] for number in series.order if outset.pauses[number] not in settled]

    meals = [outset.pauses[number].id if (number := places.serves[each.window]) >= 0 else None for each in table.visits]
    stays = [(visit.start, visit.stay, meal) for visit, meal in zip(tour.locked, outset.meals, strict=True)]
    stays += [(visit.start, visit.stay, meal) for visit, meal in zip(table.visits, meals, strict=True)]
    on_legs: list[Sequence[Pause]] = [[pause for pause in leg if pause.id not in meals] for leg in outset.on_legs]
    on_legs += [*(named(visit.on_the_way) for visit in table.visits), named(table.homeward)]
    before_leaving: Sequence[Pause] = named(table.before_leaving)
    departure = table.departure
    if tour.locked:
        # A shift has been charged from a departure that no later meal can change.
        first = outset.on_legs[0] if tour.has_shift else on_legs[0]
        count, departure = locked_departure(tour, first, first_leg)
        before_leaving = [pause for pause in first[:count] if pause in on_legs[0]]
        on_legs[0] = [pause for pause in first[count:] if pause in on_legs[0]]
    return _Day(before_leaving, departure, stays, on_legs, named(table.after_return))


def _taken(
    tour: TourRules, pauses: Sequence[Pause], leave: float, travel: float | None, setup: float = 0.0
) -> tuple[list[TakenPause], float]:
    """The pauses of a leg, or at home if there is no `travel`, and the time of arriving."""
    starts, arrival = place_on_leg(pauses, leave, travel or 0.0, setup)
    return [
        TakenPause(tour=tour.id, id=pause.id, start=_tidy(start), stay=pause.stay, at_home=travel is None)
        for pause, start in zip(pauses, starts, strict=True)
    ], _tidy(arrival)


def _tidy(time: float) -> float:
    """Drop the float dust that would show a stay of 15 as 14.999999999999998."""
    short = round(float(time), 6)
    return short + 0.0 if abs(short - time) < 1e-10 else float(time)
