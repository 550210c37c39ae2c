"""What a user may say about a file. Each option is a flag too, and a row in the manual."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from ptptw.errors import InputError
from ptptw.formats.limits import MAX_COLUMNS
from ptptw.model.clock import COUNTRY, FIRST_DATE, TIME_ZONE
from ptptw.model.fields import SWITCH, TEXT, WORD, About, Choice, Items, Kind, Number, Whole, check_fields, declared
from ptptw.model.limits import MAX_DURATION_COSTS, MAX_LIMITS, MAX_PAUSES, MAX_TOURS
from ptptw.model.pace import PACES
from ptptw.model.scenario import Pace, Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import NO_LIMIT
from ptptw.model.transit import MAX_FEEDS
from ptptw.model.travel import DECIMALS, ROUNDING, Point, Rounding
from ptptw.text.times import MINUTES_IN, Unit

OF_CURVES = frozenset(("rate", "min_stay", "max_stay"))


@dataclass(frozen=True)
class Repeated(Kind):
    """One text, or a list of them."""

    most: int

    def checked(self, value: Any, key: str) -> tuple[str, ...]:
        texts = Items(TEXT).checked([value] if isinstance(value, str) else value, key)
        if len(texts) > self.most:
            raise InputError(f"{key} is given {len(texts):,} times; the limit is {self.most}", field=key)
        return texts


class Joined(Kind):
    """One text, or a list of them to stand between its commas."""

    def checked(self, value: Any, key: str) -> str:
        return value if isinstance(value, str) else ",".join(Items(TEXT).checked(value, key))


class _File(Kind):
    def checked(self, value: Any, key: str) -> str:
        return TEXT.checked(os.fspath(value) if isinstance(value, os.PathLike) else value, key)


class _Files(Repeated):
    def checked(self, value: Any, key: str) -> tuple[str, ...]:
        paths = [value] if isinstance(value, str | os.PathLike) else Items(Kind()).checked(value, key)
        return super().checked([_File().checked(path, key) for path in paths], key)


class _Answers(Kind):
    def checked(self, value: Any, key: str) -> tuple[tuple[str, Point | None], ...]:
        return tuple(dict(value).items())


def _sets(owner: type, key: str) -> About:
    """An option that replaces a number of the scenario, or of every stop, under the same name."""
    about = declared(owner)[key].about
    assert isinstance(about.kind, Number)
    if owner is Stop:
        where = "at every stop without own points" if key in OF_CURVES else "at every stop"
        return replace(about, help=f"{about.help}, {where}", meaning="", placeholder="NUMBER")
    if about.blank == NO_LIMIT:
        about = replace(about, kind=replace(about.kind, endless=True), help=f"{about.help}; inf lifts the file's limit")
    return replace(about, meaning="", placeholder="NUMBER")


def _unit(what: str, label: str) -> About:
    words = {unit: unit.capitalize() for unit in MINUTES_IN}
    return About(Choice(words), f"The unit of {what}: seconds, minutes or hours", label=label, placeholder="UNIT")


_CUSTOMERS = About(
    TEXT,
    "The stops to keep, by their position in the file, such as 51-100 or 1-10,15; the depot is 0",
    placeholder="RANGE",
)
_COLUMNS = About(
    Joined(),
    "A table's columns: id,x,y,-,opens or Header=role,...",
    meaning="A role for each column of a table, with `-` to skip one (`id,x,y,-,opens`), or changes to the mapping "
    "(`Stars=score,4=-`). Skipping a column does not hand its role to a column that fits it less well",
    placeholder="ROLES",
)
_START = About(
    TEXT,
    "A place in the table, a name or an address on the map, or a position: latitude,longitude or x,y",
    label="&Start at",
    placeholder="PLACE",
)
_END = About(
    WORD,
    "Where each tour ends: a place as for --start, start or anywhere",
    meaning="Where each tour ends: `anywhere`, `start`, a place's id or name, or a position. If a table of places has "
    "a matrix, the legs to a position come from its row `end`; in other files with a matrix they are estimated, with "
    "a warning",
    placeholder="PLACE",
)
_COORDINATES = About(
    Choice({"earth": "On the earth", "plane": "On a plane"}),
    "Where a table's places lie: on the earth, with x the longitude and y the latitude, or on a plane",
    label="&Places lie",
    placeholder="KIND",
)
_SPEED = About(
    Kind(),
    "How fast: walking, cycling, driving or a number, which on the earth is km/h",
    label="&Travel",
    meaning="`walking` (4.5 km/h), `cycling` (15), `driving` (40) or a number: km/h on the earth, else distance per "
    "unit of time",
    placeholder="WAY",
)
_DAY = About(
    TEXT,
    "When each tour can leave and must be back, such as 09:00-18:00, 20:00-03:00 or 0-230",
    label="&Day's hours",
    placeholder="FROM-TO",
)
_BOOKINGS = About(
    Choice({"move": "Move them with the tours", "cancel": "Cancel them"}),
    "With another --date, bookings keep their dates. move takes all along; cancel drops those that get no tour",
    label="Bookin&gs",
    meaning="With another `date` for a scenario file, bookings keep their dates. `move` takes them all along with the "
    "tours, and `cancel` drops those that then have no tour",
    placeholder="WHAT",
)
_COUNT = Whole(least=1, most=MAX_TOURS)
_DAYS = About(_COUNT, "A tour for each of so many days in a row", label="&Number of days", placeholder="N")
_TRAVELLERS = About(
    _COUNT,
    "So many people go separate ways, each with a tour on each day. Those who go together count as one",
    label="Tra&vellers apart",
    placeholder="N",
)
_PAUSE = About(
    Repeated(MAX_PAUSES),
    "When it may start, how long it lasts, and perhaps a kind of stop, as in 12:00-13:30,45,restaurant; or none",
    label="Lun&ch",
    meaning="`12:00-13:30,45` may start in that range and lasts 45 minutes; `12:00-13:30,45,restaurant` may also be a "
    "visit to a stop with that tag. A scenario without a clock takes plain numbers. For several pauses, repeat the "
    "flag or give a list; `none` removes the file's",
    placeholder="FROM-TO,LENGTH[,TAG]",
)
_MEALS = About(
    SWITCH,
    "Assume meals at a table's restaurants. Default: unless a route is given",
    meaning="`False`, or `--no-meals`, turns off the [meals that are assumed](#what-is-assumed). They are also off "
    "with `--route` and `--start-from`, and `evaluate` drops them for an order that cannot have them. `True`, or "
    "`--meals`, insists on them",
)
_MOST = About(Repeated(MAX_LIMITS), "At most N visits with this tag on each tour, as in museum=2", placeholder="TAG=N")
_IGNORE = About(
    Repeated(MAX_COLUMNS),
    "A column, a rule or a row to plan without, as a question names it",
    placeholder="NAME",
)
_PACE = About(
    Choice({name: name.capitalize() for name in PACES}),
    "How full the day is, how far a walk goes, and how far a usual stay may vary: relaxed, steady, brisk or exact",
    label="Pac&e",
    meaning="How [full the day](#a-livable-day) is, and how far a [usual stay](#stays) may be cut or stretched: "
    "`relaxed` (10 %), `steady` (30 %), `brisk` (50 %), or `exact`, which is a steady day of exact stays",
    placeholder="PACE",
)
_DEFAULTS = About(
    SWITCH,
    "Give a table's tours a cost of duration, a longest walk, and time to park and to be early. Default: yes",
    meaning="`False`, or `--no-defaults`, turns off the [defaults that make a table's plan livable](#a-livable-day)",
)
_DURATION_COST = About(
    Repeated(MAX_DURATION_COSTS),
    'What each minute from departure to return costs, as in 0.1 or "0.5 after 8h"; the steps add up. Or none',
    placeholder="COST",
)
_LATENESS = About(
    TEXT,
    'How late any visit may start, and what each minute of that costs, as in "15 at 2"; or none',
    placeholder="MOST at COST",
)
_PROFILE = About(TEXT, "The name of the scenario's profile by which all tours travel", placeholder="NAME")
_DATE_ORDER = About(
    Choice({"dmy": "Day first: 3/5 is 3 May", "mdy": "Month first: 5/3 is 3 May"}),
    "dmy or mdy; asked for when nothing in a table shows which date 4/5/2027 is",
    label="Dates have",
    placeholder="ORDER",
)
_EXCHANGE = About(
    Repeated(50),
    "What one unit of a fee's currency is worth in the budget's, as in CZK=0.04",
    label="E&xchange rates",
    placeholder="CODE=RATE",
)
_SHEET = About(
    TEXT,
    "The name or number of the workbook's sheet, or the key of the JSON file's list, that holds the places",
    label="S&heet or list",
    placeholder="NAME",
)
_ENCODING = About(TEXT, "Of a text file, such as cp1252, if accents look wrong", label="&Letters", placeholder="NAME")
_DECIMAL_MARK = About(
    Choice({".": "Point, as in 1.5", ",": "Comma, as in 1,5"}),
    "A point or a comma; asked for when nothing in a table shows what 1,234 means",
    label="Decimal ma&rk",
    placeholder="MARK",
)
_TRAVEL_TIMES = About(
    _File(),
    "A table of travel times between the places: a file, or a sheet of the same workbook",
    label="Travel time &file",
    placeholder="FILE",
)
_TRAVEL_DISTANCES = About(_File(), "A table of distances between the places, likewise", placeholder="FILE")
_MAP = About(
    _File(),
    "An OpenStreetMap extract. It finds addresses and gives times along its streets, on this computer",
    label="Ma&p",
    placeholder="FILE",
)
_TRANSIT = About(
    _Files(MAX_FEEDS),
    "A GTFS feed of public transport, beside a map. Those who walk then ride where that serves better",
    placeholder="FEED.zip",
)
_AROUND = About(TEXT, "Where on a large map the places lie", label="To&wn", placeholder="TOWN")
_GEOCODER = About(
    TEXT,
    "A Nominatim server, to which the table's addresses are then sent. Public ones forbid personal data",
    label="Or look up at",
    placeholder="URL",
)
_FOUND = About(_Answers(), "For programs: settles doubts, by mapping a match's text to a `Point` or to `None`")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settings for reading a file; None leaves one to the file."""

    customers: Annotated[str | None, _CUSTOMERS] = None
    rate: Annotated[float | None, _sets(Stop, "rate")] = None
    min_stay: Annotated[float | None, _sets(Stop, "min_stay")] = None
    max_stay: Annotated[float | None, _sets(Stop, "max_stay")] = None
    setup: Annotated[float | None, _sets(Stop, "setup")] = None
    margin: Annotated[float | None, _sets(Scenario, "margin")] = None
    lateness: Annotated[str | None, _LATENESS] = None
    max_duration: Annotated[float | None, _sets(Scenario, "max_duration")] = None
    duration_cost: Annotated[str | Sequence[str] | None, _DURATION_COST] = None
    profile: Annotated[str | None, _PROFILE] = None
    max_travel_time: Annotated[float | None, _sets(Scenario, "max_travel_time")] = None
    max_distance: Annotated[float | None, _sets(Scenario, "max_distance")] = None
    capacity: Annotated[float | None, _sets(Scenario, "capacity")] = None
    fixed_cost: Annotated[float | None, _sets(Scenario, "fixed_cost")] = None
    budget: Annotated[float | None, _sets(Scenario, "budget")] = None
    rounding: Annotated[Rounding | None, ROUNDING] = None
    decimals: Annotated[int | None, DECIMALS] = None
    columns: Annotated[str | None, _COLUMNS] = None
    ignore: Annotated[str | Sequence[str] | None, _IGNORE] = None
    start: Annotated[str | None, _START] = None
    end: Annotated[str | None, _END] = None
    coordinates: Annotated[Literal["earth", "plane"] | None, _COORDINATES] = None
    duration_unit: Annotated[Unit | None, _unit("a table's bare stays", "Sta&ys are in")] = None
    time_unit: Annotated[Unit | None, _unit("a table's bare opening times", "T&imes are in")] = None
    pace: Annotated[Pace | None, _PACE] = None
    defaults: Annotated[bool | None, _DEFAULTS] = None
    speed: Annotated[str | float | None, _SPEED] = None
    day: Annotated[str | None, _DAY] = None
    date: Annotated[str | None, replace(FIRST_DATE, kind=TEXT, label="D&ate")] = None
    bookings: Annotated[Literal["move", "cancel"] | None, _BOOKINGS] = None
    days: Annotated[int | None, _DAYS] = None
    travellers: Annotated[int | None, _TRAVELLERS] = None
    pause: Annotated[str | Sequence[str] | None, _PAUSE] = None
    meals: Annotated[bool | None, _MEALS] = None
    most: Annotated[str | Sequence[str] | None, _MOST] = None
    country: Annotated[str | None, COUNTRY] = None
    time_zone: Annotated[str | None, replace(TIME_ZONE, kind=TEXT)] = None
    sheet: Annotated[str | None, _SHEET] = None
    encoding: Annotated[str | None, _ENCODING] = None
    decimal_mark: Annotated[Literal[".", ","] | None, _DECIMAL_MARK] = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, _DATE_ORDER] = None
    exchange: Annotated[str | Sequence[str] | None, _EXCHANGE] = None
    travel_times: Annotated[str | None, _TRAVEL_TIMES] = None
    travel_distances: Annotated[str | None, _TRAVEL_DISTANCES] = None
    travel_time_unit: Annotated[Unit | None, _unit("the table of travel times", "Its &unit")] = None
    map: Annotated[str | None, _MAP] = None
    transit: Annotated[tuple[str, ...] | None, _TRANSIT] = None
    around: Annotated[str | None, _AROUND] = None
    geocoder: Annotated[str | None, _GEOCODER] = None
    found: Annotated[tuple[tuple[str, Point | None], ...] | None, _FOUND] = None

    def __post_init__(self) -> None:
        check_fields(self)

    def numbers_for(self, owner: type) -> dict[str, float]:
        """Those that are given and replace a number of the same name in a `Scenario`, or in each `Stop`."""
        keys = (key for key, field in declared(owner).items() if isinstance(field.about.kind, Number))
        return {key: getattr(self, key) for key in keys if getattr(self, key, None) is not None}
