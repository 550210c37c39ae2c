"""The tours of some people and some days, and a plan's part for them."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from ptptw.editing.days import days_of, travellers_of
from ptptw.editing.names import free_name
from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.plan import Plan, TourPlan
from ptptw.model.scenario import Scenario
from ptptw.model.words import listing
from ptptw.text.cells import folded
from ptptw.text.dates import with_any_dates
from ptptw.text.days import days_named

_LONGEST_NAME_IN_A_FILE = 40


def people(scenario: Scenario) -> dict[str, list[int]]:
    """Each person's tours, by a name that no other has."""
    found: dict[str, list[int]] = {}
    for number, tours in enumerate(travellers_of(scenario), 1):
        found[free_name(scenario.tours[tours[0]].traveller or f"Traveller {number}", set(found))] = tours
    return found


def tours_chosen(scenario: Scenario, texts: Iterable[str]) -> list[str]:
    """The ids of the tours of any of the people on any of the days that the texts name. Raises InputError."""
    everyone, persons, days = people(scenario), set[int](), set[int]()
    for text in texts:
        if own := _tours_of(everyone, text):
            persons.update(own)
        elif own := _tours_on(scenario, text):
            days.update(own)
        else:
            names = f"a person ({listing(list(everyone), 'or', most=5)}), " if len(everyone) > 1 else ""
            raise InputError(f"no tour is for {shown(text)}; name {names}a day's number, its date or its weekday")
    every = set(range(len(scenario.tours)))
    chosen = (persons or every) & (days or every)
    if not chosen:
        raise InputError("those people have no tour on those days")
    return [scenario.tours[number].id for number in sorted(chosen)]


def _tours_of(everyone: dict[str, list[int]], text: str) -> list[int]:
    """A first name will do, if only one person has it."""
    if text in everyone:
        return everyone[text]
    wanted = folded(text.strip())
    whole = [tours for name, tours in everyone.items() if folded(name) == wanted]
    first = [tours for name, tours in everyone.items() if folded(name).split()[:1] == [wanted]]
    return next((found[0] for found in (whole, first) if len(found) == 1), [])


def _tours_on(scenario: Scenario, text: str) -> list[int]:
    """By a day's number, date or weekday, or else by a tour's id or title."""
    rules = scenario.tour_rules
    try:
        named = days_named(with_any_dates(text))
    except InputError:
        named = None
    days = enumerate(days_of(scenario), 1)
    found = [tour for day, tours in days for tour in tours if named and named.include(day, rules[tour].date)]
    return found or [number for number, tour in enumerate(rules) if text in (tour.id, tour.label)]


def file_for_each(scenario: Scenario, path: Path, only: Collection[str] | None) -> dict[Path, list[str]]:
    """Beside `path`, a file's name for each person who has any of these tours, with the ids of theirs."""
    files, taken = {}, set[str]()
    for name, numbers in people(scenario).items():
        # Named before they are chosen, so that a person's file does not depend on who else gets one.
        plain = stem = plain_name(name)
        while stem.casefold() in taken:
            stem = f"{plain}-{len(taken) + 1}" if stem == plain else f"{stem}-"
        taken.add(stem.casefold())
        ids = [scenario.tours[number].id for number in numbers]
        if ids := [id for id in ids if only is None or id in only]:
            files[path.with_stem(f"{path.stem}-{stem}")] = ids
    return files


def plain_name(name: str) -> str:
    """Such as "Ana-Lima", to stand in a file's name on any system."""
    return re.sub(r"\W+", "-", name).strip("-")[:_LONGEST_NAME_IN_A_FILE] or "traveller"


def part_of(plan: Plan, only: Collection[str] | None) -> Plan:
    """With the other tours empty. Nothing is proved of a part."""
    if only is None or all(tour.id in only for tour in plan.tours):
        return plan
    tours = tuple(tour if tour.id in only else _emptied(tour) for tour in plan.tours)
    return Plan(scenario=plan.scenario, tours=tours, relaxed=plan.relaxed)


def _emptied(tour: TourPlan) -> TourPlan:
    staying = replace(tour, visits=(), pauses=(), ridden=(), return_time=tour.departure)
    return replace(staying, travel_cost=0, travel_time=0, distance=0, other_costs=0)
