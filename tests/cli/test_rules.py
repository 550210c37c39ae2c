"""Shifts, lateness, profiles, the defaults and repeated visits on the command line."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import ptptw
from ptptw.formats.report import Assumption
from tests.formats.month import SCENARIO, planned

ON_FOOT = "--start Hotel --speed walking".split()
WALK = """name,lat,lon,stay,rating,must
Hotel,48.86,2.30,,,
Tower,48.86,2.31,60,5,
Far fort,48.86,2.39,30,4,yes
"""


@pytest.fixture
def files(cli):
    ptptw.write(SCENARIO, "may.json", route=planned().routes)
    Path("walk.csv").write_text(WALK)


def test_the_itinerary_of_a_month(cli, files):
    headline, *lines = (" ".join(line.split()) for line in cli("evaluate may.json").out.splitlines())
    assert "= profit 600.0 + bonuses 12.0 - travel " in headline and " - time " in headline
    assert headline.endswith(" - lateness 15.09, 6 visits to 3 of 4 stops")
    assert lines[1:4] == [
        "Ana, Monday 3 May, by car",
        "# Stop Id Travel Arrive Setup Wait Start Stay Leave Leave by Profit Bonus Note",
        "Office 08:00",
    ]
    assert lines[4] == "1 Bakery bakery 10 min 08:10 30 min 08:40 09:44 100.00 10 min late"
    times = "10 min 08:50 5 min 1 h 5 min 10:00 30 min 10:30"
    assert lines[5] == f"2 Clinic clinic {times} 100.00 booked, free time first: set off by 09:44"
    assert "setting up 5 min" in lines[7] and lines[7].endswith("Lasts 2 h 50 min of at most 8 h.")
    assert lines[-1] == "Not due on these days: Forge <i>."


def test_explain_has_every_visit_and_what_is_not_due(cli, files):
    said = cli("explain may.json").out
    assert said.count("  Bakery: ") == 3 and "Not due (1)\n  Forge <i>: It is not due until" in said


def test_routes_may_repeat_a_stop_on_other_tours(cli, files):
    routes = ["bakery,clinic", "", "", "", "bakery"]
    flags = [word for route in routes for word in ("--route", route)]
    visits = json.loads(cli("evaluate may.json --json -o plan.ics", *flags).out)["visits"]
    assert [(each["tour"], each["id"]) for each in visits] == [
        ("ana0", "bakery"),
        ("ana0", "clinic"),
        ("ana7", "bakery"),
    ]
    done = cli("solve may.json --json --iterations 0 --no-bound --start-from plan.ics")
    assert [each["id"] for each in json.loads(done.out)["visits"]].count("bakery") >= 2
    assert "2 times on one tour" in cli("evaluate may.json --route bakery,bakery").err
    assert "visited only once" in cli("evaluate may.json --route dairy --route dairy").err


@pytest.mark.parametrize("line", ["solve walk.csv --iterations 20 -o plan.json", "explain walk.csv --route 3"])
def test_a_default_that_gives_way_is_told(cli, files, line):
    assert cli(line, *ON_FOOT).out.splitlines()[1] == (
        "To fit everything in, this plan does without the limit on a day's distance."
    )
    assert "does without" not in cli(line, *ON_FOOT, "--no-defaults").out


def test_a_limit_of_the_users_gives_the_conflict(cli, files):
    done = cli("solve walk.csv --iterations 20 --max-distance 10", *ON_FOOT)
    assert done.code == 3 and "this is certain" in done.err and "Far fort" in done.err


@pytest.mark.parametrize(("text", "minutes"), [("8h", 480), ("8:30", 510), ("1.5 h", 90), ("75", 75), ("inf", None)])
def test_a_length_may_have_units(cli, files, text, minutes):
    assert cli("convert may.json -o out.json --setup 10min --max-duration", text).code == 0
    scenario = ptptw.read("out.json")
    assert (scenario.max_duration, scenario.stops[0].setup) == (minutes, 10)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert may.json -o out.json --margin soon", "such as 90, 8h or 8:30"),
        ("convert may.json -o out.json --margin 1,500", "such as 90, 8h or 8:30"),
        ("convert two.json -o out.json --max-duration 8h", "--max-duration: this scenario has no times of day"),
        ("bench two.json -o out.csv --vary max-duration=8h", "no times of day"),
        ("bench may.json -o out.csv --vary max-duration=long", "such as 90, 8h or 8:30"),
    ],
)
def test_a_length_that_is_unclear_is_refused(cli, files, line, cause):
    done = cli(line)
    assert done.code == 2 and cause in done.err


def test_lengths_can_be_varied(cli, files):
    assert cli("bench may.json --iterations 5 --no-bound -o runs.csv --vary max-duration=2h,120,8:30").code == 0
    rows = csv.DictReader(Path("runs.csv").read_text(encoding="utf-8").splitlines())
    assert [json.loads(row["options"]) for row in rows] == [{"max_duration": 120}, {"max_duration": 510}]


def test_no_assumption_goes_unmentioned(cli, monkeypatch):
    told = (*(Assumption(f"guess {k}") for k in range(13)), Assumption("5 min to park", "setup"))
    loaded = replace(ptptw.load("two.json"), assumptions=told)
    monkeypatch.setattr(ptptw, "load", lambda *_, **options: loaded)
    assert "guess 9; 5 min to park (--setup); and 3 more. --verbose" in cli("convert two.json -o out.json").err
