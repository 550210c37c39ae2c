"""Reading a feed, and a day's journeys between 100 places of a map.

Run: python -m benchmarks.timetables MAP.osm.pbf FEED.zip 2024-05-15 [--times 10]

With `--times`, each trip also runs that many times less one, each a minute later than the last.
"""

import argparse
import csv
import datetime
import io
import random
import tempfile
import zipfile
from pathlib import Path

import ptptw
from benchmarks.maps import measured
from ptptw.formats.on_timetables import with_feeds
from ptptw.maps.transit.feeds import add_feed
from ptptw.maps.transit.gtfs import read_feed

TIMES = "arrival_time", "departure_time"


def later(text: str, minutes: int) -> str:
    hour, minute, second = map(int, text.split(":"))
    return f"{hour + (minute + minutes) // 60}:{(minute + minutes) % 60:02}:{second:02}"


def multiplied(feed: Path, times: int, target: Path) -> Path:
    with zipfile.ZipFile(feed) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in source.namelist():
            if name not in ("trips.txt", "stop_times.txt"):
                copy.writestr(name, source.read(name))
                continue
            with io.TextIOWrapper(copy.open(name, "w"), "utf-8", newline="") as file:
                reader = csv.DictReader(io.TextIOWrapper(source.open(name), "utf-8-sig"))
                writer = csv.DictWriter(file, reader.fieldnames or [])
                writer.writeheader()
                for row in reader:
                    for k in range(times):
                        shifted = {key: later(row[key], k) for key in TIMES if row.get(key)}
                        writer.writerow(row | shifted | {"trip_id": f"{row['trip_id']}+{k}"})
    return target


def measure(extract: Path, feed: Path, date: datetime.date) -> None:
    area = ptptw.open_area(extract)
    assert area is not None
    with measured("reading"):
        print(f"{len(read_feed(feed).calls.trip):,} stop times")
    kept = add_feed(feed, lambda done, total: None, None)
    named = area.suggest("sights", [], 200) + area.suggest("restaurants", [], 200)
    for seed, what in enumerate(["with preparing the feed for the map", "once it is prepared"]):
        start, *places = random.Random(seed).sample(named, 100)
        scenario = ptptw.Scenario(
            start=ptptw.Point(start.x, start.y),
            stops=[ptptw.Stop(str(number), place.x, place.y) for number, place in enumerate(places)],
            earth=True,
            clock=ptptw.Clock(date=date),
            earliest_departure=6 * 60,
            latest_return=24 * 60,
            travel=ptptw.Travel(speed=5 / 60),
        )
        with measured(f"walks and journeys, {what}"):
            ptptw.fetch_road_times(with_feeds(scenario, [kept]), area)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("feed", type=Path)
    parser.add_argument("date", type=datetime.date.fromisoformat)
    parser.add_argument("--times", type=int, default=1)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        larger = multiplied(given.feed, given.times, Path(folder, "feed.zip")) if given.times > 1 else given.feed
        measure(given.map, larger, given.date)
