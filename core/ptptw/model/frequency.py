"""The patterns of days that follow from how often a stop is visited, and from when it last was.

Days are numbered as in patterns. A series of visits keeps its weekday. One that would fall on a day off moves to the
nearest working day within the leeway, or else is left out.
"""

import math
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

Pattern = tuple[int, ...]
WEEK, WORKING_WEEK = 7, 5
# A visit may be this share of the interval early or late, up to a week: a weekly one by two days.
LEEWAY = 0.3
# An overdue visit earns this share of its worth on top, and a little more the sooner it is made. With much more,
# the first days would be full and the last ones empty.
OVERDUE_SHARE, SOONER_SHARE = 0.25, 0.02


class Rhythm(NamedTuple):
    """A visit is `due` on that day, if known. The `fixed` days have one already.

    The plan ends with `last`, and has tours on so many `weekdays`.
    """

    every: float
    due: int | None
    fixed: Pattern
    last: int
    weekdays: int
    is_must: bool

    @property
    def leeway(self) -> int:
        return min(round(LEEWAY * self.every), WEEK)

    @property
    def first_period(self) -> range:
        return range(1, min(math.ceil(self.every), self.last) + 1)

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < 1


class _Series(NamedTuple):
    days: Pattern
    moved: float  # by how many days in all, to run through the fixed ones
    missed: int


@lru_cache(4096)
def patterns_for(rhythm: Rhythm, workers: frozenset[Pattern]) -> tuple[Pattern, ...]:
    """`workers` has the working days of each who could make all the visits. With none due, the one pattern is empty."""
    found = [_through_fixed(rhythm, nominal, days) for days in sorted(workers) for nominal in _nominal(rhythm, days)]
    if not found:
        return (rhythm.fixed,)
    # Nothing would keep a plan from the pattern that spares it most of the visits that it must make.
    best = min((each.moved, each.missed * rhythm.is_must) for each in found)
    return tuple(dict.fromkeys(each.days for each in found if (each.moved, each.missed * rhythm.is_must) == best))


def overdue_shares(rhythm: Rhythm) -> dict[int, float]:
    """By day, the share of its worth that a visit earns on top."""
    days = rhythm.first_period if rhythm.is_overdue and rhythm.every >= WEEK else range(0)
    return {day: OVERDUE_SHARE + SOONER_SHARE * (1 - (day - 1) / len(days)) for day in days}


def _nominal(rhythm: Rhythm, working: Pattern) -> list[list[int]]:
    times = round(WEEK / rhythm.every)
    if times > 1 and abs(WEEK / rhythm.every - times) < 0.1:
        # A plan of a few days makes only its share of a week's visits.
        share = min(times, math.ceil(times * rhythm.weekdays / WORKING_WEEK))
        weeks = [_on_weekdays(rhythm, weekdays) for weekdays in _spread_weekdays(share, working)]
        first = max(1, (rhythm.due or 1) - rhythm.leeway)
        return [[day for day in days if day >= first] for days in weeks]
    counts = range(math.ceil(rhythm.last / rhythm.every))
    firsts = _first_days(rhythm, working)
    if rhythm.fixed and rhythm.fixed[0] < min(firsts, default=0):  # the next is due one interval after an early one
        firsts = [rhythm.fixed[0]]
    series = ([first + round(count * rhythm.every) for count in counts] for first in firsts)
    return [[day for day in days if day <= rhythm.last] for days in series]


def _on_weekdays(rhythm: Rhythm, weekdays: Pattern) -> list[int]:
    return [day for day in range(1, rhythm.last + 1) if day % WEEK in weekdays]


def _spread_weekdays(times: int, working: Pattern) -> list[Pattern]:
    """The choices of so many weekdays that lie two days apart, or failing that have the fewest days in a row."""
    weekdays = sorted({day % WEEK for day in working})

    def in_a_row(chosen: Pattern) -> int:
        return sum(later - day == 1 for day, later in pairwise((*chosen, chosen[0] + WEEK)))

    count = min(times, len(weekdays))
    choices = list(combinations(weekdays, count)) if count else []
    fewest = min(map(in_a_row, choices), default=0)
    return [chosen for chosen in choices if in_a_row(chosen) == fewest]


def _first_days(rhythm: Rhythm, working: Pattern) -> list[int]:
    due, leeway = rhythm.due, rhythm.leeway
    if due is None or (rhythm.is_overdue and not rhythm.is_must):
        return [day for day in working if day in rhythm.first_period] or list(working[:1])
    if rhythm.is_overdue:
        return list(working[: leeway + 1])[: max(1, sum(day in rhythm.first_period for day in working))]
    if due > rhythm.last:
        return list(rhythm.fixed[:1])
    return [day for day in working if abs(day - due) <= leeway] or [day for day in working if day > due][:1]


def _through_fixed(rhythm: Rhythm, nominal: list[int], working: Pattern) -> _Series:
    """Each fixed day takes the place of the nearest visit, unless that is more than half an interval away."""
    left, days, moved = list(nominal), set(rhythm.fixed), 0.0
    for fixed in rhythm.fixed:
        distance, nearest = min(((abs(day - fixed), day) for day in left), default=(math.inf, 0))
        if distance <= rhythm.every / 2 or len(nominal) == len(left) == 1:
            left.remove(nearest)
        moved += min(distance, rhythm.every)
    missed = 0
    for wanted in left:
        near = [day for day in working if abs(day - wanted) <= rhythm.leeway and day not in days]
        if near:
            days.add(min(near, key=lambda day: abs(day - wanted)))
        missed += not near
    return _Series(tuple(sorted(days)), moved, missed)
