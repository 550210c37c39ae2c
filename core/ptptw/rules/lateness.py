"""A visit may start somewhat late, at a price. Its windows are longer by that, and each knows when it is due."""

from ptptw.model.scenario import Scenario
from ptptw.model.stop import Stop
from ptptw.model.tours import TourRules
from ptptw.rules.lowering import Lowering
from ptptw.rules.primitives import TIMED_WORTH
from ptptw.rules.windows import SLACK, due_by


def lower(scenario: Scenario, into: Lowering) -> None:
    if any(stop.tolerance.most for stop in scenario.stops):
        into.need(TIMED_WORTH, "lateness at a price")


def late_by(stop: Stop, tour: TourRules, start: float) -> float:
    """In the slot that suits best. A visit that is done may have been later than allowed, and pays for no more."""
    if not stop.lateness:
        return 0.0
    delays = [
        start - due_by(stop, slot.starts[1]) for slot in stop.slots_on(tour) if slot.starts[0] - 4 * SLACK <= start
    ]
    late = min(delays, default=0.0)
    return min(late, stop.lateness.most) if late > SLACK else 0.0
