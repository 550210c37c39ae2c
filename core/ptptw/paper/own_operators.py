"""A researcher's own functions for the paper's loop. They are plain callables, as in the ALNS package."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.paper.route import Route

if TYPE_CHECKING:
    from numpy.random import Generator

# "paper" stands for the published one.
Operator = Callable[[Route, "Generator"], Route | Iterable[str]] | Literal["paper"]
Operators = Operator | Sequence[Operator] | None
# Takes the candidate, the current route and the best.
Acceptance = Callable[[Route, Route, Route, "Generator"], bool]


class OwnOperators(NamedTuple):
    destroy: tuple[Operator, ...]
    repair: tuple[Operator, ...]
    accept: Acceptance | None

    @classmethod
    def of(cls, destroy: Operators, repair: Operators, accept: Acceptance | None) -> "OwnOperators | None":
        if destroy is None and repair is None and accept is None:
            return None
        if not (accept is None or callable(accept)):
            raise InputError(f"accept must be a function, not {shown(accept)}", field="accept")
        return cls(_listed(destroy, "destroy"), _listed(repair, "repair"), accept)

    @property
    def names(self) -> list[str]:
        """Those that destroy, then those that repair. No two are the same."""
        names: list[str] = []
        for kind, operators in (("destroy", self.destroy), ("repair", self.repair)):
            for operator in operators:
                name = kind if operator == "paper" else getattr(operator, "__name__", type(operator).__name__)
                names.append(f"{name} {len(names) + 1}" if name in names else name)
        return names


def _listed(given: Operators, field: str) -> tuple[Operator, ...]:
    operators: Sequence[Any] = given if isinstance(given, list | tuple) else ["paper" if given is None else given]
    if not operators or not all(operator == "paper" or callable(operator) for operator in operators):
        raise InputError(f'{field} must be a function, "paper" or a list of those, not {shown(given)}', field=field)
    return tuple(operators)
