"""Writes the plan file."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ptptw.formats.json_text import Rows, laid_out, one_line
from ptptw.formats.native.members import VERSION
from ptptw.model.plan import Plan, Run, TourPlan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.tours import TourRules
from ptptw.text.itinerary import Itinerary, ItineraryRow, itineraries
from ptptw.text.phrases import credit_for
from ptptw.text.rides import timetable_credit
from ptptw.text.rule_notes import not_due
from ptptw.text.set_aside import set_aside_record


def plan_json(plan: Plan) -> str:
    tours = itineraries(plan)
    document: dict[str, Any] = {
        "format": "ptptw-plan",
        "version": VERSION,
        "scenario": plan.scenario.name,
        "status": plan.status,
        "objective": plan.objective,
        "profit": plan.profit,
        "travel_cost": plan.travel_cost,
        "other_costs": plan.other_costs,
        "bonuses": plan.bonuses,
        "bound": plan.bound,
        "departure": plan.departure,
        "return": plan.return_time,
        "distance": plan.distance,
        "travel_time": plan.travel_time,
        "waiting_time": plan.waiting_time,
        "staying_time": plan.staying_time,
        "pause_time": plan.pause_time,
        "setup_time": plan.setup_time,
        "fees": plan.fees,
        "tours": Rows(one_line(_tour(tour)) for tour in tours),
        "visits": Rows(
            one_line(_visit(visit, plan.scenario, tour.rules)) for tour in tours for visit in tour.tour.visits
        ),
        "pauses": Rows(one_line(asdict(pause)) for pause in plan.pauses),
        "relaxed": plan.relaxed,
        "not_due": not_due(plan),
        "set_aside": Rows(one_line(set_aside_record(item)) for item in plan.scenario.set_aside),
    }
    if ferries := [_ferry(tour, row) for tour in tours for row in tour.rows if row.ferry]:
        document["ferries"] = Rows(map(one_line, ferries))
    if plan.scenario.transit:
        document["rides"] = Rows(one_line(record) for tour in plan.tours for record in _rides(tour))
        document["timetables"] = timetable_credit(plan.scenario)
    if credit := credit_for(plan.scenario):
        document["credit"] = credit
    if plan.run is not None:
        document["run"] = _run(plan.run)
    return laid_out(document) + "\n"


def _run(run: Run) -> dict[str, Any]:
    facts = {key: value for key, value in vars(run).items() if value not in (None, ())}
    bests = (
        {"iteration": each.iteration, "seconds": round(each.seconds, 6), "best": each.best}
        for each in run.trace.improvements
    )
    return facts | {"trace": Rows(map(one_line, bests))}


def _tour(itinerary: Itinerary) -> dict[str, Any]:
    rules, tour = itinerary.rules, itinerary.tour
    about = {"id": rules.id, "label": rules.label, "traveller": rules.traveller, "date": str(rules.date or "")}
    about["profile"] = rules.profile
    figures = ["objective", "profit", "travel_cost", "departure", "return_time", "distance", "travel_time"]
    figures += ["waiting_time", "staying_time", "pause_time", "other_costs", "setup_time", "bonuses"]
    totals = {key.replace("return_time", "return"): getattr(tour, key) for key in figures}
    return _without_blanks(about) | totals | {"fees": itinerary.fees}


def _rides(tour: TourPlan) -> Iterator[dict[str, Any]]:
    for leg in tour.ridden:
        before = {"before": tour.route[leg.number]} if leg.number < len(tour.visits) else {}
        for ride in leg.rides:
            yield {"tour": tour.id} | {key: value for key, value in vars(ride).items() if key != "path"} | before


def _ferry(tour: Itinerary, row: ItineraryRow) -> dict[str, Any]:
    return {"tour": tour.rules.id, "name": row.ferry} | ({"before": row.visit.id} if row.visit else {})


def _without_blanks(texts: dict[str, str]) -> dict[str, str]:
    return {key: text for key, text in texts.items() if text}


def _visit(visit: Visit, scenario: Scenario, tour: TourRules) -> dict[str, Any]:
    stop = scenario.stop(visit.id)
    keys = [
        "travel",
        "arrival",
        "setup",
        "wait",
        "start",
        "stay",
        "departure",
        "profit",
        "late",
        "bonus",
        "leave_by",
        "tour",
    ]
    keys += [key for key in ("pause", "paused") if getattr(visit, key)]
    about = {"id": visit.id} | ({"name": stop.name} if stop.name else {})
    return about | {key: getattr(visit, key) for key in keys} | ({"booked": True} if stop.is_booked_on(tour) else {})
