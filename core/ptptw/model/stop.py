"""A place that may be visited."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Annotated

import numpy as np

from ptptw.errors import InputError
from ptptw.model.checks import Pairs, shown
from ptptw.model.curves import Curve, check_concave, formula_curve
from ptptw.model.details import Details, Texts
from ptptw.model.fields import (
    ID,
    SWITCH,
    TEXT,
    WORD,
    About,
    Duration,
    Instance,
    Items,
    Number,
    PairList,
    Rate,
    Time,
    check_fields,
)
from ptptw.model.hours import check_hours
from ptptw.model.limits import MAX_BREAKS, MAX_PIECES, MAX_SLOTS
from ptptw.model.travel import X, Y

TOUR_IDS = Items(ID, choices=True)


@dataclass(frozen=True, kw_only=True)
class Slot:
    """A time within which a visit may start, perhaps on some `tours` only."""

    opens: Annotated[float | None, About(Time(), "The earliest start")] = None
    last_start: Annotated[float | None, About(Time(), "The latest start")] = None
    tours: Annotated[tuple[str, ...] | None, About(TOUR_IDS, "The only tours that it is for", blank="all")] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.opens is not None and self.last_start is not None and self.last_start < self.opens:
            cause = f"a slot's last_start {shown(self.last_start)} is before its opens {shown(self.opens)}"
            raise InputError(cause, field="slots")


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
    hours: Annotated[str | None, _HOURS] = None
    here: Annotated[bool, _HERE] = False
    details: Annotated[Mapping[str, str], _DETAILS] = Details()

    def __post_init__(self) -> None:
        try:
            check_fields(self)
            if self.mandatory and self.excluded:
                raise InputError("a stop cannot be both mandatory and excluded", field="excluded")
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

    def _check_hours(self) -> None:
        for field in ("last_start", "closes"):
            time = getattr(self, field)
            if self.opens is not None and time is not None and time < self.opens:
                cause = f"the window ends before it opens: {field} is {shown(time)}, opens is {shown(self.opens)}"
                raise InputError(cause, field=field)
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
