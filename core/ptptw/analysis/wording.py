"""Pieces of the sentences that explain a plan."""

from collections.abc import Sequence

from ptptw.model.clock import plain_number
from ptptw.model.scenario import Scenario

MOST_NAMES = 8


def name(scenario: Scenario, stop_id: str) -> str:
    """A bare number would not read as a name in a sentence."""
    label = scenario.stop(stop_id).label
    return f"stop {label}" if label.isdecimal() else label


def names(scenario: Scenario, ids: Sequence[str]) -> str:
    listed = [name(scenario, stop_id) for stop_id in ids[:MOST_NAMES]]
    if len(ids) > MOST_NAMES:
        listed.append(f"{len(ids) - MOST_NAMES:,} more")
    return " and ".join(filter(None, [", ".join(listed[:-1]), listed[-1]]))


def one_more_minute(scenario: Scenario) -> str:
    return "One more minute" if scenario.clock else "One more unit of time"


def worth(value: float) -> str:
    return plain_number(value)
