"""What a tour's locked visits settle, where its planning begins, and why locks no longer hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import LockedVisit, Pause, TourRules
from ptptw.rules.bonuses import bonus_at
from ptptw.rules.lateness import late_by
from ptptw.rules.legs import path_legs
from ptptw.rules.pauses import rest_of
from ptptw.rules.windows import SLACK, visit_windows
from ptptw.text.sentences import stop_name

MOST_WAYS = 24


@dataclass(frozen=True)
class Outset:
    """The tour is free from `time` at `row` of the scenario's places, with `pauses` still to take.

    `meals` holds the pause that each locked visit serves, and `on_legs` those that fit on the leg before it.
    One of the latter that a meal could still serve stays in `pauses`, taking no time unless a meal serves it.
    The tour has been under way for the time `elapsed`.
    """

    row: int
    time: float
    pauses: tuple[Pause, ...]
    worth: float = 0.0
    meals: tuple[str | None, ...] = ()
    on_legs: tuple[tuple[Pause, ...], ...] = ()
    elapsed: float = 0.0

    @property
    def on_the_way(self) -> tuple[Pause, ...]:
        """`pauses` as they must be taken if no meal serves them."""
        settled = {pause.id for leg in self.on_legs for pause in leg}
        return tuple(replace(pause, opens=self.time, stay=0) if pause.id in settled else pause for pause in self.pauses)


def outset_of(scenario: Scenario, tour: TourRules) -> Outset:
    if not tour.locked:
        return Outset(tour.start, tour.earliest_departure, tour.pauses)
    rows = locked_rows(scenario, tour)
    times, _, costs = path_legs(scenario, tour, rows)
    profit = sum(_worth(scenario, tour, visit) for visit in tour.locked)
    options = [_with_meals(tour, meals, times.tolist()) for meals in _possible_meals(scenario, tour)]
    best = min(options, key=lambda outset: sum(pause.stay for pause in outset.on_the_way))
    elapsed = best.time - locked_departure(tour, best.on_legs[0], float(times[0]))[1]
    return replace(best, row=rows[-1], worth=float(profit - costs.sum()), elapsed=elapsed)


def _worth(scenario: Scenario, tour: TourRules, visit: LockedVisit) -> float:
    stop = scenario.stop(visit.id)
    earned = stop.curve(scenario.stay_step).profit(visit.stay) + bonus_at(scenario, stop, tour, visit.start)
    return earned - stop.tolerance.cost * late_by(stop, tour, visit.start)


def locked_departure(tour: TourRules, pauses: Sequence[Pause], travel: float) -> tuple[int, float]:
    """How many of the first leg's pauses are taken at home, and the last moment to leave for the first locked visit."""
    for count in range(len(pauses), -1, -1):
        at_home, on_leg = rest_of(pauses[:count]), rest_of(pauses[count:])
        if at_home and on_leg:
            departure = min(tour.locked[0].start - travel - on_leg.length, on_leg.last_leave)
            if at_home.ready(tour.earliest_departure) <= departure + SLACK:
                break
    return count, departure


def locked_rows(scenario: Scenario, tour: TourRules) -> list[int]:
    return [tour.start, *(scenario.place_numbers[visit.id] for visit in tour.locked)]


def out_of_place(scenario: Scenario, tour: TourRules, stops: Sequence[Stop]) -> tuple[Stop, str] | None:
    """The first locked stop that this order does not have in its place, and the words for that."""
    for index, lock in enumerate(tour.locked):
        if index >= len(stops) or stops[index].id != lock.id:
            stop = scenario.stop(lock.id)
            return stop, f"{stop_name(stop)} is locked as visit {index + 1}"
    return None


def out_of_time(scenario: Scenario, tour: TourRules, outset: Outset, legs: Sequence[float]) -> tuple[Stop, str] | None:
    """The first locked stop whose times cannot be kept. Those of a visit that is done need only follow each other."""
    now = tour.earliest_departure
    for index, (lock, leg) in enumerate(zip(tour.locked, legs, strict=True)):
        stop = scenario.stop(lock.id)
        if lock.done and index and lock.start < now - SLACK:
            return stop, f"The visit to {stop_name(stop)} begins before the one before it is over"
        if not (lock.done or _fits(scenario, tour, lock, outset.meals[index], now + leg)):
            visit = f"{stop_name(stop)} at {scenario.format_time(lock.start)}"
            return stop, f"The locked visit to {visit} no longer fits; unlock it"
        now = lock.start + lock.stay
    return None


def _fits(scenario: Scenario, tour: TourRules, lock: LockedVisit, meal: str | None, arrival: float) -> bool:
    stop, served = scenario.stop(lock.id), [pause for pause in tour.pauses if pause.id == meal]
    is_open = any(
        window.opens - SLACK <= lock.start <= window.last_start + SLACK and (window.serves == 0) == bool(served)
        for window in visit_windows(scenario, stop, tour, served, stay=lock.stay)
    )
    return is_open and arrival <= lock.start + SLACK and stop.min_stay - SLACK <= lock.stay <= stop.max_stay + SLACK


def _with_meals(tour: TourRules, meals: tuple[str | None, ...], times: list[float]) -> Outset:
    free = tour.locked[-1].start + tour.locked[-1].stay
    unserved = [pause for pause in tour.pauses if pause.id not in meals]
    if tour.locked[0].start < tour.earliest_departure:  # a done visit may lie before the tour's hours, but no pause may
        unserved = [replace(pause, opens=max(pause.opens, tour.earliest_departure)) for pause in unserved]
    current = [pause for pause in unserved if pause.last_start >= free - SLACK]
    # A pause whose time is over counts as taken whether or not it fits, so the others choose first.
    on_legs = _fit_on_legs(tour, times, sorted(unserved, key=lambda pause: (pause not in current, -pause.stay)))
    pauses = tuple(pause for pause in current if pause.at is not None or not any(pause in leg for leg in on_legs))
    return Outset(tour.start, free, pauses, meals=meals, on_legs=on_legs)


def _possible_meals(scenario: Scenario, tour: TourRules) -> list[tuple[str | None, ...]]:
    """A locked visit to a meal's stop need not name its pause. These are the ways to give each one that fits."""
    named, ways = {visit.pause for visit in tour.locked}, list[tuple[str | None, ...]]([()])
    for visit in tour.locked:
        fitting = [
            pause.id
            for pause in sorted(tour.pauses, key=lambda pause: pause.last_start)
            if pause.id not in named and pause.at is not None and scenario.stop(visit.id).has_tag(pause.at)
            if visit.pause is None and pause.opens - SLACK <= visit.start <= pause.last_start + SLACK
        ]
        served = [(*way, pause) for way in ways for pause in fitting if pause not in way]
        ways = served[:MOST_WAYS] or [(*way, visit.pause) for way in ways]
    return ways


def _fit_on_legs(tour: TourRules, times: list[float], pauses: list[Pause]) -> tuple[tuple[Pause, ...], ...]:
    leaves = [tour.earliest_departure, *(visit.start + visit.stay for visit in tour.locked)]
    legs: list[tuple[Pause, ...]] = [()] * len(times)
    for pause in pauses:
        options = ((k, (*leg[:at], pause, *leg[at:])) for k, leg in enumerate(legs) for at in range(len(leg) + 1))
        for k, order in options:
            if (rest := rest_of(order)) and rest.ready(leaves[k], times[k]) <= tour.locked[k].start + SLACK:
                legs[k] = order
                break
    return tuple(legs)
