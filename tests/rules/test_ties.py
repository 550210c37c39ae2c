"""Stops that come after others, repeated visits and bookings. The random trips hold them against brute force too."""

import datetime
from dataclasses import replace
from itertools import pairwise

import pytest

import ptptw
from ptptw import Booking, LockedVisit, Point, Scenario, Slot, Stop, Tour

MONDAY = datetime.date(2027, 2, 1)


def day(number):
    return MONDAY + datetime.timedelta(number - 1)


def month(*stops, days=26, people=("",), off=()):
    numbers = [k for k in range(1, days + 1) if day(k).weekday() < 5]
    tours = [Tour(f"{who}{k}", date=day(k), traveller=who) for k in numbers for who in people if f"{who}{k}" not in off]
    return Scenario(start=Point(0, 0), latest_return=100, clock=ptptw.Clock(), tours=tours, stops=stops)


def shop(name="shop", x=5, **rules):
    return Stop(name, x, 0, **{"min_stay": 30, "max_stay": 30, "prize": 100} | rules)


def days_of(plan, name="shop"):
    return [rules.day for rules, route in zip(plan.scenario.tour_rules, plan.routes, strict=True) if name in route]


def solved(scenario):
    return ptptw.solve(scenario, iterations=500, prove=False)


@pytest.mark.parametrize("must", [False, True])
@pytest.mark.parametrize(
    ("every", "count", "gaps"),
    [(7, 4, {7}), (14, 2, {14}), (28, 1, set()), (3.5, 8, {2, 3, 4, 5}), (7 / 3, 12, {2, 3}), (1, 20, {1, 3})],
)
def test_a_month_has_as_many_visits_as_its_rhythm_says(must, every, count, gaps):
    days = days_of(solved(month(shop(every=every, mandatory=must))))
    assert len(days) == count
    assert {later - first for first, later in pairwise(days)} <= gaps


def test_a_stop_that_is_not_due_is_left_alone_even_a_must():
    for must in (False, True):
        plan = solved(month(shop(every=28, last_visit=day(-2), mandatory=must), days=5))
        entry = ptptw.explain(plan).about("shop")
        assert (plan.route, entry.reason, entry.text) == ((), "not_due", "It is not due until Friday 26 February.")


def test_the_first_visit_is_near_the_day_on_which_it_is_due():
    assert 10 <= days_of(solved(month(shop(every=28, last_visit=day(-11)))))[0] <= 24


def test_an_overdue_stop_comes_first_and_before_an_equal_one():
    stops = [shop(str(k), min_stay=80, max_stay=80, every=28) for k in range(6)]
    plan = solved(month(*stops, shop(x=6, min_stay=80, max_stay=80, every=28, last_visit=day(-40)), days=5))
    assert days_of(plan) == [1]


def test_a_day_off_moves_one_visit_and_the_person_stays():
    weekly = shop(every=7, one_traveller=True, mandatory=True, hours="Mo-We 00:00-02:00")
    plan = solved(month(weekly, people="AB", off=["A1", "A2", "A10", *(f"B{k}" for k in range(8, 13))]))
    assert days_of(plan) == [3, 9, 17, 24]
    assert {visit.tour[0] for visit in plan.visits} == {"A"}


def test_the_series_runs_through_a_booking_whose_time_holds_on_that_day_alone():
    plan = solved(month(shop(every=7, bookings=[Booking(day(11), 50, 50)], slots=[Slot(last_start=10)])))
    assert (days_of(plan), [visit.start for visit in plan.visits]) == ([4, 11, 18, 25], [5, 50, 5, 5])


def test_a_locked_visit_settles_the_series():
    trip = month(shop(every=14))
    trip = trip.with_tours(replace(t, locked=[LockedVisit("shop", 9, 30)] * (t.id == "18")) for t in trip.tours)
    assert days_of(solved(trip)) == [4, 18]


