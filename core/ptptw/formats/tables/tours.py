"""The tours of a table that names days or travellers, with a hotel for each night and a home for each traveller."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ptptw.errors import AmbiguousFileError, InputError, Question
from ptptw.formats.draft import Draft
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.crew import tour_values
from ptptw.formats.tables.day import Outing, day_of, is_shut
from ptptw.formats.tables.entries import Entry
from ptptw.formats.tables.journeys import BETWEEN_HOTELS
from ptptw.formats.tables.leeway import Way
from ptptw.formats.tables.promises import check_preferred_people, with_bookings, with_promises
from ptptw.formats.tables.purpose import is_rounds
from ptptw.formats.tables.skills import skilled_shifts
from ptptw.formats.tables.stages import Duty, stages_near, with_journeys
from ptptw.formats.tables.vocabulary import END_WORDS, HOTEL_WORDS, PREFERENCES
from ptptw.formats.tour_options import Roster, Shift, end_word, shared_by
from ptptw.model.clock import MINUTES_A_DAY, days_later
from ptptw.model.limits import MAX_SLOTS, MAX_TOURS
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Slot, Stop
from ptptw.model.tours import FIRST_TOUR, RESERVED_PLACES, Base, Tour
from ptptw.model.travel import Point
from ptptw.model.travellers import Traveller
from ptptw.text.cells import folded
from ptptw.text.days import Days
from ptptw.text.hours_syntax import days_text


@dataclass(frozen=True)
class Layout:
    """The rows by their part. `start` and `end` are those of a tour that has none of its own among the `bases`."""

    start: Entry | None
    end: Entry | None
    bases: list[Entry]
    places: list[Entry]
    pauses: list[Entry]
    way: Way

    def has_tours(self, cells: Cells) -> bool:
        rows = [*filter(None, [self.start, self.end]), *self.bases, *self.places, *self.pauses]
        weekly = any("hours" in row.fields for row in (self.start, self.end, *self.pauses) if row)
        has_own_rules = any(row.days or row.travellers or row.windows or row.bookings or row.sun for row in rows)
        return has_own_rules or cells.has_any("skills", *PREFERENCES) or (weekly and (cells.options.days or 1) > 1)


def is_base(entry: Entry) -> bool:
    """A start, an end or a hotel for some days or some travellers."""
    own = entry.days is not None or bool(entry.travellers)
    return (own and (entry.marked_start or entry.kind in END_WORDS)) or is_hotel(entry) or entry.kind == BETWEEN_HOTELS


def is_hotel(entry: Entry) -> bool:
    return entry.kind in HOTEL_WORDS and entry.days is not None


def first_day_of(base: Entry) -> tuple[int, bool]:
    """For sorting: a start comes before the hotel of the same day."""
    days = base.days or Days(numbers=frozenset([0]))
    return min([*days.numbers, *(date.toordinal() for date in days.dates)], default=0), is_hotel(base)


def _is_departure(base: Entry, cells: Cells) -> bool:
    """A journey's station, or the end of a trip that has a time to be there."""
    is_deadline = (
        base.kind in END_WORDS and not is_rounds(cells) and (base.fields["last_start"] is not None or base.closes)
    )
    return is_deadline or (base.journey is not None and not base.marked_start)


