"""The visits and pauses as iCalendar events."""

import datetime
import re
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from urllib.parse import quote
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from ptptw.errors import InputError
from ptptw.formats.writers.export import Export, printable
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.territories import zone_at
from ptptw.model.tours import Base, TourRules
from ptptw.model.travel import Point
from ptptw.text.itinerary import Itinerary, ItineraryRow
from ptptw.text.rule_notes import length_words, visit_notes, way_words

_FIRST_SEQUENCE = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)
_ROW_NUMBER = re.compile("(row-)?[0-9]+")
_SPOTS_A_DEGREE = 400  # each about 250 m across


def render(export: Export) -> bytes:
    """On a plane and with no time zone, the times are local wherever the calendar is."""
    scenario = export.plan.scenario
    zones = [_zone_of(scenario, tour) for tour in export.tours]
    dates = list(_dates(export.tours, datetime.datetime.now(zones[0]).date()))
    trip, identities = f"{export.title}:{dates[0]}", _visit_identities(export.plan)
    tours_on, pauses = Counter(dates), Counter[str]()
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//ptptw//tour//EN")
    for tour, date, zone in zip(export.tours, dates, zones, strict=True):
        midnight = datetime.datetime.combine(date, datetime.time(), zone)
        whose = tour.rules.traveller or (tour.rules.label if tours_on[date] > 1 else "")
        for before, row, start, end in _timed_rows(tour, midnight):
            event = _event(export, tour, row, start, end)
            if row.visit:
                event.add("uid", _uid(trip, identities[tour.rules.id, row.visit.id]))
            else:
                event.add("uid", _uid(trip, _numbered(_pause_identity(tour, date, row), pauses)))
            event.add("summary", f"{whose}: {row.heading}" if whose else row.heading)
            left_out = [] if calendar.subcomponents else export.left_out
            _describe(event, export, _about(export, tour, before, row), "\n".join(left_out))
            calendar.add_component(event)
    if not calendar.subcomponents:  # RFC 5545 wants one
        event = _stamped(dates[0])
        event.add("uid", _uid(trip, _pause_identity(export.tours[0], dates[0], export.tours[0].rows[0])))
        event.add("summary", f"{export.title}: no visits are planned")
        event.add("transp", "TRANSPARENT")
        if export.left_out:
            _describe(event, export, "\n".join(export.left_out))
        calendar.add_component(event)
    return calendar.to_ical()


def _zone_of(scenario: Scenario, tour: Itinerary) -> ZoneInfo | None:
    """The clock's. Else the one in which most of the tour's visits lie, since their hours are local, or its start's."""
    if scenario.clock and scenario.clock.time_zone:
        return ZoneInfo(scenario.clock.time_zone)
    if not scenario.earth:
        return None
    for rows in ([row for row in tour.rows if row.visit], tour.rows[:1]):
        if zones := Counter(filter(None, (zone_at((row.position.x, row.position.y)) for row in rows))):
            return ZoneInfo(zones.most_common(1)[0][0])
    return None


def _dates(tours: list[Itinerary], today: datetime.date) -> Iterator[datetime.date]:
    """Each traveller's tours without a date lie on consecutive days from today, since nobody makes two at once."""
    days: dict[str, int] = {}
    last: dict[str, TourRules] = {}
    for tour in tours:
        rules, who = tour.rules, tour.rules.traveller
        if rules.date is None:
            if not (who in last and _goes_on_after_a_ride(tour.scenario, last[who], rules)):
                days[who] = days.get(who, -1) + 1
            last[who] = rules
        yield rules.date or today + datetime.timedelta(days[who])


def _goes_on_after_a_ride(scenario: Scenario, before: TourRules, tour: TourRules) -> bool:
    end = scenario.places[before.end or 0]
    return isinstance(end, Base) and end.departure and before.latest_return <= tour.earliest_departure


def _timed_rows(
    tour: Itinerary, midnight: datetime.datetime
) -> Iterator[tuple[ItineraryRow, ItineraryRow, datetime.datetime, datetime.datetime]]:
    """The row before, the row, its start and its end. When clocks go forward, what no longer fits comes later."""
    end = None
    for before, row in pairwise(tour.rows):
        shown, set_off = tour.rounded(row), tour.rounded(before).departure
        if shown.start is not None and shown.departure is not None and row.kind != "end":
            start = _moment(midnight, shown.start)
            if end is not None and set_off is not None:
                start = max(start, _moment(end, min(shown.travel or 0, shown.start - set_off)))
            end = _moment(start, shown.departure - shown.start)
            yield before, row, start, end


