"""The route as a VRPLIB solution, which counts positions with the depot as 0."""

from ptptw.formats.writers.tour import Tour


def render(tour: Tour) -> bytes:
    plan = tour.plan
    positions = "".join(f" {plan.scenario.place_numbers[stop_id]}" for stop_id in plan.route)
    figures = {"Cost": plan.travel_cost, "Profit": plan.profit, "Objective": plan.objective}
    return (f"Route #1:{positions}\n" + "".join(f"{name} {value:.12g}\n" for name, value in figures.items())).encode()