def with_own_tours(draft: Draft, layout: Layout, first: Entry | None, cells: Cells) -> Draft:
    """The draft has the `layout`'s places as its stops, and starts at the row `first`."""
    scenario, rows = draft.scenario, [*layout.bases, *layout.places, *layout.pauses]
    roster = Roster(_dates(rows, cells), _people(rows)).changed_by(cells.options)
    returns = end_word(cells.options.end) == "start" and any(map(is_hotel, layout.bases))
    working = with_journeys(_working_shifts(roster, layout, cells), layout.bases, layout.way)
    skilled = skilled_shifts(list(working), layout.places, [*layout.bases, layout.start], cells)
    able = {
        row: _able_shifts(row, skilled.get(row, working), working, layout) for row in (*layout.places, *layout.pauses)
    }
    check_preferred_people(layout.places, roster.people, cells)
    tours: dict[Shift, Tour] = {}
    bases: dict[Entry, str] = {}
    origins: dict[str, str] = {}  # where each traveller's first tour starts
    latest, endless, depot = 0.0, False, None if layout.start in layout.bases else layout.start

    def key(entry: Entry | None) -> str:
        if entry is None or entry is first or not entry.placed:
            return "start"
        return bases.setdefault(entry, f"row {entry.id}" if entry.id in RESERVED_PLACES else entry.id)

    def point(entry: Entry | None, usual: object) -> Point:
        return entry.point if entry and entry.placed else usual if isinstance(usual, Point) else scenario.start

    for shift, (tour, start, end, timed, due, ready, _) in working.items():
        is_back = end is not None and (end is start or end.marked_start or end is layout.start or is_hotel(end))
        origin = point(start, None)
        shares = {row: 1 / len(shifts) for row, shifts in able.items() if shift in shifts}
        points = origin, point(end, scenario.end or origin)
        values = tour_values(depot, cells) | tour_values(timed, cells) | tour_values(start, cells)
        way = layout.way.of_tour(values.get("profile"), (start, end or layout.end), points)
        due = due or (None if is_back else end or layout.end)
        hours = day_of(Outing(shift.date, timed, due, points, shares, ready), way, cells)
        if way.profile and "profile" not in values:
            cells.report.assume("a car on the way to or from a far station", "speed")
            values["profile"] = way.profile
        endless, latest = endless or hours.last is None, max(latest, hours.least_end)
        home = origins.setdefault(shift.traveller, key(start))
        finish = None if end is None or (end is start and scenario.end is None) else key(end)
        tours[shift] = replace(
            tour,
            start=key(start),
            end=home if returns and shift.day == len(roster.dates) and not shift.is_cut_short else finish,
            earliest_departure=hours.first,
            latest_return=hours.last,
            pauses=hours.pauses or None,
            **values,
        )
    homes = {name: row for name in roster.people if name and (row := _home_of(name, layout))}
    people = tuple(_traveller(name, key(row), row, layout, cells) for name, row in homes.items())
    if len(tours) > 1:
        cells.report.note(roster.in_words(len(tours)))
    for entry in (entry for entry in layout.bases if entry.placed and entry is not first and entry not in bases):
        if entry.journey is None:
            cells.report.assume(f"no tour starts or ends at {entry.who}", "days")
    stops = []
    for stop, entry in zip(scenario.stops, layout.places, strict=True):
        own = {shift: tour for shift, tour in tours.items() if shift in able[entry]}
        stop = with_promises(_kept_to(own, len(tours), stop, entry, cells), entry, list(own.items()), cells)
        theirs = [tours[shift] for shift in skilled.get(entry, working) if entry.is_open_to(shift.traveller)]
        stops.append(with_bookings(stop, entry, list(own.items()), theirs if len(theirs) < len(tours) else None, cells))
    places = (
        Base(name, entry.point.x, entry.point.y, name=entry.fields["name"], departure=_is_departure(entry, cells))
        for entry, name in bases.items()
    )
    shared: dict[str, Any] = {"latest_return": latest} | shared_by(list(tours.values()))
    scenario = replace(scenario, stops=tuple(stops), bases=tuple(places), travellers=people, **shared)
    return replace(draft, scenario=scenario, endless=endless)


def _home_of(name: str, layout: Layout) -> Entry | None:
    homes = (row for row in layout.bases if row.marked_start and row.travellers and row.days is None)
    return next((row for row in homes if row.is_open_to(name)), None)


def _traveller(name: str, base: str, home: Entry, layout: Layout, cells: Cells) -> Traveller:
    timed = layout.start if not home.has_hours and layout.start and layout.start not in layout.bases else home
    hours = timed.fields.get("hours")
    if hours and cells.options.day:  # its times are the option's
        week = [days_later(cells.first_date, day) for day in range(7)] if cells.first_date else []
        hours = days_text(date.weekday() for date in week if not is_shut(timed, cells, date)) or None
    return Traveller(name, home=base, hours=hours, profile=tour_values(home, cells).get("profile"))


