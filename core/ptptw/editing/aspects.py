"""The sides of a stop that a file gives, that the user may have set instead, and that an update takes one by one."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ptptw.editing.worth import changed_stop, full_value, with_value
from ptptw.model.scenario import Scenario
from ptptw.model.stop import GUESSED_HOURS, Stop

ADDED = "added"  # in `Stop.edited`: no file has this stop


class Aspect(NamedTuple):
    """Its fields, and the roles of the columns that give it."""

    keys: tuple[str, ...]
    roles: frozenset[str]


def _aspect(keys: str, roles: str = "") -> Aspect:
    return Aspect(tuple(keys.split()), frozenset((roles or keys).split()))


ASPECTS = {
    "name": _aspect("name"),
    "position": _aspect("x y", "latitude longitude lat_lon lon_lat x y address"),
    "hours": _aspect("opens last_start closes breaks hours", "opens closes last_start hours window breaks closed_on"),
    "stay": _aspect("min_stay max_stay", "duration min_stay max_stay"),
    "value": _aspect("rate prize decay points", "score rank rating rate prize decay"),
    "visit": _aspect("mandatory excluded", "mandatory excluded included appointment"),
    "booking": _aspect("slots bookings", "appointment"),
    "only on": _aspect("tours", "traveller skills day"),
    "how often": _aspect("every patterns", "every visits_a_week visits_a_month days_between weeks_between"),
    "last visit": _aspect("last_visit"),
    "comes after": _aspect("after"),
    "better when": _aspect("bonuses", "preferred_time preferred_day preferred_person"),
    "may be late": _aspect("lateness"),
    "setup": _aspect("setup"),
    "kind": _aspect("tags"),
    "fee": _aspect("fee fee_unknown", "fee"),
    "load": _aspect("demand"),
    "note": _aspect("note"),
    "details": _aspect("details"),
}
# A reader fills these in where a table is silent.
_NEVER_BLANK = ("position", "stay", "value", "setup")
_BLANK = Stop("blank", 0, 0)


def given_by(roles: Collection[str], stops: Collection[Stop]) -> list[str]:
    """The aspects that a table has a column for, or that any of its stops has."""

    def is_given(name: str, aspect: Aspect) -> bool:
        if not aspect.roles.isdisjoint(roles):
            return True
        return name not in _NEVER_BLANK and any(differs(name, _BLANK, stop) for stop in stops)

    return [name for name, aspect in ASPECTS.items() if is_given(name, aspect)]


def differs(name: str, old: Stop, new: Stop) -> bool:
    if name == "only on":
        return set(old.tours or ()) != set(new.tours or ())
    if all(getattr(old, key) == getattr(new, key) for key in ASPECTS[name].keys):
        return False
    # A longer stay at a lower rate may be the same value.
    return name != "value" or not math.isclose(full_value(old), full_value(new), rel_tol=1e-6)


def with_aspects(stop: Stop, new: Stop, names: Collection[str], *, rated: bool) -> Stop:
    """With these aspects of `new`. Where only the stay changes, the stop keeps its rating or its value."""
    fields = {key: getattr(new, key) for name in names if name not in ("stay", "value") for key in ASPECTS[name].keys}
    if fields.get("excluded"):
        fields["bookings"] = ()
    if "stay" in names or "value" in names:
        curve, worth = (new if name in names else stop for name in ("stay", "value"))
        if (curve.min_stay, curve.max_stay) == (worth.min_stay, worth.max_stay):
            curve = worth
        elif rated and not curve.points:
            curve = replace(curve, rate=worth.rate)
        else:
            curve = with_value(curve, full_value(worth))
        own = {key: getattr(curve, key) for key in (*ASPECTS["stay"].keys, *ASPECTS["value"].keys)}
        stop = changed_stop(replace(stop, fixed_stay=None, **own), {"fixed_stay": stop.fixed_stay})
    return replace(changed_stop(stop, fields), edited=tuple(name for name in stop.edited if name not in names))


def marked_as_edited(before: Scenario, after: Scenario) -> Scenario:
    """With what the user has just set at its stops. What follows from a change of the days or the pace is not that."""
    is_direct = (before.tours, before.clock, before.pace) == (after.tours, after.clock, after.pace)
    stops, is_marked = list(after.stops), False
    for number, stop in enumerate(stops):
        if stop.id not in before.place_numbers:
            names = [ADDED]
        elif is_direct and (old := before.stop(stop.id)) is not stop:
            names = [name for name in ASPECTS if differs(name, old, stop) and name not in stop.edited]
        else:
            continue
        if "hours" in names:
            stop = replace(stop, tags=tuple(tag for tag in stop.tags if tag != GUESSED_HOURS))
        if names:
            stops[number], is_marked = replace(stop, edited=tuple(dict.fromkeys((*stop.edited, *names)))), True
    return replace(after, stops=tuple(stops)) if is_marked else after
