"""Two commands that go by what is selected: leaving a stop out, and keeping what is planned."""

from dataclasses import replace
from typing import Literal

from ptptw.editing.tours import with_tour
from ptptw_gui.document.intents import Document
from ptptw_gui.document.route_edits import selected_visits

Keeping = Literal["up to here", "tours", "free"]


def drops_visits(document: Document) -> bool:
    """Whether leaving out takes only the visits away, and the scenario stays as it is.

    So it is in a benchmark, in the user's own order, and for one of a repeated stop's visits.
    """
    visits, scenario = selected_visits(document), document.scenario

    def is_only_this(id: str, tour: int) -> bool:
        is_one_of_several = len(document.tours_meant(id)) < len(document.tours_visiting(id))
        return scenario.purpose == "benchmark" or tour in document.snapshot.own or is_one_of_several

    return bool(visits) and all(is_only_this(*visit) for visit in visits)


def are_left_out(document: Document) -> bool:
    return bool(document.selection) and all(stop.excluded for stop in document.selected_stops)


def keeping(document: Document) -> Keeping | None:
    """What Keep would do: lock up to the selected visit, keep the tours in view, or free what is held."""
    if visits := selected_visits(document):
        last, tour = visits[-1]
        if any(visit.id == last for visit in document.scenario.tour_rules[tour].locked):
            return "free"
        if document.plan is not None:
            return "up to here"
    if _held_tours(document):
        return "free"
    return "tours" if document.plan is not None and document.plan.visits else None


def keep(document: Document) -> None:
    match keeping(document):
        case "up to here":
            last, tour = selected_visits(document)[-1]
            document.lock_visits(document.routes[tour].index(last) + 1, tour)
        case "tours":
            scenario = document.scenario
            for tour in document.shown_tours:
                scenario = with_tour(scenario, tour, locked=tuple(document.locks_for(tour)), kept=True)
            document.commit(document.carried_to(scenario), "Keep as it is")
        case "free":
            _free(document)


def _held_tours(document: Document) -> list[int]:
    """Of the selected visits if any of theirs is held, else of all in view."""
    rules, chosen = document.scenario.tour_rules, {tour for _, tour in selected_visits(document)}
    own = document.snapshot.own
    shown = [tour for tour in document.shown_tours if rules[tour].locked or rules[tour].kept or tour in own]
    return [tour for tour in shown if tour in chosen] or shown


def _free(document: Document) -> None:
    """What is done is freed last, once nothing else is held."""
    scenario, held = document.scenario, _held_tours(document)
    tours = list(scenario.whole_tours)
    done = {k: tuple(visit for visit in tours[k].locked if visit.done) for k in held}
    is_only_done = all(done[k] == tours[k].locked and k not in document.snapshot.own for k in held)
    for k in held:
        tours[k] = replace(tours[k], locked=() if is_only_done and not tours[k].kept else done[k], kept=False)
    document.settle(scenario.with_tours(tours), "Free visits", held)
