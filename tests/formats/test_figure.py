"""The SVG figure, measured against the plan that it draws, and what a notebook gets."""

import datetime
import math
import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

import ptptw
from ptptw import Point, Scenario, Slot, Stop, Tour, Travel
from ptptw.formats.earlier_exports import kind_of_export
from tests.formats import test_exports, trip

DAY = Scenario(
    start=Point(0, 0),
    latest_return=200,
    travel=Travel(cost_per_distance=0.5),
    stops=[
        Stop("a", 30, 0, opens=20, last_start=35, min_stay=10, max_stay=25, rate=1),
        Stop("b", 30, 40, opens=100, closes=140, min_stay=5, max_stay=20, rate=1, name="Bay", fee=2),
        Stop("c", -60, 10, slots=[Slot(opens=50, last_start=60), Slot(opens=90, last_start=90)]),
    ],
)


@pytest.fixture(scope="module")
def plan():
    return ptptw.evaluate(DAY, ["a", "b"])


def drawn(value):
    return ElementTree.fromstring(value._repr_svg_())


def of_class(root, name):
    return root.findall(f".//*[@class='{name}']")


def centre(element):
    circle = next(each for each in element.iter() if each.tag.endswith("circle"))
    return complex(float(circle.get("cx")), float(circle.get("cy")))


def times(root, kind):
    """Each bar's beginning and end, read off the axis."""
    [chart] = of_class(root, "gantt")
    (x0, t0), *_, (x1, t1) = [(float(tick.get("x")), float(tick.text)) for tick in of_class(chart, "tick")]
    edges = [(float(bar.get("x")), float(bar.get("width"))) for bar in of_class(chart, kind)]
    return [t0 + (x - x0) * (t1 - t0) / (x1 - x0) for left, width in edges for x in (left, left + width)]


def test_the_bars_lie_where_the_axis_says(plan):
    root, (a, b) = drawn(plan), plan.visits
    assert times(root, "window") == pytest.approx([20, 35, 100, 140], abs=0.05)
    assert times(root, "least") == pytest.approx([a.start, a.start + 10, b.start, b.start + 5], abs=0.05)
    assert times(root, "extra") == pytest.approx([a.start + 10, a.start + 25, b.start + 5, b.start + 20], abs=0.05)


def test_the_map_is_to_scale_and_has_the_stops_that_are_left_out(plan):
    [area] = of_class(drawn(plan), "map")
    start, *places = [centre(each) for kind in ("base", "visit", "other") for each in of_class(area, kind)]
    ruler, text = of_class(area, "scale")
    unit = float(re.search(r"h([\d.]+)", ruler.get("d"))[1]) / float(text.text)
    assert [(place - start).conjugate() / unit for place in places] == pytest.approx([30, 30 + 40j, -60 + 10j], abs=0.2)


def test_a_scenario_shows_its_stops_and_their_windows():
    root = drawn(DAY)
    assert [label.text for label in of_class(root, "label")] == ["a", "Bay", "c"]
    assert times(root, "window") == pytest.approx([20, 35, 100, 140, 50, 60, 90, 90], abs=0.3)


def test_it_stands_alone_and_names_stay_text():
    data = ptptw.to_bytes(test_exports.PLAN, ".svg")
    root = ElementTree.fromstring(data)
    tags = {element.tag.partition("}")[2] for element in root.iter()}
    shapes = {"svg", "g", "defs", "clipPath", "rect", "circle", "path", "polyline", "polygon", "text"}
    assert tags <= shapes | {"title", "desc", "metadata", "ExtendedData", "stop"}
    assert not re.search(rb"href|style=|url\([^#]|var\(", data)
    assert root.findtext("{*}title") == test_exports.SCENARIO.name
    assert [each.findtext("{*}title") for each in of_class(root, "visit")] == test_exports.LABELS
    assert "00:00 +1d" in [tick.text for tick in of_class(root, "tick")]
    assert max(len(label.text) for label in of_class(root, "label")) < 30


def test_tours_differ_without_colour_too():
    root = drawn(trip.PLAN)
    pens = {(line.get("stroke"), line.get("stroke-dasharray")) for line in of_class(root, "route")}
    assert [len(set(each)) for each in zip(*pens, strict=True)] == [3, 3]
    assert len(of_class(root, "tour")) == 3 and [len(of_class(root, kind)) for kind in ("visit", "meal")] == [5, 1]


def test_the_numbers_of_stops_in_one_spot_do_not_cover_each_other():
    stops = [Stop(str(k), 5, 5 + 9 * (k == 0)) for k in range(9)]
    root = drawn(ptptw.evaluate(replace(DAY, stops=stops), [stop.id for stop in stops]))
    spots = [[float(each.find("{*}text").get(axis)) for axis in "xy"] for each in of_class(root, "visit")]
    assert len(spots) == 9 and min(math.dist(*pair) for pair in combinations(spots, 2)) > 5


@pytest.mark.parametrize("latest_return", [0, 1e-4, 1e12])
@pytest.mark.parametrize("stops", [(), DAY.stops])
def test_an_empty_plan_has_an_axis(stops, latest_return):
    scenario = replace(DAY, stops=stops, latest_return=latest_return)
    root = drawn(ptptw.evaluate(scenario, []))
    assert len(of_class(root, "other")) == len(stops)
    assert len(of_class(root, "tick")) > 1 and len(of_class(drawn(scenario), "tick")) > 1


@pytest.mark.parametrize("count", [1, 20])
def test_a_thousand_visits_fit_on_a_page(count):
    stops = [Stop(str(k), k % 40, k // 40, min_stay=1, max_stay=1) for k in range(1000)]
    scenario = replace(DAY, stops=stops, latest_return=5000, tours=[Tour(str(k)) for k in range(count)])
    root = drawn(ptptw.evaluate(scenario, [[stop.id for stop in stops[k::count]] for k in range(count)]))
    assert len(of_class(root, "visit")) == 1000 == sum(len(of_class(g, "least")) for g in of_class(root, "gantt"))
    assert root.get("width") == "180mm" and float(root.get("height").removesuffix("mm")) < 240


def test_a_figure_that_was_touched_up_is_the_users(plan, tmp_path):
    ptptw.write(plan, path := tmp_path / "plan.svg")
    assert kind_of_export(path) == "plan"
    path.write_bytes(path.read_bytes().replace(b">Bay<", b">The bay<"))
    assert kind_of_export(path) is None


def test_records(plan):
    first, second = plan.records()
    assert list(first) == list(second) and (first["order"], first["travel"], first["stay"]) == (1, 30, 25)
    expected = {"tour": "1", "order": 2, "id": "b", "name": "Bay", "x": 30, "y": 40, "travel": 40, "stay": 20, "fee": 2}
    assert second.items() >= expected.items()
    assert second["arrival"] + second["wait"] + 20 == second["start"] + 20 == second["departure"]
    assert first["profit"] + second["profit"] == plan.profit


def test_the_records_of_a_trip_are_flat_and_tell_its_tours_apart():
    records = trip.PLAN.records()
    assert [(each["order"], each["traveller"]) for each in records[:2]] == [(1, "Ana"), (2, "Ana")]
    assert [each["tour"] for each in records] == [visit.tour for visit in trip.PLAN.visits]
    assert datetime.date.fromisoformat(records[-1]["date"]) == datetime.date(2027, 5, 5)
    assert {type(value) for each in records for value in each.values()} <= {str, int, float, type(None)}
