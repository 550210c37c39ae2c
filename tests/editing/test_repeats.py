from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import count

import pytest

import ptptw
from ptptw import InputError, LockedVisit, NoPlanError, Point, Slot
from ptptw.editing.assumed import followed_up
from ptptw.editing.bookings import booked_outside, stranded_by, with_cancelled
from ptptw.editing.days import days_of
from ptptw.editing.moving import with_first_date
from ptptw.editing.rests import with_rests
from ptptw.editing.roster import with_day_added
from ptptw.editing.stops import with_replaced
from ptptw.editing.sun_times import at_sun, daily_events
from ptptw.editing.tours import without_tours
from ptptw.model.livable import with_defaults
from ptptw.model.stop import Bonus, Booking
from ptptw.replanning.routes import dropped
from ptptw.replanning.under_way import Report, under_way
from ptptw.replanning.visits import pinned_to, with_visits
from tests.rounds import DATES, MONDAY, ROUTES, rounds
from tests.trips import random_trip


def solved(scenario):
    return ptptw.solve(scenario, iterations=100, prove=False)


def shop_dates(plan):
    return [rules.date for rules, route in zip(plan.scenario.tour_rules, plan.routes, strict=True) if "shop" in route]


def test_a_stop_is_added_with_what_must_come_before_it_and_dropped_with_what_follows():
    scenario = rounds()
    routes = dropped(scenario, ROUTES, "ward", 0)
    assert routes[0] == ("shop",)
    assert [id for id in with_visits(scenario, routes, ["lab"], [2])[2] if id != "farm"] == ["ward", "lab"]


def test_a_stop_moves_with_its_forerunner():
    pinned, routes = pinned_to(rounds(), ROUTES, {"lab": 0}, 3)
    assert (routes[0], routes[3]) == (("shop",), ("ward", "lab"))
    assert solved(pinned).routes[3][-1] == "lab"


def test_a_further_visit_is_added_only_on_a_day_that_suits():
    scenario, routes = rounds(), dropped(rounds(), ROUTES, "shop", 4)
    assert "shop" in with_visits(scenario, routes, ["shop"], [5, 6])[5]
    with pytest.raises(InputError, match="twice"):
        with_visits(scenario, routes, ["shop"], [1])


def test_moving_one_weekly_visit_takes_the_series_along_and_can_be_done_again():
    moved, routes = pinned_to(rounds(one_traveller=True), ROUTES, {"shop": 4}, 7)
    assert ptptw.evaluate(moved, routes).routes[7] == ("shop",)
    assert [tour for tour, route in enumerate(solved(moved).routes) if "shop" in route] == [3, 7]
    back, _ = pinned_to(moved, routes, {"shop": 7}, 4)
    assert [tour for tour, route in enumerate(solved(back).routes) if "shop" in route] == [0, 4]


def test_a_real_appointment_is_not_moved():
    with pytest.raises(InputError, match="booked for another day"):
        pinned_to(rounds(bookings=[Booking(MONDAY, 600, 600)]), ROUTES, {"shop": 0}, 2)


def test_removing_the_first_day_keeps_patterns_and_bookings_on_their_dates():
    rules = {"bookings": [Booking(MONDAY, 600, 600)], "bonuses": [Bonus(date=MONDAY, worth=3)]}
    scenario = rounds(every=None, patterns=[[1, 8]], mandatory=True, **rules)
    shorter = without_tours(scenario, days_of(scenario)[0])
    assert shorter.stop("shop").bookings == scenario.stop("shop").bookings and not shorter.stop("shop").bonuses
    assert shop_dates(solved(with_cancelled(shorter, stranded_by(scenario, shorter)))) == [DATES[2]]


def test_a_booking_keeps_its_date_when_the_trip_moves():
    slot = Slot(opens=600, last_start=600, tours=[f"Ana {DATES[1]}", f"Rui {DATES[1]}"])
    scenario = rounds(every=None, slots=[slot], mandatory=True)
    later = with_first_date(scenario, DATES[1])
    assert shop_dates(solved(later)) == [DATES[1]] and not booked_outside(later)
    assert booked_outside(with_first_date(scenario, MONDAY + timedelta(60))) == ["shop"]
    with pytest.raises(InputError, match="need a date"):
        with_first_date(later, None)


