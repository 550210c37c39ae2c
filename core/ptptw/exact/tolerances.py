"""How far the bounds give way to rounding error. Each allowance loosens a bound, never tightens it."""

from ptptw.schedule.problem import TourProblem
from ptptw.schedule.windows import SLACK

# Floating-point error of a sum, as a share of the absolute size of its terms.
NOISE = 1e-12
# A plan counts as optimal when no other can be better by more than this share of its objective.
CLOSE_ENOUGH = 1e-9


def time_allowance(problem: TourProblem) -> float:
    """How far an accepted route may pass a time limit, if it used up `SLACK` at every stop."""
    return len(problem.time) * (2 * SLACK + 1e-15 * float(abs(problem.places.opens).max()))


def eased(room: float) -> float:
    """The most that an accepted plan may use of a capacity or of a quota's room."""
    return room + 2 * SLACK + NOISE * abs(room)


def load_limit(problem: TourProblem) -> float:
    return eased(problem.capacity)
