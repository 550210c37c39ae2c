"""A place that may be visited."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Any

import numpy as np

from ptptw.errors import InputError
from ptptw.model.checks import Pairs, shown
from ptptw.model.curves import Curve, check_concave, formula_curve
from ptptw.model.details import Details, Texts
from ptptw.model.fields import (
    DATE,
    ID,
    SWITCH,
    TEXT,
    WORD,
    About,
    Duration,
    Instance,
    Items,
    Kind,
    Number,
    PairList,
    Rate,
    Time,
    Whole,
    check_fields,
)
from ptptw.model.hours import check_hours
from ptptw.model.limits import MAX_BONUSES, MAX_BREAKS, MAX_PATTERNS, MAX_PIECES, MAX_SLOTS, MAX_TOURS
from ptptw.model.tours import TourRules
from ptptw.model.travel import X, Y

TOUR_IDS = Items(ID, choices=True)
# Tags that say what a place is like, and not what it is.
SUGGESTED, GUESSED_HOURS, INDOORS, OUTDOORS = "suggested", "guessed hours", "indoors", "outdoors"


@dataclass(frozen=True, kw_only=True)
class _When:
    opens: Annotated[float | None, About(Time(), "The earliest start")] = None
    last_start: Annotated[float | None, About(Time(), "The latest start")] = None
    tours: Annotated[tuple[str, ...] | None, About(TOUR_IDS, "The only tours that it is for", blank="all")] = None
    date: Annotated[datetime.date | None, About(DATE, "The only date that it is for", blank="any")] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.opens is not None and self.last_start is not None and self.last_start < self.opens:
            noun = type(self).__name__.lower()
            cause = f"a {noun}'s last_start {shown(self.last_start)} is before its opens {shown(self.opens)}"
            raise InputError(cause, field="bonuses" if noun == "bonus" else f"{noun}s")

    @property
    def starts(self) -> tuple[float, float]:
        """The first and the last, which may be infinite."""
        return -math.inf if self.opens is None else self.opens, math.inf if self.last_start is None else self.last_start

    def holds_on(self, tour: TourRules) -> bool:
        return (self.tours is None or tour.id in self.tours) and self.date in (None, tour.date)


@dataclass(frozen=True, kw_only=True)
class Slot(_When):
    """A time within which a visit may start, perhaps on some `tours` or on one `date` only."""


@dataclass(frozen=True, kw_only=True)
class Bonus(_When):
    """A visit that starts within it earns its `worth`: for a sunset, a preferred person, an overdue call."""

    worth: Annotated[float, About(Number(positive=True), "What a visit earns by starting within it")]


@dataclass(frozen=True)
class Booking:
    """A visit that must be made, on its date and at its time."""

    date: Annotated[datetime.date, About(DATE, "The day")]
    opens: Annotated[float, About(Time(), "The earliest start")]
    last_start: Annotated[float, About(Time(), "The latest start")]

    def __post_init__(self) -> None:
        check_fields(self)
        if self.last_start < self.opens:
            cause = f"a booking's last_start {shown(self.last_start)} is before its opens {shown(self.opens)}"
            raise InputError(cause, field="bookings")

    @property
    def slot(self) -> Slot:
        return Slot(opens=self.opens, last_start=self.last_start, date=self.date)


class Patterns(Kind):
    def checked(self, value: Any, key: str) -> tuple[tuple[int, ...], ...]:
        patterns = Items(Items(Whole(least=1), MAX_TOURS), MAX_PATTERNS).checked(value, key)
        if not patterns:
            raise InputError(f"{key} must not be empty; leave it out for a single visit", field=key)
        return tuple(tuple(sorted({int(day) for day in pattern})) for pattern in patterns)


@dataclass(frozen=True)
class Lateness:
    """How far a visit may start after its last start and its slot's, and at what price."""

    most: Annotated[float, About(Duration(least=0), "The most that a visit may be late")]
    cost: Annotated[float, About(Rate(least=0), "What each minute (or unit of time) of that costs")]

    def __post_init__(self) -> None:
        check_fields(self)


ANY_TIME, _PUNCTUAL = (Slot(),), Lateness(0, 0)

