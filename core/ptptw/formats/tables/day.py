"""The day of a table's tour, and how each place's hours fall in it."""

import math
from dataclasses import replace

from ptptw.formats.overrides import parse_day
from ptptw.formats.source import located
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.entries import Entry
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.stop import Stop

USUAL_DAY = (540.0, 1080.0)


def day_of(cells: Cells, depot: Entry | None) -> tuple[float, float] | None:
    """None stands for a day without an end."""
    if cells.source.given.day is not None:
        return parse_day(cells.source.given.day, cells.clock)
    ends = [] if depot is None else [depot.fields[key] for key in ("closes", "last_start")]
    if depot is not None and (known := [end for end in ends if end is not None]):
        with located(depot.place, replace=True):
            Stop(**depot.fields)
        opens = depot.fields["opens"]
        return (min(USUAL_DAY[0], known[0]) if cells.clock else 0.0) if opens is None else opens, known[0]
    return USUAL_DAY if cells.clock else None


def moved_into(day: tuple[float, float] | None, stop: Stop) -> Stop:
    """On a day that passes midnight, hours that are over before it begins are those of the next morning."""
    end = stop.last_start if stop.closes is None else stop.closes
    if day is None or end is None or end > day[0] or (stop.opens or 0) + MINUTES_A_DAY >= day[1]:
        return stop
    times = {key: getattr(stop, key) for key in ("opens", "last_start", "closes")}
    later = {key: time + MINUTES_A_DAY for key, time in times.items() if time is not None}
    return replace(stop, **later, breaks=tuple((a + MINUTES_A_DAY, b + MINUTES_A_DAY) for a, b in stop.breaks))


def open_during(day: tuple[float, float], stop: Stop) -> bool:
    ends = [end for end in (stop.last_start, stop.closes) if end is not None]
    return (stop.opens is None or stop.opens < day[1]) and min(ends, default=math.inf) >= day[0]
