"""Two people's three Mondays and Tuesdays, on which every rule has something to say."""

import datetime

import ptptw
from ptptw import Bonus, Booking, Clock, DurationCost, Lateness, Point, Profile, Scenario, Stop, Tour, Travel

FIRST = datetime.date(2027, 5, 3)
DAYS = (0, 1, 7, 8, 14, 15)


def _stop(name, east, **more):
    return Stop(name.lower(), 6 + east / 100, 50.7, name=name, min_stay=30, max_stay=30, prize=100, **more)


SCENARIO = Scenario(
    name="May",
    earth=True,
    clock=Clock(date=FIRST),
    start=Point(6, 50.7, name="Office"),
    earliest_departure=480,
    latest_return=1020,
    max_duration=480,
    duration_costs=[DurationCost(0, 0.1)],
    travel=Travel(speed=0.7),
    profiles={"cycling": Profile(speed=0.25)},
    tours=[
        Tour(f"{name}{day}".lower(), traveller=name, date=FIRST + datetime.timedelta(day), profile=profile)
        for day in DAYS
        for name, profile in (("Ana", None), ("Ben", "cycling"))
    ],
    stops=[
        _stop("Bakery", 10, every=7, last_start=480, lateness=Lateness(60, 0.5)),
        _stop("Clinic", 20, every=7, setup=5, bookings=[Booking(FIRST, 600, 600)]),
        _stop("Dairy", 5, bonuses=[Bonus(opens=660, last_start=720, worth=12)]),
        _stop("Forge <i>", 7, every=56, last_visit=FIRST - datetime.timedelta(3)),
    ],
)
ROUTES = {"ana0": ["bakery", "clinic"], "ben0": ["dairy"], "ana7": ["bakery", "clinic"], "ana14": ["bakery"]}


def planned(routes=ROUTES, scenario=SCENARIO):
    return ptptw.evaluate(scenario, [routes.get(tour.id, []) for tour in scenario.tours])
