"""Against the grid's own arithmetic: a block is 100 m."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ptptw
from ptptw import SPEEDS, InputError, Scenario, Stop, Travel
from ptptw.areas import engine
from tests.town import at, metres


def day(*corners, speed=SPEEDS["walking"]):
    stops = [Stop(f"s{k}", at(*corner).x, at(*corner).y, max_stay=9, rate=9) for k, corner in enumerate(corners[1:], 1)]
    return Scenario(start=at(*corners[0]), latest_return=600, stops=stops, earth=True, travel=Travel(speed=speed / 60))


def timed(scenario, area):
    roads = ptptw.fetch_road_times(scenario, area)
    return roads.scenario, roads.scenario.travel, "\n".join(roads.warnings)


def test_walks_follow_the_grid_and_cross_the_river_by_its_bridge(town):
    scenario, travel, warnings = timed(day((2, 1), (5, 4), (5, 7)), town)
    assert travel.distances.values == pytest.approx(np.array([[0, 6, 13], [6, 0, 13], [13, 13, 0]]) / 10, abs=0.01)
    assert travel.times.values == pytest.approx(12 * travel.distances.values, rel=0.05)
    assert not warnings and not scenario.roads_out_of_date
    lines = ptptw.fetch_road_shapes(ptptw.evaluate(scenario, ["s1", "s2"]), town)
    assert [round(sum(map(metres, line, line[1:])), -1) for line in lines] == [600, 1300, 1300]
    assert min(metres(point, at(0, 5)) for point in lines[1]) < 1


def test_the_speed_chooses_the_streets_and_the_pace(town):
    walk, slow, cycle, drive = (timed(day((1.5, 0), (3.5, 0), speed=speed), town)[1] for speed in (4.5, 2.5, 15, 40))
    assert walk.distances.values[1, 0] == pytest.approx(0.2, abs=0.01)
    assert drive.distances.values[1, 0] == pytest.approx(0.6, abs=0.01)
    assert slow.times.values[0, 1] == pytest.approx(2 * walk.times.values[0, 1], rel=0.05)
    assert drive.times.values[0, 1] < cycle.times.values[0, 1] < walk.times.values[0, 1] / 2


def test_only_what_an_edit_changes_is_asked_again(town, monkeypatch):
    scenario = timed(day(*((k, k % 5) for k in range(10)), speed=40), town)[0]
    moved = replace(scenario.stops[3], x=at(7, 8).x, y=at(7, 8).y)
    edited = scenario.with_places(
        [*scenario.stops[:3], moved, *scenario.stops[5:], replace(moved, id="n", y=at(0, 2).y)], None
    )
    asked, ask = [], engine.ask
    monkeypatch.setattr(engine, "ask", lambda *given: asked.append(given[2]) or ask(*given))
    travel = timed(edited, town)[1]
    assert [min(len(r["sources"]), len(r["targets"])) for r in asked if "sources" in r] == [2, 2]
    afresh = timed(replace(edited, travel=Travel(speed=40 / 60)), town)[1]
    assert travel.times.values == pytest.approx(afresh.times.values, abs=0.2)
    assert replace(scenario, travel=replace(scenario.travel, speed=0.1)).roads_out_of_date


def test_places_off_the_roads_are_named_and_never_free(town):
    scenario, travel, warnings = timed(day((1, 1), (-90, 1), (45, 11.5), (20, 4), (2, 2)), town)
    outside, off, far = warnings.splitlines()
    assert "Outside the area" in outside and "'s1'" in outside
    assert "from any road" in off and "'s2'" in off
    assert "'s3' (400 m)" in far
    direct = Travel().direct_distances(scenario.positions[:, None], scenario.positions[None], earth=True)
    assert (travel.distances.values >= direct - 0.001).all() and np.isfinite(travel.times.values).all()
    assert len(ptptw.fetch_road_shapes(ptptw.evaluate(scenario, ["s4", "s1"]), town)[1]) == 2


def test_an_island_is_not_passed_over_in_silence(town):
    _, travel, warnings = timed(day((1, 1), (30.5, 9), (2, 2), (3, 3)), town)
    assert "'s1'" in warnings
    assert 2.9 < travel.distances.values[0, 1] < 6


def test_cancelling(town):
    assert ptptw.fetch_road_times(day((1, 1), (2, 2)), town, should_stop=lambda: True) is None


def test_the_scenario_remembers_its_area_and_solves_without_it(town, tmp_path, request):
    scenario = timed(day((2, 1), (5, 4)), town)[0]
    ptptw.write(scenario, path := tmp_path / "day.json")
    assert ptptw.kept_area(ptptw.read(path).travel.area) == town
    request.getfixturevalue("no_areas")
    assert ptptw.read(path) == scenario
    plan = ptptw.solve(ptptw.read(path), iterations=50)
    assert plan.distance == pytest.approx(1.2, abs=0.02)
    assert b'class="streets"' not in ptptw.to_bytes(plan, ".html")


def test_keys_that_the_first_release_passed_over_cost_no_file(tmp_path):
    document = json.loads(ptptw.to_json(day((2, 1), (5, 4))))
    document["travel"] |= {"area": 12, "road_speed": "fast"}
    (path := tmp_path / "old.json").write_text(json.dumps(document))
    assert len(ptptw.load(path).warnings) == 2


def test_without_the_engine_all_else_works(no_areas, town_file, tmp_path, monkeypatch):
    (table := tmp_path / "places.csv").write_text("name\nDom\nStadtmuseum\n")
    with monkeypatch.context() as patch:
        patch.setenv("PTPTW_VALHALLA", str(tmp_path))
        loaded = ptptw.load(table, ptptw.ReadOptions(map=town_file, start="Bergstr 3"))
        assert loaded.scenario.travel.times is None
        assert [warning for warning in loaded.warnings if "--install-engine" in warning]
        with pytest.raises(InputError, match="--install-engine"):
            ptptw.fetch_road_times(loaded.scenario, ptptw.open_area(town_file))
    assert ptptw.open_area(town_file).has_roads


def test_legs_across_the_douro_use_a_bridge(public_data):
    porto = ptptw.open_area(public_data / "data" / "osm" / "porto.osm.pbf")
    quay, cellars = ptptw.Point(-8.6145, 41.1403), Stop("cellars", -8.6147, 41.1375, max_stay=9, rate=9)
    scenario = replace(day((0, 0)), start=quay, stops=[cellars])
    scenario, travel, _ = timed(scenario, porto)
    assert metres(quay, cellars) < 350 < 1000 < 1000 * travel.distances.values[0, 1]
    for line in ptptw.fetch_road_shapes(ptptw.evaluate(scenario, ["cellars"]), porto):
        assert min(metres(point, ptptw.Point(-8.6094, 41.1399)) for point in line) < 110  # Dom Luís I
