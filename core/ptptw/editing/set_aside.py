"""Mending the places that are set aside."""

from dataclasses import replace

from ptptw.editing.places import with_moved
from ptptw.editing.stops import always_open_stop, vouched_for, with_added, with_replaced
from ptptw.editing.tours import kept_to
from ptptw.editing.worth import changed_stop
from ptptw.errors import InputError
from ptptw.model.scenario import Scenario
from ptptw.model.set_aside import SetAside
from ptptw.model.travel import Point


def can_be_let_in(scenario: Scenario, item: SetAside) -> bool:
    """Otherwise it needs a position, or another one."""
    return bool(item.id) and scenario.stop(item.id).excluded


def needs_fee(scenario: Scenario, id: str) -> bool:
    return scenario.budget is not None and scenario.stop(id).fee_unknown


def with_let_in(scenario: Scenario, id: str, fee: float | None = None) -> Scenario:
    if fee is None and needs_fee(scenario, id):
        raise InputError("its fee is not known, and the budget needs it", field="fee")
    stop = changed_stop(scenario.stop(id), {"excluded": False} | ({} if fee is None else {"fee": fee}))
    scenario = with_replaced(scenario, [vouched_for(stop)])
    # An entry that has not lapsed is now there for another reason than its own.
    left = (replace(item, reason="no road reaches it") if item.id == id else item for item in scenario.set_aside)
    return replace(scenario, set_aside=tuple(left))


def with_placed(scenario: Scenario, item: SetAside, at: Point) -> Scenario:
    """A stop is moved there. A place that was no stop becomes the last one."""
    if item not in scenario.set_aside:
        raise InputError("that place is no longer set aside")
    if item.id:
        return with_moved(scenario, {item.id: at})
    if item.stop is None:
        stop = replace(always_open_stop(scenario, at.x, at.y), name=item.name)
    else:
        stop = kept_to(replace(item.stop, x=at.x, y=at.y), {tour.id for tour in scenario.tours})
    others = list(scenario.set_aside)
    others.remove(item)
    return with_added(replace(scenario, set_aside=tuple(others)), [stop])
