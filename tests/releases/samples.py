"""What the frozen files were written from. Add to these for a new release, and change nothing."""

import datetime
import json
from pathlib import Path

from ptptw import Base, Clock, Limit, LockedVisit, Matrix, Pause, Point, Scenario, Slot, Stop, Tour, Travel

RELEASES = [Path(__file__).parent / version for version in ("1.0.0", "1.1.0")]

_STOPS = [
    Stop("café", -9.14, 38.71, name='Café "Luz"', min_stay=10, max_stay=30, rate=1, note="Ring twice"),
    Stop(
        "tiles",
        -9.12,
        38.72,
        name="=Tiles, <old>",
        opens=630,
        last_start=700,
        closes=900,
        breaks=[(680, 740)],
        min_stay=20,
        max_stay=90,
        rate=2,
        prize=5,
        demand=3,
        mandatory=True,
    ),
    Stop("7", -9.13, 38.73, points=[(5, 10), (20, 40), (30, 45)], demand=1),
    Stop("park", -9.15, 38.73, min_stay=5, max_stay=40, fixed_stay=15, rate=1.5, decay=0.05),
    Stop("shut", -9.16, 38.72, min_stay=5, max_stay=5, prize=99, excluded=True),
    Stop("dull", -9.17, 38.7, min_stay=5, max_stay=5, prize=0.25),
]
_START, _END = Point(-9.145, 38.705), Point(-9.135, 38.715)
_TIMES = [[None if (a, b) == (1, 3) else 4 * abs(a - b) + (a > b) for b in range(8)] for a in range(8)]

# Every key of the scenario file, none at its default.
TRIP = Scenario(
    name="A day in Lisboa",
    note="Take a hat",
    start=_START,
    end=_END,
    earliest_departure=540,
    latest_return=750,
    capacity=6,
    stay_step=5,
    earth=True,
    clock=Clock(date=datetime.date(2027, 5, 1), time_zone="Europe/Lisbon"),
    locked=[LockedVisit("café", 560, 25)],
    stops=_STOPS,
    travel=Travel(
        rounding="nearest",
        decimals=2,
        speed=0.075,
        cost_per_distance=0.5,
        cost_per_time=0.125,
        times=Matrix(_TIMES),
        distances=Matrix([[abs(a - b) / 4 for b in range(8)] for a in range(8)]),
        measured_at=(_START, *(Point(stop.x, stop.y) for stop in _STOPS), _END),
    ),
)
# What that one cannot be: on a plane, without a clock or matrices, and with an open end.
PLANE = Scenario(
    start=Point(0, 0),
    end="anywhere",
    latest_return=50,
    travel=Travel(rounding="floor", decimals=1),
    stops=[
        Stop("mill", 3, 5, closes=20, min_stay=4, max_stay=30, rate=6),
        Stop("bank", 9, 1, min_stay=5, max_stay=40, rate=3),
        Stop("cave", 90, 0, min_stay=1, max_stay=1, prize=500),
    ],
)
# Version 2 of the scenario file, from release 1.1.0 on.
_FRIDAY = datetime.date(2027, 6, 4)
_AT_THREE = Slot(opens=900, last_start=900, tours=["sat"])
_SIGHTS = [
    Stop("gate", 16.371, 48.208, min_stay=20, max_stay=40, rate=1),
    Stop("inn", 16.372, 48.211, min_stay=40, max_stay=70, rate=0.5, tags=["restaurant"]),
    Stop("hall", 16.361, 48.204, min_stay=30, max_stay=90, rate=2, tags=["museum"], fee=12.5, hours="Sa 10:00-17:00"),
    Stop("boat", 16.379, 48.212, min_stay=45, max_stay=45, prize=60, tours=["sat"], slots=[_AT_THREE]),
]
WEEKEND = Scenario(
    name="A weekend in Wien",
    start=Point(16.37, 48.2, name="Guest house"),
    earliest_departure=570,
    latest_return=1020,
    earth=True,
    clock=Clock(date=_FRIDAY, time_zone="Europe/Vienna", country="AT"),
    bases=[Base("station", 16.376, 48.185, name="Station")],
    tours=[
        Tour("fri", name="Arrival", traveller="Ida", start="station", locked=[LockedVisit("gate", 600, 50, done=True)]),
        Tour("sat", traveller="Ida", date=_FRIDAY + datetime.timedelta(1), latest_return=1080, capacity=4),
        Tour("sun", traveller="Ida", date=_FRIDAY + datetime.timedelta(2), end="station", pauses=[], kept=True),
    ],
    pauses=[Pause("lunch", opens=720, last_start=810, stay=45, at="restaurant", name="Lunch")],
    limits=[Limit("museum", 1, per="plan")],
    budget=30,
    stops=_SIGHTS,
    travel=Travel(speed=0.075, cost_per_distance=0.5),
)
SCENARIOS = {
    "trip": (TRIP, ("café", "tiles", "7", "park")),
    "plane": (PLANE, ("mill", "bank")),
    "weekend": (WEEKEND, (("gate", "inn"), ("hall", "boat"), ())),
}
_EXTENSIONS = (".json", ".csv", ".xlsx", ".html", ".ics", ".gpx", ".geojson", ".sol")
EXPORTS = [
    *(f"trip-plan{extension}" for extension in _EXTENSIONS),
    "plane-plan.csv",
    *(f"weekend-plan{extension}" for extension in (*_EXTENSIONS, ".kml")),
]

BENCH = "bench plane.json --seeds 2 --method hlns,paper --iterations 20 --known known.csv --json -o runs.csv"
# Each file holds what its command printed.
PRINTED = {
    "solved.json": "solve plane.json --method paper --iterations 20 --no-bound --json",
    "explanation.json": "explain trip.json --json",
    "summary.json": BENCH,
}

SETTINGS = {
    "appearance": "dark",
    "replan": False,
    "recent": ["trips/trip.json", "plane.json"],
    "folder": "trips",
    "road_address": "http://roads.invalid",
    "streets": True,
    "street_source": ["http://tiles.invalid/{z}/{x}/{y}.png", "© Nobody", 12],
}
WINDOW_SIZE = (780, 640)


def frozen(path):
    return json.loads(path.read_bytes())
