"""A rest at the hotel. It is a stop there that one tour must visit in the afternoon."""

from collections.abc import Iterable
from dataclasses import replace

from ptptw.editing.names import free_name
from ptptw.editing.stops import REST, is_rest, with_added_at, with_replaced
from ptptw.errors import InputError
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Base, TourRules

FIRST_START, LAST_START, STAY = 840.0, 930.0, 60.0


def with_rests(scenario: Scenario, numbers: Iterable[int]) -> Scenario:
    """On each of these tours that has none yet and goes on after it."""
    rested = {id for stop in scenario.stops if is_rest(stop) for id in stop.tours or ()}
    tours = [scenario.tour_rules[number] for number in numbers]
    lacking = [tour for tour in tours if tour.id not in rested]
    if not lacking:
        raise InputError("there is a rest already; select it to change its time")
    wanted = [tour.id for tour in lacking if _has_an_afternoon(tour)]
    if not wanted:
        raise InputError("a rest needs a day that runs through the afternoon")
    for id in wanted:
        tour = next(tour for tour in scenario.tour_rules if tour.id == id)
        row = _hotel(scenario, tour)
        place = scenario.places[row]
        rest = Stop(
            free_name("rest", scenario.place_numbers),
            place.x,
            place.y,
            name=f"Rest at {place.name or 'the hotel'}",
            opens=FIRST_START,
            last_start=LAST_START,
            min_stay=STAY,
            max_stay=STAY,
            mandatory=True,
            tags=(REST,),
            tours=(id,),
        )
        scenario = with_added_at(scenario, rest, row)
    return scenario


def with_rests_moved(before: Scenario, edited: Scenario) -> Scenario:
    """A rest goes along when its tour's hotel is moved or changed."""
    old, new = ({tour.id: tour for tour in each.tour_rules} for each in (before, edited))
    moved = []
    for rest in filter(is_rest, edited.stops):
        if (id := (rest.tours or ("",))[0]) in old:
            was, now = before.places[_hotel(before, old[id])], edited.places[_hotel(edited, new[id])]
            if (rest.x, rest.y) == (was.x, was.y) != (now.x, now.y):
                name = f"Rest at {now.name or 'the hotel'}" if rest.name.startswith("Rest at ") else rest.name
                moved.append(replace(rest, x=now.x, y=now.y, name=name))
    return with_replaced(edited, moved) if moved else edited


def _has_an_afternoon(tour: TourRules) -> bool:
    free_from = max([tour.earliest_departure, *(visit.start + visit.stay for visit in tour.locked)])
    return not tour.kept and free_from < FIRST_START and FIRST_START + 2 * STAY <= tour.deadline


def _hotel(scenario: Scenario, tour: TourRules) -> int:
    """The row of the coming night's base, or else of the tour's start."""
    end = None if tour.end is None else scenario.places[tour.end]
    return tour.end if tour.end and isinstance(end, Base) and not end.departure else tour.start
