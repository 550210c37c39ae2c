"""What `explain` and `find_conflict` answer. Each `text` is a plain sentence for the planner."""

from dataclasses import dataclass
from typing import Literal

from ptptw.errors import Obstacle

LeftOutReason = Literal["excluded", "unreachable", "no_room", "not_worth_it", "would_improve"]
StayReason = Literal["nothing_more", "closing", "later_window", "day_end", "fixed", "locked"]


@dataclass(frozen=True, kw_only=True)
class LeftOut:
    """Why a stop is not in the tour.

    If it can be inserted, `position` is its best index in the route, and the objective would move by
    `change = earns - extra_travel - lost_elsewhere`. Otherwise these are None, and `obstacle` is in
    the way, at the stop `blocked_by` if it belongs to one.
    """

    id: str
    reason: LeftOutReason
    text: str
    change: float | None = None
    position: int | None = None
    earns: float | None = None
    extra_travel: float | None = None
    lost_elsewhere: float | None = None
    obstacle: Obstacle | None = None
    blocked_by: str | None = None


@dataclass(frozen=True, kw_only=True)
class StayEnd:
    """Why a visit ends when it does.

    `minute_worth` is what one more minute (or time unit) there would earn if it could be had.
    `blocked_by` is the stop whose hours set the limit.
    """

    id: str
    reason: StayReason
    text: str
    minute_worth: float
    blocked_by: str | None = None


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """A plan's reasons: `left_out` in the scenario's order of stops, `stays` in the route's order.

    `day_minute_worth` is what this tour would gain if the day ended one minute (or time unit) later.
    `empty_text` is None unless the tour has no visit.
    """

    left_out: tuple[LeftOut, ...]
    stays: tuple[StayEnd, ...]
    day_minute_worth: float
    day_text: str
    empty_text: str | None = None

    def about(self, stop_id: str) -> LeftOut | StayEnd:
        """The entry for one stop, visited or not."""
        entries: tuple[LeftOut | StayEnd, ...] = (*self.stays, *self.left_out)
        for entry in entries:
            if entry.id == stop_id:
                return entry
        raise KeyError(stop_id)


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Mandatory stops that no plan visits together; none if even a tour without them is impossible.

    `certain` says that this is proved, and `minimal` that dropping any one of them leaves a set that can be visited.
    """

    ids: tuple[str, ...]
    text: str
    certain: bool
    minimal: bool
