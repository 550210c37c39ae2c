"""Orders with pauses, meals and every other rule of a trip, against the brute force; and where pauses are put."""

import math
import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import Limit, LockedVisit, Pause, Point, Scenario, Slot, Stop, Tour
from ptptw.rules.pauses import MOST_SETS, pause_orders
from ptptw.schedule.course import route_value
from ptptw.schedule.insertion import best_insertions
from ptptw.schedule.problem import build_problem
from tests import trips


def random_orders(trip, rng):
    orders = [[visit.id for visit in tour.locked] for tour in trip.tour_rules]
    free = [stop.id for stop in trip.stops if not any(stop.id in order for order in orders)]
    for name in rng.sample(free, rng.randint(0, min(4, len(free)))):
        rng.choice(orders).append(name)
    for stop in (stop for stop in trip.stops if stop.patterns):
        order = rng.choice(orders)
        order += [stop.id] * (stop.id not in order)
    return orders


@pytest.mark.parametrize("seed", range(150))
def test_evaluate_equals_the_brute_force(seed):
    trip, rng = trips.without_musts(trips.random_trip(seed)), random.Random(seed)
    for orders in [random_orders(trip, rng) for _ in range(12)]:
        expected = trips.trip_value(trip, orders)
        if expected is None:
            with pytest.raises(ptptw.RouteError):
                ptptw.evaluate(trip, orders)
        else:
            plan = ptptw.evaluate(trip, orders)
            assert plan.objective == pytest.approx(expected, abs=1e-6)
            assert plan.routes == tuple(map(tuple, orders))


@pytest.mark.parametrize("seed", range(60))
def test_values_and_insertions_equal_the_brute_force(seed):
    trip, rng = trips.with_single_visits(trips.random_trip(seed, whole=True)), random.Random(seed)
    problem = build_problem(trip)
    for number, tour in enumerate(problem.tours):
        locked = [visit.id for visit in trip.tour_rules[number].locked]

        def truth(route, number=number, locked=locked):
            value = trips.tour_value(trip, number, [*locked, *(trip.stops[place - 1].id for place in route)])
            return -math.inf if value is None else value

        free = [place for place, stop in enumerate(trip.stops, 1) if stop.id not in locked]
        for size in range(min(3, len(free))):
            route = rng.sample(free, size)
            assert route_value(tour, route) == pytest.approx(truth(route), abs=1e-6)
            best = best_insertions(tour, route)
            for place in set(free) - set(route) if tour.ties.allow(route) else ():
                values = [truth([*route[:k], place, *route[k:]]) for k in range(len(route) + 1)]
                assert best.value[place] == pytest.approx(max(values), abs=1e-6)


LUNCH = Pause("lunch", opens=720, last_start=810, stay=45, at="food")


def day(*stops, pauses=(LUNCH,), **rules):
    return Scenario(start=Point(0, 0), earliest_departure=540, latest_return=1080, stops=stops, pauses=pauses, **rules)


def sight(name, x, stay, **rules):
    return Stop(name, x, 0, min_stay=stay, max_stay=stay, prize=500, **rules)


def pauses_of(plan):
    return [(pause.id, pause.start, pause.at_home) for pause in plan.pauses]


def test_a_morning_out_ends_before_lunch_at_home():
    plan = ptptw.evaluate(day(sight("a", 10, 60)), ["a"])
    assert (plan.departure, plan.return_time, pauses_of(plan)) == (540, 620, [("lunch", 720, True)])


def test_an_afternoon_out_begins_after_lunch_at_home():
    plan = ptptw.evaluate(day(sight("a", 10, 60, opens=900)), ["a"])
    assert (plan.departure, plan.return_time, pauses_of(plan)) == (890, 970, [("lunch", 720, True)])


def test_a_pause_fills_a_wait_at_the_place_that_is_not_open_yet():
    plan = ptptw.evaluate(day(sight("a", 10, 140, last_start=550), sight("b", 20, 60, opens=800)), ["a", "b"])
    visit = plan.visits[1]
    assert pauses_of(plan) == [("lunch", 720, False)]
    assert (visit.arrival, visit.paused, visit.wait, plan.pause_time) == (700, 45, 55, 45)


