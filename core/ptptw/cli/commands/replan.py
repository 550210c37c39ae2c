import os
from functools import partial
from typing import Annotated

import ptptw
from ptptw.cli.commands.evaluate import chosen_route
from ptptw.cli.commands.solve import Choices, keeping_the_latest, search
from ptptw.cli.interrupts import reading_file
from ptptw.cli.outputs import Outputs
from ptptw.cli.reading import File, Reading, option
from ptptw.cli.searching import Searching
from ptptw.cli.terminal import say, stop_requests, wait_for_compiler
from ptptw.formats.routes import read_standing
from ptptw.model.changes import Standing, orders_of, standing_in
from ptptw.model.words import counted
from ptptw.replanning.as_planned import as_planned_until
from ptptw.replanning.fitting import fitting_tours
from ptptw.replanning.own_orders import solve_around, with_their_musts
from ptptw.text.changes import change_sentences, gain_words, outcome_sentences
from ptptw.text.sentences import tour_names

Route = Annotated[
    list[str] | None,
    option("PLAN", "The plan so far: a file, or ID,ID,... once for each tour. Default: as saved in FILE."),
]
ChangeCost = Annotated[
    float | None,
    option("AMOUNT", "What moving a visit to another tour, or dropping it, costs. Default: 30 % of a typical visit."),
]
Now = Annotated[str | None, option("MOMENT", 'Until then, such as "Tue 11:45", all has gone as planned.')]


def replan(
    file: File,
    searching: Searching,
    choices: Choices,
    outputs: Outputs,
    reading: Reading,
    route: Route = None,
    change_cost: ChangeCost = None,
    now: Now = None,
) -> None:
    """Plan again after a change, and move only what is worth moving."""
    with keeping_the_latest() as keep:
        outputs.spare_files(reading.inputs(file))
        with reading_file(file):
            loaded = reading.load(file)
        scenario, standing = loaded.scenario, _standing(route, loaded)
        outputs.prepare(scenario, reading.inputs(file))
        wait_for_compiler()
        if now is not None:
            outcome = as_planned_until(scenario, standing, now)
            scenario = outcome.scenario
            say(*outcome.advice, *outcome_sentences(scenario, outcome.missed, outcome.late))
        better: list[ptptw.Plan | None] = [None]

        def watch(progress: ptptw.Progress) -> None:
            keep(progress)
            better[0] = progress.better

        start_from = searching.first_route(scenario)
        solver = partial(ptptw.replan, route=standing, change_cost=change_cost, start_from=start_from)
        if own := _own_tours(loaded, scenario) if route is None else []:
            routes = with_their_musts(scenario, tuple(map(tuple, orders_of(standing, scenario))), own)
            solver = partial(solve_around, solver=solver, routes=routes, own=own)
            say(f"Your own order is kept on {tour_names(scenario, own)}.")
        with stop_requests() as stopped:
            plan = search(solver, scenario, searching, choices, stopped, watch)
            changes = ptptw.changes_between(standing, plan)
            say(*change_sentences(changes, loaded.scenario, scenario) or ["Nothing has changed."])
            if free := better[0]:
                moved = counted(len(ptptw.changes_between(standing, free).moved), "visit")
                say(f"A plan made afresh is worth {gain_words(plan.objective, free.objective)}, and moves {moved}.")
            outputs.deliver(plan, reading.osrm)


def _own_tours(loaded: ptptw.Loaded, scenario: ptptw.Scenario) -> list[int]:
    """Those with an order made by hand that still fits, and that `now` has not touched."""
    if not loaded.own_tours or loaded.routes is None:
        return []
    faults = fitting_tours(loaded.scenario, loaded.routes, may_ease=True).faults
    tours = enumerate(zip(loaded.scenario.whole_tours, scenario.whole_tours, strict=True))
    return [k for k, (old, new) in tours if old.id in loaded.own_tours and old == new and k not in faults]


def _standing(texts: list[str] | None, loaded: ptptw.Loaded) -> Standing:
    scenario = loaded.scenario
    if texts and len(texts) == 1 and texts[0] not in scenario.place_numbers and os.path.exists(texts[0]):
        return read_standing(texts[0], scenario)
    return standing_in(scenario, chosen_route(texts, loaded))
