"""The errors that ptptw raises on purpose. Their text is written for the user."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

Obstacle = Literal[
    "window",
    "day_end",
    "capacity",
    "leg",
    "excluded",
    "mandatory",
    "locked",
    "closed",
    "tour",
    "limit",
    "budget",
    "pause",
    "max_travel_time",
    "max_distance",
    "max_duration",
    "after",
    "pattern",
    "booking",
]


class InputError(ValueError):
    """A file, value or option that cannot be used. Reads as "file: place: cause"."""

    def __init__(self, cause: str, *, file: str | None = None, place: str | None = None, field: str | None = None):
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.field = field

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


Subject = Literal["rule", "column", "row", "rows", "line", "sheet", "list"]


class Question(NamedTuple):
    """What the ReadOptions field `option` settles, perhaps with one of the `choices`.

    If it has an `ignorable` name, giving that to the option `ignore` settles it too. `about` says what has that name.
    """

    text: str
    option: str = ""
    choices: tuple[str, ...] = ()
    example: str = ""
    ignorable: str = ""
    about: Subject = "rule"

    def __str__(self) -> str:
        flag = "--" + self.option.replace("_", "-")
        values = [self.example] if self.example else map(_quoted, self.choices[:6])
        answers = [f"{flag} {value}" for value in values]
        if self.ignorable:
            answers.append(f"--ignore {_quoted(self.ignorable)} to plan without")
        return f"{self.text} Add {' or '.join(answers)}" if answers else self.text


def _quoted(value: str) -> str:
    """For any shell. Names are matched without the signs that one would act on."""
    return value if re.fullmatch(r"[\w.,:=+-]+", value) else '"{}"'.format(re.sub(r'["$`\\!%]', "", value))


class AmbiguousFileError(InputError):
    """The file cannot be read without the answers to its `questions`. The other members are those of the first."""

    def __init__(self, first: Question, *others: Question):
        self.questions = (first, *others)
        self.question, self.option, self.choices = first.text, first.option or "ignore", first.choices
        lines = [f"there are {len(self.questions)} questions:", *(f"- {each}" for each in self.questions)]
        super().__init__("\n".join(lines) if others else str(first), field=self.option)
        self.args = self.questions


@contextmanager
def located(
    place: str | None = None, *, file: str | os.PathLike[str] | None = None, replace: bool = False
) -> Iterator[None]:
    """Give an InputError raised inside the place and the file that it lacks, or `replace` its place."""
    try:
        yield
    except InputError as error:
        error.place = place if replace else error.place or place
        error.file = error.file or (None if file is None else os.fspath(file))
        raise


class NoPlanError(Exception):
    """No feasible plan. `certain` tells a proof from a search that ran out of time."""

    def __init__(self, message: str, certain: bool = False):
        super().__init__(message)
        self.certain = certain


class RouteError(NoPlanError):
    """A given order cannot be driven: it meets `obstacle` at `stop_id` (None: the end), missing by `amount`.

    `tour` is the id of the tour on which that happens, if it is on one.
    """

    def __init__(
        self,
        message: str,
        obstacle: Obstacle,
        stop_id: str | None = None,
        amount: float | None = None,
        tour: str | None = None,
    ):
        super().__init__(message, certain=True)
        self.obstacle = obstacle
        self.stop_id = stop_id
        self.amount = amount
        self.tour = tour

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.obstacle, self.stop_id, self.amount, self.tour)
