"""One iteration of a search, as it is shown to someone who steps through the run."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ptptw.schedule.problem import Routes


class Draw(NamedTuple):
    """The paper's choice of one place among some, by their ΔOF. A repair's place may then fit nowhere."""

    place: int
    scores: Mapping[int, float]


class Move(NamedTuple):
    """`kept` is one of the other three routes, the very object.

    `change` is that of what the search maximises, and it may be down to minus the `allowance`.
    """

    iteration: int
    operator: str
    before: Routes
    ruined: Routes
    rebuilt: Routes
    kept: Routes
    change: float = 0.0
    allowance: float = 0.0
    temperature: float = 0.0
    begins_run: bool = False
    removals: tuple[Draw, ...] = ()
    insertions: tuple[Draw, ...] = ()


class Watch(NamedTuple):
    """A search shows each move from iteration `first` on."""

    first: int
    show: Callable[[Move], None]
