"""Changes to a scenario, as functions from one scenario to the next. Each raises InputError on a wrong value."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from itertools import count
from typing import Any

from ptptw import Clock, InputError, LockedVisit, Point, Scenario, Stop, Tour, Travel

HERE_NOTE = "Where the traveller was when the rest was planned again."


class Terminal(Enum):
    """The scenario's own start and end."""

    START = "start"
    END = "end"


@dataclass(frozen=True)
class BasePlace:
    """Names a base, whose id a stop may have too."""

    id: str
    value = "place"


def blank_scenario() -> Scenario:
    """A day from 09:00 to 18:00 on a plane, where about ten stops spread over the first view fit."""
    travel = Travel(speed=4, cost_per_distance=0.05)
    return Scenario(start=Point(0, 0), earliest_departure=540, latest_return=1080, clock=Clock(), travel=travel)


def free_ids(taken: Iterable[str]) -> Iterator[str]:
    """Whole numbers above every number in use."""
    taken = set(taken)
    highest = max((int(id) for id in taken if id.isascii() and id.isdigit() and len(id) < 10), default=0)
    return (str(number) for number in count(highest + 1) if str(number) not in taken)


def is_here(stop: Stop) -> bool:
    """Whether the stop only stands for a traveller's position on a day under way."""
    return stop.note == HERE_NOTE


def real_stops(scenario: Scenario, ids: Iterable[str] | None = None) -> list[Stop]:
    """All stops, or those named, without the travellers' positions."""
    return [stop for stop in (scenario.stops if ids is None else map(scenario.stop, ids)) if not is_here(stop)]


def stop_like(scenario: Scenario, model: Stop | None, x: float, y: float) -> Stop:
    """A new stop with the hours, stays and worth of `model`, else of the last stop, else ones that suit the day."""
    id = next(free_ids(scenario.place_numbers))
    if model is None or is_here(model):
        model = next(reversed(real_stops(scenario)), None)
    if model:
        own: dict[str, Any] = dict.fromkeys(("fixed_stay", "tours", "slots")) | {"tags": (), "fee": 0}
        return replace(model, id=id, x=x, y=y, name="", note="", mandatory=False, excluded=False, **own)
    shortest, longest, rate = (20, 60, 2) if scenario.clock else (5, 15, 10)
    return Stop(id, x, y, min_stay=shortest, max_stay=longest, rate=rate)


def with_added(scenario: Scenario, stops: Iterable[Stop]) -> Scenario:
    """The stops appended; one whose id is taken gets a new id."""
    stops = list(stops)
    taken = set(scenario.place_numbers)
    spare = free_ids(taken | {stop.id for stop in stops})
    for index, stop in enumerate(stops):
        if stop.id in taken:
            stops[index] = replace(stop, id=next(spare))
        taken.add(stop.id)
    return scenario.with_places([*scenario.stops, *stops], scenario.end)


def with_replaced(scenario: Scenario, changed: Iterable[Stop]) -> Scenario:
    by_id = {stop.id: stop for stop in changed}
    return replace(scenario, stops=tuple(by_id.get(stop.id, stop) for stop in scenario.stops))


def without_musts(scenario: Scenario) -> Scenario:
    """For timing part of a plan, which would otherwise fail for lack of some other stop."""
    return replace(scenario, stops=tuple(replace(s, mandatory=False) if s.mandatory else s for s in scenario.stops))


def with_moved(scenario: Scenario, positions: Mapping[Any, Point]) -> Scenario:
    stops = [replace(scenario.stop(id), x=to.x, y=to.y) for id, to in positions.items() if isinstance(id, str)]
    if stops:
        scenario = with_replaced(scenario, stops)
    if Terminal.START in positions:
        scenario = replace(scenario, start=replace(positions[Terminal.START], name=scenario.start.name))
    if Terminal.END in positions:
        end = replace(positions[Terminal.END], name=getattr(scenario.end, "name", ""))
        scenario = scenario.with_places(scenario.stops, end)
    if moved := {place.id: to for place, to in positions.items() if isinstance(place, BasePlace)}:
        bases = (replace(b, x=moved[b.id].x, y=moved[b.id].y) if b.id in moved else b for b in scenario.bases)
        scenario = replace(scenario, bases=tuple(bases))
    return scenario


def with_renamed(scenario: Scenario, old: str, new: str) -> Scenario:
    stops = tuple(replace(stop, id=new) if stop.id == old else stop for stop in scenario.stops)

    def renamed(locks: tuple[LockedVisit, ...]) -> tuple[LockedVisit, ...]:
        return tuple(replace(visit, id=new) if visit.id == old else visit for visit in locks)

    tours = tuple(replace(tour, locked=renamed(tour.locked)) for tour in scenario.tours)
    return replace(scenario, stops=stops, locked=renamed(scenario.locked), tours=tours)


def own_tours(scenario: Scenario) -> list[Tour]:
    """The tours, with the first one's locks, which the scenario keeps for it."""
    return [replace(scenario.tours[0], locked=scenario.locked), *scenario.tours[1:]]


def with_tours(scenario: Scenario, tours: Iterable[Tour], **fields: Any) -> Scenario:
    return replace(scenario, tours=tuple(tours), locked=(), **fields)


def with_tour(scenario: Scenario, number: int, **fields: Any) -> Scenario:
    tours = own_tours(scenario)
    tours[number] = replace(tours[number], **fields)
    return with_tours(scenario, tours)


