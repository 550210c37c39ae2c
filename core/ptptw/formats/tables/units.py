"""What bare numbers mean in columns of times and of stays, when neither the user nor the header says."""

from collections.abc import Callable
from statistics import median

from ptptw.formats.options import MINUTES_IN
from ptptw.model.clock import MINUTES_A_DAY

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
