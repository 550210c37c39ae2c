"""The answer: each tour's visits in order, with their times and worth."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

from ptptw.model.scenario import Scenario
from ptptw.model.tours import FIRST_TOUR
from ptptw.model.trace import Trace
from ptptw.model.transit import Ride

Method = Literal["hlns", "paper", "exact", "mip"]
METHODS: tuple[Method, ...] = get_args(Method)


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One stay. `travel` is the time that the leg to it takes, without any pause on the way.

    `pause` is the one that the visit serves. `paused` is the time in pauses between the arrival and the start.
    The `setup` lies between those two as well. The visit starts `late` by so much, and earns `bonus` beside its profit.
    `leave_by` is the latest departure from it that keeps every later must, booking and deadline of its tour.
    """

    id: str
    travel: float
    arrival: float
    start: float
    stay: float
    profit: float
    tour: str = FIRST_TOUR
    pause: str | None = None
    paused: float = 0.0
    setup: float = 0.0
    late: float = 0.0
    bonus: float = 0.0
    leave_by: float | None = None

    @property
    def wait(self) -> float:
        busy = self.paused + self.setup
        return max(0.0, self.start - self.arrival - busy) if busy else self.start - self.arrival

    @property
    def departure(self) -> float:
        return self.start + self.stay


@dataclass(frozen=True, kw_only=True)
class TakenPause:
    """A pause that is taken on the way. One `at_home` falls before the tour's departure or after its return."""

    tour: str
    id: str
    start: float
    stay: float
    at_home: bool = False


@dataclass(frozen=True, kw_only=True)
class RiddenLeg:
    """The leg to the visit of this `number`, counted from 0, or to the end. It is set off for when it `leaves`.

    Its `travel` runs from being free to arriving, so it includes the wait, and its distance is what is walked.
    """

    number: int
    leaves: float
    rides: tuple[Ride, ...] = ()


@dataclass(frozen=True, kw_only=True)
class TourTotals:
    """The figures of one tour that its visits do not hold."""

    departure: float
    return_time: float
    travel_cost: float
    travel_time: float
    distance: float


class _Sums:
    """The figures that follow from visits and pauses, of one tour or of all."""

    visits: tuple[Visit, ...]
    pauses: tuple[TakenPause, ...]
    travel_cost: float
    other_costs: float

    @property
    def route(self) -> tuple[str, ...]:
        return tuple(visit.id for visit in self.visits)

    @property
    def profit(self) -> float:
        return float(sum(visit.profit for visit in self.visits))

    @property
    def bonuses(self) -> float:
        return float(sum(visit.bonus for visit in self.visits))

    @property
    def objective(self) -> float:
        return self.profit + self.bonuses - self.travel_cost - self.other_costs

    @property
    def waiting_time(self) -> float:
        return float(sum(visit.wait for visit in self.visits))

    @property
    def setup_time(self) -> float:
        return float(sum(visit.setup for visit in self.visits))

    @property
    def staying_time(self) -> float:
        return float(sum(visit.stay for visit in self.visits))

    @property
    def pause_time(self) -> float:
        return float(sum(pause.stay for pause in self.pauses))


@dataclass(frozen=True, kw_only=True)
class TourPlan(TourTotals, _Sums):
    """One tour's part of a plan. `other_costs` are those of its duration, of lateness and its fixed cost."""

    id: str
    visits: tuple[Visit, ...]
    pauses: tuple[TakenPause, ...]
    other_costs: float = 0.0
    ridden: tuple[RiddenLeg, ...] = ()

    @property
    def rides(self) -> tuple[Ride, ...]:
        return tuple(ride for leg in self.ridden for ride in leg.rides)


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
    without: tuple[str, ...] = ()
    trace: Trace = field(default=Trace(), compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Plan(_Sums):
    """The audited tours of `scenario`. `bound` is a proved upper limit on any plan's objective.

    There is one for each of the scenario's tours, empty ones included. `visits` and `pauses` run tour by tour.
    The figures are sums, `departure` is the first tour's and `return_time` the last's.
    `relaxed` names the assumed rules that gave way to the musts, and which `scenario` therefore lacks.
    """

    scenario: Scenario
    tours: tuple[TourPlan, ...]
    status: Literal["feasible", "optimal"] = "feasible"
    bound: float | None = None
    run: Run | None = None
    relaxed: tuple[str, ...] = ()

    @cached_property
    def visits(self) -> tuple[Visit, ...]:  # type: ignore[override]
        return tuple(visit for tour in self.tours for visit in tour.visits)

    @cached_property
    def pauses(self) -> tuple[TakenPause, ...]:  # type: ignore[override]
        return tuple(pause for tour in self.tours for pause in tour.pauses)

    @property
    def departure(self) -> float:
        return self.tours[0].departure

    @property
    def return_time(self) -> float:
        return self.tours[-1].return_time

    @property
    def travel_cost(self) -> float:  # type: ignore[override]
        return sum(tour.travel_cost for tour in self.tours)

    @property
    def other_costs(self) -> float:  # type: ignore[override]
        return sum(tour.other_costs for tour in self.tours)

    @property
    def travel_time(self) -> float:
        return sum(tour.travel_time for tour in self.tours)

    @property
    def distance(self) -> float:
        return sum(tour.distance for tour in self.tours)

    @property
    def routes(self) -> tuple[tuple[str, ...], ...]:
        return tuple(tour.route for tour in self.tours)

    @property
    def fees(self) -> float:
        return float(sum(self.scenario.stop(visit.id).fee for visit in self.visits))

    @property
    def gap(self) -> float | None:
        """How far the bound lies above the objective, as a fraction of it; None where that has no meaning."""
        if self.status == "optimal":
            return 0.0
        if self.bound is None or self.objective == 0:
            return None
        return (self.bound - self.objective) / abs(self.objective)

    def records(self) -> list[dict[str, str | float | None]]:
        """A flat record for each visit, as `pandas.DataFrame` takes them. What is not known or not set is None."""
        records = []
        for rules, tour in zip(self.scenario.tour_rules, self.tours, strict=True):
            for order, visit in enumerate(tour.visits, 1):
                stop = self.scenario.stop(visit.id)
                record: dict[str, str | float | None] = {"tour": tour.id, "order": order, "id": stop.id}
                record |= {"name": stop.label, "x": stop.x, "y": stop.y}
                for name in ("travel", "arrival", "setup", "wait", "paused", "start", "stay", "departure", "profit"):
                    record[name] = float(getattr(visit, name))
                record |= {"late": visit.late, "bonus": visit.bonus, "leave_by": visit.leave_by}
                record |= {"fee": None if stop.fee_unknown else stop.fee, "pause": visit.pause}
                record |= {"traveller": rules.traveller or None, "date": rules.date.isoformat() if rules.date else None}
                records.append(record)
        return records

    def _repr_svg_(self) -> str:
        from ptptw.formats.writers.page.figure import svg_of  # a notebook asks the value itself for its picture

        return svg_of(self)

    def __repr__(self) -> str:
        return f"<Plan {self.status}, objective {self.objective:.10g}, {len(self.visits)} visits>"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run so far. `plan` is the best yet, and stays the same object until a better one is found.

    Once the run is `proving`, the search is over, and each report brings a finished plan with its bound.
    After `replan`, `better` is a plan that is worth more, but changes more than that is worth.
    """

    seconds: float
    iterations: int
    plan: Plan | None
    bound: float | None
    proving: bool = False
    better: Plan | None = None
    trace: Trace = field(default=Trace(), compare=False, repr=False)
