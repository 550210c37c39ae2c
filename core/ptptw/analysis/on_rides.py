"""Reasons on a timetable. What is impossible with every leg at its quickest is impossible; the rest is timed anew."""

from dataclasses import replace

from ptptw.analysis.reasons import LeftOut
from ptptw.model.clock import plain_number
from ptptw.model.plan import Plan
from ptptw.riding.typical import QUICKEST, TypicalTimes
from ptptw.solving.mending_rides import Mender
from ptptw.solving.on_timetable import Timers
from ptptw.solving.planning import evaluate
from ptptw.text.sentences import name, sentences, tour_name, verdict


def at_its_quickest(plan: Plan) -> Plan:
    plan.scenario.check_timetable()
    return evaluate(TypicalTimes(plan.scenario).scenario(QUICKEST), plan.routes, provisional=True)


def repriced(plan: Plan, quickest: Plan, entries: tuple[LeftOut, ...]) -> tuple[LeftOut, ...]:
    """`entries` are those of the `quickest`."""
    mender = Mender(plan.scenario, quickest.scenario, lambda: True)
    riders = {tour.id for tour in plan.scenario.riding_tours}
    return tuple(_on_true_times(plan, mender, entry) if entry.tour in riders else entry for entry in entries)


def worth_of_a_longer_day(plan: Plan, tour: int) -> float:
    rules, now = plan.scenario.tour_rules[tour], plan.tours[tour]
    then = Timers(plan.scenario).of_tour(replace(rules, latest_return=rules.latest_return + 1)).best(now.route)
    gain = then.tour.objective - now.objective if then and not then.excess else 0.0
    return gain if gain > 1e-9 * abs(now.objective) else 0.0


def _on_true_times(plan: Plan, mender: Mender, entry: LeftOut) -> LeftOut:
    scenario = plan.scenario
    if entry.change is None:
        is_about_time = entry.obstacle in ("window", "day_end", "pause", "max_duration", "max_travel_time")
        return replace(entry, text=f"{entry.text} That is with the quickest rides.") if is_about_time else entry
    if (found := mender.best_with(plan.routes, entry.id)) is None:
        text = "No room was found for it between the rides, even with the shortest stays."
        return LeftOut(id=entry.id, reason="no_room", text=text, tour=entry.tour)
    tour, order = found
    rules, position, now = scenario.tour_rules[tour], order.index(entry.id), plan.tours[tour]
    timed = Timers.of(scenario).of_tour(rules).best(order)
    assert timed is not None
    change, earns = timed.tour.objective - now.objective, timed.tour.visits[position].profit
    earns += timed.tour.visits[position].bonus
    travel = timed.tour.travel_cost - now.travel_cost + (0 if now.visits else rules.fixed_cost)
    where = f"after {name(scenario, order[position - 1])}" if position else "first" if now.visits else "alone"
    clauses = [f"it fits best on {tour_name(rules)}"] if len(plan.tours) > 1 else []
    clauses.append(f"visited {where}, it would earn {plain_number(earns)}, and be {verdict(change)} in all")
    return LeftOut(
        id=entry.id,
        reason="would_improve" if change > 1e-9 * abs(now.objective) else "not_worth_it",
        text=sentences(clauses),
        change=change,
        position=position,
        earns=earns,
        extra_travel=travel,
        lost_elsewhere=earns - travel - change,
        tour=rules.id,
    )
