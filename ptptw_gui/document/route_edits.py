"""Changes to the tour by hand, on the selected stops."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import ptptw
from ptptw import InputError, Plan, RouteError, Scenario, Stop, TourRules
from ptptw_gui.document.intents import Document
from ptptw_gui.document.legs import route_rows
from ptptw_gui.document.opening_hours import is_closed
from ptptw_gui.document.scenario_edits import real_stops, with_replaced, with_tour, without_musts
from ptptw_gui.document.snapshot import Routes, Snapshot, locked_ids

# Each trial times the whole route, so many stops at once are only tried where their detour is short.
MOST_TRIALS = 200
LOCKED = "locked visits keep their places; unlock them first"


def selected_visits(document: Document) -> list[str]:
    chosen = set(document.selection)
    return [id for id in document.route if id in chosen]


def selected_others(document: Document) -> list[str]:
    visited = set(document.route)
    return [id for id in document.selection if id not in visited]


def add_visits(document: Document) -> None:
    """Each where it is worth most, on the tours in view; if it fits nowhere, where its detour is shortest."""
    routes, others = document.routes, selected_others(document)
    if len(others) > MOST_TRIALS:
        raise InputError(f"at most {MOST_TRIALS} stops can be added by hand at once; use Must visit for more")
    free = without_musts(document.scenario)
    for id in others:
        routes = _inserted(free, routes, id, document.shown_tours, MOST_TRIALS // len(others))
    document.set_route(routes, "Add to tour")


def move_to_tour(document: Document, ids: Sequence[str], tour: int) -> None:
    """Pin the stops to a tour as musts, and let the search make room. Orders made by hand are only added to."""
    scenario, rules = document.scenario, document.scenario.tour_rules[tour]
    stops = [_pinned(scenario, scenario.stop(id), rules) for id in ids[:MOST_TRIALS]]
    pinned = with_replaced(scenario, stops)
    free = without_musts(pinned)
    routes = _without(document.routes, {stop.id for stop in stops})
    for stop in stops:
        routes = _inserted(free, routes, stop.id, [tour], MOST_TRIALS // len(stops))
    document.commit(Snapshot(pinned, routes, hand_made=document.snapshot.hand_made), "Move to another tour")


def drop_visits(document: Document) -> None:
    _set_unlocked_part(document, _without(document.routes, set(document.selection)), "Drop from tour")


def shift_visits(document: Document, step: int) -> None:
    """Move each selected visit one place earlier (-1) or later (1) in its tour."""
    routes, chosen = [list(route)[::-step] for route in document.routes], set(document.selection)
    for route in routes:
        for place in range(1, len(route)):
            if route[place] in chosen and route[place - 1] not in chosen:
                route[place - 1], route[place] = route[place], route[place - 1]
    _set_unlocked_part(document, tuple(tuple(route[::-step]) for route in routes), "Reorder visits")


def move_visit(document: Document, id: str, tour: int, place: int) -> None:
    _set_unlocked_part(document, _with_visit(_without(document.routes, {id}), id, tour, place), "Reorder visits")


def lock_through_selection(document: Document) -> None:
    last = selected_visits(document)[-1]
    tour = document.tour_of(last) or 0
    document.lock_visits(document.routes[tour].index(last) + 1, tour)


def locked_tours(document: Document) -> list[int]:
    """Those that Unlock would free: of the selected visits if any of theirs has locks, else of all in view."""
    rules, chosen = document.scenario.tour_rules, set(document.selection)
    shown = [tour for tour in document.shown_tours if rules[tour].locked or rules[tour].kept]
    return [tour for tour in shown if chosen.intersection(document.routes[tour])] or shown


def unlock(document: Document) -> None:
    scenario = document.scenario
    for tour in locked_tours(document):
        scenario = with_tour(scenario, tour, locked=(), kept=False)
    document.settle(scenario, "Unlock visits")


def is_kept(document: Document) -> bool:
    return document.scenario.tours[document.focus or 0].kept


def toggle_kept(document: Document) -> None:
    """Keep the tour in view as it is planned while the others change, or free it. What is done stays done."""
    tour, kept = document.focus or 0, not is_kept(document)
    locks = document.locks_for(tour) if kept else [v for v in document.scenario.tour_rules[tour].locked if v.done]
    scenario = with_tour(document.scenario, tour, locked=tuple(locks), kept=kept)
    document.commit(document.carried_to(scenario), "Keep a tour" if kept else "Free a tour")


def stays_are_fixed(document: Document) -> bool:
    return bool(document.selection) and all(stop.fixed_stay is not None for stop in document.selected_stops)


def toggle_fixed_stays(document: Document) -> None:
    """Fix the selected visits' stays as they are planned, or free them."""
    if stays_are_fixed(document):
        document.replace_stops([replace(stop, fixed_stay=None) for stop in document.selected_stops], "Free stay")
        return
    stays = {visit.id: visit.stay for visit in document.plan.visits} if document.plan else {}
    stops = [stop for stop in document.selected_stops if stop.id in stays]
    fixed = [replace(stop, fixed_stay=min(max(stays[stop.id], stop.min_stay), stop.max_stay)) for stop in stops]
    document.replace_stops(fixed, "Fix stay")


