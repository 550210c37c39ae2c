"""Places that are set aside, details and unknown fees, in the scenario file and in every export."""

import csv
import html
import io
import json
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
import vobject

import ptptw
from ptptw import Clock, Matrix, Point, Scenario, SetAside, Stop, Travel
from ptptw.cli.itinerary import describe
from ptptw.formats.earlier_exports import kind_of_export

STAYS = {"min_stay": 10, "max_stay": 20, "rate": 1}
DETAILS = {"notes": "Ring <twice>", "Floor": "third floor", "phone": "+43 1 234", "address": "Ring 5"}
ASIDE = (
    SetAside("Zoo", "its hours cannot be read", "line 3", id="zoo"),
    SetAside("Isle", "no road leads there", id="isle"),
    SetAside(
        "=Mill <b>\x07", "it has no position", "line 5", stop=Stop("dom", 0, 0, details=DETAILS, fee_unknown=True)
    ),
)
TEXTS = ["Zoo (line 3): its hours cannot be read.", "Isle: no road leads there.", "(line 5): it has no position."]
SCENARIO = Scenario(
    name="Day",
    earth=True,
    clock=Clock(),
    start=Point(16.37, 48.2),
    latest_return=600,
    stops=[
        Stop("dom", 16.38, 48.2, name="Dom", note="Gothic", details=DETAILS, fee_unknown=True, **STAYS),
        Stop("park", 16.39, 48.2, fee=2, **STAYS),
        Stop("zoo", 16.3, 48.2, excluded=True, **STAYS),
        Stop("isle", 16.5, 48.2, **STAYS),
    ],
    set_aside=ASIDE,
    travel=Travel(
        times=Matrix([[0 if i == j else math.inf if 4 in (i, j) else 5 for j in range(5)] for i in range(5)])
    ),
)


@pytest.fixture(scope="module")
def plan():
    return ptptw.evaluate(SCENARIO, ["dom", "park"])


def descriptions(plan):
    return [event.description.value for event in vobject.readOne(ptptw.to_bytes(plan, ".ics").decode()).vevent_list]


def as_read(plan, extension):
    """The text that a person sees."""
    data = ptptw.to_bytes(plan, extension)
    if extension == ".ics":
        return "\n".join(descriptions(plan))
    if extension in (".kml", ".gpx"):
        return "".join(ElementTree.fromstring(data).itertext())
    return data.decode()


def test_a_scenario_is_saved_whole(tmp_path):
    ptptw.write(SCENARIO, path := tmp_path / "day.json")
    loaded = ptptw.load(path)
    assert (loaded.scenario, loaded.scenario.set_aside, list(loaded.warnings)) == (SCENARIO, ASIDE, [])
    assert list(loaded.scenario.set_aside[2].stop.details.items()) == list(DETAILS.items())


@pytest.mark.parametrize("extension", [".csv", ".html", ".ics", ".kml", ".gpx"])
def test_each_is_listed_once_with_its_reason(plan, extension):
    text = as_read(plan, extension)
    assert [text.count(each) for each in TEXTS] == [1, 1, 1]
    assert "\x07" not in text and (extension in (".csv", ".gpx") or "Mill <b>" not in text)


def test_programs_get_the_same_records_from_the_plan_file_geojson_and_the_workbook(plan):
    records = json.loads(ptptw.to_json(plan))["set_aside"]
    assert records[2] == {"name": ASIDE[2].name, "reason": "it has no position", "place": "line 5"}
    features = json.loads(ptptw.to_bytes(plan, ".geojson"))["features"]
    assert [each["properties"] for each in features if not each["geometry"]] == [
        {"kind": "set_aside"} | record for record in records
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(ptptw.to_bytes(plan, ".xlsx")))["Set aside"]
    assert [row[1] for row in sheet.values][1:] == [item.reason for item in ASIDE]


@pytest.mark.parametrize("extension", [each.extension for each in ptptw.EXPORT_FORMATS])
def test_an_export_still_reads_back_and_is_known_as_ours(plan, extension, tmp_path):
    ptptw.write(plan, path := tmp_path / f"plan{extension}")
    assert (ptptw.read_route(path, SCENARIO), kind_of_export(path)) == (("dom", "park"), "plan")


def test_the_csv_only_gains_rows_and_a_column_and_is_the_users_once_they_fill_a_row(plan, tmp_path):
    def rows_of(plan):
        return list(csv.reader(io.StringIO(as_read(plan, ".csv"))))

    rows, plain = rows_of(plan), rows_of(replace(plan, scenario=replace(SCENARIO, set_aside=())))
    assert [row[:-1] for row in rows[:-3]] == plain
    assert [cell[:6] for cell in rows[-1] if cell] == ["'=Mill"] * 2
    assert [row[plain[0].index("fee")] for row in plain[2:4]] == ["", "2"]
    rows[-1][rows[0].index("latitude")] = "48.1"
    with (path := tmp_path / "plan.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    assert kind_of_export(path) is None


def test_a_calendar_lists_them_in_its_first_event_even_without_visits(plan):
    assert [TEXTS[0] in text for text in descriptions(plan)] == [True, False]
    assert [TEXTS[0] in text for text in descriptions(ptptw.evaluate(SCENARIO, []))] == [True]


@pytest.mark.parametrize("extension", [".html", ".ics", ".kml"])
def test_what_is_needed_at_the_door_stands_with_the_note(plan, extension):
    text = as_read(plan, extension)
    assert "<twice>" not in text and "third floor" not in text
    text = re.sub("</?a[^>]*>", "", re.sub(r'</p>\s*<p class="note"[^>]*>', "\n", text))
    text = html.unescape(text).replace("<br>", "\n").replace("‹twice›", "<twice>")
    assert "Ring 5\nPhone: +43 1 234\nRing <twice>\nGothic" in text


def test_all_count_and_an_unknown_fee_is_not_free(plan):
    page, table = html.unescape(as_read(plan, ".html")), describe(plan)
    assert "2 of 5 stops" in page and "2 of 5 stops" in table
    assert "fee\xa0unknown" in page and "unknown" in table and "Fee unknown." in descriptions(plan)[0]


def test_a_set_aside_stop_is_explained_by_its_own_reason(plan):
    texts = [entry.text for entry in ptptw.explain(plan).left_out]
    assert texts == ["It is set aside: its hours cannot be read.", "It is set aside: no road leads there."]


def test_the_command_line_lists_ten_and_counts_the_rest(plan):
    many = replace(SCENARIO, set_aside=[SetAside(f"Row {k}", "it has no position") for k in range(30)])
    *_, tenth, last = describe(replace(plan, scenario=many)).splitlines()
    assert tenth == "- Row 9: it has no position." and last.startswith("- and 20 more; --json")


def test_the_address_tells_the_uids_of_namesakes_apart():
    def uids(*fields):
        stops = [Stop(str(k), 16.38, 48.2, name="Ada", **STAYS, **own) for k, own in enumerate(fields)]
        plan = ptptw.evaluate(replace(SCENARIO, stops=stops, set_aside=(), travel=Travel()), [s.id for s in stops])
        return [event.uid.value for event in vobject.readOne(ptptw.to_bytes(plan, ".ics").decode()).vevent_list]

    flats = [{"details": {"address": f"Ring 5, flat {number}"}} for number in (1, 2, 3)]
    assert uids(*flats[1:]) == uids(*flats)[1:]
