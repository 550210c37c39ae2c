"""Reading routes: each tour's order of stops, from a solution file or from anything that we export."""

from collections import defaultdict
from collections.abc import Iterable

from ptptw.errors import InputError, located
from ptptw.formats.inputs import open_input
from ptptw.formats.options import ReadOptions
from ptptw.model.changes import Promised, Standing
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
    standing = read_standing(path, scenario, forgiving=False)
    return tuple(tuple(visit.id for visit in standing[tour.id]) for tour in scenario.tours)


def read_standing(path: FilePath, scenario: Scenario, *, forgiving: bool = True) -> Standing:
    """If it is `forgiving`, the file may name stops and tours that the scenario no longer has."""
    from ptptw.formats.readers.route_files import visits_in

    routes: dict[str, list[Promised]] = {tour.id: [] for tour in scenario.tours}
    stops, tours, seen = _Ids(scenario.place_numbers, "stop", forgiving), _Ids(routes, "tour", forgiving), set()
    with located(file=path):
        visits = visits_in(open_input(path, ReadOptions()), scenario)
        # The plan of a scenario without `tours` is a flat route too.
        flat = FIRST_TOUR not in routes and all(visit.tour in (None, FIRST_TOUR) for visit in visits)
        for visit in visits:
            with located(visit.place):
                tour = scenario.tours[0].id if flat or visit.tour is None else tours.find(visit.tour, visit.exact)
                stop_id = stops.find(visit.id, visit.exact)
                is_repeated = stop_id not in scenario.place_numbers or scenario.stop(stop_id).is_repeated
                key = stop_id, tour if is_repeated else None
                if key in seen:
                    where = " on one tour" if is_repeated else ""
                    raise InputError(f"the stop {shown(stop_id)} is visited twice{where}")
            seen.add(key)
            routes.setdefault(tour, []).append(Promised(stop_id, *visit.times or ()))
        if visits and not any(visit.id in scenario.place_numbers for t in scenario.tours for visit in routes[t.id]):
            raise InputError("none of its visits is to a stop of this scenario on one of its tours")
    return routes


class _Ids:
    """Tables lose stray spaces and invisible characters, so an id is also known by its tidied form."""

    def __init__(self, ids: Iterable[str], noun: str, forgiving: bool):
        self._ids, self._noun, self._forgiving = dict.fromkeys(ids), noun, forgiving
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
        if self._forgiving:
            return text
        known = f", which has {', '.join(map(shown, self._ids))}" if self._noun == "tour" and len(self._ids) < 9 else ""
        raise InputError(f"{shown(text)} is not a {self._noun} of this scenario{known}")
