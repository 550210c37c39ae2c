"""The page's words about the whole plan, each tour and each leg."""

import math
from collections.abc import Sequence

from ptptw.formats.writers.export import Export
from ptptw.model.clock import day_name, plain_number
from ptptw.model.plan import Plan
from ptptw.model.travel import SPEEDS, way_of_travelling
from ptptw.model.words import counted
from ptptw.text.itinerary import Itinerary, ItineraryRow, time_spent
from ptptw.text.phrases import describe_fees, describe_gap, less_other_costs

_GOOGLE_MODES = {"walking": "walking", "cycling": "bicycling", "driving": "driving"}


def plan_facts(export: Export) -> list[str]:
    plan, scenario, first = export.plan, export.plan.scenario, export.tours[0]
    dates = sorted({tour.rules.date for tour in export.tours if tour.rules.date})
    when = f"{day_name(dates[-1])} {dates[-1].year}" if dates else ""
    if len(dates) > 1:
        year = "" if dates[0].year == dates[-1].year else f" {dates[0].year}"
        when = f"{day_name(dates[0])}{year} to {when}"
    if export.several:
        facts = [when, counted(len(export.tours), "day" if len(dates) == len(export.tours) else "tour")]
    else:
        facts = [first.rules.label if scenario.tours[0].name else "", first.rules.traveller, when, _span(first)]
    distance = f"{plan.distance:.1f} km" if scenario.earth else ""
    return [*facts, f"{len(plan.visits)} of {scenario.stops_read} stops", distance, describe_fees(plan)]


def figure_facts(export: Export) -> str:
    plan = export.plan
    facts = [f"{len(plan.visits):,} of {counted(plan.scenario.stops_read, 'stop')}"]
    if export.several:
        facts.append(counted(sum(not tour.idle for tour in export.tours), "tour"))
    return " · ".join(filter(None, [*facts, f"objective {plain_number(plan.objective)}", describe_gap(plan)]))


def tour_facts(tour: Itinerary) -> list[str]:
    distance = f"{tour.tour.distance:.1f} km" if tour.scenario.earth else ""
    return [_span(tour), counted(len(tour.tour.visits), "stop"), distance, describe_fees(tour)]


def durations(tours: Sequence[Itinerary]) -> dict[str, str]:
    duration = tours[0].scenario.format_duration
    return {doing.capitalize(): duration(time) for doing, time in time_spent(tours).items() if time > 1e-6}


def worth(plan: Plan) -> str:
    objective, profit, cost = map(plain_number, (plan.objective, plan.profit, plan.travel_cost))
    cost += less_other_costs(plan, plain_number)
    proof = f", {describe_gap(plan)}" if plan.status == "optimal" else ""
    return f"Worth {objective} = profit {profit} − travel {cost}{proof}. Planned with ptptw."


def marker(row: ItineraryRow) -> str:
    return str(row.number or row.kind[0].upper())


def way_to(tour: Itinerary, row: ItineraryRow) -> str:
    times = tour.times(row)
    steps = [f"travel {times['Travel']}"] if times["Travel"] else []
    if row.setup:
        steps.append(f"setup {tour.scenario.format_duration(row.setup)}")
    if (row.wait or 0) > (0.5 if tour.scenario.clock else 1e-6):
        steps.append(f"wait {tour.scenario.format_duration(row.wait or 0)}")
    words = ", then ".join(steps).capitalize()
    return f"{words} ({row.by_ferry})" if row.ferry else words


def directions(tour: Itinerary, target: ItineraryRow) -> str:
    url = f"https://www.google.com/maps/dir/?api=1&destination={target.position.y:.6f},{target.position.x:.6f}"
    mode = _travel_mode(tour)
    return f"{url}&travelmode={mode}" if mode else url


def _travel_mode(tour: Itinerary) -> str:
    """By the speed. A table of times without distances tells none, and the phone chooses."""
    travel = tour.scenario.travel
    if travel.road_speed is not None:
        return _GOOGLE_MODES[way_of_travelling(travel.road_speed)]
    if (travel.times is not None and travel.distances is None) or not tour.tour.travel_time:
        return ""
    speed = 60 * tour.tour.distance / tour.tour.travel_time
    if way_of_travelling(speed / 60) == "walking":
        return "walking"
    # Along roads, a car in town is no quicker than a bicycle.
    return "bicycling" if travel.times is None and math.isclose(speed, SPEEDS["cycling"]) else ""


def _span(tour: Itinerary) -> str:
    return "–".join(map(tour.scenario.format_time, (tour.tour.departure, tour.tour.return_time)))
