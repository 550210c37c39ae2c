"""What the window calls tours, and groups of them such as a day or a traveller."""

import datetime
import json
import re
from collections.abc import Sequence
from functools import lru_cache

from ptptw import InputError, Scenario, TourRules
from ptptw.model.clock import MONTHS, WEEKDAYS
from ptptw_gui.widgets.tour_groups import short_date, tour_letter

_LONG_WORD = re.compile(rf"\b({'|'.join(WEEKDAYS)}) (\d+) ({'|'.join(MONTHS)})\b")


def short_label(tour: TourRules) -> str:
    """Such as "Ana, Tue 4 May"."""
    return " ".join(_LONG_WORD.sub(lambda date: f"{date[1][:3]} {date[2]} {date[3][:3]}", tour.label).split())


def tour_noun(scenario: Scenario) -> str:
    return "day" if scenario.clock else "tour"


def tour_groups(scenario: Scenario) -> dict[str, tuple[str, ...]]:
    """The ids of each traveller's tours, of each date's and of each tour alone, by name."""
    return _groups(tuple((tour.id, tour.traveller, tour.date, short_label(tour)) for tour in scenario.tour_rules))


@lru_cache(maxsize=8)
def _groups(tours: tuple[tuple[str, str, datetime.date | None, str], ...]) -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {}
    for id, traveller, _, _ in tours:
        groups[traveller] = (*groups.get(traveller, ()), id)
    for date in sorted({date for _, _, date, _ in tours if date}):
        groups.setdefault(short_date(date), tuple(id for id, _, own, _ in tours if own == date))
    for id, _, _, name in tours:
        if (id,) not in groups.values():
            groups.setdefault(name, (id,))
    return {name: ids for name, ids in groups.items() if name}


def write_tours(ids: Sequence[str], scenario: Scenario) -> str:
    names, left = [], list(ids)
    for name, members in tour_groups(scenario).items():
        if set(members) <= set(left) and not re.search(r' or |[;"]', name):
            names.append(name)
            left = [id for id in left if id not in members]
    return " or ".join([*names, *map(json.dumps, left)])


def read_tours(text: str, scenario: Scenario) -> tuple[str, ...]:
    """Names of `tour_groups`, weekdays, letters or ids, joined by "or". An id in quotation marks is only an id."""
    groups, tours, chosen = tour_groups(scenario), scenario.tour_rules, set[str]()
    for word in re.findall(r'("(?:\\.|[^"\\])*"|.+?)(?: or |$)', text.strip()):
        key = word.strip().casefold()
        meanings = (
            groups.get(word, ()),
            [tour.id for tour in tours if word in (json.dumps(tour.id), tour.id)],
            next((ids for name, ids in groups.items() if name.casefold() == key), ()),
            [t.id for t in tours if t.date and len(key) > 1 and WEEKDAYS[t.date.weekday()].lower().startswith(key)],
            [t.id for k, t in enumerate(tours) if key in (tour_letter(scenario, k).lower(), short_label(t).casefold())],
        )
        if not any(meanings):
            examples = ", ".join(f"“{name[:30]}”" for name in list(groups)[:3])
            raise InputError(f"“{word[:30]}” is no day or traveller here; write one such as {examples}")
        chosen.update(next(filter(None, meanings)))
    return tuple(tour.id for tour in tours if tour.id in chosen)
