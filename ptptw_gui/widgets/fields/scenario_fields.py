"""The settings of a scenario as a whole."""

from dataclasses import replace
from typing import Any
from zoneinfo import available_timezones

from ptptw import SPEEDS, Clock, InputError, Point, Scenario, Travel
from ptptw.editing.assumed import FOLLOW_THE_PACE, with_assumed
from ptptw.editing.dated import with_dates_changed
from ptptw.editing.days import first_date
from ptptw.editing.moving import with_first_date
from ptptw.editing.pauses import with_usual_hours
from ptptw.model import pace
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.fields import declared
from ptptw.model.livable import set_by_user
from ptptw.model.pace import pace_of, with_pace
from ptptw.text.rule_values import A_LITTLE, BY_THE_PACE, assumed_costs_text
from ptptw_gui.widgets.fields.field import REQUIRED, Assumed, Field, declared_field, declared_fields, with_other_numbers
from ptptw_gui.widgets.kinds import DURATION_COSTS

MODES = (*((mode, mode.title()) for mode in SPEEDS), ("other", "Another speed"))
ENDS = (("start", "Back at the start"), ("place", "At another place"), ("anywhere", "At the last visit"))
SURFACES = ((False, "On a plane"), (True, "On the earth"))
RATINGS = ((True, "A rating"), (False, "A value"))
CLOCKS = ((True, "Clock times"), (False, "Plain numbers"))
PACES = tuple((share, name.capitalize()) for name, share in pace.PACES.items())
PACE_TIP = (
    "How far a visit may be cut short to fit more in: not at all, or to 90, 70 or 50 % of its usual stay. "
    "Where they are assumed, it also sets how long the day is and how far you walk."
)
COSTS_TIP = (
    "What each minute from setting off to being back costs, such as 0.1; 0.5 after 8 h. The steps add up. "
    "As assumed, a minute costs more as the day goes on, which keeps days short and even."
)


def _read_costs(text: str, scenario: Scenario) -> Any:
    if scenario.clock and text.casefold() in (BY_THE_PACE, A_LITTLE):
        return Assumed(None)
    return DURATION_COSTS.read(text, scenario)


def _usual_costs(scenario: Scenario) -> list[str]:
    return [assumed_costs_text(scenario), "nothing"] if scenario.clock else ["nothing"]


SCENARIO_FIELDS = with_other_numbers(
    Scenario,
    *declared_fields(Scenario, "name note"),
    declared_field(Clock, "country"),
    *declared_fields(Travel, "cost_per_time rounding decimals"),
    declared_field(Travel, "cost_per_distance", empty=0.0),
    declared_field(Scenario, "earth", label="They lie", choices=SURFACES),
    declared_field(Scenario, "rated", label="Stops have", choices=RATINGS),
    declared_field(Clock, "date", blank="yyyy-mm-dd"),
    declared_field(Clock, "time_zone", suggestions=available_timezones),
    declared_field(Travel, "speed", empty=REQUIRED),
    declared_field(
        Scenario, "duration_costs", kind=DURATION_COSTS._replace(read=_read_costs), tip=COSTS_TIP, offers=_usual_costs
    ),
    declared_field(Scenario, "profile", choices=(("", ""),)),
    Field("end", "Ends", "Where the tour finishes", choices=ENDS),
    Field("clock", "Times", "Clock times count minutes; plain numbers can be any unit", choices=CLOCKS),
    Field("pace", "Pace", PACE_TIP, choices=PACES),
    Field("mode", "Going by", "Sets a usual speed, and on a map the streets that may be used", choices=MODES),
    *(
        replace(declared_field(Point, axis), key=f"{place}.{axis}", label=f"{place.title()} {axis}")
        for place in ("start", "end")
        for axis in "xy"
    ),
)


def shown_setting(scenario: Scenario, key: str) -> Any:
    """Marked if it is assumed and has any effect."""
    value = setting(scenario, key)
    if key not in scenario.assumed or not value:
        return value
    return Assumed(value, assumed_costs_text(scenario) if key == "duration_costs" else "")


