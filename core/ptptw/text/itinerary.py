"""Each tour of a plan as rows in the order of time: the start, the visits and pauses, and the end."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal

from ptptw.model.clock import day_name
from ptptw.model.plan import Plan, TakenPause, TourPlan, Visit
from ptptw.model.scenario import Scenario
from ptptw.model.tours import Base, Pause, TourRules
from ptptw.model.transit import Ride
from ptptw.model.travel import Point
from ptptw.text.rides import rides_in_brief

_INSTANT = 1e-6


@dataclass(frozen=True, kw_only=True)
class ItineraryRow:
    """After the row before: `travel` until `arrival`, `setup` and `wait` until `start`, and `stay` until `departure`.

    So a pause on the way divides its leg between two rows, and lies at the `position` of the leg's nearer end;
    `visit` keeps the figures of the whole leg. `name` is the place's or the pause's own, and `heading` says it for
    people, as in "Lunch: Café Luz". `pause` is the id of the pause taken here, and a visit is `booked`
    if it has a slot or a booking. `ferry` names the one that the leg to here takes, and `rides` are its rides.
    What does not apply is None.
    """

    kind: Literal["start", "visit", "pause", "end"]
    name: str
    heading: str
    position: Point
    number: int | None = None
    visit: Visit | None = None
    pause: str | None = None
    booked: bool = False
    ferry: str | None = None
    rides: tuple[Ride, ...] = ()
    travel: float | None = None
    arrival: float | None = None
    setup: float | None = None
    wait: float | None = None
    start: float | None = None
    stay: float | None = None
    departure: float | None = None

    @property
    def named(self) -> bool:
        """False for a start or an end that has no name of its own."""
        return self.kind not in ("start", "end") or self.name != self.kind.capitalize()

    @property
    def by_ferry(self) -> str:
        """Such as "by ferry: Harbour Line"; empty if the leg takes none."""
        return f"by ferry: {self.ferry}" if self.ferry else ""

    @property
    def way(self) -> str:
        """The ferry or the rides in brief; empty for a leg without any."""
        return self.by_ferry or rides_in_brief(self.rides)


@dataclass(frozen=True, kw_only=True)
class Itinerary:
    """One tour's rules, figures and rows. A pause at home has no row, nor has the end of a tour that ends anywhere."""

    scenario: Scenario = field(repr=False)
    rules: TourRules
    tour: TourPlan
    rows: tuple[ItineraryRow, ...]

    @property
    def title(self) -> str:
        """The tour's label, with its traveller and its date where the label does not name them."""
        label, date = self.rules.label, self.rules.date
        facts = filter(None, [self.rules.traveller, day_name(date) if date else ""])
        unsaid = [fact for fact in facts if not re.search(rf"(?<!\w){re.escape(fact)}(?!\w)", label)]
        return f"{label} ({', '.join(unsaid)})" if unsaid else label

    @property
    def places(self) -> tuple[ItineraryRow, ...]:
        """The rows between which the tour's legs run."""
        return tuple(row for row in self.rows if row.kind != "pause")

    @property
    def idle(self) -> bool:
        """Whether the traveller goes nowhere."""
        return not self.tour.visits and self.rules.end in (None, self.rules.start)

    @property
    def fees(self) -> float:
        return float(sum(self.scenario.stop(visit.id).fee for visit in self.tour.visits))

    @property
    def span(self) -> tuple[float, float]:
        """The departure and the return, as they are shown."""
        times = self.tour.departure, self.tour.return_time
        return (nearest_minute(times[0]), nearest_minute(times[1])) if self.scenario.clock else times

    def rounded(self, row: ItineraryRow) -> ItineraryRow:
        """On a clock, times go to the nearest minute and lengths are what lies between them, so that all add up."""
        if self.scenario.clock is None:
            return row
        moments = {"arrival": row.arrival, "start": row.start, "departure": row.departure}
        figures: dict[str, Any] = {name: nearest_minute(time) for name, time in moments.items() if time is not None}
        lengths = {"travel": row.travel, "setup": row.setup, "wait": row.wait, "stay": row.stay}
        now = (row.arrival or 0) - (row.travel or 0)
        for name, length in lengths.items():
            if length is not None:
                figures[name] = nearest_minute(now + length) - nearest_minute(now)
                now += length
        return replace(row, **figures)

    def lengths(self, row: ItineraryRow) -> dict[str, str]:
        """The row's "travel", "setup", "wait" and "stay" as text; empty where there is nothing to say."""
        rounded, texts = self.rounded(row), {}
        for name in ("travel", "setup", "wait", "stay"):
            exact, whole = getattr(row, name), getattr(rounded, name)
            is_unsaid = exact is None or (name == "wait" and whole <= _INSTANT)
            texts[name] = "" if is_unsaid else self.scenario.format_duration(whole)
        return texts

    def times(self, row: ItineraryRow) -> dict[str, str]:
        """The row's Travel, Arrive, Wait, Start, Stay and Leave as text; empty where there is nothing to say."""
        rounded, lengths = self.rounded(row), self.lengths(row)

        def time(moment: float | None) -> str:
            return "" if moment is None else self.scenario.format_time(moment)

        setup = f"{lengths['setup']} setup" if rounded.setup else ""
        return {
            "Travel": lengths["travel"],
            "Arrive": time(rounded.arrival),
            "Wait": " + ".join(filter(None, [setup, lengths["wait"]])),
            "Start": time(rounded.start),
            "Stay": lengths["stay"],
            "Leave": time(rounded.departure),
        }


