"""Stops, visits and failures in few words, for labels and tooltips."""

from ptptw import RouteError, Scenario, Stop, Visit
from ptptw_gui.wording import amount


def span_text(scenario: Scenario, begin: float, end: float) -> str:
    return f"{scenario.format_time(begin)}–{scenario.format_time(end)}"


def stop_lines(scenario: Scenario, stop: Stop) -> list[str]:
    limits = (("opens", stop.opens), ("last start", stop.last_start), ("closes", stop.closes))
    hours = ", ".join(f"{name} {scenario.format_time(time)}" for name, time in limits if time is not None)
    lines = [hours.capitalize() or "Open all day"]
    if stop.breaks:
        lines.append("Closed " + ", ".join(span_text(scenario, *pause) for pause in stop.breaks[:4]))
    stays = " to ".join(map(scenario.format_duration, dict.fromkeys((stop.min_stay, stop.max_stay))))
    lines.append(f"Stay {stays}, worth up to {amount(stop.curve(scenario.stay_step).profit(stop.max_stay))}")
    if stop.mandatory or stop.excluded:
        lines.append("Must be visited" if stop.mandatory else "Excluded")
    return lines


def visit_lines(scenario: Scenario, visit: Visit) -> list[str]:
    duration, shortest = scenario.format_duration, scenario.stop(visit.id).min_stay
    arrival = f"Travel {duration(visit.travel)}, arrive {scenario.format_time(visit.arrival)}"
    stay = f"Visit {span_text(scenario, visit.start, visit.departure)}: {duration(visit.stay)}"
    if visit.stay > shortest + 1e-6 and shortest:
        stay += f" ({duration(shortest)} minimum + {duration(visit.stay - shortest)} extra)"
    if visit.wait > 1e-6:
        arrival += f", wait {duration(visit.wait)}"
    return [arrival, stay, f"Earns {amount(visit.profit)}"]


def failure_text(scenario: Scenario, error: RouteError) -> str:
    if error.obstacle in ("window", "day_end"):
        return f"{scenario.format_duration(error.amount)} too late" if error.amount else "does not fit"
    if error.obstacle == "capacity":
        return f"{error.amount:.6g} over capacity" if error.amount else "over capacity"
    words = {"leg": "no way there", "excluded": "excluded", "mandatory": "must be visited", "locked": "locked"}
    return words.get(error.obstacle, "does not fit")
