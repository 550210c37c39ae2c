"""A hand-made order is kept tour by tour, and a tour that fits keeps its times."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

import ptptw
from ptptw.editing.tours import with_tour
from ptptw.replanning.fitting import fitting_tours
from ptptw.replanning.own_orders import solve_around, with_their_musts
from tests import trips

ROUTES = (("park", "inn", "gallery"), ("market", "museum", "zoo", "tower"))


@pytest.mark.parametrize("end", [840, 545])  # in the second, even the way to the pier is too long
def test_one_days_trouble_leaves_the_other_its_times(trip, end):
    short = with_tour(trip, 1, latest_return=end, pauses=())
    plan, faults = fitting_tours(short, ROUTES, may_ease=True)
    assert list(faults) == [1] and plan.tours[0] == ptptw.evaluate(trip, ROUTES).tours[0]


def test_of_a_rule_that_joins_tours_the_one_that_passes_it_has_the_fault(trip):
    plan, faults = fitting_tours(replace(trip, budget=10), ROUTES, may_ease=True)
    assert faults[1].obstacle == "budget" and plan.routes == (ROUTES[0], ())


def test_a_must_that_only_the_users_tour_can_have_joins_it(trip):
    stops = [replace(stop, mandatory=True, tours=["mon"]) if stop.id == "tower" else stop for stop in trip.stops]
    monday, tuesday = with_their_musts(replace(trip, stops=stops), ROUTES, [0])
    assert [id for id in monday if id != "tower"] == list(ROUTES[0]) and "tower" in monday and "tower" not in tuesday


def test_the_other_tour_is_the_best_that_brute_force_finds_beside_the_users():
    tried = 0
    for seed in range(260):
        trip = trips.with_single_visits(trips.without_musts(trips.random_trip(seed, count=5)))
        if len(trip.tours) != 2 or any(tour.locked for tour in trip.tour_rules):
            continue
        ids = [stop.id for stop in trip.stops]
        own = tuple(random.Random(seed).sample(ids, 2))
        if trips.trip_value(trip, (own, ())) is None:
            continue
        others = [id for id in ids if id not in own]
        orders = (order for count in range(len(others) + 1) for order in permutations(others, count))
        best = max(value for order in orders if (value := trips.trip_value(trip, (own, order))) is not None)
        plan = solve_around(trip, solver=ptptw.solve, routes=(own, ()), own=[0], iterations=300)
        assert plan.routes[0] == own and plan.objective == pytest.approx(best)
        assert plan.scenario is trip and (plan.status, plan.bound) == ("feasible", None)
        tried += 1
    assert tried >= 8