def test_sunsets_follow_the_dates():
    scenario = rounds()
    shop = scenario.stop("shop")
    scenario = with_replaced(scenario, [replace(shop, bonuses=at_sun(scenario, shop, "sunset", Bonus(worth=9), DATES))])
    winter = with_day_added(with_first_date(scenario, MONDAY.replace(month=12)))
    bonuses = winter.stop("shop").bonuses
    assert len(bonuses) == 5 and all(900 < bonus.opens < 1030 for bonus in bonuses)
    assert daily_events(winter, shop, bonuses) == ([("sunset", bonuses[0])], [])


@pytest.mark.parametrize("rules", [{}, {"every": None, "patterns": [[1, 8]]}])
@pytest.mark.parametrize(("day", "now"), [(0, 900), (1, 480)])
def test_a_missed_visit_and_its_booking_lapse_and_the_later_ones_stay(rules, day, now):
    scenario = rounds(mandatory=True, last_start=700, bookings=[Booking(MONDAY, 600, 600)], **rules)
    reports = {tour: Report([]) for tours in days_of(scenario)[: day + 1] for tour in tours}
    outcome = under_way(scenario, ROUTES, day, now, reports)
    assert outcome.missed == ["shop"] and outcome.scenario.stop("shop").mandatory
    dates = shop_dates(solved(outcome.scenario))
    assert MONDAY not in dates and dates[-1] >= DATES[2]


def test_a_visit_that_is_done_leaves_the_next_one_planned_even_if_it_came_out_of_turn():
    done = [LockedVisit("shop", 500, 45, done=True), LockedVisit("lab", 600, 45, done=True)]
    outcome = under_way(rounds(), ROUTES, 0, 645, {0: Report(done), 1: Report([])})
    assert ptptw.evaluate(outcome.scenario, outcome.routes).routes[::4] == (("shop", "lab", "ward"), ("shop",))


def plans_from(seed):
    for number in count(seed):
        with suppress(NoPlanError):
            yield solved(random_trip(number))


@pytest.mark.parametrize("seed", range(3, 60, 2))
def test_a_trip_that_went_as_planned_can_go_on(seed):
    plan = next(plans_from(seed))
    trip = plan.scenario
    days = days_of(trip)
    day = seed % len(days)
    now = trip.tour_rules[days[day][0]].earliest_departure + seed % 30
    reports = {}
    for tour in (tour for tours in days[: day + 1] for tour in tours):
        made = (visit for visit in plan.tours[tour].visits if tour not in days[day] or visit.start <= now)
        reports[tour] = Report([LockedVisit(v.id, v.start, v.stay, pause=v.pause, done=True) for v in made])
    outcome = under_way(trip, plan.routes, day, now, reports)
    assert not ptptw.audit(solved(outcome.scenario))


def test_a_rest_follows_its_hotel_and_goes_with_its_day():
    scenario = with_defaults(with_rests(rounds(), [0, 2]))
    plan = solved(scenario)
    assert all(any(v.id.startswith("rest") and 840 <= v.start <= 930 for v in plan.tours[k].visits) for k in (0, 2))
    moved = followed_up(scenario, replace(scenario, start=Point(-8.6, 41.1)))
    assert moved.stop("rest").y == 41.1
    assert [stop.id for stop in without_tours(scenario, [0]).stops[4:]] == ["rest 2"]
    with pytest.raises(InputError, match="already"):
        with_rests(scenario, [2])


def test_setups_are_assumed_until_one_is_set():
    scenario = with_defaults(rounds())

    def edited(before, **rules):
        return followed_up(before, with_replaced(before, [replace(before.stop("farm"), **rules)]))

    booked = edited(scenario, bookings=[Booking(MONDAY, 600, 600)])
    assert booked.stop("farm").setup == 10 and "setup" in booked.assumed
    own = edited(booked, setup=3)
    assert own.stop("farm").setup == 3 and "setup" not in own.assumed
