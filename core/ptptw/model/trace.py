"""A run's own record of how it went. Its bulky parts are unpacked when first read, which most never are."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

NamedRoutes = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Improvement:
    """A new best plan. Its `source` is an operator or another part of the method."""

    iteration: int
    seconds: float
    best: float
    source: str
    unpack: Callable[[], NamedRoutes] | None = field(default=None, compare=False, repr=False)

    @cached_property
    def routes(self) -> NamedRoutes | None:
        """Each tour's stop ids. On a large scenario only some improvements keep theirs."""
        return self.unpack() if self.unpack else None


class Sample(NamedTuple):
    """The search at one moment. A `late` solution is no plan, and `current` has the price of that taken off.

    The counts are those so far, in the order of the trace's `operators`.
    """

    iteration: int
    seconds: float
    current: float
    late: bool
    temperature: float
    tries: tuple[int, ...]
    accepted: tuple[int, ...]
    gains: tuple[float, ...]


class OperatorCount(NamedTuple):
    """`gain` adds up by how much its iterations raised the current solution."""

    name: str
    tries: int
    accepted: int
    gain: float


class ProvedBound(NamedTuple):
    iteration: int
    seconds: float
    bound: float


@dataclass(frozen=True, repr=False)
class Trace:
    """Each list is in the order of the run. Samples thin out as it goes on."""

    improvements: tuple[Improvement, ...] = ()
    bounds: tuple[ProvedBound, ...] = ()
    operators: tuple[OperatorCount, ...] = ()
    unpack: Callable[[], tuple[Sample, ...]] = field(default=tuple, compare=False)

    @cached_property
    def samples(self) -> tuple[Sample, ...]:
        return self.unpack()

    def records(self) -> list[dict[str, object]]:
        """A row for each improvement, sample and bound, with the best and the bound of its moment."""
        events: list[Improvement | Sample | ProvedBound] = [*self.improvements, *self.samples, *self.bounds]
        counts = [f"{operator.name}_{count}" for operator in self.operators for count in ("tries", "accepted", "gain")]
        columns = ["iteration", "seconds", "best", "bound", "event", "source", "current", "late", "temperature"]
        rows, standing = [], dict[str, object].fromkeys([*columns, *counts])
        seconds = 0.0
        for event in sorted(events, key=_in_order):
            seconds = max(seconds, event.seconds)
            own: dict[str, object]
            if isinstance(event, Improvement):
                standing["best"], own = event.best, {"event": "best", "source": event.source}
            elif isinstance(event, ProvedBound):
                standing["bound"], own = event.bound, {"event": "bound"}
            else:
                own = {"event": "sample", "current": event.current, "late": event.late}
                by_operator = zip(event.tries, event.accepted, event.gains, strict=True)
                own |= zip(["temperature", *counts], [event.temperature, *sum(by_operator, ())], strict=True)
            if standing["best"] is not None:
                rows.append(standing | own | {"iteration": event.iteration, "seconds": seconds})
        return rows

    def __repr__(self) -> str:
        return f"<Trace of {len(self.improvements)} improvements and {len(self.samples)} samples>"


def _in_order(event: Improvement | Sample | ProvedBound) -> tuple[int, bool, float]:
    """An iteration's sample follows the new best that it found, though that is noted a moment later."""
    return event.iteration, isinstance(event, Sample), event.seconds
