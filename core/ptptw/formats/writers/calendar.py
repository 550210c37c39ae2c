"""The visits, pauses and deadlines as iCalendar events."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from urllib.parse import quote

from icalendar import Alarm, Calendar, Event

from ptptw.errors import InputError
from ptptw.formats.writers.event_ids import numbered, pause_identity, uid, visit_identities
from ptptw.formats.writers.export import Export, printable
from ptptw.formats.writers.sent_events import Sent
from ptptw.model.deadlines import has_deadline
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Base, TourRules
from ptptw.text.itinerary import Itinerary, ItineraryRow
from ptptw.text.rule_notes import deadline_words, length_words, limit_notes, visit_notes, way_words

_FIRST_SEQUENCE = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)
_MINUTES_OF_WARNING = 15  # before one has to set off


def render(export: Export) -> bytes:
    return calendar_of(export, [])[0]


def calendar_of(export: Export, earlier: Sequence[Sent]) -> tuple[bytes, list[Sent]]:
    """The file, which cancels those of the `earlier` events that are gone, and what it holds besides.

    On a plane and with no time zone, the times are local wherever the calendar is.
    """
    today = datetime.datetime.now(export.zone(export.all_tours[0])).date()
    dates = dict(zip((tour.rules.id for tour in export.all_tours), _dates(export.all_tours, today), strict=True))
    first = next(iter(dates.values()))
    trip, chosen = f"{export.title}:{first}", {tour.rules.id for tour in export.tours}
    calendar, sent = Calendar(), list[Sent]()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//ptptw//tour//EN")
    for tour, row, identity, event, about in _events(export, dates):
        if tour.rules.id in chosen:
            event.add("uid", uid(trip, identity))
            _describe(event, export, about, "" if sent else "\n".join(_preface(export)))
            calendar.add_component(event)
            when = dates[tour.rules.id].isoformat(), event.start.isoformat(), int(str(event["sequence"]))
            sent.append(Sent(str(event["uid"]), tour.rules.traveller, *when, str(event["summary"]), row.name))
    for gone in _gone(export, dates, earlier, sent):
        calendar.add_component(_cancelled(gone))
    if not calendar.subcomponents:  # RFC 5545 wants one
        event = _stamped(first)
        event.add("uid", uid(trip, pause_identity(export.tours[0], first, export.tours[0].rows[0])))
        event.add("summary", f"{export.heading}: no visits are planned")
        event.add("transp", "TRANSPARENT")
        if export.left_out:
            _describe(event, export, "\n".join(export.left_out))
        calendar.add_component(event)
    return calendar.to_ical(), sent


def _preface(export: Export) -> list[str]:
    return list(dict.fromkeys([*export.cautions, *export.left_out]))


def _events(
    export: Export, dates: dict[str, datetime.date]
) -> Iterator[tuple[Itinerary, ItineraryRow, str, Event, str]]:
    """Each with its identity and its description. All tours count, so that a part has the UIDs of the whole."""
    identities, tours_on, others = visit_identities(export.whole), Counter(dates.values()), Counter[str]()
    is_shared = not export.is_part or len({tour.rules.traveller for tour in export.tours}) > 1
    for tour in export.all_tours:
        rules, date = tour.rules, dates[tour.rules.id]
        midnight = datetime.datetime.combine(date, datetime.time(), export.zone(tour))
        whose = rules.traveller or (rules.label if tours_on[date] > 1 else "")
        lead = f"{whose}: " if whose and is_shared else ""
        for before, row, start, end in _timed_rows(tour, midnight):
            event = _event(export, tour, row, start, end)
            event.add("summary", lead + row.heading)
            if row.visit and _is_booking(tour, row):
                _add_alarm(event, row.visit.travel + row.visit.setup)
            if row.visit:
                identity = identities[rules.id, row.visit.id]
            else:
                identity = numbered(pause_identity(tour, date, row), others)
            yield tour, row, identity, event, _about(export, tour, before, row)
        if has_deadline(tour.scenario, rules):
            identity = numbered(f"deadline:{date}:{rules.traveller}", others)
            yield tour, tour.rows[-1], identity, *_deadline(tour, midnight, lead)


def _is_booking(tour: Itinerary, row: ItineraryRow) -> bool:
    assert row.visit is not None
    stop = tour.scenario.stop(row.visit.id)
    return row.booked or (stop.opens is not None and stop.opens == stop.last_start)


def _deadline(tour: Itinerary, midnight: datetime.datetime, lead: str) -> tuple[Event, str]:
    """The train, the flight or the ship, with its description."""
    end, rules = tour.rows[-1], tour.rules
    event = _stamped(_moment(midnight, rules.latest_return))
    what = "Departure from" if getattr(tour.scenario.places[rules.end or 0], "departure", False) else "Be at"
    event.add("summary", f"{lead}{what} {end.name if end.named else 'the end'}")
    _locate(event, tour, end, "")
    _add_alarm(event, rules.margin + sum(row.travel or 0 for row in tour.rows[tour.rows.index(tour.places[-2]) + 1 :]))
    words = deadline_words(tour)
    return event, f"{words[0].upper()}{words[1:]}. The plan arrives at {tour.times(end)['Arrive']}."


def _add_alarm(event: Event, minutes_to_get_there: float) -> None:
    alarm = Alarm()
    alarm.add("action", "DISPLAY")
    alarm.add("description", str(event["summary"]))
    alarm.add("trigger", -datetime.timedelta(minutes=math.ceil(minutes_to_get_there) + _MINUTES_OF_WARNING))
    event.add_component(alarm)


def _gone(export: Export, dates: dict[str, datetime.date], earlier: Sequence[Sent], sent: list[Sent]) -> list[Sent]:
    """Of these people on these days. A calendar for one person never names another's visits."""
    people, live = {tour.rules.traveller for tour in export.tours}, {event.uid for event in sent}
    chosen, places = {tour.rules.id for tour in export.tours}, {stop.label for stop in export.whole.scenario.stops}
    unsaid = {(t.rules.traveller, dates[t.rules.id].isoformat()) for t in export.all_tours if t.rules.id not in chosen}
    first = min(dates.values()).isoformat()

    def is_gone(event: Sent) -> bool:
        is_ours = event.traveller in people or (not export.is_part and event.place in places)
        return is_ours and event.uid not in live and first <= event.date and (event.traveller, event.date) not in unsaid

    return list({event.uid: event for event in earlier if is_gone(event)}.values())


