"""Ferries across the river of `tests/river.py`."""

import datetime
import io
import json
from dataclasses import replace

import openpyxl
import pytest

import ptptw
from ptptw.editing.stops import with_renamed
from tests.river import (
    ACROSS,
    BRIDGE,
    EAST,
    HOME,
    SHORT_CUT,
    SHORT_KM,
    km_across,
    km_along,
    river,
    timed,
    trip,
)

FERRY = {"route": "ferry", "name": "Heron <&>", "duration": "00:04", "interval": "10"}
JULY = datetime.date(2027, 7, 13)
WALK_ROUND_KM = 3.3


def ferry_of(scenario):
    return scenario.travel.ferry(0, 1)


@pytest.mark.parametrize(
    ("tags", "running", "not_running"),
    [
        ({"opening_hours": "08:00-20:00"}, {}, {"hours": (7, 9)}),
        ({"opening_hours": "May-Sep 08:00-20:00"}, {"date": JULY}, {}),
        ({"opening_hours": "08:00-20:00", "seasonal": "summer"}, {"date": JULY}, {"date": None}),
        ({"opening_hours": "08:00-sunset"}, {"date": JULY}, {}),
    ],
)
def test_a_ferry_beside_a_bridge_is_taken_only_while_it_runs(tmp_path, tags, running, not_running):
    area = river(tmp_path, BRIDGE, (SHORT_CUT, FERRY | tags))
    scenario = timed(trip(by="walking", **running), area)
    # 200 m on foot, half the interval and the crossing.
    assert scenario.travel.times.values[0, 1] == pytest.approx(2.4 + 5 + 4, abs=0.2)
    assert ferry_of(scenario) == "Heron <&>"
    assert km_across(area, by="walking", **not_running) == WALK_ROUND_KM


def test_a_ferry_without_hours_is_a_last_resort(tmp_path):
    assert km_across(river(tmp_path, BRIDGE, (SHORT_CUT, FERRY)), by="walking") == WALK_ROUND_KM
    scenario = timed(trip(), river(tmp_path, (SHORT_CUT, FERRY), east_side=3))
    assert ferry_of(scenario) == "Heron <&>; the map does not say when it runs"
    assert scenario.travel.times.values[0, 1] > 9 and not scenario.travel.reachable


def test_a_car_takes_no_boat_for_passengers(tmp_path):
    piers = [([(14, 0), (14.2, 0)], {"highway": "footway"}), ([(16.8, 0), (EAST, 0)], {"highway": "footway"})]
    area = river(tmp_path, *piers, ([(14.2, 0), (16.8, 0)], FERRY))
    assert km_across(area, by="walking") == SHORT_KM
    assert [item.id for item in timed(trip(), area).set_aside] == ["s1"]


def test_a_ferry_drawn_in_parts_is_waited_for_once(tmp_path):
    parts = [(SHORT_CUT[0], (15.5, 0)), ((15.5, 0), SHORT_CUT[1])]
    area = river(tmp_path, *((part, FERRY | {"opening_hours": "24/7"}) for part in parts))
    assert timed(trip(by="walking"), area).travel.times.values[0, 1] == pytest.approx(2.4 + 5 + 4 + 4, abs=0.2)


@pytest.fixture(scope="module")
def afternoon_ferry(tmp_path_factory):
    line = [SHORT_CUT[0], (15.5, 2), SHORT_CUT[1]]
    return river(tmp_path_factory.mktemp("ferry"), (line, FERRY | {"opening_hours": "Mo-Sa 13:00-16:00"}))


def test_the_only_ferry_is_taken_within_its_hours(afternoon_ferry):
    scenario = timed(trip(HOME, ACROSS, (12, 0), (19, 1), by="walking"), afternoon_ferry)
    plan = ptptw.solve(scenario, iterations=100)
    assert len(plan.visits) == 3
    for visit in plan.visits:
        if visit.id != "s2":
            assert visit.start > 13 * 60 + 9 and visit.departure < 16 * 60 - 9
    lines = ptptw.fetch_road_shapes(ptptw.evaluate(scenario, ["s1"]), afternoon_ferry)
    assert list(map(km_along, lines)) == [0.7, 0.7]
    for hours, reason in (((9, 12), "no public road or ferry"), ((9, 13.25), "not open for long enough")):
        [aside] = timed(trip(by="walking", hours=hours), afternoon_ferry).set_aside
        assert reason in aside.reason


