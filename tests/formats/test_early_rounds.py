"""A baker's round: early windows, loads under a name of their own, and a customer who cannot be served."""

import pytest

import ptptw

BAKERY = """Name,Type,Lat,Lon,Capacity,Trays,Service time,Time window,Must visit,How often
Bakehouse,depot,51.05,3.72,40,,,5:00-13:00,,
Hotel,,51.06,3.72,,12,10,6:00-7:00,yes,daily
Canteen,,51.10,3.76,,20,15,{},yes,weekly
"""
WEEK = {"date": "2027-03-01", "days": 5}


def read(tmp_path, window="5:30-8:00", **options):
    (tmp_path / "bakery.csv").write_text(BAKERY.format(window), encoding="utf-8")
    return ptptw.read(tmp_path / "bakery.csv", **WEEK, **options)


def test_a_capacity_without_loads_asks_about_the_column_that_may_hold_them(tmp_path):
    with pytest.raises(ptptw.AmbiguousFileError, match=r"no column of loads\. Is it 'Trays'"):
        read(tmp_path)
    assert [stop.demand for stop in read(tmp_path, columns="Trays=demand").stops] == [12, 20]


def test_half_past_five_is_in_the_morning_where_other_rows_are(tmp_path):
    canteen = read(tmp_path, columns="Trays=demand").stops[1]
    assert (canteen.opens, canteen.last_start) == (330, 480)


def test_a_weekly_must_that_no_tour_can_visit_leaves_no_plan(tmp_path):
    with pytest.warns(UserWarning, match="Closed whenever a tour could come"):
        scenario = read(tmp_path, "17:30-20:00", columns="Trays=demand")
    with pytest.raises(ptptw.NoPlanError):
        ptptw.solve(scenario, iterations=100)
    assert ptptw.find_conflict(scenario).ids == (scenario.stops[1].id,)
