"""How tours fall into days and travellers, and the days' dates and titles."""

import datetime
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace

from ptptw.model.scenario import Scenario

_GIVEN_NAME = re.compile(r"((.*, )?Day \d+)?")  # one that `relabelled` or the option `days` gave


def days_of(scenario: Scenario) -> list[list[int]]:
    """The tours of each day, by number. Without dates, a traveller's tours are one day after another."""
    tours = scenario.tour_rules
    if all(tour.date for tour in tours):
        return sorted(_grouped(tour.date for tour in tours), key=lambda day: str(tours[day[0]].date))
    return _grouped(_ranks(tour.traveller for tour in tours))


def travellers_of(scenario: Scenario) -> list[list[int]]:
    """The tours of each traveller, day by day. Two tours on one day are two people's, whatever their names."""
    order = [(tour, day) for day, tours in enumerate(days_of(scenario)) for tour in tours]
    names = [scenario.tours[tour].traveller for tour, _ in order]
    ranks = _ranks((name, day) for name, (_, day) in zip(names, order, strict=True))
    return [[order[k][0] for k in group] for group in _grouped(zip(names, ranks, strict=True))]


def first_date(scenario: Scenario) -> datetime.date | None:
    return min((tour.date for tour in scenario.tour_rules if tour.date), default=None)


def relabelled(scenario: Scenario) -> Scenario:
    """Days without dates are numbered, unless the user has named them."""
    days, tours = days_of(scenario), list(scenario.whole_tours)
    for day, numbers in enumerate(days, 1):
        for number in (k for k in numbers if _GIVEN_NAME.fullmatch(tours[k].name)):
            numbered = len(days) > 1 and not scenario.tour_rules[number].date
            name = ", ".join(filter(None, [tours[number].traveller, f"Day {day}"]))
            wanted = numbered and (tours[number].traveller or (scenario.clock and tours[number].id.isdecimal()))
            tours[number] = replace(tours[number], name=name if wanted or (numbered and tours[number].name) else "")
    return scenario.with_tours(tours)


def _grouped(keys: Iterable[Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for number, key in enumerate(keys):
        groups.setdefault(key, []).append(number)
    return list(groups.values())


def _ranks(keys: Iterable[Hashable]) -> list[int]:
    """How often each key came before."""
    seen, ranks = Counter[Hashable](), []
    for key in keys:
        ranks.append(seen[key])
        seen[key] += 1
    return ranks
