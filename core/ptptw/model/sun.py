"""When the sun rises and sets at a place, for times that are booked or preferred."""

import datetime
import math
from typing import Literal

from ptptw.model.clock import MINUTES_A_DAY, Clock
from ptptw.model.hours import Whereabouts, periods_on

SunEvent = Literal["sunrise", "sunset"]
_AROUND_THE_MOMENT = 10.0  # minutes


def sun_time(event: SunEvent, position: tuple[float, float], date: datetime.date, clock: Clock | None) -> float:
    """In minutes after the local midnight, for a (longitude, latitude)."""
    where = Whereabouts(None, position, clock.time_zone if clock else None)
    periods = periods_on("sunrise-sunset", date, (0, MINUTES_A_DAY - 1), where)
    return periods[-1][event == "sunset"] if periods else MINUTES_A_DAY / 2


def starts_to_see(moment: float, stay: float) -> tuple[float, float]:
    """The first and the last start of a visit that is under way a little before the moment, and a little after it."""
    margin = min(_AROUND_THE_MOMENT, stay / 4)
    return float(math.floor(moment + margin - stay)), float(math.ceil(moment - margin))
