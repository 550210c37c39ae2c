"""Invented GTFS feeds for the town of `tests/town.py`, and a slow router that knows nothing of ptptw's."""

import datetime
import math
import zipfile
from contextlib import contextmanager
from typing import NamedTuple

from tests.loopback import serving
from tests.town import at

MONDAY = datetime.date(2027, 5, 3)
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
CORNERS = {"W": (1, 1), "E": (10, 1), "NW": (1, 10), "NE": (10, 10), "V": (61, 0)}


class Call(NamedTuple):
    stop: str
    time: int  # seconds
    boards: bool = True
    alights: bool = True


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def line(name, calls, first=8 * 60, last=19 * 60, every=20):
    """Both ways. `calls` gives each stop's minute after the start."""
    back = {stop: max(calls.values()) - minute for stop, minute in reversed(calls.items())}
    return {
        f"{name}-{way}-{start}": [Call(stop, 60 * (start + minute)) for stop, minute in own.items()]
        for way, own in enumerate([calls, back])
        for start in range(first + 7 * way, last, every)
    }


TOWN_LINES = line("1", {"W": 0, "E": 3, "V": 12}) | line("2", {"E": 0, "NE": 3, "NW": 6}, every=15)


def write_feed(path, runs=TOWN_LINES, corners=CORNERS, folder="", encoding="utf-8", **tables):
    """A trip's line is its id up to the first hyphen. `tables` replace the usual ones, or with None leave them out."""
    lines = {trip: trip.partition("-")[0] for trip in runs}
    usual = {
        "agency": "agency_name,agency_timezone\nStadtwerke <Flußbach>,Europe/Berlin\n",
        "calendar": f"{CALENDAR}all,1,1,1,1,1,1,1,20270101,20271231\n",
        "stops": "stop_id,stop_name,stop_lon,stop_lat\n"
        + "".join(f"{id},Tor {id} <i>,{at(*corner).x},{at(*corner).y}\n" for id, corner in corners.items()),
        "routes": "route_id,route_short_name,route_type\n" + "".join(f"{id},{id},3\n" for id in set(lines.values())),
        "trips": "trip_id,route_id,service_id\n" + "".join(f"{trip},{route},all\n" for trip, route in lines.items()),
        "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time,pickup_type,drop_off_type\n"
        + "".join(
            f"{trip},{call.stop},{k},{clock(call.time)},{clock(call.time)},{1 - call.boards},{1 - call.alights}\n"
            for trip, calls in runs.items()
            for k, call in enumerate(calls)
        ),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (usual | tables).items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", text.encode(encoding))
    return path


@contextmanager
def catalogue_of(feed_file):
    """In the form of the Mobility Database's. Only the first two rows are fit to offer for the town."""
    sides = "minimum_latitude", "maximum_latitude", "minimum_longitude", "maximum_longitude"
    head = "id,data_type,status,provider,urls.authentication_type,"
    head += ",".join(f"location.bounding_box.{side}" for side in sides) + ",urls.license,urls.latest"
    rows = [
        "mdb-1,gtfs,active,Railways,0,47,55,6,15,",
        "mdb-2,gtfs,active,Stadtwerke,,49.9,50.1,8.9,9.2,https://licence.example/open",
        "mdb-3,gtfs,deprecated,Old,0,47,55,6,15,",
        "mdb-4,gtfs,active,Keyed,1,47,55,6,15,",
        "mdb-5,gtfs_rt,active,Live,0,47,55,6,15,",
        "mdb-6,gtfs,active,Far,0,40,42,-9,-8,",
        "mdb-7,gtfs,active,Nowhere,0,,,,,",
    ]

    def answer(path):
        table = "\n".join([head, *(f"{row},{mirror.address}/latest.zip" for row in rows)])
        return 200, {}, table.encode() if path.endswith(".csv") else feed_file.read_bytes()

    with serving(answer) as mirror:
        yield mirror


def arrivals_by_rides(runs, access, egress, changes, leaves, most=5):
    """The soonest second at the target with at most 1, 2, ... rides. The last three map stops to seconds on foot."""
    ready, arrivals = {stop: leaves + walk for stop, walk in access.items()}, []
    for _ in range(most):
        reached = {}
        for calls in runs.values():
            is_on_board = False
            for call in calls:
                if is_on_board and call.alights:
                    reached[call.stop] = min(reached.get(call.stop, math.inf), call.time)
                is_on_board |= call.boards and ready.get(call.stop, math.inf) <= call.time
        arrivals.append(min((time + egress.get(stop, math.inf) for stop, time in reached.items()), default=math.inf))
        for (left, boarded), seconds in changes.items():
            ready[boarded] = min(ready.get(boarded, math.inf), reached.get(left, math.inf) + seconds)
    return arrivals
