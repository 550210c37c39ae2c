"""Plans which stops to visit, in what order, and how long to stay at each.

The names in `__all__` are the public API; the submodules are not.
"""

from ptptw.errors import InputError, NoPlanError, RouteError
from ptptw.model.clock import Clock
from ptptw.model.curves import Curve
from ptptw.model.plan import Plan, Progress, Run, Visit
from ptptw.model.scenario import LockedVisit, Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Matrix, Point, Travel

__all__ = [
    "Clock",
    "Curve",
    "InputError",
    "LockedVisit",
    "Matrix",
    "NoPlanError",
    "Plan",
    "Point",
    "Progress",
    "RouteError",
    "Run",
    "Scenario",
    "Stop",
    "Travel",
    "Visit",
]
