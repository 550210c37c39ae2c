"""Two people's rounds on the Mondays and Tuesdays of two weeks, for the tests of edits and of the window."""

import datetime

from ptptw import Clock, Point, Scenario, Stop, Tour, Travel

MONDAY = datetime.date(2027, 5, 3)
DATES = [MONDAY + datetime.timedelta(days) for days in (0, 1, 7, 8)]
# Ana's tours are the even ones.
ROUTES = (("shop", "ward", "lab"), (), ("farm",), (), ("shop",), (), (), ())


def call(id, x, y, **rules):
    return Stop(id, x, y, **{"name": id.title(), "min_stay": 45, "max_stay": 45, "prize": 100, **rules})


def rounds(**shop):
    """The shop is a weekly customer, and the lab comes after the ward."""
    stops = [
        call("shop", -8.60, 41.15, **{"every": 7, **shop}),
        call("ward", -8.62, 41.16),
        call("lab", -8.63, 41.15, after="ward"),
        call("farm", -8.58, 41.17),
    ]
    return Scenario(
        start=Point(-8.61, 41.14, name="Office"),
        earth=True,
        earliest_departure=480,
        latest_return=1320,
        clock=Clock(date=MONDAY, time_zone="Europe/Lisbon"),
        tours=[Tour(f"{name} {date}", traveller=name, date=date) for date in DATES for name in ("Ana", "Rui")],
        stops=stops,
        travel=Travel(speed=4.5 / 60, cost_per_distance=0.1),
    )
