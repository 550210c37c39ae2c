"""Weekly and seasonal hours. 3 May 2027 is a Monday."""

import csv
import datetime

import pytest

from ptptw import Clock, InputError, Point, Scenario, Stop

DAY, NIGHT, EARLY = (540, 1080), (1200, 1680), (0, 1440)
ALL_DAY = [(0, 1440)]


def periods(hours, date, day=DAY, at=None, **clock):
    scenario = Scenario(
        start=Point(0, 0),
        earliest_departure=day[0],
        latest_return=day[1],
        earth=at is not None,
        clock=Clock(date=datetime.date.fromisoformat(date), **clock),
        stops=[Stop("a", *at or (1, 1), hours=hours)],
    )
    return scenario.open_periods(scenario.stops[0], scenario.tour_rules[0])


@pytest.mark.parametrize(
    ("hours", "date", "expected"),
    [
        ("Tu-Su 10:00-18:00", "2027-05-03", []),
        ("Tu-Su 10:00-12:00, 14:00-18:00", "2027-05-04", [(600, 720), (840, 1080)]),
        ("Mo-Fr 08:00-12:00, Mo 12:00-17:00", "2027-05-03", [(480, 1020)]),
        ("Mo-Fr 08:00-12:00; Mo 14:00-17:00", "2027-05-03", [(840, 1020)]),
        ("Mo-Fr 08:00-17:00; Mo 12:00-13:00 off", "2027-05-03", [(480, 720), (780, 1020)]),
        ("9:00-12:00; 14:00-18:00", "2027-05-03", [(540, 720), (840, 1080)]),
        ("Apr-Oct 09:00-19:00; Nov-Mar 10:00-16:00", "2027-10-31", [(540, 1140)]),
        ("Apr-Oct 09:00-19:00; Nov-Mar 10:00-16:00", "2027-11-01", [(600, 960)]),
        ("10:00-18:00; Dec 20-Jan 06 off", "2028-01-06", []),
        ("10:00-18:00; Mo[1] off", "2027-05-03", []),
        ("10:00-18:00; Mo[1] off", "2027-05-10", [(600, 1080)]),
        ("10:00-18:00; easter -2 days off", "2027-03-26", []),
        ("10:00-18:00; Su, PH off", "2027-05-09", []),
        ("10:00-18:00; May 02, Dec 25 off", "2027-05-02", []),
        ("10:00-18:00; May, Dec off", "2027-05-02", []),
        ("easter, May 01 10:00-12:00", "2027-03-28", [(600, 720)]),
        ("Mo - Fr 09:00 – 12:00,Sa 10:00-11:00;\nPh Off;", "2027-05-08", [(600, 660)]),
        ("Mo off", "2027-05-03", []),
        ("Mo off", "2027-05-04", ALL_DAY),
        ("off", "2027-05-04", []),
        ("24/7", "2027-05-04", ALL_DAY),
        ('"call; ask, or write"', "2027-05-04", []),
        ('Mo-Fr 10:00-12:00 || "call"', "2027-05-08", []),
        ("Mo-Fr 10:00-12:00 || 14:00-15:00", "2027-05-08", [(840, 900)]),
        ("Mo-Fr 10:00-12:00 || 14:00-15:00", "2027-05-07", [(600, 720)]),
        ('Mo-Sa 10:00-12:00; Sa "by appointment"', "2027-05-08", []),
        ('Mo-Sa 10:00-12:00; "call in winter"', "2027-05-08", [(600, 720)]),
        ('Sa 10:00-12:00 "ring twice"', "2027-05-08", [(600, 720)]),
        ("17:00+", "2027-05-08", [(1020, 1440)]),
        ("Tu 10:00-12:00", "1789-07-14", [(600, 720)]),
        ("Mo 10:00-12:00", "0001-01-01", [(600, 720)]),
        ("Fr 10:00-12:00", "9999-12-31", [(600, 720)]),
    ],
)
def test_a_dates_periods(hours, date, expected):
    assert periods(hours, date) == expected


