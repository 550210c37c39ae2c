"""What the rules mean for whoever follows a plan. Each text is empty where its rule does not apply."""

import math
from collections.abc import Iterable

from ptptw.model.clock import plain_number
from ptptw.model.deadlines import has_deadline
from ptptw.model.livable import parking_time
from ptptw.model.plan import Plan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.stop import GUESSED_HOURS
from ptptw.model.tours import Base
from ptptw.model.travel import way_of_travelling
from ptptw.model.words import counted, listing
from ptptw.text.itinerary import Itinerary, ItineraryRow, nearest_minute
from ptptw.text.sentences import names

_MOST_NAMES = 8
_FREE_TIME = 45  # minutes; nobody waits so long at the door
_WAYS = {
    **dict.fromkeys(("walking", "walk", "foot", "on foot"), "on foot"),
    "cycling": "by bicycle",
    "driving": "by car",
}
_DONE_WITHOUT = {
    "max_distance": "the limit on a day's distance",
    "margin": "the time to spare before a train or other deadline",
    "early": "being early for bookings",
    "setup": "the time to park and to get ready",
    "pauses": "the breaks for meals",
    "max_travel_time": "the limit on a day's travel time",
    "max_duration": "the limit on a day's length",
    "one_traveller": "keeping a place's visits with one person",
}


def visit_notes(tour: Itinerary, row: ItineraryRow) -> dict[str, str]:
    """The row's "free", "late", "bonus", "guessed" and "leave_by", such as "10 min late", where it has them."""
    visit, scenario, notes = row.visit, tour.scenario, {}
    if visit is None:
        return {}
    if scenario.clock and row.start is not None and (row.wait or 0) >= _FREE_TIME and not row.rides:
        setting_off = math.floor(row.start - (row.setup or 0) - (row.travel or 0) + 1e-6)
        notes["free"] = f"free time first: set off by {scenario.format_time(setting_off)}"
    if visit.late:
        notes["late"] = f"{scenario.format_duration(visit.late)} late"
    if visit.bonus and scenario.purpose == "benchmark":
        notes["bonus"] = f"bonus {plain_number(visit.bonus)}"
    if scenario.stop(visit.id).has_tag(GUESSED_HOURS):
        notes["guessed"] = "its hours are a guess"
    if latest := leave_by_text(tour, row):
        notes["leave_by"] = f"leave by {latest} for {goal}" if (goal := leave_for(tour, row)) else f"leave by {latest}"
    return notes


def shown_leave_by(scenario: Scenario, visit: Visit) -> float | None:
    """On a clock it is rounded down, but never to before the departure that is shown."""
    if visit.leave_by is None or scenario.clock is None:
        return visit.leave_by
    return max(math.floor(visit.leave_by + 1e-6), nearest_minute(visit.departure))


def leave_by_text(tour: Itinerary, row: ItineraryRow) -> str:
    """The time, where a must, a booking or a deadline follows."""
    latest = shown_leave_by(tour.scenario, row.visit) if row.visit and _next_promise(tour, row) else None
    return "" if latest is None else tour.scenario.format_time(latest)


def leave_for(tour: Itinerary, row: ItineraryRow) -> str:
    """What a visit's `leave_by` is for: a pause that can wait no longer, or the next promise if that has a name."""
    latest = row.visit and row.visit.leave_by
    for pause in tour.rules.pauses if latest is not None else ():
        if latest == round(pause.last_start, 9):
            return pause.label
    promise = _next_promise(tour, row)
    return promise.name if promise and promise.named else ""


def _next_promise(tour: Itinerary, row: ItineraryRow) -> ItineraryRow | None:
    """The next must, booking or deadline, for someone with a clock who has yet to leave this visit."""
    scenario, rules = tour.scenario, tour.rules
    done = {lock.id for lock in rules.locked if lock.done}
    if row.visit is None or row.number is None or scenario.clock is None or row.visit.id in done:
        return None
    for later in tour.places[row.number + 1 :]:
        if later.visit and (later.booked or scenario.stop(later.visit.id).mandatory):
            return later
    return tour.rows[-1] if has_deadline(scenario, rules) or rules.margin > 0 else None


