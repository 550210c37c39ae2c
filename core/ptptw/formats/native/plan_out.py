"""Writes the plan file."""

from dataclasses import asdict
from typing import Any

from ptptw.formats.json_text import Rows, laid_out, one_line
from ptptw.formats.native.members import VERSION
from ptptw.model.plan import Plan, Visit


def plan_json(plan: Plan) -> str:
    document: dict[str, Any] = {
        "format": "ptptw-plan",
        "version": VERSION,
        "scenario": plan.scenario.name,
        "status": plan.status,
        "objective": plan.objective,
        "profit": plan.profit,
        "travel_cost": plan.travel_cost,
        "bound": plan.bound,
        "departure": plan.departure,
        "return": plan.return_time,
        "distance": plan.distance,
        "travel_time": plan.travel_time,
        "waiting_time": plan.waiting_time,
        "staying_time": plan.staying_time,
        "visits": Rows(one_line(_visit(visit, plan.scenario.stop(visit.id).name)) for visit in plan.visits),
    }
    if plan.run is not None:
        document["run"] = {key: value for key, value in asdict(plan.run).items() if value is not None}
    return laid_out(document) + "\n"


def _visit(visit: Visit, name: str) -> dict[str, Any]:
    figures = ("travel", "arrival", "wait", "start", "stay", "departure", "profit")
    return {"id": visit.id} | ({"name": name} if name else {}) | {key: getattr(visit, key) for key in figures}
