"""The routes as a VRPLIB solution, which counts positions with the depot as 0."""

from ptptw.formats.writers.export import Export


def render(export: Export) -> bytes:
    plan, positions = export.plan, export.plan.scenario.place_numbers
    routes = ["".join(f" {positions[stop_id]}" for stop_id in route) for route in plan.routes]
    figures = {"Cost": plan.travel_cost, "Profit": plan.profit, "Objective": plan.objective}
    further = {"Bonuses": plan.bonuses, "Other_costs": plan.other_costs}
    figures |= {name: value for name, value in further.items() if value}
    lines = [f"Route #{number}:{route}\n" for number, route in enumerate(routes, 1)]
    return "".join(lines + [f"{name} {value:.12g}\n" for name, value in figures.items()]).encode()