@pytest.mark.parametrize(
    ("stop", "words"),
    [
        (
            shop(patterns=[[1, 4]], mandatory=True, hours="Mo-We 00:00-02:00"),
            "on Monday 1 February and Thursday 4 February, but cannot be on Thursday 4 February. It is closed on",
        ),
        (shop(patterns=[[1, 6]], mandatory=True), "cannot be on Saturday 6 February: there is no tour then"),
        (shop(bookings=[Booking(day(9), 5, 5)]), "it is booked for Tuesday 9 February, when no tour may visit it"),
        (shop(patterns=[[1, 2]], bookings=[Booking(day(3), 5, 5)]), "which none of its patterns allows"),
    ],
)
def test_an_unreachable_must_says_which_of_its_visits_cannot_be_made(stop, words):
    with pytest.raises(ptptw.NoPlanError, match="certain"):
        ptptw.solve(month(stop, days=5))
    assert words in ptptw.find_conflict(month(stop, days=5)).text


@pytest.mark.parametrize(
    ("stop", "routes", "obstacle", "words"),
    [
        (
            shop(patterns=[[1], [2]]),
            [["shop"], ["shop"]],
            "pattern",
            "cannot be visited on Monday 1 February and Tuesday",
        ),
        (shop(patterns=[[1, 2]], mandatory=True), [["shop"]], "mandatory", "more often, such as on Tuesday 2 February"),
        (shop(patterns=[[1]]), [["shop", "shop"]], "pattern", "twice on Monday"),
        (shop(bookings=[Booking(day(2), 5, 5)]), [["shop"]], "booking", "is booked for Tuesday"),
        (shop(after="depot"), [["shop", "depot"]], "after", "shop must come after depot, on the same tour"),
    ],
)
def test_an_order_that_breaks_a_tie_is_refused(stop, routes, obstacle, words):
    with pytest.raises(ptptw.RouteError, match=words) as raised:
        ptptw.evaluate(month(stop, shop("depot"), days=2), routes)
    assert raised.value.obstacle == obstacle


@pytest.mark.parametrize("method", ["hlns", "exact", "mip"])
def test_a_worthless_stop_is_visited_for_the_one_that_comes_after_it(method):
    stops = shop(after="key", min_stay=0, max_stay=0), shop("key", x=-20, prize=0, min_stay=0, max_stay=0)
    plan = ptptw.solve(month(*stops, days=1), method=method)
    assert (plan.route, plan.objective, plan.status) == (("key", "shop"), 50, "optimal")


def test_errors_name_the_place():
    with pytest.raises(ptptw.InputError, match="stop 'b': after goes round in a circle: 'b' after 'c' after 'b'"):
        month(shop("a", after="b"), shop("b", after="c"), shop("c", after="b"))
    with pytest.raises(ptptw.InputError, match="stop 'a': after names 'z', but no stop has that id"):
        month(shop("a", after="z"))
    with pytest.raises(ptptw.InputError, match="stop 'shop': patterns cannot be kept without dates"):
        Scenario(start=Point(0, 0), latest_return=9, stops=[shop(patterns=[[1]])])
    with pytest.raises(ptptw.InputError, match="6,000 visits in all; the limit is 5,000"):
        ptptw.solve(month(*(shop(str(k), every=1) for k in range(300))))


def test_deleting_a_stop_frees_those_that_came_after_it():
    trip = month(shop(after="key"), shop("key"), days=1)
    assert trip.with_places(trip.stops[:1], None).stops[0].after is None


def test_routes_with_repeated_visits_are_saved_and_start_a_search(tmp_path):
    plan = solved(month(shop(every=7), shop("other", x=-9, every=14)))
    ptptw.write(plan.scenario, path := tmp_path / "month.json", route=plan.routes)
    assert ptptw.load(path).routes == plan.routes
    assert ptptw.solve(plan.scenario, iterations=0, start_from=plan.routes, seed=5, prove=False).routes == plan.routes


def test_a_stop_that_is_open_on_three_days_can_have_three_visits_a_week():
    plan = ptptw.solve(month(shop(every=7 / 3, hours="Mo,We,Fr 00:00-24:00"), days=5), iterations=200)
    assert days_of(plan) == [1, 3, 5]


def test_the_next_visit_is_due_one_interval_after_an_early_booking():
    early = Booking(date=day(1), opens=10, last_start=10)
    plan = ptptw.solve(month(shop(every=14, last_visit=day(-4), bookings=[early])), iterations=200)
    assert days_of(plan) == [1, 15]


def test_a_booking_before_the_first_day_is_a_conflict():
    past = Booking(date=day(-60), opens=10, last_start=10)
    assert ptptw.find_conflict(month(shop(every=7, bookings=[past]))).ids == ("shop",)
