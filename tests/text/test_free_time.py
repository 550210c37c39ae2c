"""Long waits, and a day that a flight divides."""

import re

import ptptw
from ptptw import Base, Clock, Point, Scenario, Stop, Tour
from ptptw.text.rule_notes import visit_notes


def call(name, x, at, **rules):
    return Stop(name, x, 0, opens=at, last_start=at, min_stay=20, max_stay=20, prize=99, **rules)


def test_a_long_wait_is_free_time_with_a_moment_to_set_off():
    stops = [call("morning", 5, 480), call("soon", 8, 540), call("evening", 20, 1080, setup=5)]
    day = Scenario(start=Point(0, 0), latest_return=1260, clock=Clock(), stops=stops)
    [tour] = ptptw.itineraries(ptptw.evaluate(day, [stop.id for stop in stops]))
    told = [visit_notes(tour, row).get("free") for row in tour.rows if row.visit]
    assert told == [None, None, "free time first: set off by 17:43"]


def test_without_dates_a_day_goes_on_after_its_flight(tmp_path):
    tours = [Tour("a", end="gate", latest_return=720), Tour("b", earliest_departure=900), Tour("c")]
    stops = [call("early", 1, 600), call("late", 2, 1000), call("next", 3, 600)]
    trip = Scenario(
        start=Point(0, 0),
        latest_return=1260,
        clock=Clock(),
        stops=stops,
        bases=[Base("gate", 9, 0, departure=True)],
        tours=tours,
    )
    ptptw.write(ptptw.evaluate(trip, [["early"], ["late"], ["next"]]), tmp_path / "trip.ics")
    days = re.findall(r"DTSTART[^:]*:(\d{8})", (tmp_path / "trip.ics").read_text())
    assert len(set(days)) == 2 and days.count(days[-1]) == 1
