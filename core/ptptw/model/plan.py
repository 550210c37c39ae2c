"""The answer: visits in order, with their times and worth."""

from dataclasses import dataclass
from typing import Literal

from ptptw.model.scenario import Scenario

Method = Literal["hlns", "paper", "exact", "mip"]


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One stay. `travel` is the time that the leg to it takes."""

    id: str
    travel: float
    arrival: float
    start: float
    stay: float
    profit: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival

    @property
    def departure(self) -> float:
        return self.start + self.stay


@dataclass(frozen=True, kw_only=True)
class Run:
    """How a plan was found. The same method, seed, threads and iterations find it again."""

    method: Method
    seed: int
    threads: int
    iterations: int
    seconds: float
    found_after: float
    neighbours: int | None = None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """An audited tour of `scenario`. `bound` is a proved upper limit on any plan's objective."""

    scenario: Scenario
    visits: tuple[Visit, ...]
    departure: float
    return_time: float
    travel_cost: float
    travel_time: float
    distance: float
    status: Literal["feasible", "optimal"] = "feasible"
    bound: float | None = None
    run: Run | None = None

    @property
    def route(self) -> tuple[str, ...]:
        return tuple(visit.id for visit in self.visits)

    @property
    def profit(self) -> float:
        return float(sum(visit.profit for visit in self.visits))

    @property
    def objective(self) -> float:
        return self.profit - self.travel_cost

    @property
    def waiting_time(self) -> float:
        return float(sum(visit.wait for visit in self.visits))

    @property
    def staying_time(self) -> float:
        return float(sum(visit.stay for visit in self.visits))

    @property
    def gap(self) -> float | None:
        """How far the bound lies above the objective, as a fraction of it; None where that has no meaning."""
        if self.status == "optimal":
            return 0.0
        if self.bound is None or self.objective == 0:
            return None
        return (self.bound - self.objective) / abs(self.objective)

    def __repr__(self) -> str:
        return f"<Plan {self.status}, objective {self.objective:.10g}, {len(self.visits)} visits>"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run so far. `plan` is the best yet, and stays the same object until a better one is found."""

    seconds: float
    iterations: int
    plan: Plan | None
    bound: float | None
