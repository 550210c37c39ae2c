import datetime
from dataclasses import replace

import pytest

from ptptw import Clock, Place, Point, Scenario, Stop
from ptptw.editing.worth import full_value
from ptptw.formats.from_maps import with_found, with_suggested

DAY = Scenario(start=Point(6.08, 50.77), earliest_departure=540, latest_return=1080, earth=True, clock=Clock())
MILL = Place(name="Mill", x=6.08, y=50.77, stay=30, rating=3, usual_hours="Tu-Su 10:00-17:00; PH off", fee=4.5)


@pytest.mark.parametrize("date", [datetime.date(2027, 4, 27), None])
def test_a_suggestion_brings_its_fee_and_usual_times_even_without_a_date(date):
    day = with_suggested(replace(DAY, clock=Clock(date=date)), [MILL])
    (stop,) = day.stops
    assert (day.opening_periods(stop, day.tour_rules[0]), stop.fee, stop.has_tag("guessed hours")) == (
        [(600, 1020)],
        4.5,
        True,
    )


def test_usual_times_may_pass_midnight():
    day = with_suggested(DAY, [replace(MILL, usual_hours="Th-Sa 23:00-04:00")])
    assert day.opening_periods(day.stops[0], day.tour_rules[0]) == [(23 * 60, 28 * 60)]


def test_suggestions_are_rated_unless_the_stops_before_them_have_values():
    first = with_found(DAY, MILL)
    assert first.rated and [stop.rate for stop in with_suggested(first, [MILL]).stops] == pytest.approx([3, 3])
    valued = with_suggested(replace(DAY, stops=[Stop("a", 6, 50, prize=7000)]), [MILL])
    assert not valued.rated and full_value(valued.stops[1]) == pytest.approx(6000)