def test_a_pause_is_taken_as_soon_as_it_is_open():
    stops = [sight(name, 10, stay) for name, stay in zip("abcd", (175, 30, 30, 200), strict=True)]
    plan = ptptw.evaluate(day(*stops), list("abcd"))
    assert (pauses_of(plan), plan.waiting_time) == ([("lunch", 725, False)], 0)


def test_a_long_leg_is_broken_for_a_pause():
    scenario = day(sight("a", 0, 100, last_start=540), sight("b", 300, 60), end="anywhere")
    plan = ptptw.evaluate(scenario, ["a", "b"])
    assert (pauses_of(plan), plan.visits[1].arrival, plan.travel_time) == ([("lunch", 720, False)], 985, 300)


def test_a_meal_is_the_pause_and_there_is_only_one():
    scenario = day(*(sight(name, 10, 30, tags=["Food"]) for name in "ab"))
    plan = ptptw.evaluate(scenario, ["a"])
    assert (plan.visits[0].pause, plan.visits[0].start, plan.pauses) == ("lunch", 720, ())
    with pytest.raises(ptptw.RouteError, match='b is visited only for "lunch"') as error:
        ptptw.evaluate(scenario, ["a", "b"])
    assert (error.value.obstacle, error.value.stop_id) == ("pause", "b")


def test_locking_visits_keeps_the_pause_between_them():
    scenario = day(sight("a", 10, 175), sight("b", 10, 30), sight("c", 10, 200))
    plan = ptptw.evaluate(scenario, list("abc"))
    locked = [LockedVisit(visit.id, visit.start, visit.stay) for visit in plan.visits[:2]]
    again = ptptw.evaluate(replace(scenario, locked=locked), list("abc"))
    assert (again.visits, again.pauses) == (plan.visits, plan.pauses)


@pytest.mark.parametrize(
    ("rules", "trip", "obstacle", "words"),
    [
        ({"tours": ["mon"]}, {}, "tour", "tue: a is kept to other tours"),
        ({"slots": [Slot(opens=600, tours=["mon"])]}, {}, "tour", "a is kept to other tours"),
        ({"hours": "Mo 09:00-18:00"}, {"clock": ptptw.Clock(date=trips.MONDAY.replace(day=4))}, "closed", "Tuesday"),
        ({"fee": 12}, {"budget": 10}, "budget", "the plan is 2 over"),
        ({"tags": ["Art"]}, {"limits": [Limit("art", 0)]}, "limit", "limit of 0"),
        ({"opens": 700, "closes": 900}, {}, "pause", 'no time for "lunch"'),
    ],
)
def test_a_refused_order_names_its_obstacle(rules, trip, obstacle, words):
    with pytest.raises(ptptw.RouteError, match=words) as error:
        ptptw.evaluate(day(sight("a", 10, 200, **rules), tours=[Tour("mon"), Tour("tue")], **trip), [[], ["a"]])
    assert (error.value.obstacle, error.value.tour) == (obstacle, None if obstacle == "budget" else "tue")


@pytest.mark.parametrize(
    ("route", "words"), [([["a"], ["a"]], "twice"), ([[], [], ["a"]], "3 routes"), (["a", ["a"]], "mixes")]
)
def test_orders_that_do_not_match_the_tours_are_refused(route, words):
    with pytest.raises(ptptw.InputError, match=words):
        ptptw.evaluate(day(sight("a", 10, 20), tours=[Tour("mon"), Tour("tue")]), route)


def test_ten_pauses_keep_few_sets_and_are_all_taken():
    apart = [Pause(f"p{k}", opens=560 + 50 * k, last_start=580 + 50 * k, stay=3 + k) for k in range(10)]
    together = [replace(pause, opens=600, last_start=1000) for pause in apart]
    for pauses, complete in ((apart, True), (together, False)):
        orders = pause_orders(tuple((p.opens, p.last_start, p.stay, False) for p in pauses))
        assert (len(orders.sets) <= MOST_SETS, orders.is_complete) == (True, complete)
        plan = ptptw.evaluate(day(*(sight(name, 10, 20) for name in "abcd"), pauses=pauses), list("abcd"))
        assert plan.pause_time == 75


def test_alike_tours_share_their_windows_and_all_share_the_matrix():
    tours = [Tour("a"), Tour("b"), Tour("c", latest_return=1000)]
    first, second, third = build_problem(day(sight("s", 10, 20), tours=tours)).tours
    assert first.places is second.places is not third.places
    assert first.time is third.time
