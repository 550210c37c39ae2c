"""The choices of one run, checked before any work is done."""

import math
import numbers
from dataclasses import dataclass

from ptptw.errors import InputError
from ptptw.model.checks import check_number, shown
from ptptw.model.plan import METHODS, Method
from ptptw.model.words import listing
from ptptw.paper.own_operators import OwnOperators
from ptptw.search.settings import PARTS

MAX_THREADS = 64


@dataclass(frozen=True)
class Options:
    method: Method = "hlns"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int = 1
    neighbours: int = 10
    prove: bool = True
    proof_time: float = 0.0
    without: tuple[str, ...] = ()
    own: OwnOperators | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            cause = f"method must be one of {', '.join(METHODS)}, not {shown(self.method)}"
            raise InputError(cause, field="method")
        if self.time_limit is not None:
            check_number(self.time_limit, "time_limit", least=0)
        if self.proof_time != math.inf:
            check_number(self.proof_time, "proof_time", least=0)
        if self.iterations is not None:
            _check_whole(self.iterations, "iterations", 0, 2**62)
        _check_whole(self.seed, "seed", 0, 2**63 - 1)
        _check_whole(self.threads, "threads", 1, MAX_THREADS)
        _check_whole(self.neighbours, "neighbours", 1, 2**62)
        for part in self.without:
            if part not in PARTS:
                cause = f"without names {shown(part)}, but the parts of hlns are {listing(PARTS)}"
                raise InputError(cause, field="without")
        if self.without and self.method not in ("hlns", "exact"):
            cause = f"only the method hlns has parts to switch off, so run {self.method} apart from it"
            raise InputError(cause, field="without")
        if self.own and self.method != "paper":
            raise InputError('destroy, repair and accept are for the paper\'s loop: add method="paper"', field="method")

    @property
    def unlimited(self) -> bool:
        return self.time_limit is None and self.iterations is None


def _check_whole(value: object, field: str, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{field} must be a whole number of at least {least}, not {shown(value)}", field=field)
    if int(value) > most:
        raise InputError(f"{field} must be at most {most}, not {shown(value)}", field=field)
