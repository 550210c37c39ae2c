"""Solomon's text format."""

from ptptw.errors import InputError
from ptptw.formats.source import Source, located
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Point, Travel


def read_solomon(source: Source) -> Scenario:
    rows: list[Stop] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        cells = line.split()
        if not cells or (not rows and (len(cells) < 7 or not cells[0].isdigit())):
            continue
        with located(f"line {number}"):
            try:
                x, y, demand, ready, due, _ = map(float, cells[1:])
            except ValueError:
                raise InputError("expected 7 numbers") from None
            stop = Stop(cells[0], x, y, opens=ready, last_start=due, demand=demand, rate=10, min_stay=5, max_stay=15)
            rows.append(stop)
    if not rows:
        raise InputError("no customers were found")
    source.paper_setting = True
    source.settle(rate=10, min_stay=5, max_stay=15, rounding="floor", decimals=0)
    source.note("The paper's setting applies by default: rate 10, stays 5 to 15, distances truncated, no capacity.")
    return Scenario(
        name=source.name,
        start=Point(rows[0].x, rows[0].y),
        earliest_departure=rows[0].opens or 0,
        latest_return=rows[0].last_start or 0,
        stops=tuple(rows[1:]),
        travel=Travel(rounding="floor"),
    )
