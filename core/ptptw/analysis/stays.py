"""Why each stay ends when it does."""

import math
from typing import NamedTuple

from ptptw.analysis.reasons import StayEnd, StayReason
from ptptw.analysis.wording import name, one_more_minute
from ptptw.model.clock import plain_number
from ptptw.model.plan import Plan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop

TOUCHING = 1e-6


class Limit(NamedTuple):
    """A rule that a longer stay would break after `slack` more time. The day's end has no `stop`."""

    slack: float
    time: float
    stop: Stop | None = None
    on_start: bool = False


def explain_stays(plan: Plan) -> tuple[StayEnd, ...]:
    """Walks back from the end, carrying the limit that a delay would meet first."""
    scenario, entries = plan.scenario, []
    limit = Limit(scenario.latest_return - plan.return_time, scenario.latest_return)
    for index, visit in reversed(list(enumerate(plan.visits))):
        stop = scenario.stop(visit.id)
        ends = [end for begin, end in stop.open_periods() if begin <= visit.start + TOUCHING]
        closes = max(ends, default=math.inf)
        limit = _sooner(Limit(closes - visit.departure, closes, stop), limit)
        if index < len(scenario.locked):
            entries.append(StayEnd(id=stop.id, reason="locked", text="This visit is locked.", minute_worth=0.0))
        else:
            entries.append(_stay_end(scenario, visit, limit))
        if stop.last_start is not None:
            limit = _sooner(Limit(stop.last_start - visit.start, stop.last_start, stop, on_start=True), limit)
        limit = limit._replace(slack=limit.slack + visit.wait)
    return tuple(reversed(entries))


def _sooner(near: Limit, far: Limit) -> Limit:
    return near if near.slack <= far.slack + TOUCHING else far


def _stay_end(scenario: Scenario, visit: Visit, limit: Limit) -> StayEnd:
    stop = scenario.stop(visit.id)
    curve, length = stop.curve(scenario.stay_step), scenario.format_duration(visit.stay)
    gain = curve.profit(visit.stay + 1) - curve.profit(visit.stay)
    more = f"{one_more_minute(scenario)} here would earn {plain_number(gain)}."
    if gain <= 1e-12 * abs(visit.profit) or curve.profit(visit.stay + TOUCHING) >= curve.profits[-1]:
        gain, more = 0.0, "Staying longer would earn nothing more."
    reason: StayReason
    blocked_by = None
    if stop.fixed_stay is not None:
        reason, text = "fixed", f"The stay is fixed at {length}. {more}"
    elif not gain:
        longest = visit.stay >= stop.max_stay - TOUCHING
        reason, text = "nothing_more", f"{length} is the longest stay here." if longest else more
    elif limit.stop is None:
        reason = "day_end"
        text = f"The day ends at {scenario.format_time(limit.time)}, and no other stay can spare the time. {more}"
    else:
        blocked_by = limit.stop.id
        reason = "closing" if limit.stop is stop else "later_window"
        text = f"{_describe_hours(scenario, stop, limit.stop, limit)} {more}"
    return StayEnd(id=stop.id, reason=reason, text=text, minute_worth=gain, blocked_by=blocked_by)


def _describe_hours(scenario: Scenario, stop: Stop, blocker: Stop, limit: Limit) -> str:
    time = scenario.format_time(limit.time)
    closes = "closes" if limit.time == blocker.closes else "closes for a break"
    if blocker is stop:
        return f"It {closes} at {time}."
    if limit.on_start:
        return f"The visit to {name(scenario, blocker.id)} must start by {time}."
    return f"The time is needed for {name(scenario, blocker.id)}, which {closes} at {time}."