def test_the_ferry_is_named_in_the_saved_scenario_and_in_every_itinerary(afternoon_ferry, tmp_path):
    scenario = timed(trip(by="walking"), afternoon_ferry)
    ptptw.write(scenario, tmp_path / "trip.json")
    assert ptptw.read(tmp_path / "trip.json") == scenario
    scenario = scenario.with_places(scenario.stops[::-1], None)
    plan, name = ptptw.evaluate(scenario, ["s2", "s1"]), "Heron <&>; it runs Mo-Sa 13:00-16:00"
    assert [row.ferry for row in ptptw.itineraries(plan)[0].rows] == [None, None, name, name]
    assert json.loads(ptptw.to_json(plan))["ferries"] == [
        {"tour": "1", "name": name, "before": "s1"},
        {"tour": "1", "name": name},
    ]
    for extension in (".csv", ".geojson"):
        assert b"Heron <&>" in ptptw.to_bytes(plan, extension)
    assert ptptw.to_bytes(plan, ".ics").replace(b"\r\n ", b"").count(b"by ferry: Heron") == 2
    for extension in (".html", ".gpx", ".kml"):
        text = ptptw.to_bytes(plan, extension)
        assert b"by ferry: Heron &" in text and b"<&>" not in text
    sheet = openpyxl.load_workbook(io.BytesIO(ptptw.to_bytes(plan, ".xlsx")))["Itinerary"]
    assert ("ferry", None, None, name, name) in zip(*sheet.values, strict=True)


def test_an_edit_keeps_the_ferries_of_the_other_legs(tmp_path):
    area = river(tmp_path, (SHORT_CUT, FERRY | {"opening_hours": "24/7"}))
    scenario = timed(trip(), area)
    longer = scenario.with_places(
        [replace(scenario.stops[0], id="new", y=scenario.stops[0].y + 0.002), *scenario.stops], None
    )
    travel = timed(longer, area).travel
    assert [bool(travel.ferry(0, row)) for row in range(4)] == [False, True, True, False]
    assert travel.ferry_legs == timed(replace(longer, travel=longer.travel.without_times()), area).travel.ferry_legs


def walker_and_driver(scenario):
    tours = (ptptw.Tour("car"), ptptw.Tour("foot", profile="walking"))
    return replace(scenario, tours=tours, profiles={"walking": ptptw.Profile(speed=ptptw.SPEEDS["walking"] / 60)})


def test_each_way_of_travelling_has_roads_and_ferries_of_its_own(tmp_path):
    area = river(tmp_path, BRIDGE, (SHORT_CUT, FERRY | {"motor_vehicle": "no", "opening_hours": "08:00-20:00"}))
    scenario = timed(walker_and_driver(trip()), area)
    by_car, on_foot = map(scenario.travel_of, scenario.tour_rules)
    assert by_car.times == timed(trip(), area).travel.times
    assert on_foot.times == timed(trip(by="walking"), area).travel.times
    assert (by_car.ferry(0, 1), on_foot.ferry(0, 1)) == ("", "Heron <&>")
    assert not scenario.roads_out_of_date
    ptptw.write(scenario, tmp_path / "both.json")
    assert ptptw.read(tmp_path / "both.json") == scenario
    for routes, km in (([["s1"], []], WALK_ROUND_KM), ([[], ["s1"]], SHORT_KM)):
        lines = ptptw.fetch_road_shapes(ptptw.evaluate(scenario, routes), area)
        assert max(map(km_along, lines)) == km


def test_a_place_that_only_the_walker_reaches_is_his_while_his_ferry_runs(tmp_path):
    area = river(tmp_path, (SHORT_CUT, FERRY | {"motor_vehicle": "no", "opening_hours": "14:00-17:00"}))
    scenario = timed(walker_and_driver(trip()), area)
    assert scenario.set_aside == ()
    [visit] = [visit for visit in ptptw.solve(scenario, iterations=200).tours[1].visits if visit.id == "s1"]
    assert 14 * 60 < visit.start < 16.5 * 60
    assert {span.stop for span in with_renamed(scenario, "s1", "isle").profiles["walking"].reachable} == {"isle"}


def test_road_times_are_out_of_date_for_a_new_way_of_travelling_and_go_with_the_map(tmp_path):
    area = river(tmp_path, BRIDGE)
    joined = walker_and_driver(timed(trip(), area))
    assert joined.roads_out_of_date
    both = timed(joined, area)
    assert not both.roads_out_of_date
    fewer = both.with_places(both.stops[:1], None)
    assert len(fewer.profiles["walking"].times) == 2 and not fewer.roads_out_of_date
    assert replace(both, travel=both.travel.without_times()).profiles == joined.profiles