def setting(scenario: Scenario, key: str) -> Any:
    speed = scenario.travel.speed * (60 if scenario.earth else 1)
    match key.split("."):
        case ["end"]:
            return "place" if isinstance(scenario.end, Point) else scenario.end or "start"
        case [place, axis]:
            return getattr(getattr(scenario, place), axis, None)
        case ["clock"]:
            return scenario.clock is not None
        case ["date"]:
            return first_date(scenario)
        case ["pace"]:
            return pace.PACES[scenario.pace] if FOLLOW_THE_PACE & set(scenario.assumed) else pace_of(scenario)
        case ["country" | "time_zone"]:
            return getattr(scenario.clock, key, None)
        case ["speed"]:
            return speed
        case ["mode"]:
            return next((mode for mode, usual in SPEEDS.items() if abs(usual - speed) < 1e-6), "other")
    return getattr(scenario.travel if key in declared(Travel) else scenario, key)


def with_setting(scenario: Scenario, key: str, value: Any) -> Scenario:
    if isinstance(value, Assumed):
        return with_assumed(scenario, [key])
    if key in scenario.assumed:
        scenario = _set_for_all_tours(scenario, key)
    match key.split("."):
        case ["end"]:
            tours = (replace(tour, end=None) if tour.end == "end" else tour for tour in scenario.tours)
            return replace(scenario, tours=tuple(tours)).with_places(scenario.stops, _end(scenario, value))
        case [place, axis]:
            return _with(scenario, place, _with(getattr(scenario, place), axis, value))
        case ["clock"]:
            if not value and first_date(scenario) and any(stop.hours for stop in scenario.stops):
                raise InputError("some stops have weekly hours, which need clock times")
            return with_dates_changed(scenario, scenario.whole_tours, (scenario.clock or Clock()) if value else None)
        case ["date"]:
            return with_first_date(scenario, value)
        case ["pace"]:
            name = next((name for name, share in pace.PACES.items() if share == value), None)
            return scenario if name is None else _with(with_pace(scenario, value), "pace", name)
        case ["country" | "time_zone"]:
            return replace(scenario, clock=_with(scenario.clock or Clock(), key, value))
        case ["mode"]:
            return with_setting(scenario, "speed", SPEEDS[value]) if value in SPEEDS else scenario
        case ["speed"]:
            if value <= 0:
                raise InputError("the speed must be above 0")
            return replace(scenario, travel=replace(scenario.travel, speed=value / (60 if scenario.earth else 1)))
        case ["earth"] if value and not scenario.earth:
            travel = replace(scenario.travel, speed=SPEEDS["walking"] / 60, rounding="none")
            return replace(scenario, earth=True, travel=travel)
        case ["latest_return"]:
            is_next_day = scenario.clock and value < scenario.earliest_departure
            return with_usual_hours(
                scenario, scenario.earliest_departure, value + (MINUTES_A_DAY if is_next_day else 0)
            )
        case ["earliest_departure"]:
            if value > scenario.latest_return:
                raise InputError(f"that is after the day ends, at {scenario.format_time(scenario.latest_return)}")
            return with_usual_hours(scenario, value, scenario.latest_return)
    if key in declared(Travel):
        return replace(scenario, travel=_with(scenario.travel, key, value))
    return _with(scenario, key, value)


def _set_for_all_tours(scenario: Scenario, key: str) -> Scenario:
    """What was assumed for single tours goes too, unless they are under way."""
    if key == "duration_costs":  # a tour's own are the user's
        return set_by_user(scenario, key)
    tours = (t if any(visit.done for visit in t.locked) else _with(t, key, None) for t in scenario.whole_tours)
    return set_by_user(scenario.with_tours(tours), key)


def _with(owner: Any, key: str, value: Any) -> Any:
    return replace(owner, **{key: value})


def _end(scenario: Scenario, choice: str) -> Any:
    if choice != "place":
        return None if choice == "start" else choice
    if isinstance(scenario.end, Point):
        return scenario.end
    # Somewhere among the stops, where it is seen and can be dragged.
    return Point(*scenario.positions.mean(axis=0))
