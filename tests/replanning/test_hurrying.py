"""Running late. The zoo lies 43 minutes from the start, and the pier 18 from the park."""

import datetime
from dataclasses import replace
from itertools import product

import pytest

import ptptw
from ptptw import Booking, LockedVisit, Pause
from ptptw.editing.stops import with_replaced
from ptptw.editing.tours import with_tour
from ptptw.model.changes import standing_of
from ptptw.model.livable import with_defaults
from ptptw.replanning.as_planned import as_planned_until
from ptptw.replanning.hurrying import MissedDeadline
from ptptw.replanning.under_way import Report, under_way

MONDAY = datetime.date(2027, 5, 3)


def booked(trip, id, start):
    return with_replaced(trip, [replace(trip.stop(id), bookings=[Booking(MONDAY, start, start)])])


def plan_of(outcome):
    return ptptw.solve(outcome.scenario, iterations=100, prove=False, start_from=outcome.routes)


@pytest.mark.parametrize("is_early_assumed", [False, True])
@pytest.mark.parametrize(
    ("now", "advice", "late"),
    [
        (556, "Go now, to be in time for Zoo.", 0),
        (559, "Go now: you will be 2 min late for Zoo.", 2),
        (586, "Go now: you will be 29 min late for Zoo.", 29),
    ],
)
def test_a_booking_is_kept_by_going_now(trip, now, advice, late, is_early_assumed):
    trip = with_defaults(booked(trip, "zoo", 600), ("setup",) if is_early_assumed else ())
    outcome = under_way(trip, (("zoo", "park"), ()), 0, now, {0: Report([])})
    plan = plan_of(outcome)
    assert (outcome.advice, outcome.missed, plan.relaxed) == ([advice], [], ())
    assert (plan.visits[0].id, round(plan.visits[0].late)) == ("zoo", late)
    assert outcome.scenario.stop("zoo").bookings == trip.stop("zoo").bookings


def test_the_present_visit_is_cut_short_for_a_booking(trip):
    tower = LockedVisit("tower", 600, 60, done=True)  # 25 minutes from the zoo
    outcome = under_way(booked(trip, "zoo", 660), (("tower", "zoo"), ()), 0, 610, {0: Report([tower])})
    assert outcome.advice == ["Leave Tower by 10:35 for Zoo."]
    assert plan_of(outcome).visits[0].departure == 635


def test_a_booked_meal_waits_and_a_lunch_in_the_way_of_a_booking_does(trip):
    outcome = under_way(booked(trip, "inn", 810), (("inn",), ()), 0, 790, {0: Report([])})
    assert outcome.advice == ["Go now: you will be 5 min late for Inn."] and plan_of(outcome).visits[0].pause == "lunch"
    outcome = under_way(booked(trip, "zoo", 830), (("zoo",), ()), 0, 787, {0: Report([])})
    assert outcome.advice[1:] == ["Lunch has to wait."] and plan_of(outcome).visits[0].id == "zoo"


@pytest.mark.parametrize("margin", [0, 20])
@pytest.mark.parametrize("now", [1020, 1050, 1061])
def test_the_train_is_not_put_off_and_the_present_visit_is_cut_short(trip, now, margin):
    park = LockedVisit("park", 1015, 60, done=True)
    reports = {0: Report([]), 1: Report([park], pauses_had=["lunch"])}
    outcome = under_way(with_tour(trip, 1, margin=margin), ((), ("park",)), 1, now, reports)
    leave, tuesday = max(now, 1061 - margin), plan_of(outcome).tours[1]
    assert (outcome.scenario.tour_rules[1].latest_return, outcome.late) == (1080, [])
    assert [visit.departure for visit in tuesday.visits] == [leave] and tuesday.return_time <= 1080
    when = "Go now, to be in time" if leave == now else f"Leave Park by {trip.format_time(leave)}"
    assert outcome.advice == [f"{when} for Pier."]


def test_a_pause_gives_way_to_the_train(trip):
    trip = with_tour(trip, 1, pauses=(Pause("tea", opens=1000, last_start=1050, stay=30),))
    outcome = under_way(trip, ((), ()), 1, 1040, {0: Report([]), 1: Report([LockedVisit("park", 990, 50, done=True)])})
    assert outcome.advice[1:] == ["There is no time for tea."] and plan_of(outcome).return_time <= 1080


def test_only_the_user_puts_a_train_off_that_cannot_be_caught(trip):
    reports = {0: Report([]), 1: Report([LockedVisit("park", 1015, 60, done=True)])}
    with pytest.raises(MissedDeadline, match="Even if you go now, you reach Pier 8 min after 18:00"):
        under_way(trip, ((), ("park",)), 1, 1070, reports)
    assert under_way(trip, ((), ("park",)), 1, 1070, reports, may_arrive_late=True).late == [1]


def test_a_day_whose_hours_are_past_is_over_and_not_late(trip):
    outcome = under_way(trip, (("park",), ()), 0, 1200, {0: Report([LockedVisit("park", 600, 60, done=True)])})
    monday = outcome.scenario.tour_rules[0]
    assert (monday.kept, monday.latest_return, outcome.late, outcome.routes[0]) == (True, 1080, [], ("park",))


@pytest.mark.parametrize("is_roomy", [False, True])
def test_at_no_moment_of_a_day_that_goes_as_planned_is_anything_late(trip, is_roomy):
    trip = booked(booked(trip, "zoo", 600), "tower", 900)
    trip = with_defaults(trip, ("setup", "margin")) if is_roomy else trip
    plan = ptptw.solve(trip, iterations=100, prove=False)
    for day, now in product(("Mon", "Tue"), range(545, 1100, 13)):
        outcome = as_planned_until(trip, standing_of(plan), f"{day} {trip.format_time(now)}")
        assert not (outcome.missed or outcome.late or any("late" in sentence for sentence in outcome.advice))
        assert [tour.latest_return for tour in outcome.scenario.tour_rules] == [1080, 1080]