_OPENS = About(Time(), "The earliest a visit may begin. Waiting is free.", label="Opens", blank="any")
_LAST_START = About(Time(), "The latest a visit may begin", label="Last start", blank="any time")
_CLOSES = About(Time(), "A visit must be over by then", label="Closes", blank="any")
_BREAKS = About(
    PairList(MAX_BREAKS),
    "When it is shut in between, written from-to; from-to",
    label="Breaks",
    blank="none",
    meaning="A list of `[from, to]` that no visit may overlap",
)
_HOURS = About(
    TEXT,
    "In OpenStreetMap's syntax, such as Apr-Oct Tu-Su 10:00-18:00; PH off",
    label="Weekly hours",
    blank="same every day",
    meaning="[Opening hours](#opening-hours) in place of `opens`, `closes` and `breaks`; `last_start` still holds",
)
_SLOTS = About(
    Items(Instance(Slot), MAX_SLOTS, noun="slot", choices=True),
    "When the visit starts: 15:00, or 15:00 on Tuesday, or within 10:00-10:30; 14:00-14:30",
    label="Booked for",
    blank="not booked",
    meaning="The visit must also start within one of these",
)
_TOURS = About(
    TOUR_IDS,
    "Pins the stop to a day or a traveller. Join several with “or”.",
    label="Only on",
    blank="any",
    meaning="The ids of the tours that may visit it",
)
_MIN_STAY = About(Duration(least=0), "A visit lasts at least this long", label="Shortest stay")
_MAX_STAY = About(Duration(least=0), "Staying longer earns nothing more", label="Longest stay")
_FIXED_STAY = About(Duration(), "Stay exactly this long", label="Fixed stay", blank="planner chooses")
_SETUP = About(
    Duration(least=0),
    "Time between getting there and being ready, such as to park or to queue",
    label="Setup",
    blank="none",
    meaning="Time between getting there and being ready. It lengthens every leg into the stop that takes any time, "
    "and costs what travel time does",
)
_LATENESS = About(
    Instance(Lateness),
    "How late a visit may start, and what each minute of that costs, such as 15 min at 2",
    label="May be late",
    blank="no",
    meaning="A visit may start so much after `last_start` and after its slot's, at a cost that counts from the earlier "
    "of the two. `closes` and a pause's window stay hard",
)
_BONUSES = About(
    Items(Instance(Bonus), MAX_BONUSES, noun="bonus"),
    "What a visit earns besides at some time, such as 20 at 17:00-19:00, or 10 on Tuesday",
    label="Better when",
    blank="none",
    meaning="A visit earns all those within which it starts",
)
_BOOKINGS = About(
    Items(Instance(Booking), MAX_TOURS, noun="booking"),
    "Visits that must be made, each on its date and at its time",
    label="Appointments",
    blank="none",
    meaning="For each, a visit must be made on its date and start in its range, which replaces the slots for that date",
)
_AFTER = About(
    ID,
    "The stop that the same tour must have visited earlier",
    label="Comes after",
    blank="none",
    meaning="A stop's id. This stop is visited only on a tour that has visited that one earlier",
)
_PATTERNS = About(
    Patterns(),
    "Lists of days, of which the visits follow one, such as 1, 4; 2, 5. Day 1 is the earliest tour's",
    label="On days",
    blank="one visit",
    meaning="It is [visited repeatedly](#repeated-visits), at most once a day. Each pattern lists day numbers, 1 being "
    "the earliest tour's date. The days of its visits lie within one; for a mandatory stop they are a whole one",
)
_ONE_TRAVELLER = About(SWITCH, "One traveller makes all its visits", label="Same person")
_EVERY = About(
    Number(least=1),
    "How often it is visited, such as weekly, every 2 weeks or 3 a week",
    label="How often",
    blank="once",
    meaning="The days between its visits. [Patterns and bonuses follow](#repeated-visits) for the tours' dates",
)
_LAST_VISIT = About(DATE, "When it was last visited, which tells when it is due", label="Last visit", blank="unknown")
_RATE = About(Rate(least=0), "Profit for each of the first minutes (or units of time) of a stay", label="Rate")
_PRIZE = About(Number(), "Profit for coming at all, however short the stay", label="Prize")
_DECAY = About(Number(least=0), "How fast the rate falls: by this fraction for each unit of time", label="Decay")
_POINTS = About(
    PairList(MAX_PIECES + 1),
    "The curve's corners, written stay: profit; stay: profit",
    label="Points",
    meaning="`[stay, profit]` pairs, concave and never falling, in place of the formula and the range of stays",
)
_DEMAND = About(
    Number(least=0),
    "How much of the scenario's capacity a visit uses",
    label="Load",
    headings="""demand demands load quantity qty bedarf menge demande demanda 需求 需求量
        ? weight volume parcels boxes size q""",
)
_FEE = About(Number(least=0), "What a visit takes from the budget", label="Fee")
_TAGS = About(
    Items(WORD),
    "Tags, such as museum or restaurant, which limits and meals go by, in any letter case",
    label="Kind",
    blank="none",
)
_FEE_UNKNOWN = About(SWITCH, "Its fee is not known, so no plan with a budget visits it")
_DETAILS = About(
    Texts(), "Texts that only inform: `address`, `phone`, `website`, `notes`, and a table's other columns", blank="none"
)
_EDITED = About(
    Items(WORD, 50), "What the user has set in the window, which an [update](#updates) leaves alone", blank="nothing"
)
_HERE = About(SWITCH, "It is no place to visit, but where a traveller was when the rest of a day was planned again")


