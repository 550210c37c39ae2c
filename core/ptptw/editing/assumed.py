"""What follows each edit. An assumed rule keeps in step with the scenario until the user sets it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

from ptptw.editing.places import with_departure
from ptptw.editing.rests import with_rests_moved
from ptptw.editing.stops import with_replaced
from ptptw.editing.sun_times import following_the_sun
from ptptw.model import livable
from ptptw.model.livable import set_by_user
from ptptw.model.pace import PACES, pace_of
from ptptw.model.scenario import Pace, Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Base

FOLLOW_THE_PACE = frozenset({"duration_costs", "max_distance"})


def with_assumed(scenario: Scenario, keys: Iterable[str]) -> Scenario:
    """These rules follow the pace from now on. A scenario that had no pace takes that of its stays."""
    if not FOLLOW_THE_PACE.intersection(scenario.assumed):
        share = pace_of(scenario)
        paces = [name for name in get_args(Pace) if PACES[name] == share]
        scenario = replace(scenario, pace=paces[0]) if paces else scenario
    return livable.with_defaults(scenario, tuple(keys))


def with_room(scenario: Scenario) -> Scenario:
    """With the defaults that a table gets, but for the rules that it has already."""
    return with_assumed(_with_departures(scenario), livable.unset(scenario))


def _with_departures(scenario: Scenario) -> Scenario:
    """Where a trip ends at a time of its own, and no day sets out from there, a train or a flight is likely."""
    last = scenario.tour_rules[-1]
    end = scenario.places[last.end or 0]
    is_terminus = all(tour.start != last.end for tour in scenario.tour_rules)
    if scenario.kind == "rounds" or not (isinstance(end, Base) and is_terminus and scenario.tours[-1].latest_return):
        return scenario
    return with_departure(scenario, last.end or 0, True)


def followed_up(before: Scenario, edited: Scenario) -> Scenario:
    """Stops change in many ways, so it is here that a rule of theirs is seen to have been set by hand."""
    edited = following_the_sun(before, with_rests_moved(before, edited))
    if not edited.assumed:
        return edited
    known = before.place_numbers
    pairs = [(before.stop(stop.id), stop) for stop in edited.stops if stop.id in known]
    added = [stop for stop in edited.stops if stop.id not in known]
    usual_setups = {0.0, *before.setups.tolist()}
    if any(_is_setup_changed(*pair) for pair in pairs) or any(stop.setup not in usual_setups for stop in added):
        edited = set_by_user(edited, "setup", "early")
    if any(old.one_traveller != new.one_traveller for old, new in pairs):
        edited = set_by_user(edited, "one_traveller")
    if "one_traveller" in edited.assumed:
        newly_repeated = (new for old, new in pairs if new.is_repeated and not old.is_repeated)
        edited = with_replaced(edited, (replace(stop, one_traveller=True) for stop in newly_repeated))
    if "early" in edited.assumed:
        edited = _early_for_bookings(edited, pairs)
    return livable.refreshed(edited)


def _is_setup_changed(old: Stop, new: Stop) -> bool:
    """Other than by the time to be early, which comes and goes with a booking."""
    return new.setup not in (old.setup, max(old.setup + livable.early_for(new) - livable.early_for(old), 0))


def _early_for_bookings(scenario: Scenario, pairs: list[tuple[Stop, Stop]]) -> Scenario:
    """That time lies on top of the user's own setups, so it comes and goes with a booking."""
    changed = []
    for old, new in pairs:
        if old.setup == new.setup and (more := livable.early_for(new) - livable.early_for(old)):
            changed.append(replace(scenario.stop(new.id), setup=max(new.setup + more, 0)))
    return with_replaced(scenario, changed)
