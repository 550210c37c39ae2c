"""Rules that a reader assumed give way when the musts cannot be met with them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ptptw.model.livable import early_for
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Pause

# The first to go come first. Each has the value that lifts it.
_OF_TOURS: dict[str, Any] = {
    "max_distance": None,
    "margin": 0,
    "pauses": (),
    "max_travel_time": None,
    "max_duration": None,
}
_OF_STOPS: dict[str, Any] = {"setup": 0, "one_traveller": False}
ORDER = ("max_distance", "margin", "early", "setup", "pauses", "max_travel_time", "max_duration", "one_traveller")


def yielding(scenario: Scenario) -> tuple[str, ...]:
    """The assumed rules that it has and that could be in the way."""

    def is_set(key: str) -> bool:
        if key == "early":
            return any(map(early_for, scenario.stops))
        owners = scenario.tour_rules if key in _OF_TOURS else scenario.stops
        return any(getattr(owner, key) != (_OF_TOURS | _OF_STOPS)[key] for owner in owners)

    assumed = {*scenario.assumed, *(["pauses"] if _has_guessed_pause(scenario) else [])}
    return tuple(key for key in ORDER if key in assumed and is_set(key))


def fewest_to_drop(scenario: Scenario, is_possible: Callable[[Scenario], bool]) -> tuple[str, ...] | None:
    """For a scenario that is not possible as it is. None if dropping them all does not help."""
    dropped = everything = yielding(scenario)
    if not (everything and is_possible(without(scenario, everything))):
        return None
    for key in reversed(everything):
        fewer = tuple(other for other in dropped if other != key)
        if fewer and is_possible(without(scenario, fewer)):
            dropped = fewer
    return dropped


def without(scenario: Scenario, keys: Sequence[str]) -> Scenario:
    if not keys:
        return scenario
    if "pauses" in keys:
        scenario = _without_pauses(scenario)
    shared = {key: _OF_TOURS[key] for key in keys if key in _OF_TOURS and key != "pauses"}
    inherited: dict[str, Any] = dict.fromkeys(shared)
    tours = [replace(tour, **inherited) for tour in scenario.whole_tours]
    own = {key: _OF_STOPS[key] for key in keys if key in _OF_STOPS}
    stops = tuple(replace(stop, **own) for stop in scenario.stops) if own else scenario.stops
    if "early" in keys:  # it was added to setups that the user gave
        stops = tuple(replace(stop, setup=max(stop.setup - early_for(stop), 0)) for stop in stops)
    assumed = tuple(key for key in scenario.assumed if key not in keys)
    return scenario.with_tours(tours, stops=stops, assumed=assumed, **shared)


def _has_guessed_pause(scenario: Scenario) -> bool:
    return any(pause.assumed for tour in scenario.tour_rules for pause in tour.pauses)


def _without_pauses(scenario: Scenario) -> Scenario:
    """Those that are marked as assumed; if none is, all."""
    are_marked = _has_guessed_pause(scenario)

    def kept(pauses: tuple[Pause, ...]) -> tuple[Pause, ...]:
        return tuple(pause for pause in pauses if are_marked and not pause.assumed)

    tours = []
    for tour, rules in zip(scenario.whole_tours, scenario.tour_rules, strict=True):
        left = {pause.id for pause in kept(rules.pauses)}
        locked = tuple(visit if visit.pause in left else replace(visit, pause=None) for visit in tour.locked)
        tours.append(replace(tour, pauses=tour.pauses and kept(tour.pauses), locked=locked))
    return scenario.with_tours(tours, pauses=kept(scenario.pauses))
