"""The tours that must not end late."""

from ptptw.model.scenario import Scenario
from ptptw.model.tours import Base, TourRules


def has_deadline(scenario: Scenario, tour: TourRules) -> bool:
    """Whether it ends at a train, a flight or the like.

    On a trip, so does one that keeps time to spare, as for a ship, or that ends where no day sets out from.
    """
    if tour.end is None:
        return False
    end = scenario.places[tour.end]
    if isinstance(end, Base) and end.departure:
        return True
    starts = (scenario.places[each.start] for each in scenario.tour_rules)
    is_elsewhere = all((start.x, start.y) != (end.x, end.y) for start in starts)
    return scenario.kind != "rounds" and (is_elsewhere or (tour.margin > 0 and scenario.clock is not None))
