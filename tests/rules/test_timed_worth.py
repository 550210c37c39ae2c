"""Lateness and bonuses. The random trips hold them against brute force too."""

import math
import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import Bonus, Lateness, Point, Scenario, Slot, Stop, Travel
from ptptw.model.audit import audit
from ptptw.rules.bonuses import levels

PARK = Stop("park", 10, 0, points=[(0, 0), (20, 60), (60, 100)], last_start=10)
CLINIC = Stop("clinic", 20, 0, prize=200)
DAY = Scenario(start=Point(0, 0), latest_return=500, travel=Travel(cost_per_distance=0))


def day(**clinic):
    return replace(DAY, stops=[PARK, replace(CLINIC, **clinic)])


@pytest.mark.parametrize("method", ["hlns", "exact", "mip"])
@pytest.mark.parametrize(("cost", "late", "objective"), [(5, 0, 230), (2, 10, 240), (0.5, 25, 262.5)])
def test_a_visit_is_as_late_as_pays(method, cost, late, objective):
    plan = ptptw.solve(day(last_start=30, lateness=Lateness(25, cost)), method=method)
    assert (plan.visits[1].late, plan.objective, plan.other_costs) == (late, objective, late * cost)
    assert plan.status == "optimal"


def test_lateness_counts_from_the_slot_that_suits_and_never_passes_closing():
    slots = [Slot(opens=0, last_start=14), Slot(opens=100, last_start=100)]
    trip = replace(DAY, stops=[replace(CLINIC, slots=slots, lateness=Lateness(8, 1), last_start=90)])
    assert ptptw.solve(trip).visits[0].late == 6
    assert ptptw.solve(replace(trip, stops=[replace(trip.stops[0], closes=19)])).route == ()


def test_a_stay_is_cut_for_a_bonus_and_says_so():
    plan = ptptw.solve(day(bonuses=[Bonus(last_start=50, worth=40), Bonus(opens=45, worth=5)]))
    assert (plan.visits[1].start, plan.visits[1].bonus, plan.objective) == (50, 45, 315)
    end = ptptw.explain(plan).about("park")
    assert (end.reason, end.blocked_by) == ("bonus", "clinic")
    assert "earns 40 more by starting by 50" in end.text


def test_a_stay_that_lateness_cuts_says_so():
    end = ptptw.explain(ptptw.solve(day(last_start=30, lateness=Lateness(25, 2)))).about("park")
    assert (end.reason, end.blocked_by) == ("lateness", "clinic")


def test_the_audit_recomputes_both():
    plan = ptptw.solve(day(last_start=30, lateness=Lateness(25, 2), bonuses=[Bonus(worth=7)]))
    assert audit(replace(plan, scenario=day(last_start=35, lateness=Lateness(25, 2)))) == [
        "clinic: it is 5.0 late",
        "clinic: its bonus is not what it earns",
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_best_level_around_any_start_is_what_it_earns(seed):
    rng = random.Random(seed)
    ends = [sorted(rng.choices([-math.inf, *range(8), math.inf], k=2)) for _ in range(6)]
    bonuses = tuple((first, last, rng.randint(1, 5)) for first, last in ends if first < math.inf and last > -math.inf)
    for start in (half / 2 for half in range(-2, 18)):
        earned = sum(worth for first, last, worth in bonuses if first <= start <= last)
        assert max(worth for first, last, worth in levels(bonuses) if first <= start <= last) == earned