@pytest.mark.parametrize(
    ("hours", "date", "day", "expected"),
    [
        ("Fr 20:00-03:00; Sa 10:00-12:00", "2027-05-07", NIGHT, [(1200, 1620), (2040, 2160)]),
        ("Fr 20:00-03:00; Sa off", "2027-05-07", NIGHT, [(1200, 1620)]),
        ("Fr 20:00-24:00; Sa 00:00-02:00", "2027-05-07", NIGHT, [(1200, 1560)]),
        ("Fr 20:00-03:00", "2027-05-08", EARLY, [(0, 180)]),
        ("Fr 20:00-03:00", "2027-05-08", DAY, []),
        ("Fr 20:00-03:00, Sa 10:00-12:00", "2027-05-08", EARLY, [(0, 180), (600, 720)]),
        ("Fr 20:00-03:00; Sa 10:00-12:00", "2027-05-08", EARLY, [(600, 720)]),
        ("Su-Th 10:00-22:00; Fr-Sa 10:00-02:00", "2027-05-09", EARLY, [(0, 120), (600, 1320)]),
        ("20:00-03:00; Fr off", "2027-05-08", EARLY, [(1200, 1620)]),
        ("Su 22:00-23:30", "2027-05-03", (-120, 300), [(-120, -30)]),
        ("Mo,We 10:00-11:00", "2027-05-03", (540, 4000), [(600, 660), (3480, 3540)]),
        ("Mo 10:00-11:00", "2027-05-03", (7 * 1440e7, 7 * 1440e7 + 700), [(7 * 1440e7 + 600, 7 * 1440e7 + 660)]),
    ],
)
def test_periods_across_midnight(hours, date, day, expected):
    assert periods(hours, date, day) == expected


@pytest.mark.parametrize(
    ("country", "is_open"), [("PT", False), ("pt", False), ("DE", True), ("IN", True), (None, True)]
)
def test_a_holiday_is_the_countrys(country, is_open):
    assert bool(periods("10:00-18:00; PH off", "2027-06-10", country=country)) == is_open  # Portugal Day


def test_the_sun_is_the_places_in_local_time():
    paris = (2.35, 48.85)  # at midsummer the sun rises there at 05:47 and sets at 21:58
    assert periods("sunrise-sunset", "2027-06-21", at=paris) == [pytest.approx((347, 1318), abs=3)]
    assert periods("10:00-sunset", "2027-06-21", at=paris, time_zone="UTC") == [pytest.approx((600, 1198), abs=3)]
    assert periods("sunrise-sunset", "2027-12-21", at=(15.6, 78.2)) == []


@pytest.mark.parametrize(
    ("stop", "without_a_date"),
    [
        ({"hours": "09:00-18:00", "opens": 600, "closes": 700}, [(600, 700)]),
        ({"hours": "Tu-Su 09:00-18:00"}, [DAY, (1980, 2520)]),
        ({"hours": "22:00-02:00"}, [(0, 120), (1320, 1560), (2760, 3000)]),
        ({"hours": "Mo 09:00-12:00; Tu 09:00-18:00"}, [(540, 720), (1980, 2160)]),
    ],
)
def test_a_tour_without_a_date_follows_the_times_that_all_open_days_share(stop, without_a_date):
    scenario = Scenario(start=Point(0, 0), latest_return=2000, stops=[Stop("a", 1, 1, **stop)])
    assert scenario.open_periods(scenario.stops[0], scenario.tour_rules[0]) == without_a_date


@pytest.mark.parametrize("hours", ["", " ", "Tu-Su 10-18", "Mo 10:00", "Mo off Tu", 'Mo "call', "Mo;;Tu", "Mo," * 400])
def test_hours_that_do_not_parse_are_refused(hours):
    with pytest.raises(InputError, match="stop 'a': hours "):
        Stop("a", 0, 0, hours=hours)


def test_a_tour_of_months_is_refused_beside_hours():
    with pytest.raises(InputError, match=r"tour '1': it lasts 694,444,445 days; .* the limit is 31"):
        periods("Mo 10:00-12:00", "2027-05-03", (0, 1e12))


def test_real_values_agree_with_the_reference(public_data):
    """The periods in the file are those of opening_hours.js, which divides some that touch."""

    def minutes(spans):
        return {minute for begin, end in spans for minute in range(int(begin), min(int(end), 1440))}

    with open(public_data / "data/osm/hours.csv", encoding="utf-8", newline="") as file:
        (_, _, *dates), *rows = csv.reader(file)
    right = refused = 0
    for hours, country, *cells in rows:
        try:
            found = [minutes(periods(hours, date, EARLY, country=country)) for date in dates]
        except InputError:
            refused += 1
            continue
        right += found == [minutes(span.split("-") for span in cell.split()) for cell in cells]
    assert (len(rows), right, refused) == (2486, 2465, 10)  # three are shorter, since they may fall in school holidays