def _stamped(start: datetime.date) -> Event:
    """A calendar takes an event in place of an earlier one only if its sequence is higher."""
    event, now = Event(), datetime.datetime.now(datetime.UTC)
    event.add("dtstamp", now)
    event.add("sequence", max(0, int((now - _FIRST_SEQUENCE).total_seconds())))
    event.add("dtstart", start)
    return event


def _event(
    export: Export, tour: Itinerary, row: ItineraryRow, start: datetime.datetime, end: datetime.datetime
) -> Event:
    event = _stamped(start)
    if end > start:
        event.add("dtend", end)
    if row.visit:
        if export.plan.scenario.earth:
            event.add("geo", (round(row.position.y, 6), round(row.position.x, 6)))
            event.add("location", f"{row.position.y:.6f}, {row.position.x:.6f}")
        event.add("x-ptptw-stop", quote(row.visit.id, safe=""))
    if export.several:
        event.add("x-ptptw-tour", quote(tour.rules.id, safe=""))
    return event


def _uid(trip: str, identity: str) -> str:
    """The same on each export, so that importing a changed plan moves a visit, even to another day."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, f"ptptw:{trip}:{identity}"))


def _visit_identities(plan: Plan) -> dict[tuple[str, str], str]:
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
            identities[stop.id] = _numbered(f"{identities[stop.id]}:{details}", seen)
    return identities


def _identity(stop: Stop) -> str:
    """Unrelated files share titles and ids, so the place counts too. A stop that has a name may be nudged."""
    own_id = "" if _ROW_NUMBER.fullmatch(stop.id) else stop.id
    where = _roughly(stop) if stop.name or own_id else f"{stop.x:.6f}:{stop.y:.6f}"
    return f"visit:{own_id!r}:{stop.name!r}:{where}"


def _pause_identity(tour: Itinerary, date: datetime.date, row: ItineraryRow) -> str:
    """Not by the tour's id, which counts the travellers in the order of their rows."""
    return f"pause:{date}:{tour.rules.traveller}:{row.pause}:{_roughly(tour.rows[0].position)}"


def _roughly(place: Point | Stop) -> str:
    return f"{round(place.x * _SPOTS_A_DEGREE)}:{round(place.y * _SPOTS_A_DEGREE)}"


def _numbered(identity: str, seen: Counter[str]) -> str:
    seen[identity] += 1
    return f"{identity}:{seen[identity]}"


def _about(export: Export, tour: Itinerary, before: ItineraryRow, row: ItineraryRow) -> str:
    end, sentences = tour.rows[-1], [f"{tour.title}."] if export.several else []
    if row.visit:
        sentences.append(f"Stop {row.number} of {len(tour.tour.visits)}.")
    if row.travel is not None:
        origin = f" from {before.name}" if before.kind == "start" and before.named else ""
        way = " ".join(filter(None, [tour.times(row)["Travel"], printable(way_words(tour))]))
        sentences.append(f"Set off{origin} at {tour.times(before)['Leave']}; it takes {way}.")
    if row.setup:
        sentences.append(f"Be there at {tour.times(row)['Arrive']}, with {tour.lengths(row)['setup']} to get ready.")
    if notes := ", ".join(visit_notes(tour, row).values()):
        sentences.append(f"{notes[0].upper()}{notes[1:]}.")
    if row.ferry:
        sentences.append(f"Come {row.by_ferry}.")
    if end.ferry and row is tour.rows[-2]:
        sentences.append(f"Go on {end.by_ferry}.")
    if fee := export.fee_words(row):
        sentences.append(f"{fee.capitalize()}.")
    if end.kind == "end" and end.named and row is tour.rows[-2]:
        sentences.append(f"Then on to {end.name}, arriving at {tour.times(end)['Arrive']}.")
    if row.number == 1 and (length := length_words(tour)):
        sentences.append(f"The tour {length}.")
    return f"{' '.join(sentences)}\n{export.note(row)}".strip()


def _describe(event: Event, export: Export, *paragraphs: str) -> None:
    text = "\n\n".join(filter(None, paragraphs))
    if export.credit not in text:
        text += f"\n{export.attribution}"
    event.add("description", text.replace("<", "‹").replace(">", "›"))  # some calendars render a description as HTML


def _moment(origin: datetime.datetime, minutes: float) -> datetime.datetime:
    """So many minutes on by the origin's own clock, in UTC unless it has no zone."""
    try:
        moment = origin + datetime.timedelta(minutes=round(minutes))
        return moment.astimezone(datetime.UTC) if moment.tzinfo else moment
    except OverflowError:
        raise InputError(f"the time {minutes:g} lies outside the calendar") from None
