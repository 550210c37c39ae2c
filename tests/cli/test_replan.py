"""The command that plans again."""

import json
from dataclasses import replace

import pytest

import ptptw
from ptptw import Stop
from tests.replanning.test_replanning import week, without


@pytest.fixture
def planned(cli):
    """Two people on two days, each with one customer, in plan.json."""
    stops = [
        Stop(id, x, 0, name=id.title(), prize=100) for id, x in (("mill", 5), ("inn", 6), ("zoo", -5), ("spa", -6))
    ]
    scenario = replace(week(0, 0, days=2), stops=stops)
    ptptw.write(ptptw.evaluate(scenario, [["mill"], ["inn"], ["zoo"], ["spa"]]), "plan.json")
    return scenario


def test_a_cancellation_changes_one_plan_and_the_gain_of_planning_afresh_is_told(cli, planned):
    ptptw.write(without(planned, "inn"), "week.json")
    done = cli("replan week.json --route plan.json --json")
    assert [(visit["tour"], visit["id"]) for visit in json.loads(done.out)["visits"]] == [
        ("A3", "mill"),
        ("A4", "zoo"),
        ("B4", "spa"),
    ]
    assert json.loads(done.out)["status"] == "feasible"
    assert "Dropped: inn from B, Monday 3 May.\nTo be sent again: the plan of B." in done.err
    assert "A plan made afresh is worth 1.4 % more" in done.err


def test_the_visits_of_a_tour_that_is_gone_move(cli, planned):
    ptptw.write(replace(planned, tours=planned.tours[:3]), "week.json")
    assert "Moved: Spa to A, Tuesday 4 May." in cli("replan week.json --route plan.json").err


def test_without_a_cost_the_plan_is_the_best(cli, planned):
    ptptw.write(planned, "week.json")
    plan = json.loads(cli("replan week.json --route plan.json --change-cost 0 --json").out)
    assert (plan["status"], plan["objective"]) == ("optimal", pytest.approx(400 - 0.4 * 24))


def test_days_that_are_over_keep_their_visits(cli, planned):
    ptptw.write(planned, "week.json")
    plan = json.loads(cli("replan week.json --route plan.json --change-cost 0 --json --now", "Tue 8:00").out)
    assert [(visit["tour"], visit["id"]) for visit in plan["visits"][:2]] == [("A3", "mill"), ("B3", "inn")]
    assert len({visit["tour"] for visit in plan["visits"][2:]}) == 1


def test_the_plan_of_another_scenario_is_refused(cli, planned):
    done = cli("replan two.json --route plan.json")
    assert done.code == 2 and "none of its visits" in done.err


def test_an_order_made_by_hand_is_kept_while_the_others_are_planned(cli, planned):
    ptptw.write(planned, "week.json", route=[["zoo", "mill"], [], [], ["inn"]], hand_made=["A3"])
    done = cli("replan week.json --change-cost 0 --json")
    visits = [(visit["tour"], visit["id"]) for visit in json.loads(done.out)["visits"]]
    assert [id for tour, id in visits if tour == "A3"] == ["zoo", "mill"] and len(visits) == 4
    assert "Your own order is kept" in done.err
