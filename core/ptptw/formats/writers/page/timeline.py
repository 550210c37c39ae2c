"""A timeline's bars and ticks. The page has them in per cent of the tour, so that it fits any width."""

import math

from ptptw.formats.writers.page.sketch import round_step
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.text.itinerary import Itinerary, ItineraryRow

Span = tuple[str, float, float]  # a kind of bar, its beginning and its end
_CLOCK_STEPS = (5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 7200, 14400)


def doings(tour: Itinerary, row: ItineraryRow) -> list[Span]:
    """What the traveller does from the row before until this one is left."""
    assert row.arrival is not None
    spans = [("travel", row.arrival - (row.travel or 0), row.arrival)]
    if row.start is not None and row.departure is not None:
        ready = row.arrival + (row.setup or 0)
        spans += [("setup", row.arrival, ready), ("wait", ready, row.start)]
        if row.kind == "pause":
            spans.append(("rest", row.start, row.departure))
    if visit := row.visit:
        least = visit.start + min(tour.scenario.stop(visit.id).min_stay, visit.stay)
        spans += [("least", visit.start, least), ("extra", least, visit.departure)]
        if visit.late:
            spans.append(("late", visit.start - visit.late, visit.start))
        if visit.bonus:
            spans.append(("bonus", visit.start, visit.start))
    return spans


def windows(scenario: Scenario, stop: Stop, rules: TourRules) -> list[Span]:
    """As papers draw them: from the earliest start to the last start or, without one, to the closing."""
    if stop.tours is not None and rules.id not in stop.tours:
        return []
    slots, spans = stop.slots_on(rules), []
    for opens, closes in scenario.open_periods(stop, rules):
        for slot in slots:
            begin = max(time for time in (opens, slot.opens) if time is not None)
            end = min(time for time in (closes, slot.last_start, stop.last_start) if time is not None)
            if begin <= end:
                spans.append(("window", begin, end))
    return spans


def offers(stop: Stop, rules: TourRules) -> list[Span]:
    """The times at which a start earns more than at others."""
    timed = (bonus for bonus in stop.bonuses if (bonus.opens, bonus.last_start) != (None, None))
    return [("offer", *bonus.starts) for bonus in timed if bonus.holds_on(rules)]


def tick_times(scenario: Scenario, first: float, last: float, most: float) -> list[tuple[float, str]]:
    """Round times with their text, which divide the span into about so many parts at `most`."""
    step = round_step((last - first) / most * 2.4)
    if scenario.clock:
        step = next((minutes for minutes in _CLOCK_STEPS if (last - first) / minutes <= most), step)
    times = [k * step for k in range(math.ceil(first / step), math.floor(last / step) + 1)]
    return [(time, scenario.format_time(time)) for time in times]


def bars(tour: Itinerary, row: ItineraryRow) -> list[tuple[str, float, float]]:
    """The kind, left edge and width of each, from the back to the front."""
    spans = doings(tour, row)
    if visit := row.visit:
        stop = tour.scenario.stop(visit.id)
        latest = math.inf if stop.last_start is None else stop.last_start + visit.stay
        hours = [("open", begin, min(end, latest)) for begin, end in tour.scenario.open_periods(stop, tour.rules)]
        spans = sorted(hours + spans + offers(stop, tour.rules), key=lambda span: span[0] == "bonus")
    edges = [(kind, _share(tour, begin), _share(tour, end)) for kind, begin, end in spans]
    return [(kind, left, right - left) for kind, left, right in edges if right - left > 0.01 or kind == "bonus"]


def kinds(tour: Itinerary) -> set[str]:
    """Of all its bars."""
    return {kind for row in tour.rows[1:] for kind, _, _ in bars(tour, row)}


def ticks(tour: Itinerary) -> list[tuple[float, str]]:
    times = tick_times(tour.scenario, tour.tour.departure, tour.tour.return_time, most=6)
    return [(_share(tour, time), text.split()[0]) for time, text in times]


def _share(tour: Itinerary, time: float) -> float:
    first, last = tour.tour.departure, tour.tour.return_time
    return min(max((time - first) / (last - first) * 100, 0), 100)