def end_of_period(periods: Iterable[tuple[float, float]], visit: Visit) -> float:
    """Of the one in which the visit lies; infinite if it has none."""
    return min((closes for _, closes in periods if closes >= visit.departure - 1e-6), default=math.inf)


def limit_notes(tour: Itinerary, row: ItineraryRow) -> dict[str, str]:
    """What cannot be put off: the row's "booked", "closes" and "deadline", for someone with a clock."""
    scenario, rules, time, notes = tour.scenario, tour.rules, tour.scenario.format_time, {}
    if scenario.clock is None:
        return {}
    if row.kind == "end" and has_deadline(scenario, rules):
        notes["deadline"] = deadline_words(tour)
    if visit := row.visit:
        stop = scenario.stop(visit.id)
        slots = [slot.starts for slot in stop.slots_on(rules) if slot.starts[0] <= visit.start + 1e-6]
        first, last = max(slots, default=(-math.inf, math.inf))
        last = min(last, math.inf if stop.last_start is None else stop.last_start)
        if first == last:
            notes["booked"] = f"booked for {time(first)}"
        elif last < rules.latest_return:
            notes["booked"] = f"be there by {time(last)}"
        if (closes := end_of_period(scenario.opening_periods(stop, rules), visit)) <= rules.latest_return:
            notes["closes"] = f"closes at {time(closes)}"
    return notes


def deadline_words(tour: Itinerary) -> str:
    rules, time = tour.rules, tour.scenario.format_time
    end = tour.scenario.places[rules.end or 0]
    if isinstance(end, Base) and end.departure:
        early = f", so be there by {time(rules.deadline)}" if rules.margin else ""
        return f"departure at {time(rules.latest_return)}{early}"
    return f"be there by {time(rules.latest_return)} at the latest"


def way_words(tour: Itinerary) -> str:
    """Such as "by bicycle", where the tours travel in different ways."""
    scenario, name = tour.scenario, tour.rules.profile
    if len(scenario.travels) < 2:
        return ""
    travel = scenario.travel_of(tour.rules)
    if not name and scenario.earth and (travel.times is None or travel.road_speed is not None):
        name = way_of_travelling(travel.speed)
    return _WAYS.get(name.casefold(), f"by {name.removeprefix('by ')}") if name else ""


def length_words(tour: Itinerary) -> str:
    """Such as "lasts 7 h 40 min of at most 8 h", where the tour has a longest day."""
    most, duration = tour.rules.max_duration, tour.scenario.format_duration
    if most is None or not tour.tour.visits:
        return ""
    departure, back = tour.span
    return f"lasts {duration(back - departure)} of at most {duration(most)}"


def relaxed_sentence(plan: Plan) -> str:
    keys = plan.relaxed
    if "setup" in keys and not parking_time(plan.scenario):  # then it was only for bookings
        keys = tuple(dict.fromkeys("early" if key == "setup" else key for key in keys))
    rules = [f"without {_DONE_WITHOUT[key]}" for key in keys]
    return f"To fit everything in, this plan does {listing(rules)}." if rules else ""


def not_due(plan: Plan) -> list[str]:
    """The ids of the repeated stops that need no visit on the plan's days."""
    visited = set(plan.route)
    left_out = (stop for stop in plan.scenario.stops if not (stop.id in visited or stop.excluded))
    return [stop.id for stop in left_out if stop.is_repeated and plan.scenario.visit_days.is_left_alone(stop)]


def not_due_sentence(plan: Plan) -> str:
    ids = not_due(plan)
    return f"Not due on these days: {names(plan.scenario, ids, _MOST_NAMES)}." if ids else ""


def stops_visited(plan: Plan) -> str:
    """Such as "12 of 25 stops", or "40 visits to 12 of 25 stops"."""
    visited = len(set(plan.route))
    share = f"{visited:,} of {counted(plan.scenario.stops_read, 'stop')}"
    return share if visited == len(plan.visits) else f"{counted(len(plan.visits), 'visit')} to {share}"
