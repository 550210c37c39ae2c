"""Reading routes: each tour's order of stops, from a solution file or from anything that we export."""

from collections import defaultdict
from collections.abc import Iterable

from ptptw.errors import InputError, located
from ptptw.formats.inputs import open_input
from ptptw.formats.options import ReadOptions
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.model.tours import FIRST_TOUR
from ptptw.system.atomic import FilePath
from ptptw.text.cells import cell_text, id_text


def read_route(path: FilePath, scenario: Scenario) -> tuple[str, ...]:
    """The ids of the stops that a file visits, in order and tour by tour, like `Plan.route`. Raises InputError."""
    return tuple(stop_id for route in read_routes(path, scenario) for stop_id in route)


def read_routes(path: FilePath, scenario: Scenario) -> tuple[tuple[str, ...], ...]:
    """For each of the scenario's tours, the ids of the stops that a file has it visit, in order. Raises InputError.

    A file that names no tours gives the first tour's route.
    """
    from ptptw.formats.readers.route_files import visits_in

    routes: dict[str, list[str]] = {tour.id: [] for tour in scenario.tours}
    stops, tours, seen = _Ids(scenario.place_numbers, "stop"), _Ids(routes, "tour"), set()
    with located(file=path):
        visits = visits_in(open_input(path, ReadOptions()), scenario)
        # The plan of a scenario without `tours` is a flat route too.
        flat = FIRST_TOUR not in routes and all(visit.tour in (None, FIRST_TOUR) for visit in visits)
        for visit in visits:
            with located(visit.place):
                tour = scenario.tours[0].id if flat or visit.tour is None else tours.find(visit.tour, visit.exact)
                stop_id = stops.find(visit.id, visit.exact)
                is_repeated = scenario.stop(stop_id).is_repeated
                key = stop_id, tour if is_repeated else None
                if key in seen:
                    where = " on one tour" if is_repeated else ""
                    raise InputError(f"the stop {shown(stop_id)} is visited twice{where}")
            seen.add(key)
            routes[tour].append(stop_id)
    return tuple(map(tuple, routes.values()))


class _Ids:
    """Tables lose stray spaces and invisible characters, so an id is also known by its tidied form."""

    def __init__(self, ids: Iterable[str], noun: str):
        self._ids, self._noun = dict.fromkeys(ids), noun
        self._tidied = defaultdict(list)
        for each in self._ids:
            self._tidied[cell_text(each)].append(each)

    def find(self, text: str, exact: bool) -> str:
        if exact and text in self._ids:
            return text
        found = self._tidied.get(cell_text(text)) or self._tidied.get(id_text(text), [])
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{shown(text)} fits several ids; use a plan file")
        known = f", which has {', '.join(map(shown, self._ids))}" if self._noun == "tour" and len(self._ids) < 9 else ""
        raise InputError(f"{shown(text)} is not a {self._noun} of this scenario{known}")