def _working_shifts(roster: Roster, layout: Layout, cells: Cells) -> dict[Shift, Duty]:
    """There is none on a day off, unless all days are."""
    working: dict[Shift, Duty] = {}
    off: dict[Shift, Duty] = {}
    for shift, tour in roster.tours(Tour(FIRST_TOUR)):
        start, end = _ends(shift, roster.dates, layout, cells)
        # A traveller keeps the hours of their home on a day that begins at a hotel.
        homes = (row for row in layout.bases if row.marked_start and row.travellers and row.is_for(shift))
        timed = next(homes, None) if start is not None and is_hotel(start) else start
        if timed is not None and not timed.is_for(shift):
            cells.report.assume(f"tours without a start of their own set out from {timed.who}", "start")
            timed = None
        if timed is not None and timed.travellers and not timed.has_hours and layout.start not in layout.bases:
            timed = layout.start
        if timed is not None and is_shut(timed, cells, shift.date) and (timed.travellers or not cells.options.day):
            cells.report.note_of("There is no tour on a day that these hours leave out: {}.", timed.who)
            off[shift] = Duty(tour, start, end, timed)
        else:
            working[shift] = Duty(tour, start, end, timed)
    return working or off


def _able_shifts(row: Entry, skilled: Iterable[Shift], working: dict[Shift, Duty], layout: Layout) -> set[Shift]:
    """Nobody goes back across a flight for a sight."""
    shifts = {shift for shift in skilled if row.is_for(shift)}
    if row.placed and any(base.kind == BETWEEN_HOTELS for base in layout.bases):
        stages = stages_near(row.point, list(working.values()), layout.way)
        return {shift for shift in shifts if working[shift].stage in stages} or shifts
    return shifts


def tours_for(entry: Entry, scenario: Scenario) -> list[tuple[Shift, Tour]]:
    """Those of a scenario's own tours that are on the row's days and are its travellers'."""
    tours, counts, theirs = scenario.tour_rules, Counter[str](), []
    ids = {tour.id for tour in tours}
    first = min((tour.date for tour in tours if tour.date), default=None)
    for tour, whole in zip(tours, scenario.tours, strict=True):
        is_after_a_journey = tour.id.endswith("b") and f"{tour.id[:-1]}a" in ids
        counts[tour.traveller] += not is_after_a_journey
        day = (tour.date - first).days + 1 if tour.date and first else counts[tour.traveller]
        if entry.is_for(shift := Shift(day, tour.date, tour.traveller)):
            theirs.append((shift, whole))
    return theirs