def nearest_minute(time: float) -> int:
    """Halves go up, so that a stay of whole minutes keeps its length wherever it starts."""
    return math.floor(time + 0.5 + _INSTANT)


def itineraries(plan: Plan) -> tuple[Itinerary, ...]:
    """One for each of the scenario's tours, empty ones included."""
    return tuple(
        Itinerary(scenario=plan.scenario, rules=rules, tour=tour, rows=_rows(plan.scenario, rules, tour))
        for rules, tour in zip(plan.scenario.tour_rules, plan.tours, strict=False)
    )


def time_spent(tours: Sequence[Itinerary]) -> dict[str, float]:
    """The time "staying", "travelling", "waiting" and, where there is any, "setting up" and "pausing" in a row."""
    spent = {
        "staying": sum(each.tour.staying_time for each in tours),
        "travelling": sum(each.tour.travel_time for each in tours),
        "waiting": sum(each.tour.waiting_time for each in tours),
    }
    pauses = [pause.stay for each in tours for pause in each.tour.pauses if not pause.at_home]
    if setup := sum(each.tour.setup_time for each in tours):
        spent["setting up"] = setup
    return spent | ({"pausing": sum(pauses)} if pauses else {})


def time_shown(tours: Sequence[Itinerary]) -> dict[str, float]:
    """As `time_spent`, but the sums of the rounded rows, which come to the time between each tour's two ends."""
    spent = time_spent(tours)
    if not any(tour.scenario.clock for tour in tours):
        return spent
    rows = [tour.rounded(row) for tour in tours for row in tour.rows]
    sums = {
        "staying": sum(row.stay or 0 for row in rows if row.visit),
        "travelling": sum(row.travel or 0 for row in rows),
        "waiting": sum(row.wait or 0 for row in rows),
        "setting up": sum(row.setup or 0 for row in rows),
        "pausing": sum(row.stay or 0 for row in rows if not row.visit),
    }
    return {doing: sums[doing] for doing in spent}


