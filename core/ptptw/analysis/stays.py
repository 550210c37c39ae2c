"""Why each stay ends when it does."""

from typing import NamedTuple

from ptptw.analysis.reasons import StayEnd, StayReason
from ptptw.model.clock import plain_number
from ptptw.model.plan import TourPlan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Pause, TourRules
from ptptw.rules import bonuses
from ptptw.rules.deadlines import TOUCHING, Deadline, day_end, last_leave, start_deadline
from ptptw.rules.shifts import shift_of
from ptptw.rules.windows import visit_windows
from ptptw.text.sentences import one_more_minute


class Leeway(NamedTuple):
    """A delay of more than `slack` would miss the deadline."""

    slack: float
    deadline: Deadline


def explain_stays(scenario: Scenario, rules: TourRules, tour: TourPlan) -> list[StayEnd]:
    """Walks back from the end, carrying the deadline that a delay would meet first."""
    entries, on_legs = list[StayEnd](), _pauses_after_visits(rules, tour)
    leeway = Leeway(0.0, day_end(rules))
    shift = _shift_leeway(rules, tour)
    reached, travel = rules.deadline, tour.travel_time - sum(visit.travel for visit in tour.visits)
    setting_off = {leg.number - 1: leg.leaves for leg in tour.ridden}
    for number in reversed(range(len(rules.locked), len(tour.visits))):
        visit, pauses = tour.visits[number], on_legs[number]
        idle = reached - visit.departure - travel - sum(pause.stay for pause in pauses)
        leeway = leeway._replace(slack=leeway.slack + idle)
        if (leaves := setting_off.get(number)) is not None:
            resting = sum(pause.stay for pause in tour.pauses if visit.start < pause.start < leaves)
            leeway = Leeway(leaves - visit.departure - resting, Deadline("ride", leaves))
        leave_by, pause_due = last_leave(pauses)
        if pause_due:
            leeway = _sooner(Leeway(leave_by - visit.departure, pause_due), leeway)
        if shift and not entries:
            leeway = _sooner(leeway, shift)
        stop, served = scenario.stop(visit.id), tuple(pause for pause in rules.pauses if pause.id == visit.pause)
        window = max(
            each for each in visit_windows(scenario, stop, rules, served) if each.opens <= visit.start + TOUCHING
        )
        leeway = _sooner(Leeway(window.closes - visit.departure, Deadline("closing", window.closes, stop)), leeway)
        entries.append(_stay_end(scenario, rules, visit, leeway.deadline))
        if (start_due := start_deadline(stop, window, served)).rule != "closing":
            leeway = _sooner(Leeway(start_due.time - visit.start, start_due), leeway)
        for bonus in bonuses.earned(scenario, stop, rules, visit.start):
            last = bonus.starts[1]
            leeway = _sooner(leeway, Leeway(last - visit.start, Deadline("bonus", last, stop, price=bonus.worth)))
        if stop.tolerance.cost:
            late = Deadline("lateness", window.due, stop, price=stop.tolerance.cost)
            leeway = _sooner(leeway, Leeway(max(window.due - visit.start, 0), late))
        reached, travel = visit.start, visit.travel + visit.setup
    locked = [
        StayEnd(id=visit.id, reason="locked", text="This visit is locked.", minute_worth=0.0, tour=rules.id)
        for visit in rules.locked
    ]
    return locked + entries[::-1]


def _shift_leeway(rules: TourRules, tour: TourPlan) -> Leeway | None:
    """Of the last visit's end, until a longer tour costs something or is not allowed."""
    if not (rules.has_shift and tour.visits):
        return None
    shift, duration = shift_of(rules), tour.return_time - tour.departure
    leeway = Leeway(shift.most - duration, Deadline("max_duration", tour.departure + shift.most))
    if len(shift.costs):
        dear_from = max(float(shift.after[0]), duration)
        price = float(shift.costs[shift.after <= dear_from + TOUCHING].sum())
        leeway = _sooner(leeway, Leeway(dear_from - duration, Deadline("duration_cost", tour.return_time, price=price)))
    return leeway


def _pauses_after_visits(rules: TourRules, tour: TourPlan) -> list[list[Pause]]:
    by_id = {pause.id: pause for pause in rules.pauses}
    on_legs: list[list[Pause]] = [[] for _ in tour.visits]
    for taken in sorted(tour.pauses, key=lambda taken: (taken.start, taken.stay)):
        if begun := sum(visit.start + TOUCHING < taken.start + taken.stay for visit in tour.visits):
            on_legs[begun - 1].append(by_id[taken.id])
    return on_legs


def _sooner(near: Leeway, far: Leeway) -> Leeway:
    return near if near.slack <= far.slack + TOUCHING else far


def _stay_end(scenario: Scenario, rules: TourRules, visit: Visit, deadline: Deadline) -> StayEnd:
    stop = scenario.stop(visit.id)
    curve, length = stop.curve(scenario.stay_step), scenario.format_duration(visit.stay)
    gain = curve.profit(visit.stay + 1) - curve.profit(visit.stay)
    more = f"{one_more_minute(scenario)} here would earn {plain_number(gain)}."
    if gain <= 1e-12 * abs(visit.profit) or curve.profit(visit.stay + TOUCHING) >= curve.profits[-1]:
        gain, more = 0.0, "Staying longer would earn nothing more."
    reason: StayReason
    blocked_by = pause = None
    if stop.fixed_stay is not None:
        reason, text = "fixed", f"The stay is fixed at {length}. {more}"
    elif not gain:
        longest = visit.stay >= stop.max_stay - TOUCHING
        reason, text = "nothing_more", f"{length} is the longest stay here." if longest else more
    else:
        reason, text = _reason(deadline, stop.id), f"{deadline.ends_stay(scenario, rules, stop.id)} {more}"
        blocked_by, pause = (None if each is None else each.id for each in (deadline.stop, deadline.pause))
    return StayEnd(
        id=stop.id, reason=reason, text=text, minute_worth=gain, blocked_by=blocked_by, tour=rules.id, pause=pause
    )


def _reason(deadline: Deadline, stop_id: str) -> StayReason:
    is_own = deadline.stop is not None and deadline.stop.id == stop_id
    if deadline.rule == "last_start" or (deadline.rule == "closing" and not is_own):
        return "later_window"
    return deadline.rule
