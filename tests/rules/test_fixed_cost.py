"""A tour's fixed cost, from the file to the plan. The random trips hold it against brute force too."""

import json
from dataclasses import replace

import pytest

import ptptw
from ptptw import LockedVisit, Point, Scenario, Stop, Tour
from ptptw.cli.itinerary import headline
from ptptw.model.audit import audit

# Each stop is 5 from the start and fills a tour, so a visit nets 40, 20 and 10.
STOPS = [Stop(name, 3, 4, min_stay=30, max_stay=30, prize=prize) for name, prize in (("a", 50), ("b", 30), ("c", 20))]
DAY = Scenario(start=Point(0, 0), latest_return=45, stops=STOPS, fixed_cost=15)
FLEET = replace(DAY, tours=[Tour("hired", fixed_cost=100), Tour("van"), Tour("spare"), Tour("own", fixed_cost=0)])


@pytest.mark.parametrize("method", ["hlns", "exact", "mip"])
def test_only_the_tours_that_pay_are_used(method):
    plan = ptptw.solve(FLEET, method=method)
    assert plan.status == "optimal"
    assert (plan.objective, plan.other_costs, plan.routes[0]) == (40 + 20 - 15, 15, ())


@pytest.mark.parametrize("method", ["hlns", "paper", "exact", "mip"])
@pytest.mark.parametrize(("fixed_cost", "objective"), [(15, 25), (39.5, 0.5), (41, 0)])
def test_one_tour_stays_at_home_if_no_visit_pays_for_it(method, fixed_cost, objective):
    assert ptptw.solve(replace(DAY, fixed_cost=fixed_cost), method=method, iterations=200).objective == objective


def test_stops_that_pay_for_a_tour_only_together_are_found():
    stops = [Stop(str(k), k, 1, min_stay=1, max_stay=1, prize=10) for k in range(12)]
    trip = replace(DAY, stops=stops, fixed_cost=80, tours=[Tour("a"), Tour("b")])
    plan = ptptw.solve(trip, iterations=2000, prove=False)
    assert sorted(map(len, plan.routes)) == [0, 12]


def test_a_tour_with_locks_pays_once():
    day = replace(DAY, latest_return=80, locked=[LockedVisit("c", 5, 30)], fixed_cost=500)
    plan = ptptw.solve(day, method="exact")
    assert (plan.route, plan.objective, plan.bound) == (("c", "a"), 70 - 10 - 500, 70 - 10 - 500)


def test_the_audit_wants_it_of_the_tours_with_a_visit_and_of_no_others():
    plan = ptptw.evaluate(FLEET, [[], ["a"]])
    idle, van, *others = plan.tours
    wrong = replace(plan, tours=(replace(idle, other_costs=100), replace(van, other_costs=0), *others))
    assert audit(wrong) == ["tour hired: its other costs are 0.0, not 100", "tour van: its other costs are 15.0, not 0"]


def test_an_explanation_names_it_and_tells_the_tours_apart():
    explanation = ptptw.explain(ptptw.evaluate(FLEET, [[], [], [], ["a"]]))
    left_out = next(entry for entry in explanation.left_out if entry.id == "c")
    assert (left_out.tour, left_out.change) == ("van", -5)
    assert "earn 20, cost 10 in travel and bring the tour's fixed cost of 15: 5 worse" in left_out.text


def test_it_is_saved_and_an_option_replaces_it_on_every_tour(tmp_path):
    ptptw.write(FLEET, tmp_path / "fleet.json")
    assert ptptw.read(tmp_path / "fleet.json") == FLEET
    changed = ptptw.read(tmp_path / "fleet.json", fixed_cost=7)
    assert [tour.fixed_cost for tour in changed.tour_rules] == [7] * 4


def test_the_sums_that_people_read_add_up(tmp_path):
    plan = ptptw.evaluate(DAY, ["a"])
    assert headline(plan).startswith("25.0 = profit 50.0 - travel 10.0 - fixed costs 15.0")
    ptptw.write(plan, tmp_path / "plan.html")
    assert "Worth 25 = profit 50 − travel 10 − fixed costs 15" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_plan_file_adds_up(tmp_path):
    ptptw.write(ptptw.evaluate(FLEET, [["a"], ["b"]]), tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))
    assert (plan["objective"], plan["other_costs"]) == (80 - 20 - 115, 115)
    assert [tour["other_costs"] for tour in plan["tours"]] == [100, 15, 0, 0]
