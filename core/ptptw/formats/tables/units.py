"""What bare numbers mean in columns of times and of stays: as the user says, else the header, else the figures."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from statistics import median

from ptptw.errors import Question
from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.formats.tables.headers import key_of, unit_of
from ptptw.formats.tables.table import Table
from ptptw.model.checks import shown
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.text.cells import Cell, plain
from ptptw.text.numbers import decimal_number, looks_numeric
from ptptw.text.times import MINUTES_IN, split_range

TIMES = ("opens", "last_start", "closes", "opens_again", "closes_again", "break_start", "break_end", "appointment_end")
RANGES = ("hours", "window", "breaks", "appointment")
STAYS = ("duration", "min_stay", "max_stay")
_LONG_STAY, _LONG_JOB = 240, 180  # as minutes; as seconds they would be a quick call
DAY_FRACTIONS = "fractions of a day, as spreadsheets store them"
_HHMM = "hours and minutes (930 is 9:30)"
_H_POINT_MM = "hours and minutes (9.30 is 9:30)"

TO_MINUTES: dict[str, Callable[[float], float]] = {
    "seconds": lambda value: value / 60,
    "minutes": lambda value: value,
    "hours": lambda value: round(value * MINUTES_IN["hours"], 9),
    DAY_FRACTIONS: lambda value: round(value * MINUTES_A_DAY * 60) / 60,
    _HHMM: lambda value: value // 100 * 60 + value % 100,
    _H_POINT_MM: lambda value: int(value) * 60 + round(value % 1 * 100),
}


class Units:
    """The stays are times of `work`, or not. `unix` says that the times were Unix times."""

    def __init__(self, table: Table, options: ReadOptions, report: Report, *, work: bool, unix: bool):
        roles = [role for role in (*TIMES, *RANGES, *STAYS) if role in table.roles]
        self.headers = {role: table.header[table.roles[role]] for role in roles}
        self.columns = {role: table.cells_of(role) for role in roles}
        self.options, self.report, self.work, self.unix = options, report, work, unix
        # Sights with a worth, or with hours as people type them, may well take half a day.
        typed = any(":" in str(cell) for cell in table.cells_of("hours", "opens"))
        self.sights = not work and (typed or "rating" in table.roles or "score" in table.roles)
        self._units: dict[str, str] = {}

    @cached_property
    def of_ranges(self) -> str | None:
        """Of all ranges of bare numbers. None if they are times of day, as "9-17" and "0900-1700" are."""
        if self.options.time_unit in ("minutes", "seconds"):
            return self.options.time_unit
        cells = {cell for role in RANGES for cell in self.columns.get(role, ())}
        ranges = [ends for cell in cells for ends in bare_ranges(cell) if not re.fullmatch(r"0\d{3}", ends[0])]
        units = {unit_of_times(_bare_values(ends)) for ends in ranges}
        named = {unit_of(self.headers[role]) for role in RANGES if role in self.headers}
        return next((unit for among in (named, units) for unit in ("seconds", "minutes") if unit in among), None)

    def of(self, role: str) -> str:
        if role not in self._units:
            option = "duration_unit" if role in STAYS else "time_unit"
            header = self.headers[role]
            # In "opening hour" the word names no unit, and 9.30 there is still a time of day.
            named = None if role in TIMES and "hour" in key_of(header) else unit_of(header)
            unit = getattr(self.options, option) or named or self._guessed_unit(role)
            what = "stays" if role in STAYS else "times"
            after = " after midnight" if role in TIMES and unit in MINUTES_IN else ""
            if unit == "minutes" or named or getattr(self.options, option):
                self.report.note(f"Bare numbers for {what} are read as {unit}{after}.")
            else:
                self.report.assume(f"bare numbers for {what} are {unit}{after}", option)
            self._units[role] = unit
            units = {self._units[other] for other in self._units if (other in STAYS) == (role in STAYS)}
            self.report.settle(**{option: unit if units == {unit} and unit in MINUTES_IN else None})
        return self._units[role]

    def _guessed_unit(self, role: str) -> str:
        family = [other for other in (STAYS if role in STAYS else (*TIMES, "appointment")) if other in self.headers]
        texts = (plain(cell) for other in family for cell in self.columns.get(other, ()))
        values = _bare_values([end for text in texts for end in split_range(text) or (text,)])
        if role not in STAYS:
            return "seconds" if self.of_ranges == "seconds" else unit_of_times(values)
        # A file has one unit of time, unless its figures cannot be in it.
        own, shared = unit_of_stays(values), self._unit_of_bare_times()
        if shared == "seconds" and (max(values) >= 60 or not any(values)):
            return "seconds"
        filled, whole = [value for value in values if value] or [0.0], not any(value % 1 for value in values)
        is_long = not self.sights and (median(filled) >= _LONG_STAY or (self.work and min(filled) >= _LONG_JOB))
        if shared == "seconds":
            self._ask(role, filled[0], "seconds", own)
        elif own == "hours" and whole and (self.work or shared == "minutes"):
            self._ask(role, filled[0], "minutes", "hours")
        elif own == "minutes" and is_long:
            self._ask(role, filled[0], "seconds", "minutes")
        return own

    def _ask(self, role: str, value: float, *units: str) -> None:
        text = f"Under {shown(self.headers[role])}, is {value:g} in {' or in '.join(units)}?"
        self.report.ask(Question(text, "duration_unit", units))

    def _unit_of_bare_times(self) -> str | None:
        bare = [role for role in TIMES if any(map(looks_numeric, self.columns.get(role, ())))]
        return self.of(bare[0]) if bare else "seconds" if self.unix else self.of_ranges


def bare_ranges(cell: Cell) -> list[tuple[str, str]]:
    """The ends of "540-720, 840-1020", or none if the cell holds anything else."""
    for parts in ([plain(cell)], re.split(r" ?[,;] ?", plain(cell))):
        ranges = [ends for part in parts if (ends := split_range(part)) and all(map(looks_numeric, ends))]
        if len(ranges) == len(parts):
            return ranges
    return []


def _bare_values(texts: Iterable[str]) -> list[float]:
    return [abs(decimal_number(text, "time")) for text in texts if _is_modest(text)] or [0.0]


def _is_modest(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{0,9}[.,]?[0-9]{1,20}(e[-+]0?[0-9])?", text)) and len(text.split("e")[0]) < 25


def unit_of_times(values: list[float]) -> str:
    top = max(values)
    if 0 < top <= 1.25 and any(value % 1 for value in values):
        return DAY_FRACTIONS
    if top <= 30:
        return _kind_of_hours(values)
    if top <= 2400 and all(value % 100 in (0, 15, 30, 45, 59) for value in values):
        if top > MINUTES_A_DAY or (top >= 1000 and any(value % 15 for value in values)):
            return _HHMM
    return "seconds" if top > 2 * MINUTES_A_DAY else "minutes"


def unit_of_stays(values: list[float]) -> str:
    top = max(values)
    if 0 < top < 0.24:
        return DAY_FRACTIONS
    if 0 < top <= 4 or (top <= 8 and any(value % 1 for value in values)):
        return _kind_of_hours(values) if any(round(value % 1 * 100) in (15, 45) for value in values) else "hours"
    return "seconds" if median([value for value in values if value] or [0]) >= 600 else "minutes"


def _kind_of_hours(values: list[float]) -> str:
    hundredths = {round(value % 1 * 100) for value in values}
    return _H_POINT_MM if hundredths & {15, 30, 45} and max(hundredths) < 60 and 25 not in hundredths else "hours"
