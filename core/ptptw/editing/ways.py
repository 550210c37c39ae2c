"""Each traveller's way of travelling."""

from dataclasses import replace

from ptptw.editing.days import travellers_of
from ptptw.model.scenario import Scenario
from ptptw.model.travel import SPEEDS, Profile


def ways_on_offer(scenario: Scenario) -> list[str]:
    """The scenario's profiles, and on the earth the usual ways, unless the times are the user's own or a server's."""
    travel = scenario.travel
    can_be_timed = scenario.earth and (travel.times is None or travel.road_speed is not None)
    return list(dict.fromkeys([*(SPEEDS if can_be_timed else ()), *scenario.profiles]))


def with_way(scenario: Scenario, number: int, way: str | None) -> Scenario:
    """In a team it holds on all of that traveller's days, and otherwise on that tour. None is as the others."""
    people = travellers_of(scenario)
    own = next(own for own in people if number in own) if len(people) > 1 else [number]
    tours = [replace(tour, profile=way) if k in own else tour for k, tour in enumerate(scenario.whole_tours)]
    profiles = dict(scenario.profiles)
    if way and way not in profiles:
        profiles[way] = Profile(speed=SPEEDS[way] / 60)
    name = scenario.tours[number].traveller
    crew = tuple(replace(each, profile=way) if each.name == name else each for each in scenario.travellers)
    used = {scenario.profile, *(each.profile for each in tours), *(each.profile for each in crew)}
    for name in SPEEDS.keys() - used:
        if name in profiles and _is_usual(name, profiles[name]):
            del profiles[name]
    return scenario.with_tours(tours, profiles=profiles, travellers=crew)


def _is_usual(way: str, profile: Profile) -> bool:
    """Whether nothing is lost with it, since choosing that way makes it again."""
    return (profile.speed, profile.cost_per_distance, profile.cost_per_time) == (SPEEDS[way] / 60, None, None)
