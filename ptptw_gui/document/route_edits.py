"""Changes to the tour by hand, on the selected stops."""

from collections.abc import Sequence
from dataclasses import replace

from ptptw.editing.rests import with_rests
from ptptw.replanning.routes import Routes, dropped
from ptptw.replanning.visits import check_locks_stay, pinned_to, shifted, with_visit_at, with_visits
from ptptw_gui.document.intents import Document
from ptptw_gui.document.snapshot import Snapshot


def selected_visits(document: Document) -> list[tuple[str, int]]:
    """Each by its stop and its tour, in the plan's order."""
    chosen = set(document.selection)
    visits = ((id, tour) for tour, route in enumerate(document.routes) for id in route if id in chosen)
    return [(id, tour) for id, tour in visits if not _repeats(document, id) or tour in document.tours_meant(id)]


def selected_others(document: Document) -> list[str]:
    visited = {id for id, _ in selected_visits(document)}
    return [id for id in document.selection if id not in visited]


def add_visits(document: Document) -> None:
    routes = with_visits(document.scenario, document.routes, selected_others(document), document.shown_tours)
    document.set_route(routes, "Add to tour")


def move_to_tour(document: Document, ids: Sequence[str], tour: int) -> None:
    """The search makes room for them. Orders made by hand are only added to."""
    scenario, routes = pinned_to(document.scenario, document.routes, {id: document.tour_of(id) for id in ids}, tour)
    before = document.snapshot
    document.commit(Snapshot(scenario, routes, own_tours=before.own_tours, eased=before.eased), "Move to another tour")
    document.select(document.selection, tour)


def add_rests(document: Document) -> None:
    """On the tours in view."""
    scenario = with_rests(document.scenario, document.shown_tours)
    snapshot = document.carried_to(scenario)
    if snapshot.routes is not None and document.can_time:
        routes, numbers = snapshot.routes, {tour.id: number for number, tour in enumerate(scenario.tours)}
        for rest in scenario.stops[len(document.scenario.stops) :]:
            routes = with_visits(scenario, routes, [rest.id], [numbers[id] for id in rest.tours or ()])
        snapshot = replace(snapshot, routes=routes)
    with document.pricing("Resting at the hotel"):
        document.commit(snapshot, "Add a rest")


def drop_visits(document: Document) -> None:
    routes = document.routes
    for id, tour in selected_visits(document):
        routes = dropped(document.scenario, routes, id, tour)
    _set_unlocked_part(document, routes, "Drop from tour")


def shift_visits(document: Document, step: int) -> None:
    _set_unlocked_part(document, shifted(document.routes, set(selected_visits(document)), step), "Reorder visits")


def move_visit(document: Document, id: str, source: int, tour: int, place: int) -> None:
    _set_unlocked_part(document, with_visit_at(document.routes, id, source, tour, place), "Reorder visits")


def stays_are_fixed(document: Document) -> bool:
    return bool(document.selection) and all(stop.fixed_stay is not None for stop in document.selected_stops)


def toggle_fixed_stays(document: Document) -> None:
    """Fix the selected visits' stays as they are planned, or free them."""
    if stays_are_fixed(document):
        document.replace_stops([replace(stop, fixed_stay=None) for stop in document.selected_stops], "Free stay")
        return
    stays = {id: visit.stay for id in document.selection if (visit := document.visit_to(id))}
    stops = [stop for stop in document.selected_stops if stop.id in stays]
    fixed = [replace(stop, fixed_stay=min(max(stays[stop.id], stop.min_stay), stop.max_stay)) for stop in stops]
    document.replace_stops(fixed, "Fix stay")


def _repeats(document: Document, id: str) -> bool:
    return document.scenario.stop(id).is_repeated


def _set_unlocked_part(document: Document, routes: Routes, text: str) -> None:
    check_locks_stay(document.scenario, document.routes, routes)
    document.set_route(routes, text)
