"""Flights and trains. One begins a trip, ends it, or splits the day on which it leads from one hotel to the next."""

from dataclasses import replace

from ptptw.errors import InputError, Question
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.entries import Entry, Journey
from ptptw.formats.tables.evidence import date_and_rest
from ptptw.formats.tables.headers import ideas_in
from ptptw.formats.tables.table import Table
from ptptw.formats.tables.vocabulary import END_WORDS, FLIGHT_WORDS, HOTEL_WORDS, TRAIN_WORDS
from ptptw.model.clock import hours_and_minutes
from ptptw.text.cells import Cell
from ptptw.text.days import Days
from ptptw.text.times import parse_time

# Minutes: to check in, to get out, and between a hotel and a station that the table does not name.
_FLIGHT, _TRAIN = (90.0, 30.0, 45.0), (0.0, 0.0, 30.0)
_LONGEST_WAIT = 180
BETWEEN_HOTELS = "journey"
_NO_TIMES = {"opens": None, "closes": None, "last_start": None, "slots": None, "breaks": (), "mandatory": False}


def take_times_of_rides(table: Table) -> None:
    """A ride departs before it arrives, whereas at a place one arrives first. Its times move to the appointments."""
    named = {frozenset(ideas_in(header) - {"time"}): column for column, header in enumerate(table.header)}
    departs, arrives = named.get(frozenset(["departure"])), named.get(frozenset(["arrival"]))
    if departs is None:
        return
    for row in table.rows:
        departure, arrival = row.cells[departs], "" if arrives is None else row.cells[arrives]
        if table.kind(row) in FLIGHT_WORDS | TRAIN_WORDS and departure and not table.cell(row, "rating"):
            for column in {departs, departs if arrives is None else arrives}:
                row.cells[column] = ""
            row.cells[table.added_column("appointment", "appointment")] = departure
            if arrival and not _is_at_the_station(arrival, departure):
                row.cells[table.added_column("appointment end", "appointment_end")] = arrival


def _is_at_the_station(arrival: Cell, departure: Cell) -> bool:
    try:
        first, second = (parse_time(date_and_rest(cell)[1]) for cell in (arrival, departure))
    except InputError:
        return False
    return 0 <= second - first <= _LONGEST_WAIT


def mark_journeys(rows: list[Entry], cells: Cells) -> None:
    """Gives each the kind of its part in the trip. Any other is a ride for its own sake, and stays a visit."""
    rides = [row for row in rows if row.kind in FLIGHT_WORDS | TRAIN_WORDS and not row.fields["excluded"]]
    if not rides or not cells.clock or cells.is_work:
        return
    nights = {day: row for row in rows if row.kind in HOTEL_WORDS for day in _numbers(row.days, cells)}
    last_day = max([cells.options.days or 1, *(day for row in rows for day in _numbers(row.days, cells))])
    for ride in sorted(rides, key=lambda ride: _departure(ride) or 0):
        days = _numbers(ride.days, cells) or ([last_day] if ride.days is None else [])
        if len(days) != 1 or (ride.kind in TRAIN_WORDS and "rating" in ride.figures):
            continue
        kind = _part_in_the_trip(ride, days[0], last_day, nights, rows, cells)
        if kind is not None and _take_times(ride, kind, cells):
            ride.kind = kind
            if ride.days is None and last_day > 1:
                ride.days = Days(numbers=frozenset([last_day]))


def leaving_at(row: Entry, time: float) -> Entry:
    """A copy whose only time is the latest at which to be there."""
    fields = {key: value for key, value in row.fields.items() if key != "hours"}
    return replace(row, fields=fields | _NO_TIMES | {"last_start": time})


def _numbers(days: Days | None, cells: Cells) -> list[int]:
    """Counted from the first day as 1."""
    first = cells.first_date
    if days is None or first is None:
        return sorted(days.numbers) if days else []
    weekdays = ((weekday - first.weekday()) % 7 + 1 for weekday in days.weekdays)
    return sorted({*days.numbers, *weekdays, *((date - first).days + 1 for date in days.dates)})


def _departure(row: Entry) -> float | None:
    times = (*(slot.opens for slot in row.fields["slots"] or ()), row.fields["last_start"], row.fields["closes"])
    return next((time for time in (*times, row.fields["opens"]) if time is not None), None)


def _part_in_the_trip(
    ride: Entry, day: int, last_day: int, nights: dict[int, Entry], rows: list[Entry], cells: Cells
) -> str | None:
    slept = nights.get(max((night for night in nights if night < day), default=0))
    if slept and day in nights and nights[day].point != slept.point:
        return BETWEEN_HOTELS
    time, is_flight = _departure(ride), ride.kind in FLIGHT_WORDS
    if time is None or len(ride.fields["slots"] or ()) > 1:
        return None
    others = [row for row in rows if row is not ride and row.booked and _numbers(row.days, cells) in ([day], [])]
    times = [other for row in others if (other := _departure(row)) is not None]
    has_start = cells.options.start is not None or any(row.marked_start for row in rows)
    if day == 1 and 1 in nights and not has_start and (is_flight or all(time <= other for other in times)):
        return "start"
    has_end = cells.options.end is not None or any(row.kind in END_WORDS for row in rows)
    is_last = day == last_day and day not in nights and all(other <= time for other in times)
    # With a duration and no hotel to leave, a train or a ferry may be an outing.
    is_outing = not is_flight and slept is None and "duration" in ride.figures
    return "end" if is_last and not has_end and not is_outing else None


def _take_times(ride: Entry, kind: str, cells: Cells) -> bool:
    """Whether it says enough."""
    is_flight, departure, length = ride.kind in FLIGHT_WORDS, _departure(ride), ride.figures.get("duration")
    if departure is None or (length is None and kind == BETWEEN_HOTELS):
        text = f"{ride.who} leads from one hotel to the next. Give its departure as an appointment, and its duration."
        cells.report.ask(Question(text, ignorable=ride.label, about="row"))
        ride.fields |= {"excluded": True, "mandatory": False}
        return False
    check_in, way_out, transfer = _FLIGHT if is_flight else _TRAIN
    ready = departure + (length or 0) + way_out
    ride.journey = Journey("flight" if is_flight else ride.kind, departure - check_in, ready, transfer)
    ride.fields = leaving_at(ride, ride.journey.by).fields
    ride.figures.clear()
    if kind == "start":
        ride.fields |= {"opens": ready, "last_start": None}
        cells.report.assume(f"the trip begins with the arrival of {ride.who}", "start")
    elif check_in:
        cells.report.assume(f"{hours_and_minutes(check_in)} to check in for a flight")
    return True
