"""A stop's slots, bonuses and appointments as people type them. What is written reads back.

All three say when in one way: "15:00", "10:00-10:30 on Tue", "Tue 15:00", "sunset on 2027-05-04 with Ana".
"""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ptptw import InputError, Scenario, Slot, Stop
from ptptw.editing.sun_times import EVENTS, When, at_sun, daily_events, event_of, tour_dates
from ptptw.model.stop import Bonus, Booking
from ptptw.text.typed_values import typed_date, typed_number
from ptptw_gui.widgets.kinds import RANGE_DASH, read_time, write_number, write_time
from ptptw_gui.widgets.tour_groups import short_date
from ptptw_gui.widgets.tour_names import read_tours, write_tours

_DATE = re.compile(r"(?:[A-Za-z]+,? )?\d{4}-\d\d-\d\d")
_DAY_FIRST = re.compile(
    rf"(?!any\b)({_DATE.pattern}|[^\W\d].*?),? (?:at )?(\d[-–\d:. aphm]*|noon|{'|'.join(EVENTS)})", re.IGNORECASE
)


class TimedRule(NamedTuple):
    write: Callable[[Stop, Scenario], str]
    read: Callable[[str, Stop, Scenario], Any]


def write_slots(stop: Stop, scenario: Scenario) -> str:
    return "; ".join(times + days for _, times, days in _worded(stop.slots or (), stop, scenario))


def read_slots(text: str, stop: Stop, scenario: Scenario) -> tuple[Slot, ...] | None:
    return tuple(slot for part in _parts(text) for slot in _read(part, Slot(), stop, scenario)) or None


def write_bonuses(stop: Stop, scenario: Scenario) -> str:
    return "; ".join(
        write_number(bonus.worth, scenario) + ("" if times == "any" else f" at {times}") + days
        for bonus, times, days in _worded(stop.bonuses, stop, scenario)
    )


def read_bonuses(text: str, stop: Stop, scenario: Scenario) -> tuple[Bonus, ...]:
    """Such as "20 at 17:00-19:00; 10 on Tue; 5 with Ana". One without a worth earns half of what the visit does."""
    bonuses: list[Bonus] = []
    for part in _parts(text):
        if found := re.fullmatch(r"([-+]?[\d.,]+(?:e[-+]?\d+)?)(?: at (.+)| ((?:on|with) .+))?", part):
            worth, when = typed_number(found[1]), found[2] or f"any {found[3] or ''}".strip()
        else:
            worth, when = _usual_bonus(stop), part.removeprefix("at ")
            if not re.search(rf"\d[:.h]|\d ?[-–ap]|noon|{'|'.join(EVENTS)}", _DATE.sub("", when), re.IGNORECASE):
                when = f"any {when}" if re.match("(on|with) ", when) else f"any on {when}"
        if worth <= 0:
            raise InputError("a bonus must be above 0, as in 20 at 17:00-19:00")
        bonuses += _read(when, Bonus(worth=worth), stop, scenario)
    return tuple(bonuses)


def write_bookings(stop: Stop, scenario: Scenario) -> str:
    dates = tour_dates(scenario)
    names = [short_date(date) for date in dates]

    def day(date: datetime.date) -> str:
        return short_date(date) if date in dates and names.count(short_date(date)) == 1 else date.isoformat()

    return "; ".join(f"{_times(each.slot, stop, scenario)} on {day(each.date)}" for each in stop.bookings)


def read_bookings(text: str, stop: Stop, scenario: Scenario) -> tuple[Booking, ...]:
    bookings, dates = [], tour_dates(scenario)
    for part in _parts(text):
        if not dates:
            raise InputError("appointments need a date; give one on the Scenario tab")
        slots = _read(part, Slot(), stop, scenario)
        if len(dates) > 1 and not slots[0].tours and (slots[0].date is None or len(slots) == len(dates)):
            raise InputError(f"say on which day, as in 15:00 on {short_date(dates[0])}")
        for slot in slots:
            if slot.opens is None or slot.last_start is None:
                raise InputError("an appointment needs its time, or a range such as 9:00-12:00")
            own = {tour.date for tour in scenario.tour_rules if tour.date and slot.holds_on(tour)}
            if slot.date and not own:
                if slot.date not in {booking.date for booking in stop.bookings}:
                    raise InputError(f"there is no tour on {short_date(slot.date)}")
                own = {slot.date}
            bookings += [Booking(date, slot.opens, slot.last_start) for date in sorted(own)]
    return tuple(dict.fromkeys(bookings))


def _usual_bonus(stop: Stop) -> float:
    return float(f"{stop.curve(max(stop.max_stay, 1)).profits[-1] / 2:.2g}")


def _parts(text: str) -> list[str]:
    return list(filter(None, map(str.strip, re.findall(r'(?:"(?:\\.|[^"\\])*"|[^;])+', text))))


def _worded(items: Sequence[When], stop: Stop, scenario: Scenario) -> list[tuple[When, str, str]]:
    """Each with its times and its days. One stands for the sunsets of all days."""
    daily, others = daily_events(scenario, stop, items)
    worded = [(item, _times(item, stop, scenario), _days(item, scenario)) for item in others]
    return worded + [(item, event, _days(replace(item, date=None), scenario)) for event, item in daily]


def _times(when: When, stop: Stop, scenario: Scenario) -> str:
    ends = ("any" if time is None else write_time(time, scenario) for time in (when.opens, when.last_start))
    return event_of(scenario, stop, when) or "–".join(dict.fromkeys(ends))


def _days(when: When, scenario: Scenario) -> str:
    date = f" on {when.date.isoformat()}" if when.date else ""
    if not when.tours:
        return date
    names = write_tours(when.tours, scenario)
    is_person = any(tour.traveller == names for tour in scenario.tours)
    return f"{date} {'with' if date or is_person else 'on'} {names}"


def _read(text: str, like: When, stop: Stop, scenario: Scenario) -> list[When]:
    """A sunset gives one for each date."""
    times, *rest = re.split(r" (?:on|with) ", text, maxsplit=1)
    days = rest[0].strip() if rest else ""
    if not days and (first := _DAY_FIRST.fullmatch(text)):
        days, times = first[1], first[2]
    if found := _DATE.match(days):
        like = replace(like, date=typed_date(found[0]))
        days = re.sub(r"^ *(?:on|with) ", "", days[found.end() :])
    if days:
        like = replace(like, tours=read_tours(days, scenario))
    for event in EVENTS:
        if times.strip().casefold() == event:
            dates = sorted({tour.date for tour in scenario.tour_rules if tour.date and like.holds_on(tour)})
            if all(like.holds_on(tour) for tour in scenario.tour_rules if tour.date in dates) and dates:
                like = replace(like, tours=None)  # they only named the days
            return at_sun(scenario, stop, event, like, [like.date] if like.date else dates)
    ends = [None if end == "any" else read_time(end, scenario) for end in RANGE_DASH.split(times.strip(), 1)]
    return [replace(like, opens=ends[0], last_start=ends[-1])]


TIMED_RULES = {
    "slots": TimedRule(write_slots, read_slots),
    "bonuses": TimedRule(write_bonuses, read_bonuses),
    "bookings": TimedRule(write_bookings, read_bookings),
}
