from dataclasses import replace

import pytest

from ptptw import InputError, LockedVisit
from ptptw.editing.stops import with_replaced
from ptptw.editing.tours import with_tour
from ptptw.replanning.visits import check_locks_stay, pinned_to, shifted, with_visits


@pytest.mark.parametrize("route", [("museum", "park"), ("park", "museum")])
def test_adding_to_a_tour_finds_an_order_that_works_though_a_must_is_missing(scenario, route):
    # The shortest detour for the market is after the park, when it has closed.
    changed = replace(scenario.stop("market"), closes=620), replace(scenario.stop("tower"), mandatory=True)
    assert with_visits(with_replaced(scenario, changed), (route,), ["market"], [0]) == (("market", *route),)


def test_a_stop_moved_to_another_day_is_a_must_there_unless_it_is_closed(trip):
    routes = ("park",), ("museum", "zoo")
    moved, orders = pinned_to(trip, routes, {"zoo": 1}, 0)
    assert (set(orders[0]), orders[1]) == ({"park", "zoo"}, ("museum",))
    assert (moved.stop("zoo").tours, moved.stop("zoo").mandatory) == (("mon",), True)
    with pytest.raises(InputError, match="closed that day"):
        pinned_to(trip, routes, {"museum": 1}, 0)


def test_visits_are_shifted_together_but_not_past_a_lock(scenario):
    locked = with_tour(scenario, 0, locked=(LockedVisit("park", 600, 20),))
    routes = (("park", "museum", "market", "tower"),)
    earlier = shifted(routes, {("market", 0), ("tower", 0)}, -1)
    assert earlier == (("park", "market", "tower", "museum"),)
    check_locks_stay(locked, routes, earlier)
    with pytest.raises(InputError, match="unlock them first"):
        check_locks_stay(locked, earlier, shifted(earlier, {("market", 0)}, -1))
