"""Setups and margins, from the file to the plan. The random trips hold them against brute force too."""

import csv
import json
from dataclasses import replace

import pytest

import ptptw
from ptptw import Pause, Point, Scenario, Stop, Tour, Travel
from ptptw.model.audit import audit

# 10 there and 10 back leave 80 to stay, which earns 1 a minute.
MUSEUM = Stop("museum", 10, 0, min_stay=10, max_stay=200, rate=1)
DAY = Scenario(start=Point(0, 0), latest_return=100, stops=[MUSEUM], travel=Travel(cost_per_distance=0))
PARKED = replace(DAY, stops=[replace(MUSEUM, setup=5)])
METHODS = ["hlns", "exact", "mip"]


@pytest.mark.parametrize("method", METHODS)
def test_both_come_out_of_the_stay(method):
    plan = ptptw.solve(replace(PARKED, margin=20), method=method)
    (visit,) = plan.visits
    assert (visit.travel, visit.arrival, visit.setup, visit.wait, visit.start, visit.stay) == (10, 10, 5, 0, 15, 55)
    assert (plan.return_time, plan.travel_time, plan.setup_time, plan.status) == (80, 20, 5, "optimal")


def test_a_setup_may_lie_before_the_opening():
    (visit,) = ptptw.evaluate(replace(DAY, stops=[replace(MUSEUM, setup=5, opens=30)]), ["museum"]).visits
    assert (visit.arrival, visit.start, visit.stay) == (25, 30, 60)


@pytest.mark.parametrize("method", METHODS)
def test_nobody_parks_twice_at_one_spot_and_parking_costs_what_travel_time_does(method):
    stops = [Stop(name, 10, 0, min_stay=1, max_stay=1, prize=50, setup=setup) for name, setup in (("a", 9), ("b", 4))]
    plan = ptptw.solve(replace(DAY, stops=stops, travel=Travel(cost_per_distance=0, cost_per_time=1)), method=method)
    assert [(visit.id, visit.setup) for visit in plan.visits] == [("b", 4), ("a", 0)]
    assert plan.objective == pytest.approx(100 - 20 - 4)


def test_a_tour_s_own_margin_replaces_the_scenario_s():
    trip = replace(DAY, margin=20, tours=[Tour("train"), Tour("free", margin=0)])
    assert [ptptw.evaluate(trip, routes).staying_time for routes in ([["museum"], []], [[], ["museum"]])] == [60, 80]


def test_a_last_pause_is_over_before_the_margin():
    day = replace(DAY, margin=20, pauses=[Pause("tea", opens=60, last_start=95, stay=10)])
    assert max(pause.start + pause.stay for pause in ptptw.evaluate(day, ["museum"]).pauses) <= 80


def test_a_margin_longer_than_its_tour_is_an_error():
    with pytest.raises(ptptw.InputError, match="the margin of 101 is longer than the tour"):
        replace(DAY, margin=101)


def test_the_audit_wants_both():
    plan = ptptw.evaluate(DAY, ["museum"])
    assert any("its setup takes 5" in fault for fault in audit(replace(plan, scenario=PARKED)))
    assert any("returns too late" in fault for fault in audit(replace(plan, scenario=replace(DAY, margin=1))))


def test_they_are_saved_and_options_replace_them(tmp_path):
    trip = replace(PARKED, margin=20, tours=[Tour("train"), Tour("free", margin=0)])
    ptptw.write(trip, tmp_path / "trip.json")
    assert ptptw.read(tmp_path / "trip.json") == trip
    changed = ptptw.read(tmp_path / "trip.json", setup=2, margin=7)
    assert (changed.stops[0].setup, [tour.margin for tour in changed.tour_rules]) == (2, [7, 7])


def test_exports_show_a_setup_apart_from_the_travel(tmp_path):
    plan = ptptw.evaluate(PARKED, ["museum"])
    for name in ("plan.json", "plan.csv", "plan.html"):
        ptptw.write(plan, tmp_path / name)
    (saved,) = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))["visits"]
    _, row, _ = csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    for visit in (saved, row):
        assert [float(visit[key]) for key in ("travel", "arrival", "setup", "wait", "start")] == [10, 10, 5, 0, 15]
    assert "Travel 10, then setup 5" in (tmp_path / "plan.html").read_text(encoding="utf-8")
