"""What an update would change at a stop, in words."""

from ptptw.editing.aspects import ASPECTS
from ptptw.editing.merging import Difference
from ptptw.editing.worth import full_value
from ptptw.model.clock import day_name, plain_number
from ptptw.model.pace import usual_stay
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Bonus, Slot, Stop
from ptptw.model.words import counted, listing
from ptptw.text.frequency import every_text

HEADINGS = {"new": "New", "gone": "Gone", "kept": "Kept as you set it", "changed": "Changed"}


def difference_text(difference: Difference, scenario: Scenario) -> str:
    """Such as "value: 45000 → 50000"."""
    kind, old, new, aspect = difference
    if not (old and new):
        address = difference.stop.details.get("address", "")
        return "gone from the file, but you have booked it" if kind == "kept" else address
    if aspect == "details":
        keys = [key for key in {**old.details, **new.details} if old.details.get(key) != new.details.get(key)]
        return "; ".join(f"{key}: {old.details.get(key, 'none')} → {new.details.get(key, 'none')}" for key in keys)
    was, now = (_text(aspect, stop, scenario) or "none" for stop in (old, new))
    return f"{aspect}: {was}; the file says {now}" if kind == "kept" else f"{aspect}: {was} → {now}"


def summary(differences: list[Difference]) -> str:
    """Such as "5 new, 5 gone and 61 changed"."""
    counts = {kind: len({each.stop.id for each in differences if each.kind == kind}) for kind in HEADINGS}
    parts = [f"{count:,} {HEADINGS[kind].lower()}" for kind, count in counts.items() if count]
    return f"Stops: {listing(parts)}." if parts else "The file says nothing new of any stop."


def _text(aspect: str, stop: Stop, scenario: Scenario) -> str:
    match aspect:
        case "position":
            return f"{stop.y:.5f}, {stop.x:.5f}" if scenario.earth else f"{stop.x:g}, {stop.y:g}"
        case "hours":
            return _hours(stop, scenario)
        case "stay":
            return scenario.format_duration(usual_stay(stop))
        case "value":
            return plain_number(stop.rate if scenario.rated else full_value(stop))
        case "visit":
            return "must" if stop.mandatory else "never" if stop.excluded else "if worthwhile"
        case "booking":
            slots = [*(booking.slot for booking in stop.bookings), *(stop.slots or ())]
            return listing([_when(slot, scenario) for slot in slots], most=3) if slots else ""
        case "better when":
            return listing([_when(bonus, scenario) for bonus in stop.bonuses], most=3) if stop.bonuses else ""
        case "only on":
            return _tours(stop.tours, scenario)
        case "how often":
            return every_text(stop.every) if stop.every else "by its patterns" if stop.patterns else "once"
        case "last visit":
            return day_name(stop.last_visit) if stop.last_visit else ""
        case "may be late":
            return scenario.format_duration(stop.tolerance.most)
        case "kind":
            return ", ".join(stop.tags)
    value = getattr(stop, ASPECTS[aspect].keys[0])
    return plain_number(value) if isinstance(value, int | float) else value or ""


def _hours(stop: Stop, scenario: Scenario) -> str:
    def time(moment: float) -> str:
        return "…" if abs(moment) == float("inf") else scenario.format_time(moment)

    text = stop.hours or ", ".join(f"{time(opens)}-{time(closes)}" for opens, closes in stop.open_periods())
    text = "always" if text == "…-…" else text
    return text if stop.last_start is None else f"{text}, last start {time(stop.last_start)}"


def _when(when: Slot | Bonus, scenario: Scenario) -> str:
    times = dict.fromkeys(scenario.format_time(time) for time in (when.opens, when.last_start) if time is not None)
    day = day_name(when.date) if when.date else _tours(when.tours, scenario) if when.tours else ""
    return " ".join(filter(None, [day, "-".join(times)]))


def _tours(ids: tuple[str, ...] | None, scenario: Scenario) -> str:
    if ids is None:
        return "any"
    own = [tour for tour in scenario.tour_rules if tour.id in ids]
    people = dict.fromkeys(tour.traveller for tour in own)
    if all(people) and all(tour.id in ids for tour in scenario.tours if tour.traveller in people):
        return listing(list(people), "or", most=4)
    return own[0].label if len(own) == 1 else counted(len(own), "tour")
