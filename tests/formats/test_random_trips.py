"""Seeded trips that mix every rule: their itineraries keep time, and every export reads back as the same routes."""

import contextlib
import csv
import io
import random
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

import geojson
import gpxpy
import html5lib
import pytest
import vobject
import vrplib

import ptptw
from ptptw.cli.itinerary import describe
from ptptw.formats.earlier_exports import kind_of_export
from ptptw.model.deadlines import has_deadline
from ptptw.text.itinerary import time_shown
from tests import trips

SEEDS = range(100)
AWKWARD = ["=1+1", "7.0", '"a", b;c', "<é> %2F", "'q", "Route #1: 2", "x" * 90]


@cache
def random_plan(seed):
    """Stops are put in at random wherever they fit, so some tours stay empty. None if the locks alone do not fit."""
    dice, trip = random.Random(seed), trips.random_trip(seed, count=8)
    ids = dict(zip([tour.id for tour in trip.tours], dice.sample(AWKWARD, len(trip.tours)), strict=True))

    def eased(stop):
        bonuses = [replace(each, tours=each.tours and [ids[name] for name in each.tours]) for each in stop.bonuses]
        if seed % 3 == 0 and not stop.is_repeated and dice.random() < 0.5:
            stop = replace(stop, every=1)
        return replace(stop, mandatory=False, tours=None, slots=None, bonuses=bonuses)

    trip = replace(
        trip,
        earth=trip.earth or trip.travel.times is not None,
        clock=trip.clock or ptptw.Clock(date=trips.MONDAY),
        tours=[replace(tour, id=ids[tour.id], traveller=dice.choice(["", *AWKWARD])) for tour in trip.tours],
        stops=list(map(eased, trip.stops)),
    )
    routes, plan = [[lock.id for lock in tour.locked] for tour in trip.tour_rules], None
    busy = [k for k in range(len(routes)) if dice.random() < 0.7] or [0]
    for stop in trip.stops * 3:
        tried = [list(route) for route in routes]
        route = tried[dice.choice(busy)]
        route.insert(dice.randint(0, len(route)), stop.id)
        if stop.is_repeated or not any(stop.id in route for route in routes):
            with contextlib.suppress(ptptw.RouteError):
                plan, routes = ptptw.evaluate(trip, tried), tried
    return plan


def plans():
    return filter(None, map(random_plan, SEEDS))


def test_the_plans_hold_every_hard_case():
    seen = Counter()
    for plan in plans():
        rows = [row for itinerary in ptptw.itineraries(plan) for row in itinerary.rows]
        dates = [rules.date for rules, route in zip(plan.scenario.tour_rules, plan.routes, strict=True) if route]
        cases = {
            "empty in the middle": list(map(bool, plan.routes)) == [True, False, True],
            "one date twice": len(set(dates)) < len(dates),
            "meal": any(visit.pause for visit in plan.visits),
            "at home": any(pause.at_home for pause in plan.pauses),
            "after arriving": any(visit.paused for visit in plan.visits),
            "in mid-leg": any(row.heading.endswith("on the way") for row in rows),
            "two on a leg": any(a.kind == b.kind == "pause" for a, b in pairwise(rows)),
            "repeated": len(set(plan.route)) < len(plan.route),
            "booked": any(row.booked for row in rows),
            "late": any(visit.late for visit in plan.visits),
            "bonus": plan.bonuses > 0,
            "setup": plan.setup_time > 0,
            "two ways of travelling": len(plan.scenario.travels) > 1,
            "on the earth with a pause": plan.scenario.earth and bool(plan.pauses),
        }
        seen.update(cases)
    assert all(seen.values()), seen


def test_each_row_follows_from_the_one_before():
    for itinerary in (each for plan in plans() for each in ptptw.itineraries(plan)):
        rows, tour = itinerary.rows, itinerary.tour
        for before, row in pairwise(rows):
            assert row.arrival == pytest.approx(before.departure + (row.travel or 0), abs=1e-5)
            if row.kind != "end":
                assert row.wait >= -1e-9
                assert row.arrival + (row.setup or 0) + row.wait == pytest.approx(row.start, abs=1e-5)
        assert sum(row.travel or 0 for row in rows) == pytest.approx(tour.travel_time, abs=1e-5)
        assert {row.pause for row in rows if row.kind == "pause"} == {p.id for p in tour.pauses if not p.at_home}
        assert sum(ptptw.time_spent([itinerary]).values()) == pytest.approx(tour.return_time - tour.departure)