def _rows(scenario: Scenario, rules: TourRules, tour: TourPlan) -> tuple[ItineraryRow, ...]:
    names = {pause.id: _pause_name(pause) for pause in rules.pauses}
    targets = [_visit_row(scenario, rules, number, visit, names) for number, visit in enumerate(tour.visits, 1)]
    if rules.end is not None:
        last_leg = max(0.0, tour.travel_time - sum(visit.travel for visit in tour.visits))
        targets.append(replace(_base_row(scenario, "end", rules.end), travel=last_leg, arrival=tour.return_time))
    places = [rules.start, *(scenario.place_numbers[visit.id] for visit in tour.visits), rules.end or 0]
    for number, (target, leg) in enumerate(zip(targets, pairwise(places), strict=False)):
        if ferry := scenario.travel_of(rules).ferry(*leg):
            targets[number] = replace(target, ferry=ferry)
    for ridden in tour.ridden:
        targets[ridden.number] = replace(targets[ridden.number], ferry=None, rides=ridden.rides)
    rows = [replace(_base_row(scenario, "start", rules.start), departure=tour.departure)]
    pauses = sorted((pause for pause in tour.pauses if not pause.at_home), key=lambda pause: (pause.start, pause.stay))
    for target in targets:
        count = sum(target.start is None or pause.start + pause.stay <= target.start + _INSTANT for pause in pauses)
        rows += _leg_rows(rows[-1], pauses[:count], target, names) if count else [target]
        del pauses[:count]
    return tuple(rows)


def _base_row(scenario: Scenario, kind: Literal["start", "end"], row: int) -> ItineraryRow:
    place = scenario.places[row]
    name = place.name or (place.id if isinstance(place, Base) else kind.capitalize())
    return ItineraryRow(kind=kind, name=name, heading=name, position=Point(place.x, place.y))


def _visit_row(
    scenario: Scenario, rules: TourRules, number: int, visit: Visit, pause_names: dict[str, str]
) -> ItineraryRow:
    stop = scenario.stop(visit.id)
    # A bare number could be taken for the visit's own.
    heading = stop.name or (f"Stop {stop.id}" if stop.id.isdigit() else stop.id)
    booked = stop.is_booked_on(rules)
    heading += " (booked)" if booked else ""
    return ItineraryRow(
        kind="visit",
        name=stop.label,
        heading=heading if visit.pause is None else f"{pause_names[visit.pause]}: {heading}",
        position=Point(stop.x, stop.y),
        number=number,
        visit=visit,
        pause=visit.pause,
        booked=booked,
        setup=visit.setup or None,
        **{name: getattr(visit, name) for name in ("travel", "arrival", "wait", "start", "stay", "departure")},
    )


def _pause_name(pause: Pause) -> str:
    return pause.name or (f"Pause {pause.id}" if pause.id.isdigit() else pause.id[:1].upper() + pause.id[1:])


def _leg_rows(
    origin: ItineraryRow, pauses: list[TakenPause], target: ItineraryRow, names: dict[str, str]
) -> list[ItineraryRow]:
    """The rows of a leg's pauses and of its target, each with its part of the travel."""
    assert origin.departure is not None and target.travel is not None and target.arrival is not None
    rows, now, ahead, unready = [], origin.departure, target.travel, target.setup or 0.0
    for index, pause in enumerate(pauses):
        resting = sum(later.stay for later in pauses[index:] if later.start < target.arrival - _INSTANT)
        left = min(ahead, max(0.0, target.arrival - pause.start - resting))
        travel, near = ahead - left, target if left < target.travel / 2 else origin
        between = _INSTANT < left < target.travel - _INSTANT
        idle = max(0.0, pause.start - now - travel)
        setup = min(unready, idle) if left <= _INSTANT else 0.0
        rows.append(
            ItineraryRow(
                kind="pause",
                name=names[pause.id],
                heading=f"{names[pause.id]} {'on the way' if between else _beside(near)}",
                position=near.position,
                pause=pause.id,
                travel=travel if travel > _INSTANT else None,
                arrival=now + travel,
                setup=setup if setup > _INSTANT else None,
                wait=idle - setup,
                start=pause.start,
                stay=pause.stay,
                departure=pause.start + pause.stay,
            )
        )
        now, ahead, unready = pause.start + pause.stay, left, unready - setup
    arrival = max(target.arrival, now)
    wait = None if target.start is None else max(0.0, target.start - arrival - unready)
    target = replace(target, setup=unready if unready > _INSTANT else None, arrival=arrival, wait=wait)
    return [*rows, replace(target, travel=ahead if ahead > _INSTANT else None)]


def _beside(place: ItineraryRow) -> str:
    if not place.named:
        return f"near the {place.kind}"
    return f"near {place.name if place.pause or place.booked else place.heading}"
