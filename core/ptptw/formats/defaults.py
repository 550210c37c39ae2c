"""Gives a table's scenario the defaults that make its plan livable, and says so."""

from dataclasses import replace

from ptptw.formats.options import ReadOptions
from ptptw.formats.report import Report
from ptptw.model import livable
from ptptw.model.scenario import Scenario


def with_defaults(scenario: Scenario, options: ReadOptions, report: Report) -> Scenario:
    """Each only where neither the table nor an option has set that rule."""
    if options.defaults is False or scenario.clock is None:
        return scenario
    tours = scenario.tour_rules
    is_given = {
        "duration_costs": options.duration_cost is not None or any(tour.duration_costs for tour in tours),
        "max_distance": options.max_distance is not None or any(tour.max_distance is not None for tour in tours),
        "margin": options.margin is not None or any(tour.margin for tour in tours),
        "setup": options.setup is not None or scenario.setups.any(),
    }
    keys = tuple(key for key in livable.KEYS if not is_given[key])
    if is_given["setup"] and options.setup is None and any(map(livable.early_for, scenario.stops)):
        stops = tuple(replace(stop, setup=stop.setup + livable.early_for(stop)) for stop in scenario.stops)
        scenario, keys = replace(scenario, stops=stops), (*keys, "early")
    scenario = livable.with_defaults(scenario, keys)
    _tell(scenario, report)
    return scenario


def _tell(scenario: Scenario, report: Report) -> None:
    assumed, tours, length = scenario.assumed, scenario.tour_rules, scenario.format_duration
    if "duration_costs" in assumed and scenario.duration_costs:
        if scenario.kind == "rounds" and scenario.pace != "relaxed":
            report.assume("time costs a little, so that days are short and even", "duration_cost")
        else:
            report.settle(pace=scenario.pace)
            report.assume(f"a full day lasts about {length(livable.DAY_PACES[scenario.pace].full_day)}", "pace")
    if "max_distance" in assumed and (walks := [tour.max_distance for tour in tours if tour.max_distance]):
        report.assume(f"at most {max(walks):g} km a day on foot", "max_distance")
    if "margin" in assumed and (margin := max(tour.margin for tour in tours)):
        report.assume(f"{length(margin)} to spare before a train or other deadline", "margin")
    times = []
    if "setup" in assumed and (parking := livable.parking_time(scenario)):
        times.append(f"{length(parking)} to park")
    if {"setup", "early"} & set(assumed) and any(map(livable.early_for, scenario.stops)):
        times.append(f"{length(livable.EARLY_FOR_A_BOOKING)} early for a booking")
    if times:
        report.assume(" and ".join(times), "setup")