@dataclass(frozen=True)
class Stop:
    """A stop with its opening hours and its profit. A limit that is None does not apply."""

    id: Annotated[str, About(ID, "What files and the command line call this stop. No other has it.", label="Id")]
    x: Annotated[float, X]
    y: Annotated[float, Y]
    _: KW_ONLY
    name: Annotated[str, About(TEXT, "What the map and the itinerary call this stop", label="Name")] = ""
    opens: Annotated[float | None, _OPENS] = None
    last_start: Annotated[float | None, _LAST_START] = None
    closes: Annotated[float | None, _CLOSES] = None
    breaks: Annotated[Pairs, _BREAKS] = ()
    min_stay: Annotated[float, _MIN_STAY] = 0.0
    max_stay: Annotated[float, _MAX_STAY] = 0.0
    fixed_stay: Annotated[float | None, _FIXED_STAY] = None
    setup: Annotated[float, _SETUP] = 0.0
    rate: Annotated[float, _RATE] = 0.0
    prize: Annotated[float, _PRIZE] = 0.0
    decay: Annotated[float | None, _DECAY] = None
    points: Annotated[Pairs | None, _POINTS] = None
    demand: Annotated[float, _DEMAND] = 0.0
    mandatory: Annotated[bool, About(SWITCH, "It must be visited")] = False
    excluded: Annotated[bool, About(SWITCH, "It must not be visited")] = False
    note: Annotated[str, About(TEXT, "Anything to remember about this stop", label="Note")] = ""
    tags: Annotated[tuple[str, ...], _TAGS] = ()
    fee: Annotated[float, _FEE] = 0.0
    fee_unknown: Annotated[bool, _FEE_UNKNOWN] = False
    tours: Annotated[tuple[str, ...] | None, _TOURS] = None
    slots: Annotated[tuple[Slot, ...] | None, _SLOTS] = None
    lateness: Annotated[Lateness | None, _LATENESS] = None
    bonuses: Annotated[tuple[Bonus, ...], _BONUSES] = ()
    bookings: Annotated[tuple[Booking, ...], _BOOKINGS] = ()
    after: Annotated[str | None, _AFTER] = None
    patterns: Annotated[tuple[tuple[int, ...], ...] | None, _PATTERNS] = None
    every: Annotated[float | None, _EVERY] = None
    last_visit: Annotated[datetime.date | None, _LAST_VISIT] = None
    one_traveller: Annotated[bool, _ONE_TRAVELLER] = False
    hours: Annotated[str | None, _HOURS] = None
    here: Annotated[bool, _HERE] = False
    details: Annotated[Mapping[str, str], _DETAILS] = Details()
    edited: Annotated[tuple[str, ...], _EDITED] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        try:
            check_fields(self)
            if self.mandatory and self.excluded:
                raise InputError("a stop cannot be both mandatory and excluded", field="excluded")
            self._check_repeats()
            self._check_hours()
            self._check_profit()
        except InputError as error:
            error.place = f"stop {shown(self.id)}"
            raise

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def shortest_stay(self) -> float:
        return self.min_stay if self.fixed_stay is None else self.fixed_stay

    @property
    def is_repeated(self) -> bool:
        return self.patterns is not None or self.every is not None

    @property
    def is_must(self) -> bool:
        return self.mandatory or bool(self.bookings)

    def is_booked_on(self, tour: TourRules) -> bool:
        """Whether a visit on this tour has a slot or a booking to keep."""
        return self.slots is not None or any(booking.date == tour.date for booking in self.bookings)

    @property
    def tolerance(self) -> Lateness:
        return self.lateness or _PUNCTUAL

    def slots_on(self, tour: TourRules) -> list[Slot]:
        """A booking replaces them on its date. A stop without slots has one for all times."""
        booked = [booking.slot for booking in self.bookings if booking.date == tour.date]
        return booked or [slot for slot in self.slots or ANY_TIME if slot.holds_on(tour)]

    def has_tag(self, tag: str) -> bool:
        return any(own.casefold() == tag.casefold() for own in self.tags)

    def curve(self, stay_step: float = 1.0) -> Curve:
        """Profit over the whole range of stays, whether or not the stay is fixed."""
        if self.points is not None:
            return Curve(*np.array(self.points).T.copy())
        return formula_curve((self.min_stay, self.max_stay), self.prize, self.rate, self.decay, stay_step)

    def open_periods(self) -> list[tuple[float, float]]:
        """The stretches between opening, breaks and closing; a visit lies wholly within one.

        `Scenario.open_periods` also knows the `hours` of a tour's date.
        """
        begin = -math.inf if self.opens is None else self.opens
        closes = math.inf if self.closes is None else self.closes
        periods = []
        for pause, resume in [*sorted(self.breaks), (closes, closes)]:
            if begin <= min(pause, closes):
                periods.append((begin, min(pause, closes)))
            begin = max(begin, resume)
        return list(dict.fromkeys(periods))

    def _check_repeats(self) -> None:
        if self.bookings and self.excluded:
            raise InputError("a stop with a booking cannot be excluded; remove the booking first", field="excluded")
        if self.patterns is not None and self.every is not None:
            raise InputError("patterns cannot stand beside every, from which they would follow", field="patterns")
        if len({booking.date for booking in self.bookings}) > 1 and not self.is_repeated:
            cause = "it has bookings on several dates, but is visited only once; give it patterns or every"
            raise InputError(cause, field="bookings")

    def _check_hours(self) -> None:
        for key in ("last_start", "closes"):
            time = getattr(self, key)
            if self.opens is not None and time is not None and time < self.opens:
                cause = f"the window ends before it opens: {key} is {shown(time)}, opens is {shown(self.opens)}"
                raise InputError(cause, field=key)
        for pause, resume in self.breaks:
            if resume < pause:
                raise InputError(f"a break ends at {shown(resume)}, before it begins at {shown(pause)}", field="breaks")
        if self.hours is not None:
            check_hours(self.hours)

    def _check_profit(self) -> None:
        if self.points is not None:
            if self.rate or self.prize or self.decay is not None:
                raise InputError("points cannot stand beside rate, prize or decay", field="points")
            check_concave(self.points)
            object.__setattr__(self, "min_stay", _MIN_STAY.kind.checked(self.points[0][0], "min_stay"))
            object.__setattr__(self, "max_stay", self.points[-1][0])
        if self.min_stay > self.max_stay:
            cause = f"min_stay {shown(self.min_stay)} is above max_stay {shown(self.max_stay)}"
            raise InputError(cause, field="min_stay")
        if self.fixed_stay is not None and not self.min_stay <= self.fixed_stay <= self.max_stay:
            cause = f"fixed_stay must lie between min_stay {self.min_stay:g} and max_stay {self.max_stay:g}"
            raise InputError(cause, field="fixed_stay")
