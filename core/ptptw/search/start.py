"""The paths that the search begins with."""

from collections.abc import Sequence

import numpy as np

from ptptw.rules.windows import SLACK
from ptptw.schedule.problem import Routes, TourProblem
from ptptw.search.network import Tables
from ptptw.search.records import Step, Steps


def starting_steps(tables: Tables, routes: Routes) -> Steps:
    """Those of each route's stops that its tour can have, with a window for each. Pauses are not placed yet."""
    steps: list[tuple[int, int, int]] = []
    free = np.zeros(tables.net.places, dtype=bool)
    free[tables.net.stops[: tables.net.stop_count]] = True
    routes = [[place for place in route if free[place]] for route in routes]
    free[[place for route in routes for place in route]] = False
    for number, (tour, route) in enumerate(zip(tables.problem.tours, routes, strict=True)):
        if not route and tour.is_late_when_empty:
            route = quickest_route(tour, free)
            free[route] = False
        offset, stepped = tables.first_windows(number)[0], tour._replace(places=tables.places(number))
        visits = [(place, window + offset, 0) for place, window in _with_windows(stepped, route)]
        steps += [(tour.start, 0, 0), *visits, (tour.end, 0, 0)]
    return np.array(steps, dtype=Step.dtype)


def _with_windows(tour: TourProblem, route: Sequence[int]) -> list[tuple[int, int]]:
    places, visits, served = tour.places, [], set[int]()
    here, now = tour.start, tour.departure
    for place in route:
        start, window = _earliest_start(tour, place, now + tour.time[here, place], served)
        if window >= 0:
            here, now = place, min(start, places.last_start[window]) + places.min_stay[place]
            visits.append((place, window))
            served |= {int(places.serves[window])} - {-1}
    return visits


def quickest_route(tour: TourProblem, free: np.ndarray) -> list[int]:
    """The `free` stops on the earliest way to the end (Dijkstra), for when the direct leg will not do; else empty."""
    places, count = tour.places, len(tour.time)
    arrival, came_from, leave = np.full(count, np.inf), np.full(count, tour.start), np.full(count, np.inf)
    waiting = free & (np.diff(places.first_window) > 0)
    here, waiting[tour.end], leave[tour.start] = tour.start, True, tour.departure
    while leave[here] < np.inf and here != tour.end:
        waiting[here], reached = False, leave[here] + tour.time[here]
        for place in np.flatnonzero(waiting & (reached < arrival)).tolist():
            arrival[place], came_from[place] = reached[place], here
            start, window = _earliest_start(tour, place, reached[place], set())
            if place == tour.end:
                leave[place] = reached[place]
            elif start <= places.last_start[window] + SLACK:
                leave[place] = start + places.min_stay[place]
        leave[here] = np.inf
        here = int(leave.argmin())
    route, here = [], tour.end
    while (here := int(came_from[here])) != tour.start:
        route.append(here)
    return route[::-1]


def _earliest_start(tour: TourProblem, place: int, arrival: float, served: set[int]) -> tuple[float, int]:
    """In the first window that is not over yet, or else in the last; -1 if there is none but for `served` pauses."""
    places, chosen = tour.places, -1
    for window in range(places.first_window[place], places.first_window[place + 1]):
        if places.serves[window] not in served:
            chosen = window
            if arrival <= places.last_start[window] + SLACK:
                break
    return max(arrival, places.opens[chosen]), chosen