def _dates(rows: list[Entry], cells: Cells) -> list[datetime.date | None]:
    """Up to the last day that a row names. A hotel's night is followed by a day only if something else says so."""
    first, named = cells.first_date, [days for row in rows for days in (row.days, row.leaves) if days]
    if first is None and any(days.dates or 0 < len(days.weekdays) < 7 for days in named):
        what = "dates" if any(days.dates for days in named) else "weekdays"
        question = f"The table names {what} for its visits. On which date is the first tour?"
        raise AmbiguousFileError(Question(question, "date", example="YYYY-MM-DD"))
    numbers = [number for days in named for number in days.numbers]
    numbers += [(date - first).days + 1 for days in named for date in days.dates if first]
    numbers += [(booking.date - first).days + 1 for row in rows for booking in row.bookings if first]
    times = [time for row in rows for window in row.windows for time in (window.begin, window.end - 1)]
    numbers += [int(time // MINUTES_A_DAY) + 1 for time in times if math.isfinite(time)]
    if first:  # a visit on one weekday alone is meant to happen
        single = (min(days.weekdays) for days in named if len(days.weekdays) == 1)
        numbers += [(weekday - first.weekday()) % 7 + 1 for weekday in single]
    count = max([1, *numbers])
    if count > MAX_TOURS and cells.options.days is None:
        raise InputError(
            f"the table's days span {count:,} days; the limit is {MAX_TOURS}, so set the days", field="days"
        )
    return [first and days_later(first, day) for day in range(min(count, MAX_TOURS))]


def _people(rows: list[Entry]) -> list[str]:
    names: dict[str, str] = {}
    for name in (name for row in rows for name in row.travellers):
        names.setdefault(folded(name), name)
    return list(names.values()) or [""]


def _ends(
    shift: Shift, dates: list[datetime.date | None], layout: Layout, cells: Cells
) -> tuple[Entry | None, Entry | None]:
    """The rows where a tour starts and, if it has one of its own, ends. A hotel holds until the next one."""

    def closest(rows: list[Entry], shift: Shift) -> Entry | None:
        fitting = [row for row in rows if row.is_for(shift)]
        ranks = [(row.days is not None, bool(row.travellers)) for row in fitting]
        if ranks and ranks.count(max(ranks)) > 1:
            one, other = [row for row, rank in zip(fitting, ranks, strict=True) if rank == max(ranks)][:2]
            raise InputError(f"{one.who} and {other.who} are both for day {shift.day}; a tour can have only one")
        return fitting[ranks.index(max(ranks))] if fitting else None

    hotels = [row for row in layout.bases if is_hotel(row)]
    nights = [closest(hotels, Shift(k + 1, dates[k], shift.traveller)) for k in range(shift.day if hotels else 0)]
    slept = next(filter(None, reversed(nights[:-1])), None)
    start = closest([row for row in layout.bases if row.marked_start], shift)
    start = start if start and start.days else slept or start or layout.start
    end = closest([row for row in layout.bases if row.kind in END_WORDS], shift)
    last = shift.day == len(dates)
    if nights and not (end and (end.days or last)) and not (last and (layout.end or cells.options.end)):
        home = closest([row for row in layout.bases if row.marked_start and row.days is None], shift)
        home = home or (layout.start if layout.start and layout.start.days is None else None)
        end = nights[-1] or (home if last else None) or slept or start
    return start, end


def _kept_to(able: dict[Shift, Tour], count: int, stop: Stop, entry: Entry, cells: Cells) -> Stop:
    """To the tours that are `able` to visit it, of `count` in all."""
    slots = _dated_slots(able, stop, entry)
    if not able or (entry.windows and not slots):
        if entry.booked and not cells.raw(entry.row, "mandatory") and _is_after_the_plan(entry, cells):
            entry.fields["mandatory"] = False
        cells.table.add_fault(entry.row, None, "no tour is on its day" + " with its traveller" * bool(entry.travellers))
        return stop
    if slots:
        stop = replace(stop, slots=tuple(slots[:MAX_SLOTS]))
    return stop if len(able) == count else replace(stop, tours=tuple(tour.id for tour in able.values()))


def _is_after_the_plan(entry: Entry, cells: Cells) -> bool:
    first, days = cells.first_date, cells.options.days
    return bool(first and days and entry.days and min(entry.days.dates, default=first) >= days_later(first, days))


def _dated_slots(able: dict[Shift, Tour], stop: Stop, entry: Entry) -> list[Slot]:
    """A window over several dates falls at other minutes of each tour."""
    tours: dict[tuple[float | None, float | None], list[str]] = {}
    for (shift, tour), window in product(able.items(), entry.windows):
        midnight = (shift.day - 1) * MINUTES_A_DAY
        opens, last_start = window.begin - midnight, window.end - midnight - stop.min_stay * window.closes
        if max(opens, 0) <= last_start and last_start > 0 and opens < MINUTES_A_DAY:
            times = opens if opens > 0 else None, last_start if last_start < MINUTES_A_DAY else None
            tours.setdefault(times, []).append(tour.id)
    return [Slot(opens=opens, last_start=last, tours=tuple(dict.fromkeys(ids))) for (opens, last), ids in tours.items()]
