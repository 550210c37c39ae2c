"""Pieces of the sentences that explain a plan."""

from collections.abc import Iterable, Sequence

from ptptw.model.clock import plain_number
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import Pause, TourRules
from ptptw.model.words import listing

MOST_NAMES = 15
MOST_TOURS = 3


def name(scenario: Scenario, stop_id: str) -> str:
    """A bare number would not read as a name in a sentence."""
    label = scenario.stop(stop_id).label
    return f"stop {label}" if label.isdecimal() else label


def names(scenario: Scenario, ids: Sequence[str], most: int = MOST_NAMES) -> str:
    if len(ids) == 1:
        return name(scenario, ids[0])
    labels = [scenario.stop(stop_id).label for stop_id in ids]
    return ("stops " if labels[0].isdecimal() else "") + listing(labels, most=most)


def tour_name(tour: TourRules) -> str:
    """To follow "on". A traveller's name could not."""
    return f'the tour "{tour.label}"' if tour.traveller and tour.label.startswith(tour.traveller) else tour.label


def tour_names(scenario: Scenario, numbers: Sequence[int], word: str = "and") -> str:
    if len(numbers) > MOST_TOURS:
        return f"{tour_name(scenario.tour_rules[numbers[0]])} {word} {len(numbers) - 1} other tours"
    return listing([tour_name(scenario.tour_rules[number]) for number in numbers], word)


def pause_names(pauses: Iterable[Pause], word: str = "and") -> str:
    labels = dict.fromkeys(pause.label for pause in pauses)
    return listing([label if label.isalpha() else f'"{label}"' for label in labels], word)


def either(pauses: Sequence[Pause]) -> str:
    return listing([f'"{pause.label}"' for pause in pauses], "or")


def sentences(clauses: Iterable[str]) -> str:
    """No clause may begin with a user's text, whose letter case is theirs."""
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)


def verdict(change: float) -> str:
    return f"{plain_number(abs(change))} {'better' if change > 0 else 'worse'}" if change else "no better"


def one_more_minute(scenario: Scenario) -> str:
    return "One more minute" if scenario.clock else "One more unit of time"


def stop_name(stop: Stop) -> str:
    """A bare number would be lost among the times in the sentence."""
    return f"Stop {stop.label}" if stop.label.isdigit() else stop.label
