import random
from dataclasses import replace
from functools import cache

import pytest

import ptptw
from ptptw import Base, Limit, LockedVisit, Matrix, Pause, Slot, Stop, Tour, Travel
from tests.analysis.test_trip_explanation import LUNCH, days, sight
from tests.trips import best_value, random_trip, without_musts


def needing(trip, ids):
    return replace(trip, stops=[replace(stop, mandatory=stop.id in ids) for stop in trip.stops])


def check_against_brute_force(seed):
    trip, dice = without_musts(random_trip(seed, count=5)), random.Random(seed)
    visitable = cache(lambda ids: best_value(needing(trip, ids)) is not None)
    # Mostly stops that fit alone, or nearly every conflict would be a single stop.
    mandatory = frozenset(
        stop.id for stop in trip.stops if not stop.excluded and (dice.random() < 0.1 or visitable(frozenset([stop.id])))
    )
    conflict = ptptw.find_conflict(needing(trip, mandatory), time_limit=600)
    assert (conflict is None) == visitable(mandatory), seed
    if conflict:
        ids = frozenset(conflict.ids)
        assert conflict.certain and conflict.minimal and ids <= mandatory, seed
        assert not visitable(ids) and all(visitable(ids - {one}) for one in ids), seed
    return conflict


def test_conflicts_across_tours_are_real_and_minimal():
    conflicts = list(filter(None, map(check_against_brute_force, range(70))))
    assert {len(conflict.ids) for conflict in conflicts} >= {1, 2, 3}


def must(name, x=1, minutes=(30,), **fields):
    return sight(name, x, minutes, mandatory=True, **fields)


def several(count, **fields):
    return [must(f"s{k}", **fields) for k in range(count)]


AT_THREE = [Slot(opens=900, last_start=900)]
TEA = Pause("tea", opens=730, last_start=740, stay=60)


@pytest.mark.parametrize(
    ("stops", "settings", "size", "obstacle", "words"),
    [
        (several(1, hours="Sa 10:00-18:00"), {}, 1, "closed", "must be made, but it is closed on every day"),
        (several(5, fee=20), {"budget": 70}, 4, "budget", "their fees are 80, and the budget is 70"),
        (several(6, tags=["art"]), {"limits": [Limit("art", 2)]}, 5, "limit", "leaves room for 4 on 2 tours"),
        (several(3, tags=["art"]), {"limits": [Limit("art", 1, "plan")]}, 2, "limit", "in the whole plan"),
        (several(6, demand=4), {"capacity": 9}, 5, "capacity", "their demand is 20, and the capacity of 2 tours"),
        (several(3, demand=6), {"capacity": 10}, 3, "capacity", "would fit but for the tours' capacity"),
        (several(4, tags=["food"]), {"pauses": [LUNCH]}, 3, "pause", "visited only for lunch"),
        (
            several(4, minutes=(230,), opens=600, tours=["d1"]),
            {"pauses": [replace(LUNCH, last_start=900)]},
            2,
            "pause",
            "but for lunch",
        ),
        (
            several(1),
            {"pauses": [replace(LUNCH, last_start=730), TEA]},
            1,
            "pause",
            "lunch and tea cannot both be taken",
        ),
        (several(7, minutes=(270,)), {}, 3, None, "however they are shared"),
        (several(7, minutes=(400,)), {}, 3, "day_end", "take at least 20 h, and 2 tours have 18 h"),
        (several(4, slots=AT_THREE), {}, 3, None, "however they are shared among the tours"),
        (several(3, slots=AT_THREE, hours="Tu 09:00-18:00"), {}, 2, None, "They can only be on Tuesday 4 May."),
    ],
)
def test_a_simple_cause_is_named(stops, settings, size, obstacle, words):
    conflict = ptptw.find_conflict(days(2, *stops, **settings), time_limit=600)
    assert (len(conflict.ids), conflict.obstacle, conflict.certain, conflict.minimal) == (size, obstacle, True, True)
    assert words in conflict.text


def test_a_tour_that_cannot_reach_its_end_is_named():
    trip = days(2, must("a"), bases=[Base("far", 600, 0)])
    conflict = ptptw.find_conflict(replace(trip, tours=[trip.tours[0], replace(trip.tours[1], end="far")]))
    assert (conflict.ids, conflict.obstacle, conflict.tour) == ((), "day_end", "d1")
    assert conflict.text == "On Tuesday 4 May the end cannot be reached from the start by 18:00."


def test_a_pause_that_the_locks_leave_no_time_for():
    trip = days(1, sight("a", 100, (120,)), pauses=[LUNCH], latest_return=880, locked=[LockedVisit("a", 640, 120)])
    conflict = ptptw.find_conflict(trip)
    assert (conflict.ids, conflict.obstacle, conflict.certain) == ((), "pause", True)


def test_a_short_meal_may_be_the_only_way():
    stops = must("a", 0, (200,), last_start=540), must("b", 0, (200,), last_start=760)
    assert ptptw.find_conflict(days(1, *stops, pauses=[LUNCH])).ids == ("a", "b")
    assert ptptw.find_conflict(days(1, *stops, sight("kiosk", 0, (15,), tags=["food"]), pauses=[LUNCH])) is None
    assert ptptw.find_conflict(days(1, *stops, sight("kiosk", 9, (15,), tags=["food"]), pauses=[LUNCH])).certain


def test_two_tours_cannot_share_the_only_bridge():
    travel = Travel(times=Matrix([[0, 1, None], [1, 0, 1], [1, 1, 0]]))
    trip = days(1, Stop("bridge", 0, 0), bases=[Base("inn", 0, 0)], travel=travel, tours=[Tour("a", end="inn")])
    assert ptptw.find_conflict(trip) is None
    conflict = ptptw.find_conflict(replace(trip, tours=[Tour("a", end="inn"), Tour("b", end="inn")]))
    assert (conflict.ids, conflict.certain, conflict.tour) == ((), True, None)
