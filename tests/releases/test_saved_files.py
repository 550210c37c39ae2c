"""What release 1.0.0 saved still opens whole, and what is saved today still holds what other programs read."""

import io
import json
import re

import openpyxl
import pytest

import ptptw
from tests.releases.comparing import csv_rows, first_columns, lost_values
from tests.releases.samples import EXPORTS, RELEASE, SCENARIOS, frozen


def then_and_now(name):
    plan = ptptw.evaluate(*SCENARIOS[name.split("-")[0]])
    return (RELEASE / name).read_bytes(), ptptw.to_bytes(plan, (RELEASE / name).suffix)


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_opens_whole_and_is_saved_as_it_was(name):
    loaded = ptptw.load(RELEASE / f"{name}.json")
    assert (loaded.scenario, loaded.route) == SCENARIOS[name]
    assert (loaded.native, loaded.warnings) == (True, ())
    assert json.loads(ptptw.to_json(loaded.scenario, route=loaded.route)) == frozen(f"{name}.json")


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_reads_back(name):
    scenario, route = SCENARIOS[name.split("-")[0]]
    assert ptptw.read_route(RELEASE / name, scenario) == route


@pytest.mark.parametrize("name", ["trip-plan.json", "trip-plan.geojson"])
def test_json_exports_keep_their_keys_and_values(name):
    assert lost_values(*map(json.loads, then_and_now(name))) == []


@pytest.mark.parametrize("name", ["trip-plan.csv", "plane-plan.csv"])
def test_csv_keeps_its_columns_and_cells(name):
    old, new = map(csv_rows, then_and_now(name))
    assert first_columns(new, old) == old


def test_the_workbook_keeps_its_sheets_and_cells():
    old, new = (
        {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(io.BytesIO(data))}
        for data in then_and_now("trip-plan.xlsx")
    )
    assert lost_values(old["Itinerary"], first_columns(new["Itinerary"], old["Itinerary"])) == []
    assert lost_values(dict(old["Summary"]), dict(new["Summary"])) == []


def test_a_solution_file_keeps_its_lines():
    old, new = (data.splitlines() for data in then_and_now("trip-plan.sol"))
    assert new[: len(old)] == old


def test_calendar_events_keep_their_times():
    old, new = (re.findall(rb"(?m)^(?:DTSTART|DTEND).*", data) for data in then_and_now("trip-plan.ics"))
    assert old and new == old
