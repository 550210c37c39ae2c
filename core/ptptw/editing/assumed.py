"""What follows each edit. An assumed rule keeps in step with the scenario until the user sets it."""

from dataclasses import replace

from ptptw import Scenario, Stop
from ptptw.editing.rests import with_rests_moved
from ptptw.model import livable


def set_by_user(scenario: Scenario, *keys: str) -> Scenario:
    """These rules then neither follow the pace nor give way to a must."""
    assumed = tuple(key for key in scenario.assumed if key not in keys)
    return scenario if assumed == scenario.assumed else replace(scenario, assumed=assumed)


def followed_up(before: Scenario, edited: Scenario) -> Scenario:
    """Stops change in many ways, so it is here that a rule of theirs is seen to have been set by hand."""
    edited = with_rests_moved(before, edited)
    if not edited.assumed:
        return edited
    known = before.place_numbers
    pairs = [(before.stop(stop.id), stop) for stop in edited.stops if stop.id in known]
    added = [stop for stop in edited.stops if stop.id not in known]
    usual_setups = {0.0, *before.setups.tolist()}
    if any(old.setup != new.setup for old, new in pairs) or any(stop.setup not in usual_setups for stop in added):
        edited = set_by_user(edited, "setup", "early")
    if any(old.one_traveller != new.one_traveller for old, new in pairs):
        edited = set_by_user(edited, "one_traveller")
    if "early" in edited.assumed:
        edited = _early_for_bookings(edited, pairs)
    return livable.refreshed(edited)


def _early_for_bookings(scenario: Scenario, pairs: list[tuple[Stop, Stop]]) -> Scenario:
    """That time lies on top of the user's own setups, so it comes and goes with a booking."""
    changed = {}
    for old, new in pairs:
        if more := livable.early_for(new) - livable.early_for(old):
            changed[new.id] = replace(new, setup=max(new.setup + more, 0))
    if not changed:
        return scenario
    return replace(scenario, stops=tuple(changed.get(stop.id, stop) for stop in scenario.stops))
