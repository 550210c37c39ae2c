"""Costs of duration and lateness as people type them, in a flag, a cell or a form. What is written reads back."""

import re
from collections.abc import Iterable

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.model.scenario import Scenario
from ptptw.model.stop import Lateness
from ptptw.model.tours import DurationCost
from ptptw.text.cells import plain
from ptptw.text.typed_values import exact_duration, typed_duration, typed_number

BY_THE_PACE, A_LITTLE = "by the pace", "a little"


def parse_duration_costs(text: str) -> tuple[DurationCost, ...]:
    """Such as "0.1; 0.5 after 8 h", or "none"."""
    steps = []
    for part in filter(None, (part.strip() for part in plain(text).split(";") if part.strip() != "none")):
        cost, _, after = (word.strip() for word in part.partition("after"))
        try:
            steps.append(DurationCost(typed_duration(after) if after else 0, typed_number(cost)))
        except InputError:
            cause = f"a cost of duration must look like 0.1 or 0.5 after 8h, or be none, not {shown(part)}"
            raise InputError(cause, field="duration_costs") from None
    return tuple(steps)


def duration_costs_text(steps: Iterable[DurationCost], clock: bool) -> str:
    return "; ".join(f"{s.cost:.6g} after {_length(s.after, clock)}" if s.after else f"{s.cost:.6g}" for s in steps)


def assumed_costs_text(scenario: Scenario) -> str:
    """For the many steps that a reader assumed."""
    return A_LITTLE if scenario.kind == "rounds" and scenario.pace != "relaxed" else BY_THE_PACE


def parse_lateness(text: str) -> Lateness | None:
    """Such as "15 min at 2": at most so late, at that cost a minute. Or "none"."""
    if plain(text) in ("", "none", "no"):
        return None
    parts = re.split(r" ?(?:\bat\b|@) ?", plain(text))
    try:
        most, cost = parts
        return Lateness(typed_duration(most), typed_number(cost))
    except ValueError:
        cause = f"lateness must look like 15 at 2 (at most 15 minutes, at a cost of 2 for each), not {shown(text)}"
        raise InputError(cause, field="lateness") from None


def lateness_text(lateness: Lateness, clock: bool) -> str:
    return f"{_length(lateness.most, clock)} at {lateness.cost:.6g}"


def _length(duration: float, clock: bool) -> str:
    return exact_duration(duration) if clock else f"{duration:.6g}"