def changed_stop(stop: Stop, fields: Mapping[str, Any]) -> Stop:
    """The stop with new values; whatever they contradict gives way."""
    implied: dict[str, Any] = {}
    if fields.get("mandatory"):
        implied["excluded"] = False
    if fields.get("excluded"):
        implied["mandatory"] = False
    if fields.get("points"):
        implied.update(rate=0, prize=0, decay=None)
        if stop.fixed_stay is not None:
            implied["fixed_stay"] = min(max(stop.fixed_stay, fields["points"][0][0]), fields["points"][-1][0])
    if (stay := fields.get("fixed_stay")) is not None and not fields.keys() & {"min_stay", "max_stay", "points"}:
        stop = _allowing(stop, stay)
    return replace(stop, **{**implied, **fields})


def full_value(stop: Stop) -> float:
    """The profit of the longest stay."""
    return float(stop.curve(max(stop.max_stay, 1)).profits[-1])


def with_value(stop: Stop, value: float) -> Stop:
    """The stop with its curve scaled, so that the longest stay earns `value`."""
    now = full_value(stop)
    if now > 0 and value > 0:
        points = stop.points and tuple((stay, profit * value / now) for stay, profit in stop.points)
        return replace(stop, points=points, rate=stop.rate * value / now, prize=stop.prize * value / now)
    unit = replace(stop, points=None, prize=0, rate=1)
    if value > 0 and (earned := full_value(unit)) > 0:
        return replace(unit, rate=value / earned)
    return replace(unit, rate=0, prize=value)


def with_stays_scaled(stop: Stop, factor: float) -> Stop:
    """The same profits for stays that are `factor` times as long. A fixed stay is left as it is."""

    def scaled(stay: float) -> float:
        return float(f"{stay * factor:.12g}")

    points = stop.points and tuple((stay * factor, profit) for stay, profit in stop.points)
    curve: dict[str, Any] = {"points": points, "rate": stop.rate / factor, "decay": stop.decay and stop.decay / factor}
    free = replace(stop, min_stay=scaled(stop.min_stay), max_stay=scaled(stop.max_stay), fixed_stay=None, **curve)
    return changed_stop(free, {"fixed_stay": stop.fixed_stay})


def _allowing(stop: Stop, stay: float) -> Stop:
    """The stop with its range of stays widened to hold this one, and worth no more than before."""
    if stay < 0 or stop.min_stay <= stay <= stop.max_stay:
        return stop
    if stop.points is None:
        wider = replace(stop, min_stay=min(stay, stop.min_stay), max_stay=max(stay, stop.max_stay))
        return with_value(wider, full_value(stop)) if stop.rate else wider
    if stay > stop.max_stay:
        return replace(stop, points=(*stop.points, (stay, stop.points[-1][1])))
    (first, profit), *others = stop.points
    slope = max(profit / first, *((p - profit) / (d - first) for d, p in others[:1]), 0)
    return replace(stop, points=((stay, profit - slope * (first - stay)), *stop.points))


def usual_stay(stop: Stop) -> float:
    return (stop.min_stay + stop.max_stay) / 2


def with_usual_stay(stop: Stop, stay: float) -> Stop:
    if stay <= 0:
        raise InputError("the usual stay must be above 0")
    if stop.max_stay:
        return with_stays_scaled(stop, stay / usual_stay(stop))
    longer = replace(stop, points=None, prize=0, rate=1, min_stay=stay / 2, max_stay=stay * 1.5, fixed_stay=None)
    return with_value(longer, full_value(stop))


def pace_of(scenario: Scenario) -> float | None:
    """The share of its usual stay to which a visit may be cut, if that is the same for all that may be."""
    shares = {round(stop.min_stay / usual_stay(stop), 6) for stop in _paced(scenario)}
    return shares.pop() if len(shares) == 1 else None


def with_pace(scenario: Scenario, share: float) -> Scenario:
    """Each stop keeps its value and its usual stay, and gets another range around that stay."""

    def paced(stop: Stop) -> Stop:
        shortest, longest = (float(f"{usual_stay(stop) * part:.12g}") for part in (share, 2 - share))
        ranged = replace(stop, min_stay=shortest, max_stay=longest)
        return with_value(ranged, full_value(stop)) if stop.rate else ranged

    return with_replaced(scenario, map(paced, _paced(scenario)))


def _paced(scenario: Scenario) -> list[Stop]:
    """The stops whose stay is the planner's to choose, from a formula's range."""
    locked = {visit.id for tour in scenario.tour_rules for visit in tour.locked}
    free = (stop for stop in scenario.stops if stop.fixed_stay is None and stop.id not in locked)
    return [stop for stop in free if stop.points is None and stop.min_stay < stop.max_stay]


def looks_rated(scenario: Scenario) -> bool:
    """Whether the user gave ratings, which are rates, and not values: people give round numbers."""
    stops = [stop for stop in scenario.stops[:200] if stop.points is None and stop.rate]

    def digits(numbers: Iterable[float]) -> int:
        return sum(len(f"{number:.5e}".split("e")[0].rstrip("0")) for number in numbers)

    rated = sum(stop.rate <= 10 and round(stop.rate, 1) == round(stop.rate, 6) and not stop.prize for stop in stops)
    return rated > 0.8 * len(stops) and digits(stop.rate for stop in stops) < digits(map(full_value, stops))
