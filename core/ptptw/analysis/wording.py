"""Pieces of the sentences that explain a plan."""

from collections.abc import Sequence

from ptptw.model.scenario import Scenario

MOST_NAMES = 15


def name(scenario: Scenario, stop_id: str) -> str:
    """A bare number would not read as a name in a sentence."""
    label = scenario.stop(stop_id).label
    return f"stop {label}" if label.isdecimal() else label


def names(scenario: Scenario, ids: Sequence[str]) -> str:
    labels = [scenario.stop(stop_id).label for stop_id in ids[:MOST_NAMES]]
    more = [f"{len(ids) - MOST_NAMES:,} more"] if len(ids) > MOST_NAMES else []
    return ("stops " if labels[0].isdecimal() else "") + listing([*labels, *more])


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def one_more_minute(scenario: Scenario) -> str:
    return "One more minute" if scenario.clock else "One more unit of time"
