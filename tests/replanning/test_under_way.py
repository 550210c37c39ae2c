import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import InputError, LockedVisit, Point, Slot
from ptptw.editing.days import days_of
from ptptw.editing.stops import real_stops, stop_like
from ptptw.editing.tours import with_traveller_added
from ptptw.editing.worth import full_value
from ptptw.replanning.under_way import Report, under_way
from tests import trips


def test_whatever_happened_the_rest_is_planned_after_now():
    resumed = 0
    for seed in range(80):
        rng, scenario = random.Random(seed), trips.random_trip(seed)
        if (routes := trips.optimum(scenario)[1]) is None:
            continue
        days = days_of(scenario)
        day, now, reports = rng.randrange(len(days)), rng.randint(30, 70), {}
        for tour in (tour for tours in days[: day + 1] for tour in tours):
            ids = routes[tour][: rng.randint(0, 2)]
            times = sorted(rng.uniform(-5, now) for _ in range(2 * len(ids)))
            visits = [
                LockedVisit(id, times[2 * k], times[2 * k + 1] - times[2 * k], done=True) for k, id in enumerate(ids)
            ]
            reports[tour] = Report(visits, rng.choice([None, 0, 1]))
        try:
            outcome = under_way(scenario, routes, day, now, reports)
            plan = ptptw.solve(outcome.scenario, iterations=50, prove=False, start_from=outcome.routes)
        except (InputError, ptptw.NoPlanError):  # an impossible leg, or a must that is now out of reach
            continue
        resumed += 1
        for tour, report in reports.items():
            made, rest = plan.tours[tour].visits[: len(report.visits)], plan.tours[tour].visits[len(report.visits) :]
            assert [(v.id, v.start, v.stay) for v in made] == [(v.id, v.start, v.stay) for v in report.visits]
            assert all(visit.start >= now for visit in rest) if tour in days[day] else not rest
    assert resumed > 40


def test_a_missed_booking_is_given_up_and_a_late_day_ends_later(trip):
    booked = replace(trip.stop("zoo"), mandatory=True, slots=[Slot(opens=600, last_start=600, tours=["mon"])])
    trip = replace(trip, stops=[*trip.stops[:-1], booked])
    outcome = under_way(trip, (("zoo",), ()), 0, 1070, {0: Report([], Point(30, 40))})
    assert (outcome.missed, outcome.late, outcome.scenario.tour_rules[0].latest_return) == (["zoo"], [0], 1120)


@pytest.mark.parametrize(("now", "missed"), [(550, []), (590, ["zoo"])])
def test_a_booking_still_ahead_is_given_up_only_if_it_is_out_of_reach(trip, now, missed):
    booked = replace(trip.stop("zoo"), mandatory=True, slots=[Slot(opens=600, last_start=600, tours=["mon"])])
    outcome = under_way(replace(trip, stops=[booked]), (("zoo",), ()), 0, now, {0: Report([])})
    assert outcome.missed == missed  # it lies 43 minutes from the start


def test_each_traveller_is_where_they_said(trip):
    team = with_traveller_added(trip)
    pier, (first, second) = len(team.places) - 1, days_of(team)[0]
    reports = {first: Report([], team.place_numbers["park"]), second: Report([], pier)}
    scenario = under_way(team, ((),) * 4, 0, 600, reports).scenario
    heres = [scenario.stop(scenario.tour_rules[tour].locked[-1].id) for tour in (first, second)]
    assert [(here.name, here.x) for here in heres] == [("Here at 10:00: Park", 35), ("Here at 10:00: Pier", 45)]


def test_a_stop_added_under_way_is_like_a_real_one(trip):
    scenario = under_way(trip, ((), ()), 0, 600, {0: Report([], Point(3, 4))}).scenario
    added = stop_like(scenario, scenario.stops[-1], 5, 5)
    assert not added.here and full_value(added) == full_value(trip.stops[-1])


def test_a_position_is_known_after_saving_and_gives_way_to_the_next(trip, tmp_path):
    first = under_way(trip, ((), ()), 0, 600, {0: Report([], Point(3, 4))})
    ptptw.write(first.scenario, tmp_path / "trip.json")
    second = under_way(ptptw.read(tmp_path / "trip.json"), first.routes, 0, 660, {0: Report([], Point(8, 4))})
    assert [(stop.name, stop.x) for stop in second.scenario.stops if stop.here] == [("Here at 11:00", 8)]
    assert real_stops(second.scenario) == list(trip.stops)