def minutes(text):
    """Of a time of day, or of a length. Seconds pass within one minute."""
    if found := re.fullmatch(r"(\d\d):(\d\d)", text):
        return 60 * int(found[1]) + int(found[2])
    return sum(int(count) * {"h": 60, "min": 1}[unit] for count, unit in re.findall(r"(\d+) (h|min)", text))


def test_the_times_that_are_shown_add_up():
    for itinerary in (each for plan in plans() for each in ptptw.itineraries(plan)):
        shown = [{key: minutes(text) for key, text in itinerary.times(row).items()} for row in itinerary.rows]
        for (before, cells), row in zip(pairwise(shown), itinerary.rows[1:], strict=True):
            assert before["Leave"] + cells["Travel"] == cells["Arrive"]
            assert cells["Arrive"] == pytest.approx(row.arrival, abs=0.51)
            if row.kind != "end":
                assert cells["Arrive"] + cells["Wait"] == cells["Start"] == cells["Leave"] - cells["Stay"]
        departure, back = itinerary.span
        assert sum(map(int, time_shown([itinerary]).values())) == back - departure


def test_the_headline_adds_up():
    for plan in plans():
        total, terms = describe(plan).partition(", ")[0].split(" = ")
        values = {name: float(sign + value) for sign, name, value in re.findall(r"([+-]) (\D+) (\S+)", f"+ {terms}")}
        assert sum(values.values()) == pytest.approx(float(total), abs=0.005)
        assert float(total) == pytest.approx(plan.objective, abs=0.0051)
        lateness = sum(plan.scenario.stop(visit.id).lateness.cost * visit.late for visit in plan.visits if visit.late)
        assert (values.get("bonuses", 0), -values.get("lateness", 0)) == pytest.approx(
            (plan.bonuses, lateness), abs=0.03
        )


def test_the_table_has_each_visit_with_its_own_figures():
    for plan in plans():
        rows = [
            row for row in csv.DictReader(io.StringIO(ptptw.to_bytes(plan, ".csv").decode("utf-8-sig"))) if row["id"]
        ]
        for row, record in zip(rows, plan.records(), strict=True):
            dates = [booking.date.isoformat() for booking in plan.scenario.stop(record["id"]).bookings]
            assert bool(row.get("booked")) == (record["date"] in dates)
            for name in ("setup", "late", "bonus"):
                assert float(row.get(name) or 0) == pytest.approx(record[name], abs=0.051)
            assert minutes(row["departure"]) <= minutes(row["leave_by"]) == pytest.approx(record["leave_by"], abs=1)


@pytest.mark.parametrize("export", ptptw.EXPORT_FORMATS, ids=lambda export: export.extension)
def test_every_export_reads_back(tmp_path, export):
    for plan in (plan for plan in plans() if not export.refusal(plan.scenario)):
        ptptw.write(plan, path := tmp_path / f"trip{export.extension}")
        assert ptptw.read_routes(path, plan.scenario) == plan.routes
        assert kind_of_export(path) == "plan"


def test_other_libraries_find_the_same_routes(tmp_path):
    for plan in plans():
        scenario, counts = plan.scenario, list(map(len, plan.routes))
        ptptw.write(plan, tmp_path / "trip.sol")
        routes = vrplib.read_solution(tmp_path / "trip.sol")["routes"]
        assert tuple(tuple(scenario.stops[k - 1].id for k in route) for route in routes) == plan.routes
        events = vobject.readOne(ptptw.to_bytes(plan, ".ics").decode(), validate=True).vevent_list
        shown = len(plan.visits) + sum(not pause.at_home for pause in plan.pauses)
        shown += sum(has_deadline(scenario, tour) for tour in scenario.tour_rules)
        assert len({event.uid.value for event in events}) == len(events) == shown
        dates = [rules.date for rules, count in zip(scenario.tour_rules, counts, strict=True) for _ in range(count)]
        local = ptptw.to_bytes(replace(plan, scenario=replace(scenario, earth=False)), ".ics")
        events = vobject.readOne(local.decode()).vevent_list
        assert [event.dtstart.value.date() for event in events if "x-ptptw-stop" in event.contents] == dates
        page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(ptptw.to_bytes(plan, ".html"))
        assert tuple(item.get("data-stop") for item in page.findall(".//li[@data-stop]")) == plan.route
        if scenario.earth:
            assert geojson.loads(ptptw.to_bytes(plan, ".geojson")).is_valid
            gpx = gpxpy.parse(ptptw.to_bytes(plan, ".gpx").decode())
            names = [[point.name for point in route.points] for route in gpx.routes]
            assert tuple(tuple(name for name in own if name in scenario.place_numbers) for own in names) == plan.routes
