"""How far a visit may stray from its usual stay."""

from dataclasses import replace

from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop

PACES = {"exact": 1.0, "relaxed": 0.9, "steady": 0.7, "brisk": 0.5}  # the share to which a visit may be cut


def usual_stay(stop: Stop) -> float:
    return (stop.min_stay + stop.max_stay) / 2


def range_of(usual: float, share: float) -> tuple[float, float]:
    return float(f"{usual * share:.12g}"), float(f"{usual * (2 - share):.12g}")


def pace_of(scenario: Scenario) -> float | None:
    """The share of its usual stay to which a visit may be cut, if that is the same for all that may be."""
    shares = {round(stop.min_stay / usual_stay(stop), 6) for stop in paced_stops(scenario)}
    return shares.pop() if len(shares) == 1 else None


def with_pace(scenario: Scenario, share: float) -> Scenario:
    """Each stop keeps its value and its usual stay, and gets another range around that stay."""

    def paced(stop: Stop) -> Stop:
        shortest, longest = range_of(usual_stay(stop), share)
        ranged = replace(stop, min_stay=shortest, max_stay=longest)
        if stop.decay is None or not stop.rate:  # the default curve's value depends on the usual stay alone
            return ranged
        before, after = (each.curve(max(each.max_stay, 1)).profits[-1] - each.prize for each in (stop, ranged))
        return replace(ranged, rate=float(stop.rate * before / after))

    changed = {stop.id: paced(stop) for stop in paced_stops(scenario)}
    return replace(scenario, stops=tuple(changed.get(stop.id, stop) for stop in scenario.stops))


def paced_stops(scenario: Scenario) -> list[Stop]:
    """Those whose stay is the planner's to choose. A stated time of work earns a prize, and no rate."""
    locked = {visit.id for tour in scenario.tour_rules for visit in tour.locked}
    free = (stop for stop in scenario.stops if stop.fixed_stay is None and stop.id not in locked and not stop.points)
    return [stop for stop in free if stop.min_stay < stop.max_stay or (stop.rate and stop.max_stay and not stop.slots)]
