"""What tells a calendar's events apart from one export to the next."""

import datetime
import re
import uuid
from collections import Counter, defaultdict

from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Point
from ptptw.text.itinerary import Itinerary, ItineraryRow

_ROW_NUMBER = re.compile("(row-)?[0-9]+")
_SPOTS_A_DEGREE = 400  # each about 250 m across


def uid(trip: str, identity: str) -> str:
    """The same on each export, so that importing a changed plan moves a visit, even to another day."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, f"ptptw:{trip}:{identity}"))


def visit_identities(plan: Plan) -> dict[tuple[str, str], str]:
    """By tour and stop. A repeated visit is known by its place in its pattern, so it may move and others may go."""
    scenario, days = plan.scenario, defaultdict[str, dict[str, int]](dict)
    for rules, route in zip(scenario.tour_rules, plan.routes, strict=True):
        for stop_id in route:
            days[stop_id][rules.id] = rules.day
    of_stops, identities = _identities(scenario), {}
    for stop_id, day_of in days.items():
        stop, visited = scenario.stop(stop_id), set(day_of.values())
        patterns = scenario.visit_days.patterns(stop) if stop.is_repeated else ()
        pattern = next(filter(visited.issubset, patterns), sorted(visited))
        for tour_id, day in day_of.items():
            earlier = pattern.index(day)
            identities[tour_id, stop_id] = f"again:{earlier}:{of_stops[stop_id]}" if earlier else of_stops[stop_id]
    return identities


def _identities(scenario: Scenario) -> dict[str, str]:
    """By id, what tells a stop from the others, planned or not, whatever their order and whichever are deleted.

    Only namesakes in one spot depend on each other: they alone are told apart by their details.
    """
    identities = {stop.id: _identity(stop) for stop in scenario.stops}
    labels = {tour.id: tour.label for tour in scenario.tour_rules}
    uses, seen = Counter(identities.values()), Counter[str]()
    for stop in scenario.stops:
        if uses[identities[stop.id]] > 1:
            slots = [(slot.opens, slot.last_start) for slot in stop.slots or ()]
            tours = sorted(labels[id] for id in stop.tours or ())
            said = stop.details.get("address", ""), stop.note
            details = f"{stop.x}:{stop.y}:{stop.opens}:{stop.last_start}:{slots}:{tours}:{said}"
            identities[stop.id] = numbered(f"{identities[stop.id]}:{details}", seen)
    return identities


def _identity(stop: Stop) -> str:
    """Unrelated files share titles and ids, so the place counts too. A stop that has a name may be nudged."""
    own_id = "" if _ROW_NUMBER.fullmatch(stop.id) else stop.id
    where = _roughly(stop) if stop.name or own_id else f"{stop.x:.6f}:{stop.y:.6f}"
    return f"visit:{own_id!r}:{stop.name!r}:{where}"


def pause_identity(tour: Itinerary, date: datetime.date, row: ItineraryRow) -> str:
    """Not by the tour's id, which counts the travellers in the order of their rows."""
    return f"pause:{date}:{tour.rules.traveller}:{row.pause}:{_roughly(tour.rows[0].position)}"


def _roughly(place: Point | Stop) -> str:
    return f"{round(place.x * _SPOTS_A_DEGREE)}:{round(place.y * _SPOTS_A_DEGREE)}"


def numbered(identity: str, seen: Counter[str]) -> str:
    seen[identity] += 1
    return f"{identity}:{seen[identity]}"
