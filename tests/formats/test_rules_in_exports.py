"""Repeated visits, lateness, bonuses, profiles and the rules that gave way, in each export."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import vobject
import vrplib

import ptptw
from ptptw.formats.earlier_exports import kind_of_export
from ptptw.formats.writers.page.timeline import windows
from tests.formats.month import ROUTES, SCENARIO, planned

FOR_PEOPLE = (".csv", ".xlsx", ".html", ".svg", ".ics", ".gpx", ".kml")


def sheets(plan):
    return {each.title: list(each.values) for each in openpyxl.load_workbook(io.BytesIO(ptptw.to_bytes(plan, ".xlsx")))}


def events(plan):
    return vobject.readOne(ptptw.to_bytes(plan, ".ics").decode()).vevent_list


def text(plan, extension):
    if extension == ".xlsx":
        return str(sheets(plan))
    if extension == ".ics":
        return "\n".join(event.description.value for event in events(plan))
    return ptptw.to_bytes(plan, extension).decode()


def uids(plan):
    return {(event.x_ptptw_tour.value, event.x_ptptw_stop.value): event.uid.value for event in events(plan)}


@pytest.mark.parametrize("export", ptptw.EXPORT_FORMATS, ids=lambda export: export.extension)
def test_repeated_visits_read_back(tmp_path, export):
    ptptw.write(plan := planned(), path := tmp_path / f"may{export.extension}")
    assert ptptw.read_routes(path, SCENARIO) == plan.routes
    assert kind_of_export(path) == "plan"


@pytest.mark.parametrize(
    ("rows", "cause"), [("bakery,ana0\nbakery,ana0", "twice on one tour"), ("dairy,ana0\ndairy,ana7", "twice$")]
)
def test_other_repeats_are_refused(tmp_path, rows, cause):
    (path := tmp_path / "route.csv").write_text(f"id,tour\n{rows}\n")
    with pytest.raises(ptptw.InputError, match=cause):
        ptptw.read_routes(path, SCENARIO)


@pytest.mark.parametrize("column", ["late", "bonus", "remarks"])
def test_a_column_that_the_user_adds_is_their_work(tmp_path, column):
    ptptw.write(planned(), path := tmp_path / "may.csv")
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    path.write_text("\n".join([f"{header},{column}", *(f"{row},x" for row in rows)]), encoding="utf-8")
    assert kind_of_export(path) is None


def test_each_visit_keeps_its_uid_when_it_moves_or_another_goes():
    before = uids(planned())
    assert len(set(before.values())) == 6
    after = uids(planned({"ana0": ["clinic"], "ben8": ["bakery"], "ben15": ["bakery"]}))
    assert after == {
        ("ana0", "clinic"): before["ana0", "clinic"],
        ("ben8", "bakery"): before["ana7", "bakery"],
        ("ben15", "bakery"): before["ana14", "bakery"],
    }


def test_the_first_visit_has_the_uid_of_a_single_one():
    once = replace(SCENARIO, stops=[replace(stop, every=None) for stop in SCENARIO.stops])
    assert uids(planned({"ana0": ROUTES["ana0"]}, once)).items() <= uids(planned()).items()


@pytest.mark.parametrize("extension", [".html", ".ics", ".gpx", ".kml"])
def test_itineraries_say_what_the_rules_mean(extension):
    said = text(planned(scenario=replace(SCENARIO, kind="benchmark")), extension).lower().partition("<script")[0]
    times = 2 if extension == ".gpx" else 1  # as a waypoint and on its route
    assert (said.count("10 min late"), said.count("bonus 12")) == (3 * times, times)
    # Only the first call at the clinic is booked: 10 minutes away, and 5 to park.
    assert said.count("leave by") == said.count("leave by 09:44 for clinic") == times
    assert "by bicycle" in said and "by car" in said and "lasts 58 min of at most 8 h" in said


@pytest.mark.parametrize("extension", FOR_PEOPLE)
def test_people_read_what_gave_way_and_what_is_not_due(extension):
    scenario = replace(SCENARIO, max_distance=10, assumed=["max_distance"])
    said = text(planned(scenario=scenario), extension)
    assert "this plan does without the limit on a day" in said and "Not due on these days: Forge" in said
    assert "does without" not in text(planned(), extension)
    assert extension in (".csv", ".xlsx") or "<i>" not in said


@pytest.mark.parametrize("extension", [".html", ".svg"])
def test_timelines_show_lateness_and_bonuses(extension):
    drawn = text(planned(), extension)
    assert all(
        f'class="{kind}" {"style" if extension == ".html" else "d"}=' in drawn for kind in ("late", "offer", "bonus")
    )
    key = "at a good time" if extension == ".html" else "bonus earned"
    assert key in drawn and key not in text(planned({"ana0": ["clinic"]}), extension)


def test_the_figure_draws_a_booking_only_on_its_date():
    first, _, second, *_ = (windows(SCENARIO, SCENARIO.stop("clinic"), rules) for rules in SCENARIO.tour_rules)
    assert (first, second) == ([("window", 600, 600)], [("window", -np.inf, np.inf)])


def test_the_page_links_each_traveller_to_their_days_and_their_way():
    page = text(planned(), ".html").partition("<script")[0]
    nav = " ".join(page.partition("<nav")[2].partition("</nav>")[0].split())
    assert '>Mon 17 May</a> <b dir="auto">Ben</b> <a href="#tour-2" dir="auto">Mon 3 May</a>' in nav
    assert "6 visits to 3 of 4 stops" in page
    assert page.count("travelmode=bicycling") == 2 and page.count("(booked)") == 2


def test_a_ferry_is_of_the_tours_own_way():
    legs = 10 - 10 * np.eye(5)
    roads = {"times": ptptw.Matrix(legs), "ferry_legs": ptptw.Matrix(legs / 10)}
    places = [ptptw.Point(*place) for place in SCENARIO.positions.tolist()]
    travel = ptptw.Travel(ferries=["Gull"], measured_at=places, **roads)
    profiles = {"cycling": ptptw.Profile(ferries=["Tern"], **roads)}
    ana, ben, *_ = ptptw.itineraries(planned(scenario=replace(SCENARIO, travel=travel, profiles=profiles)))
    assert (ana.rows[1].ferry, ben.rows[1].ferry) == ("Gull", "Tern")


def test_data_formats_have_the_figures(tmp_path):
    plan = planned()
    rows = [row for row in csv.DictReader(io.StringIO(text(plan, ".csv"))) if row["id"]]
    assert list(rows[0])[-6:] == ["setup", "late", "bonus", "leave_by", "profile", "about_plan"]
    assert [row["booked"] for row in rows] == ["", "yes", "", "", "", ""]
    assert (rows[0]["late"], rows[0]["leave_by"], rows[2]["bonus"], rows[2]["profile"]) == (
        "10.1",
        "09:44",
        "12",
        "cycling",
    )
    places = [each["properties"] for each in json.loads(text(plan, ".geojson"))["features"]]
    visits = [each for each in places if each["kind"] == "visit"]
    assert (visits[0]["leave_by"], visits[1]["setup"], visits[2]["bonus"]) == ("09:44", 5, 12)
    document = json.loads(text(plan, ".json"))
    assert (document["not_due"], document["tours"][1]["profile"]) == (["forge <i>"], "cycling")
    ptptw.write(plan, tmp_path / "may.sol")
    sums = vrplib.read_solution(tmp_path / "may.sol")
    assert sums["profit"] + sums["bonuses"] - sums["cost"] - sums["other_costs"] == pytest.approx(sums["objective"])


def test_the_workbook_adds_up():
    book = sheets(planned())
    summary = dict(book["Summary"])
    costs = summary["Travel cost"] + summary["Cost of time"] + summary["Cost of lateness"]
    assert summary["Profit"] + summary["Bonuses"] - costs == pytest.approx(summary["Objective"])
    assert (summary["Setting up (min)"], summary["Late visits"]) == (10, 3)
    ben = dict(zip(book["Tours"][0], book["Tours"][2], strict=True))
    assert (ben["bonuses"], ben["duration"], ben["max_duration"], ben["profile"]) == (12, 58, 480, "cycling")
