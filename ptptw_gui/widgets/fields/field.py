"""One editable value, described once for the forms, the table and the clipboard."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ptptw import InputError, Scenario
from ptptw.model import fields
from ptptw.model.fields import declared
from ptptw_gui.widgets.kinds import DATE, DURATION, NUMBER, RATE, TEXT, TIME, WHOLE, Kind, liftable
from ptptw_gui.widgets.text import shortened

REQUIRED: Any = object()
ASSUMED_MARK = " (assumed)"
_NUMERIC_KINDS = {
    fields.Number: NUMBER,
    fields.Rate: RATE,
    fields.Whole: WHOLE,
    fields.Time: TIME,
    fields.Duration: DURATION,
}

# The library's messages use the names of the file format.
PLAIN_WORDS = {
    "min_stay": "the shortest stay",
    "max_stay": "the longest stay",
    "fixed_stay": "the fixed stay",
    "last_start": "the last start",
    "stay_step": "the stay step",
    "latest_return": "the end of the day",
    "earliest_departure": "the start of the day",
    "cost_per_distance": "the cost",
    "cost_per_time": "the cost",
    "demand": "the load",
    "give it patterns or every": "say how often it is visited",
    "every must be at least 1": "it can be visited at most once a day",
    "patterns must": "the days must",
    "after goes round": "“Comes after” goes round",
    "duration_costs": "costs of a minute",
    "max_duration": "the longest day",
}


@dataclass(frozen=True)
class Assumed:
    """A value that the user has not chosen, for showing. `words` stand for one that is too long to read."""

    value: Any
    words: str = ""


@dataclass(frozen=True)
class Field:
    """Typed as text, or picked from `choices`. Empty text means `empty`, and the box then shows `blank`."""

    key: str
    label: str
    tip: str
    kind: Kind = TEXT
    empty: Any = REQUIRED
    blank: str = ""
    choices: tuple[tuple[Any, str], ...] = ()
    suggestions: Callable[[], Iterable[str]] | None = None
    offers: Callable[[Scenario], Iterable[str]] | None = None  # texts to pick from a menu, instead of typing them

    def write(self, value: Any, scenario: Scenario) -> str:
        if isinstance(value, Assumed):
            return f"{value.words or self.write(value.value, scenario) or self.blank}{ASSUMED_MARK}"
        if self.choices:
            return dict(self.choices).get(value, "")
        return "" if value is None else self.kind.write(value, scenario)

    def read(self, text: str, scenario: Scenario) -> Any:
        text = text.strip() if self.kind is TEXT else text.strip().removesuffix(ASSUMED_MARK.strip()).strip()
        # A word can clear a field where several stops differ, whose box is empty already.
        cleared = not text or (self.kind is not TEXT and text.casefold() in ("none", self.blank))
        if cleared and self.empty is not REQUIRED:
            return self.empty
        if not self.choices:
            return self.kind.read(text, scenario)
        for value, label in self.choices:
            if text.casefold() in (label.casefold(), str(value).casefold()):
                return value
        raise InputError(f"“{shortened(text, 30)}” is none of: {', '.join(label for _, label in self.choices)}")


def declared_field(owner: type, key: str, **own: Any) -> Field:
    """As the library declares it, but for what is the window's `own`."""
    declaration = declared(owner)[key]
    about = declaration.about
    # Nobody clears a box to say midnight, or no minutes.
    required = declaration.required or (isinstance(about.kind, fields.Time | fields.Duration) and not about.blank)
    empty = REQUIRED if required else declaration.default
    choices = tuple(about.kind.words.items()) if isinstance(about.kind, fields.Choice) else ()
    return replace(Field(key, about.label, about.help, _kind_for(about.kind), empty, about.blank, choices), **own)


def declared_fields(owner: type, keys: str) -> list[Field]:
    return [declared_field(owner, key) for key in keys.split()]


def with_other_numbers(owner: type, *listed: Field) -> dict[str, Field]:
    """By key, followed by the owner's other numbers. So a new number needs no line in the window."""
    by_key = {field.key: field for field in listed}
    for key, declaration in declared(owner).items():
        if key not in by_key and isinstance(declaration.about.kind, fields.Number):
            by_key[key] = declared_field(owner, key)
    return by_key


def _kind_for(kind: fields.Kind) -> Kind:
    if kind is fields.DATE:
        return DATE
    if isinstance(kind, fields.Number) and kind.endless:
        return liftable(_NUMERIC_KINDS[type(kind)])
    return _NUMERIC_KINDS.get(type(kind), TEXT)


def plain_cause(error: InputError) -> str:
    """The cause as a sentence, in the words that the window uses."""
    cause = re.sub("|".join(PLAIN_WORDS), lambda match: PLAIN_WORDS[match[0]], error.cause)
    cause = cause.replace('give this tour "pauses": []', "the hours")
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?")) else ".")
