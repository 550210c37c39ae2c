"""What differs between the plan that people have and a new one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario

# Minutes, or units of time. Nobody needs telling of a start that moves by less.
LEAST_SHIFT = 5


class Promised(NamedTuple):
    """A visit of an earlier plan. A list of ids has no times."""

    id: str
    start: float | None = None
    stay: float | None = None
    pause: str | None = None


# By the id of each tour. Its tours and stops need not be in the scenario any more.
Standing = Mapping[str, Sequence[Promised]]


@dataclass(frozen=True)
class Change:
    """A visit to the stop `id` was on the tour `before`, and is on the tour `after`. None stands for no tour."""

    id: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Changes:
    """`tours` has the ids of those that must be sent again, since their visits, order or times differ."""

    added: tuple[Change, ...]
    dropped: tuple[Change, ...]
    moved: tuple[Change, ...]
    tours: tuple[str, ...]


def standing_of(plan: Plan) -> Standing:
    return {tour.id: [Promised(v.id, v.start, v.stay, v.pause) for v in tour.visits] for tour in plan.tours}


def standing_in(scenario: Scenario, orders: Sequence[Sequence[str]]) -> Standing:
    """From the ids that its first tours visit."""
    return {tour.id: list(map(Promised, order)) for tour, order in zip(scenario.tours, orders, strict=False)}


def orders_of(standing: Standing, scenario: Scenario) -> list[list[str]]:
    """For each of the scenario's tours, without the stops that are gone."""
    by_tour = (standing.get(tour.id, ()) for tour in scenario.tours)
    return [[visit.id for visit in visits if visit.id in scenario.place_numbers] for visits in by_tour]


def changes_between(before: Plan | Standing, after: Plan) -> Changes:
    """A repeated stop's lost and new visits are paired in their order, and count as moved."""
    positions = {stop.id for stop in after.scenario.stops if stop.here}
    if isinstance(before, Plan):
        positions |= {stop.id for stop in before.scenario.stops if stop.here}
        before = standing_of(before)
    old, new = (_without(positions, each) for each in (before, standing_of(after)))
    was_on, is_on = _tours_by_stop(old), _tours_by_stop(new)
    changes = []
    for id in {**was_on, **is_on}:
        lost = [tour for tour in was_on[id] if tour not in is_on[id]]
        gained = [tour for tour in is_on[id] if tour not in was_on[id]]
        changes += [Change(id, *pair) for pair in zip_longest(lost, gained)]
    return Changes(
        added=tuple(change for change in changes if change.before is None),
        dropped=tuple(change for change in changes if change.after is None),
        moved=tuple(change for change in changes if None not in (change.before, change.after)),
        tours=tuple(tour for tour in {**new, **old} if _differs(old.get(tour, ()), new.get(tour, ()))),
    )


def _without(ids: set[str], standing: Standing) -> Standing:
    return {tour: [visit for visit in visits if visit.id not in ids] for tour, visits in standing.items()}


def _tours_by_stop(standing: Standing) -> dict[str, list[str]]:
    tours = defaultdict(list)
    for tour, visits in standing.items():
        for visit in visits:
            tours[visit.id].append(tour)
    return tours


def _differs(old: Sequence[Promised], new: Sequence[Promised]) -> bool:
    if [visit.id for visit in old] != [visit.id for visit in new]:
        return True
    starts = ((one.start, other.start) for one, other in zip(old, new, strict=True))
    return any(was is not None and now is not None and abs(now - was) >= LEAST_SHIFT for was, now in starts)
