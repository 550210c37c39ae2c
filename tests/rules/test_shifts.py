"""A cap on a tour's duration and its cost. The random trips hold them against brute force too."""

from dataclasses import replace

import pytest

import ptptw
from ptptw import DurationCost, LockedVisit, Pause, Point, Scenario, Stop, Tour, Travel
from ptptw.model.audit import audit

# The second half of its stay earns 1 a minute, the first 3.
MUSEUM = Stop("museum", 10, 0, points=[(20, 100), (40, 160), (60, 180)], opens=300)
DAY = Scenario(start=Point(0, 0), latest_return=600, stops=[MUSEUM], travel=Travel(cost_per_distance=0))
METHODS = ["hlns", "exact", "mip"]


def times(plan):
    return plan.departure, plan.visits[0].stay, plan.return_time


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("rules", "expected", "objective"),
    [
        ({"max_duration": 50}, (290, 30, 340), 130),
        ({"duration_costs": [DurationCost(0, 0.5)]}, (290, 60, 370), 140),
        ({"duration_costs": [DurationCost(0, 0.5), DurationCost(70, 1)]}, (290, 50, 360), 135),
        ({"duration_costs": [DurationCost(0, 1)]}, (290, 40, 350), 100),
    ],
)
def test_the_tour_leaves_when_it_suits_and_stays_while_that_pays(method, rules, expected, objective):
    plan = ptptw.solve(replace(DAY, **rules), method=method)
    assert (times(plan), plan.objective, plan.status) == (expected, objective, "optimal")


def test_a_pause_at_home_is_free_and_one_on_the_way_counts():
    day = replace(DAY, duration_costs=[DurationCost(0, 0.5)], stops=[replace(MUSEUM, last_start=300)])
    for start, duration, at_home in ((200, 80, True), (370, 80, True), (285, 90, False)):
        plan = ptptw.solve(replace(day, pauses=[Pause("tea", opens=start, last_start=start, stay=10)]))
        assert (plan.return_time - plan.departure, plan.pauses[0].at_home) == (duration, at_home)


def test_a_rising_cost_spreads_the_visits_over_the_tours():
    stops = [Stop(str(k), 1, 0, min_stay=60, max_stay=60, prize=100) for k in range(6)]
    costs = [DurationCost(after, 0.1) for after in range(0, 400, 62)]
    trip = replace(DAY, stops=stops, tours=[Tour(name) for name in "abc"], duration_costs=costs)
    assert list(map(len, ptptw.solve(trip).routes)) == [2, 2, 2]


def test_a_tour_without_a_visit_pays_nothing_and_has_no_cap():
    plan = ptptw.solve(replace(DAY, end=Point(0, 90), max_duration=5, duration_costs=[DurationCost(0, 1)]))
    assert (plan.route, plan.objective, plan.status) == ((), 0, "optimal")


def test_locked_visits_have_used_part_of_it():
    shop = Stop("shop", 5, 0, min_stay=10, max_stay=10)
    plan = ptptw.solve(replace(DAY, stops=[MUSEUM, shop], max_duration=100, locked=[LockedVisit("shop", 245, 10)]))
    assert (plan.departure, plan.visits[1].stay, plan.return_time) == (240, 30, 340)


def test_an_order_that_lasts_too_long_is_refused_and_the_audit_agrees():
    with pytest.raises(ptptw.RouteError, match="lasts 5 longer than the 35 allowed") as raised:
        ptptw.evaluate(replace(DAY, max_duration=35), ["museum"])
    assert (raised.value.obstacle, raised.value.amount) == ("max_duration", 5)
    plan = ptptw.evaluate(DAY, ["museum"])
    assert audit(replace(plan, scenario=replace(DAY, max_duration=79))) == ["it lasts too long"]
    assert "other costs are 8" in audit(replace(plan, scenario=replace(DAY, duration_costs=[DurationCost(0, 0.1)])))[0]


def test_explanations_and_conflicts_name_it():
    early = Stop("early", 10, 0, last_start=100, prize=5)
    day = replace(DAY, stops=[MUSEUM, early], max_duration=50)
    explanation = ptptw.explain(ptptw.solve(day))
    assert "would last 190 longer than the 50 allowed" in explanation.about("early").text
    assert explanation.about("museum").reason == "max_duration"
    conflict = ptptw.find_conflict(replace(day, stops=[replace(stop, mandatory=True) for stop in day.stops]))
    assert (conflict.obstacle, conflict.certain) == ("max_duration", True)
    dear = replace(day, max_duration=None, duration_costs=[DurationCost(0, 2)])
    explanation = ptptw.explain(ptptw.solve(dear))
    assert explanation.about("museum").text.startswith("One more unit of time on this tour would cost 2.")
    assert "cost 400 in the tour's time" in explanation.about("early").text
