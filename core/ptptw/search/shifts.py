"""A segment's duration when the departure is free, after Vidal and others (2013), in each lane.

`elapsed` is the least time that a segment takes, less its time warp. It can be over by `latest` without taking longer.
A prefix counts from minus the duration that is worth its lane's price, so whatever a route ends above zero is an
overrun like any other. A tour's start and end are `at_home` until a leg or a pause on the way is added.
"""

from typing import Any

from ptptw.search.records import Lanes, Segment, Tour
from ptptw.search.simd import WIDTH, greater, lesser, load, spread, store, total
from ptptw.system.jit import inline_kernel, kernel

# A segment's time, latest and elapsed: three floats, or three vectors of lanes.
Times = tuple[Any, Any, Any]
Limits = tuple[float, float]
NOWHERE = -1


@inline_kernel
def _later(times: Times, delay: Any, low: Any, high: Any) -> Times:
    """After the delay, warped back to `high` and waiting for `low`."""
    time, latest = times[0] + delay, lesser(times[1] + delay, high)
    kept, waited = lesser(time, high), greater(latest, low)
    return greater(kept, low), waited, times[2] + delay - (time - kept) + (waited - latest)


@kernel
def extend_shift(
    lanes: Lanes, source: Segment, target: Segment, first: float, enter: Limits, place: int, stay: float, leave: Limits
) -> None:
    """After the `first` delay and then the shortest `stay` at the place, or a pause of that length at `NOWHERE`.

    Call it before the target's own times are written: it may be the source.
    """
    times = _later((source.time, source.latest, source.elapsed), first, enter[0], enter[1])
    _, target.latest, target.elapsed = _later(times, stay, leave[0], leave[1])
    for lane in range(0, lanes.count, WIDTH):
        own = load(source.lanes, lane), load(source.lanes_latest, lane), load(source.lanes_elapsed, lane)
        own = _later(own, spread(first), spread(enter[0]), spread(enter[1]))
        stays = spread(stay) if place == NOWHERE else load(lanes.stay[place], lane)
        own = _later(own, stays, spread(leave[0]), spread(leave[1]))
        store(target.lanes_latest, lane, own[1])
        store(target.lanes_elapsed, lane, own[2])
    target.at_home = False


@inline_kernel
def _overtime(prefix: Times, travel: Any, suffix: Times, zero: Any) -> Any:
    warp, waiting = greater(prefix[0] + travel + suffix[0], zero), greater(zero - prefix[1] - travel - suffix[1], zero)
    return greater(prefix[2] + travel + suffix[2] + waiting - warp, zero)


@inline_kernel
def lanes_overtime(prefix: Segment, travel: float, suffix: Segment, lane: int) -> Any:
    before = load(prefix.lanes, lane), load(prefix.lanes_latest, lane), load(prefix.lanes_elapsed, lane)
    after = load(suffix.lanes, lane), load(suffix.lanes_latest, lane), load(suffix.lanes_elapsed, lane)
    return _overtime(before, spread(travel), after, spread(0.0))


@kernel
def overtime(lanes: Lanes, prefix: Segment, travel: float, suffix: Segment) -> tuple[float, float]:
    """What the duration of the joined route loses in worth, and by how much it passes the cap."""
    if prefix.at_home and suffix.at_home:
        return 0.0, 0.0
    loss = spread(0.0)
    for lane in range(0, lanes.count, WIDTH):
        loss = loss + load(lanes.weight, lane) * lanes_overtime(prefix, travel, suffix, lane)
    before, after = (prefix.time, prefix.latest, prefix.elapsed), (suffix.time, suffix.latest, suffix.elapsed)
    return total(loss), _overtime(before, travel, after, 0.0)


@kernel
def stay_at_home(lanes: Lanes, source: Segment, target: Segment) -> None:
    """For a target whose times have moved on by a pause that does not count."""
    target.at_home, target.latest, target.elapsed = True, greater(source.latest, target.time), source.elapsed
    for lane in range(lanes.count):
        target.lanes_latest[lane], target.lanes_elapsed[lane] = target.latest, source.lanes_elapsed[lane]


@kernel
def begin_shift(lanes: Lanes, tour: Tour, start: Segment, end: Segment) -> None:
    """The start's stay in a lane is the part of the horizon that is better spent at home."""
    start.at_home, end.at_home = not tour.begun, True
    start.latest = start.time if tour.begun else greater(start.time, -end.time)
    start.elapsed, end.latest = -tour.horizon, greater(end.time, -start.time)
    for lane in range(lanes.count):
        start.lanes_latest[lane], end.lanes_latest[lane] = start.latest, end.latest
        start.lanes_elapsed[lane] = lanes.stay[tour.start, lane] - tour.horizon
