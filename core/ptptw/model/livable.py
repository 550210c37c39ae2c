"""The defaults that make a plan livable. Each follows from the scenario for as long as its key is `assumed`."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ptptw.model.pace import usual_stay
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import DurationCost, TourRules
from ptptw.model.travel import Point, way_of_travelling

KEYS = ("duration_costs", "max_distance", "margin", "setup")
EARLY_FOR_A_BOOKING, EARLY_FOR_A_DEADLINE, PARKING = 10.0, 20.0, 5.0  # minutes
STEPS = 12
# At a full day's end, a minute costs this share of what a minute at a typical place earns. A visit and the way to it
# earn a little more, so the day fills up to there, and only better places lengthen it.
TIREDNESS, LONGEST_DAY = 0.7, 4 / 3
# On rounds the cost only evens the days out: a whole day costs this share of a visit that is worth little.
SHARE_OF_A_CALL, LITTLE = 1.0, 0.1
# Worths are rounded to powers of this, so that editing one stop seldom changes what time costs.
COARSENESS = 1.15


class DayPace(NamedTuple):
    full_day: float  # minutes
    walk: float  # km


DAY_PACES = {
    "relaxed": DayPace(390, 6),
    "steady": DayPace(540, 10),
    "exact": DayPace(540, 10),
    "brisk": DayPace(720, 15),
}


def with_defaults(scenario: Scenario, keys: tuple[str, ...] = KEYS) -> Scenario:
    return refreshed(replace(scenario, assumed=tuple(dict.fromkeys((*scenario.assumed, *keys)))))


def unset(scenario: Scenario) -> tuple[str, ...]:
    """The keys of the defaults for which it has no rule of its own."""
    tours = scenario.tour_rules
    is_set = {
        "duration_costs": any(tour.duration_costs for tour in tours),
        "max_distance": any(tour.max_distance is not None for tour in tours),
        "margin": any(tour.margin for tour in tours),
        "setup": scenario.setups.any(),
    }
    return tuple(key for key in KEYS if not is_set[key])


def set_by_user(scenario: Scenario, *keys: str) -> Scenario:
    """These rules then neither follow the pace nor give way to a must."""
    assumed = tuple(key for key in scenario.assumed if key not in keys)
    return scenario if assumed == scenario.assumed else replace(scenario, assumed=assumed)


def refreshed(scenario: Scenario) -> Scenario:
    """With each assumed default as the stops, the pace and the ways of travelling now give it."""
    if scenario.clock is None or scenario.kind == "benchmark":
        return scenario
    if "duration_costs" in scenario.assumed and (costs := _duration_costs(scenario)) != scenario.duration_costs:
        scenario = replace(scenario, duration_costs=costs)
    if "max_distance" in scenario.assumed:
        walk = DAY_PACES[scenario.pace].walk
        most = [walk if _way(scenario, tour) == "walking" else None for tour in scenario.tour_rules]
        scenario = _with_tours_own(scenario, "max_distance", most, lifted=math.inf)
    if "margin" in scenario.assumed:
        scenario = _with_tours_own(scenario, "margin", [_margin(scenario, tour) for tour in scenario.tour_rules], 0.0)
    if "setup" in scenario.assumed:
        parking = parking_time(scenario)
        setups = [0.0 if stop.here else parking + early_for(stop) for stop in scenario.stops]
        if setups != [stop.setup for stop in scenario.stops]:
            stops = tuple(replace(stop, setup=setup) for stop, setup in zip(scenario.stops, setups, strict=True))
            scenario = replace(scenario, stops=stops)
    return scenario


def parking_time(scenario: Scenario) -> float:
    """A setup is a stop's, so it goes by how most tours travel."""
    drivers = sum(_way(scenario, tour) == "driving" for tour in scenario.tour_rules)
    return PARKING if 2 * drivers >= len(scenario.tours) else 0.0


def early_for(stop: Stop) -> float:
    """Only a booking for one moment needs it. A range of starts, or leave to be late, is its own margin."""
    if stop.lateness:
        return 0.0
    starts = [*(each.slot.starts for each in stop.bookings), *(slot.starts for slot in stop.slots or ())]
    is_booked = any(first == last for first, last in starts) or (
        stop.opens is not None and stop.opens == stop.last_start
    )
    return EARLY_FOR_A_BOOKING if is_booked else 0.0


def _way(scenario: Scenario, tour: TourRules) -> str | None:
    """Not known on a plane, nor beside the user's own table of times."""
    travel = scenario.travel_of(tour)
    is_known = scenario.earth and (travel.times is None or travel.road_speed is not None or travel.measured_at)
    return way_of_travelling(travel.speed) if is_known else None


def _margin(scenario: Scenario, tour: TourRules) -> float:
    """For a tour of a trip that ends somewhere else than where the travellers sleep."""
    place = None if tour.end is None else scenario.places[tour.end]
    is_the_end = isinstance(place, Point) and tour.end != 0 and place != scenario.start and scenario.kind != "rounds"
    has_deadline = is_the_end or getattr(place, "departure", False)
    has_room = tour.latest_return - tour.earliest_departure >= EARLY_FOR_A_DEADLINE and not any(
        v.done for v in tour.locked
    )
    return EARLY_FOR_A_DEADLINE if has_deadline and has_room else 0.0


def _with_tours_own(scenario: Scenario, key: str, values: list[float | None] | list[float], lifted: float) -> Scenario:
    """The most common value is the scenario's. A tour that is under way keeps what it has."""
    rules = scenario.tour_rules
    wanted = [
        getattr(t, key) if any(v.done for v in t.locked) else value for t, value in zip(rules, values, strict=True)
    ]
    if wanted == [getattr(tour, key) for tour in rules]:
        return scenario
    shared = max(dict.fromkeys(wanted), key=wanted.count)
    own = [None if value == shared else value or lifted for value in wanted]
    tours = tuple(replace(tour, **{key: value}) for tour, value in zip(scenario.tours, own, strict=True))  # type: ignore[arg-type]
    return replace(scenario, tours=tours, **{key: shared})  # type: ignore[arg-type]


def _duration_costs(scenario: Scenario) -> tuple[DurationCost, ...]:
    """In even steps. Since each minute costs more than the last, work spreads over days and people."""
    stops = [stop for stop in scenario.stops if not (stop.excluded or stop.here)]
    worths = np.array([stop.curve(max(stop.max_stay, 1)).profits[-1] for stop in stops])
    if not (worths > 0).any():
        return ()
    shares = (np.arange(STEPS) + 0.5) / STEPS
    if scenario.kind == "rounds" and scenario.pace != "relaxed":
        length = max(
            min(t.latest_return - t.earliest_departure, t.max_duration or math.inf) for t in scenario.tour_rules
        )
        length = max(length, STEPS)
        prices = 2 * SHARE_OF_A_CALL * _coarse(np.quantile(worths[worths > 0], LITTLE)) / length * shares
    else:
        stays = np.array([max(usual_stay(stop), 1) for stop in stops])
        length = LONGEST_DAY * DAY_PACES[scenario.pace].full_day
        prices = TIREDNESS * _coarse(np.median((worths / stays)[worths > 0])) * (LONGEST_DAY * shares) ** 2
    steps = enumerate(np.diff(prices, prepend=0).tolist())
    return tuple(DurationCost(round(number * length / STEPS), float(f"{cost:.2g}")) for number, cost in steps)


def _coarse(worth: float) -> float:
    return float(COARSENESS ** round(math.log(worth, COARSENESS)))