def added_and_dropped(before: Plan, after: Plan) -> tuple[list[str], list[str]]:
    def only_in(plan: Plan, other: Plan) -> list[str]:
        shared = set(other.route)
        return [stop.id for stop in real_stops(plan.scenario, plan.route) if stop.id not in shared]

    return only_in(after, before), only_in(before, after)


def _pinned(scenario: Scenario, stop: Stop, rules: TourRules) -> Stop:
    if any(stop.id in locked_ids(other) for other in scenario.tour_rules):
        raise InputError(LOCKED)
    if rules.kept:
        raise InputError("that tour is kept as it is; free it first")
    if stop.slots and all(slot.tours and rules.id not in slot.tours for slot in stop.slots):
        raise InputError(f"{stop.label} is booked for another day or traveller; change the booking first")
    if is_closed(scenario, stop, rules):
        raise InputError(f"{stop.label} is closed that day")
    return replace(stop, tours=(rules.id,), mandatory=True, excluded=False)


def _set_unlocked_part(document: Document, routes: Routes, text: str) -> None:
    for rules, before, after in zip(document.scenario.tour_rules, document.routes, routes, strict=True):
        locked = locked_ids(rules)
        if before[: len(locked)] == locked != after[: len(locked)]:
            raise InputError(LOCKED)
    document.set_route(routes, text)


def _without(routes: Routes, ids: set[str]) -> Routes:
    return tuple(tuple(id for id in route if id not in ids) for route in routes)


def _with_visit(routes: Routes, id: str, tour: int, place: int) -> Routes:
    return (*routes[:tour], (*routes[tour][:place], id, *routes[tour][place:]), *routes[tour + 1 :])


def _inserted(scenario: Scenario, routes: Routes, id: str, tours: Sequence[int], trials: int) -> Routes:
    tours = [tour for tour in tours if not scenario.tours[tour].kept] or tours
    gaps = [gap for tour in tours for gap in _gaps(scenario, routes[tour], id, tour)]
    tried = [(tour, place) for _, tour, place in sorted(gaps)[: max(trials // len(tours), 1, min(trials, 30))]]
    before = {tour: _worth(scenario, routes[tour], tour) for tour in {tour for tour, _ in tried}}

    def gain(gap: tuple[int, int]) -> float:
        tour = gap[0]
        worth = _worth(scenario, _with_visit(routes, id, *gap)[tour], tour)
        return worth - before[tour] if math.isfinite(before[tour]) else worth

    return _with_visit(routes, id, *max(tried, key=gain))


def _gaps(scenario: Scenario, route: tuple[str, ...], id: str, tour: int) -> list[tuple[float, int, int]]:
    """The detour as the crow flies, the tour and the place, for each place that follows the locks."""
    rules, row = scenario.tour_rules[tour], scenario.place_numbers[id]
    path = scenario.positions[route_rows(scenario, route, tour) + [row] * (rules.end is None)]
    reach = np.hypot(*(path - scenario.positions[row]).T)
    detours = reach[:-1] + reach[1:] - np.hypot(*np.diff(path, axis=0).T)
    return [(detour, tour, place) for place, detour in enumerate(detours)][min(len(rules.locked), len(route)) :]


def _worth(scenario: Scenario, route: tuple[str, ...], tour: int) -> float:
    """Of this tour alone."""
    routes = [route if number == tour else locked_ids(rules) for number, rules in enumerate(scenario.tour_rules)]
    try:
        return ptptw.evaluate(scenario, routes).tours[tour].objective
    except RouteError:
        return -math.inf