def _cancelled(gone: Sent) -> Event:
    """Its sequence is just above the last, so that a visit which went to another person outranks it."""
    event = _stamped(datetime.datetime.fromisoformat(gone.start))
    event["sequence"] = gone.sequence + 1
    event.add("uid", gone.uid)
    event.add("summary", f"Cancelled: {gone.summary}")
    event.add("status", "CANCELLED")
    event.add("transp", "TRANSPARENT")
    return event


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
        _locate(event, tour, row, printable(tour.scenario.stop(row.visit.id).details.get("address", "")))
        event.add("x-ptptw-stop", quote(row.visit.id, safe=""))
    if export.several:
        event.add("x-ptptw-tour", quote(tour.rules.id, safe=""))
    return event


def _locate(event: Event, tour: Itinerary, row: ItineraryRow, address: str) -> None:
    if tour.scenario.earth:
        event.add("geo", (round(row.position.y, 6), round(row.position.x, 6)))
        address = address or f"{row.position.y:.6f}, {row.position.x:.6f}"
    if address:
        event.add("location", address)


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
    if notes := ", ".join((limit_notes(tour, row) | visit_notes(tour, row)).values()):
        sentences.append(f"{notes[0].upper()}{notes[1:]}.")
    sentences += export.rides(row)
    if end.rides and row is tour.rows[-2]:
        sentences += ["Afterwards:", *export.rides(end)]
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
    if export.credit:
        text += f"\n{export.attribution}"
    event.add("description", text.replace("<", "‹").replace(">", "›"))  # some calendars render a description as HTML


def _moment(origin: datetime.datetime, minutes: float) -> datetime.datetime:
    """So many minutes on by the origin's own clock, in UTC unless it has no zone."""
    try:
        moment = origin + datetime.timedelta(minutes=round(minutes))
        return moment.astimezone(datetime.UTC) if moment.tzinfo else moment
    except OverflowError:
        raise InputError(f"the time {minutes:g} lies outside the calendar") from None
