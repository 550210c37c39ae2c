from dataclasses import replace

import pytest

from ptptw import Stop
from ptptw.editing.hours import on_tour, week_of, with_hours, with_hours_on_tour, with_weekday


@pytest.mark.parametrize("hours", ["Tu-Su 10:00-17:00", "24/7", "Apr-Oct Mo-Sa 09:00-18:00; PH off", "Fr 20:00-02:00"])
def test_changing_one_weekday_leaves_the_others(trip, hours):
    stop = replace(trip.stop("museum"), hours=hours)
    week = week_of(trip, stop)
    for weekday, periods in ((1, ((480, 600), (660, 1500))), (6, ()), (1, ((0, 1440),))):
        stop, week[weekday] = with_weekday(trip, stop, weekday, periods), periods
        assert week_of(trip, stop) == week
    assert stop.hours.endswith("PH off") == hours.endswith("PH off")


def test_an_edge_moved_on_one_day_changes_that_weekday(trip):
    tuesday = trip.tour_rules[1]
    trip = replace(trip, stops=[replace(trip.stop("museum"), opens=None, closes=None)])
    stop = with_hours_on_tour(trip, replace(on_tour(trip, trip.stop("museum"), tuesday), closes=900), tuesday)
    assert stop == replace(trip.stop("museum"), hours="Mo off; Tu 10:00-15:00; We-Su 10:00-17:00")


def test_weekly_hours_take_the_place_of_daily_ones_and_give_them_back(trip):
    weekly = with_hours(trip, trip.stop("tower"), "Tu 09:00-12:00,13:00-16:00")
    assert (weekly.opens, weekly.closes, weekly.breaks) == (None, None, ())
    daily = with_hours(trip, weekly, None)
    assert (daily.hours, daily.opens, daily.closes, daily.breaks) == (None, 540, 960, ((720, 780),))


@pytest.mark.parametrize(
    ("hours", "shown"),
    [("Tu-Su 10:00-17:00", (600, 1020)), ("24/7", (None, None)), ("Mo 09:00-17:00; Tu 14:00-18:00", (840, 1020))],
)
def test_without_a_date_the_hours_shown_and_edited_are_those_planned_on(scenario, hours, shown):
    scenario = replace(scenario, stops=[Stop("a", 0, 0, hours=hours)])
    tour = scenario.tour_rules[0]
    stop = on_tour(scenario, scenario.stops[0], tour)
    assert (stop.opens, stop.closes) == shown
    edited = with_hours_on_tour(scenario, replace(stop, closes=900), tour)
    assert edited.hours == hours and scenario.opening_periods(edited, tour)[-1][1] == 900
