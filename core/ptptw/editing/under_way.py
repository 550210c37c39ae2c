"""A trip that is under way: what was done becomes locked visits, and the rest is left to plan."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ptptw import InputError, LockedVisit, Pause, Point, RouteError, Scenario, Stop
from ptptw.editing.days import days_of
from ptptw.editing.routes import Routes, locked_ids, timed_alone
from ptptw.editing.stops import with_added, with_replaced, without_musts
from ptptw.editing.tours import with_tour, with_tour_changed
from ptptw.rules import caps

GRACE = 30  # how much longer a pause may wait whose time has passed untaken


class Report(NamedTuple):
    """What one tour has done so far. `here` is a row of the places or a position; None is the last visit made."""

    visits: Sequence[LockedVisit]
    here: int | Point | None = None
    pauses_had: Collection[str] = ()


class Outcome(NamedTuple):
    scenario: Scenario
    routes: Routes
    missed: list[str]  # musts that can no longer be reached in time, and which are musts no longer
    late: list[int]  # tours that cannot end in time any more, and were given longer


def under_way(scenario: Scenario, routes: Routes, day: int, now: float, reports: Mapping[int, Report]) -> Outcome:
    """`reports` has one for each tour up to this day. Earlier days are closed."""
    days, tours, before = days_of(scenario), list(scenario.whole_tours), scenario
    for number, tour in enumerate(tours):
        if number in reports:
            visits = sorted(reports[number].visits, key=lambda visit: (visit.start, visit.stay))
            tours[number] = replace(tour, locked=tuple(visits), kept=number not in days[day])
        elif any(visit.done for visit in tour.locked):
            tours[number] = replace(tour, locked=(), kept=False)
    done = {visit.id for report in reports.values() for visit in report.visits}
    stops = tuple(
        replace(stop, excluded=False) if stop.excluded and stop.id in done else stop for stop in scenario.stops
    )
    scenario = scenario.with_tours(tours, stops=stops)
    for number in days[day]:
        scenario = _resumed(scenario, number, now, reports[number], before)
    gone = {stop.id for stop in before.stops if stop.here}
    scenario = scenario.with_places([stop for stop in scenario.stops if stop.id not in gone], scenario.end)
    scenario, late = _able_to_end(scenario)
    later = {id for tours in days[day + 1 :] for tour in tours for id in routes[tour]}
    safe, free = later.union(*map(locked_ids, scenario.tour_rules)), without_musts(scenario)
    missed = [s.id for s in scenario.stops if s.mandatory and s.id not in safe and not _can_follow(free, s.id)]
    scenario = with_replaced(scenario, (replace(scenario.stop(id), mandatory=False) for id in missed))
    settled = {*done, *gone, *missed}
    orders = (
        (*locked_ids(rules), *(id for id in route if id not in {*settled, *locked_ids(rules)} and not rules.kept))
        for rules, route in zip(scenario.tour_rules, routes, strict=True)
    )
    return Outcome(scenario, tuple(orders), missed, [number for number in late if number in days[day]])


def _resumed(scenario: Scenario, number: int, now: float, report: Report, before: Scenario) -> Scenario:
    """The tour goes on from where the traveller is, no sooner than now."""
    rules = scenario.tour_rules[number]
    last = rules.locked[-1] if rules.locked else None
    origin, free = (scenario.place_numbers[last.id], last.start + last.stay) if last else (rules.start, now)
    here = origin if report.here is None else report.here
    if isinstance(report.here, int) and report.here > len(before.stops):
        here = report.here + len(scenario.stops) - len(before.stops)  # other travellers' positions now come first
    if here == origin and not last and now <= rules.deadline:
        changes = {"earliest_departure": max(now, before.tour_rules[number].earliest_departure)}
    else:
        changes = {"latest_return": max(now, free)} if max(now, free) > rules.latest_return else {}
        if rules.margin and max(now, free) > rules.deadline:
            changes["margin"] = 0
        if here != origin or free < now or not last:
            scenario = _with_here(scenario, here, now)
            lock = LockedVisit(scenario.stops[-1].id, max(now, free), 0, done=True)
            scenario = with_tour(scenario, number, locked=(*rules.locked, lock))
        changes |= caps.raised_for_the_way_home(scenario, scenario.tour_rules[number])
    served = {visit.pause for visit in rules.locked}
    pauses = tuple(p if p.id in served else _from_now(p, now, p.id in report.pauses_had) for p in rules.pauses)
    return with_tour_changed(scenario, number, pauses=pauses, **changes)


def _from_now(pause: Pause, now: float, had: bool) -> Pause:
    """A pause counts as taken once its last start has passed, and cannot have been taken before it opens."""
    if had:
        last_start = min(pause.last_start, now - 1)
        return replace(pause, opens=min(pause.opens, last_start), last_start=last_start)
    return replace(
        pause, opens=max(pause.opens, now), last_start=now + GRACE if pause.last_start < now else pause.last_start
    )


def _with_here(scenario: Scenario, here: int | Point, now: float) -> Scenario:
    """With a last stop at that place, and with its legs if travel comes from a table."""
    place, time = here if isinstance(here, Point) else scenario.places[here], scenario.format_time(now)
    name = f"Here at {time}" + (f": {place.name}" if place.name else "")
    longer = with_added(scenario, [Stop("here", place.x, place.y, name=name, here=True)])
    new = len(longer.stops)
    if isinstance(here, Point):
        return longer
    rows = list(range(len(longer.places)))
    rows[new] = here + (here >= new)
    return replace(longer, **longer.changed_legs(lambda travel: travel.with_rows(rows)))


def _can_follow(scenario: Scenario, id: str) -> bool:
    """Whether any tour can still get to the stop in time, if it goes there next."""
    for number, rules in enumerate(scenario.tour_rules):
        if not rules.kept:
            with suppress(RouteError):
                timed_alone(scenario, (*locked_ids(rules), id), number)
                return True
    return False


def _able_to_end(scenario: Scenario) -> tuple[Scenario, list[int]]:
    """What has happened cannot be refused, so the tours that it makes too late end later."""
    late, ids = [], [tour.id for tour in scenario.tours]
    for _ in range(3 * len(ids) + 1):
        try:
            timed_alone(without_musts(scenario), locked_ids(scenario.tour_rules[0]), 0)
            break
        except RouteError as error:
            if error.obstacle not in ("day_end", "pause", "max_duration") or error.tour not in ids:
                raise InputError(str(error)) from None
            number = ids.index(error.tour)
            if error.obstacle == "pause":
                scenario = with_tour_changed(scenario, number, pauses=())
            elif error.obstacle == "max_duration":
                most = math.ceil((scenario.tour_rules[number].max_duration or 0) + (error.amount or 0))
                scenario = with_tour(scenario, number, max_duration=most)
                late.append(number)
            else:
                end = math.ceil(scenario.tour_rules[number].latest_return + (error.amount or 0))
                scenario = with_tour(scenario, number, latest_return=end)
                late.append(number)
    return scenario, list(dict.fromkeys(late))
