"""The tours of a scenario, and the rules that belong to them: bases, pauses, locks and limits."""

import dataclasses
import datetime
import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ptptw.errors import InputError
from ptptw.model.checks import check_id, check_type, errors_at, shown, store_items, store_number
from ptptw.model.limits import MAX_PAUSES

FIRST_TOUR = "1"
RESERVED_PLACES = ("start", "end", "anywhere")


@dataclass(frozen=True)
class Base:
    """A further place where tours start or end, such as a hotel or a home."""

    id: str
    x: float
    y: float
    _: KW_ONLY
    name: str = ""

    def __post_init__(self) -> None:
        with errors_at(f"base {shown(self.id)}"):
            check_id(self.id)
            if self.id in RESERVED_PLACES:
                raise InputError("a base cannot be called start, end or anywhere; choose another id", field="id")
            store_number(self, "x")
            store_number(self, "y")
            check_type(self.name, str, "name")


@dataclass(frozen=True)
class Pause:
    """The traveller's own break. It is taken on the way, for `stay`, or as a visit to a stop with the tag `at`."""

    id: str
    _: KW_ONLY
    opens: float
    last_start: float
    stay: float
    at: str | None = None
    name: str = ""
    # A reader's guess, which gives way to an order that cannot have it. It is not saved.
    assumed: bool = dataclasses.field(default=False, compare=False, repr=False, metadata={"saved": False})

    def __post_init__(self) -> None:
        with errors_at(f"pause {shown(self.id)}"):
            check_id(self.id)
            store_number(self, "opens")
            store_number(self, "last_start")
            store_number(self, "stay", least=0)
            if self.last_start < self.opens:
                cause = f"last_start {shown(self.last_start)} is before opens {shown(self.opens)}"
                raise InputError(cause, field="last_start")
            if self.at is not None:
                check_id(self.at, "at")
            check_type(self.name, str, "name")

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class Limit:
    """At `most` so many visits to stops with the `tag`, on each tour or in the whole plan."""

    tag: str
    most: int
    per: Literal["tour", "plan"] = "tour"

    def __post_init__(self) -> None:
        with errors_at(f"limit on {shown(self.tag)}"):
            check_id(self.tag, "tag")
            store_number(self, "most", least=0)
            if self.most % 1:
                raise InputError(f"most must be a whole number, not {shown(self.most)}", field="most")
            object.__setattr__(self, "most", int(self.most))
            if self.per not in ("tour", "plan"):
                raise InputError(f'per must be "tour" or "plan", not {shown(self.per)}', field="per")


@dataclass(frozen=True)
class LockedVisit:
    """A visit whose place in the order, start and stay are settled.

    One that is `done` records what happened, so it may break the stop's hours and stays, and beat the travel time.
    """

    id: str
    start: float
    stay: float
    _: KW_ONLY
    pause: str | None = None
    done: bool = False

    def __post_init__(self) -> None:
        check_type(self.id, str, "id")
        check_type(self.done, bool, "done")
        store_number(self, "start")
        store_number(self, "stay", least=0)
        if self.pause is not None:
            check_id(self.pause, "pause")


@dataclass(frozen=True)
class Tour:
    """One day of one traveller. What is None is taken from the scenario; an infinite `capacity` lifts its limit.

    `start` is "start" or a base's id. `end` may also be "end" or "anywhere".
    A tour that is `kept` gets no visits but its locked ones.
    """

    id: str
    _: KW_ONLY
    name: str = ""
    traveller: str = ""
    date: datetime.date | None = None
    start: str = "start"
    end: str | None = None
    earliest_departure: float | None = None
    latest_return: float | None = None
    capacity: float | None = None
    pauses: tuple[Pause, ...] | None = None
    locked: tuple[LockedVisit, ...] = ()
    kept: bool = False

    def __post_init__(self) -> None:
        with errors_at(f"tour {shown(self.id)}"):
            check_id(self.id)
            for field in ("name", "traveller", "start"):
                check_type(getattr(self, field), str, field)
            for field, kind in (("date", datetime.date), ("end", str)):
                if getattr(self, field) is not None:
                    check_type(getattr(self, field), kind, field)
            for field in ("earliest_departure", "latest_return"):
                if getattr(self, field) is not None:
                    store_number(self, field)
            if self.capacity not in (None, math.inf):
                store_number(self, "capacity", least=0)
            if self.pauses is not None:
                store_items(self, "pauses", Pause, MAX_PAUSES, unique=True)
            store_items(self, "locked", LockedVisit)
            check_type(self.kept, bool, "kept")


@dataclass(frozen=True, kw_only=True)
class TourRules:
    """A tour with the scenario's values filled in.

    `start` and `end` are rows of `Scenario.positions`; `end` is None if the tour ends with its last visit.
    `label` tells the tour from all the others in a heading or a sentence.
    """

    id: str
    label: str
    traveller: str
    date: datetime.date | None
    start: int
    end: int | None
    earliest_departure: float
    latest_return: float
    capacity: float | None
    pauses: tuple[Pause, ...]
    locked: tuple[LockedVisit, ...]
    kept: bool = False
