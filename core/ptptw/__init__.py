"""Plans which stops to visit, in what order, and how long to stay at each.

The names in `__all__` are the public API; the submodules are not.
"""

from ptptw.analysis.reasons import Conflict, Explanation, LeftOut, StayEnd
from ptptw.compiling.warm_up import compile_kernels, is_compiled
from ptptw.errors import InputError, NoPlanError, RouteError
from ptptw.generator import generate
from ptptw.model.clock import Clock
from ptptw.model.curves import Curve
from ptptw.model.plan import Plan, Progress, Run, Visit
from ptptw.model.scenario import LockedVisit, Scenario
from ptptw.model.stop import Stop
from ptptw.model.travel import Matrix, Point, Travel

__all__ = [
    "Clock",
    "Conflict",
    "Curve",
    "Explanation",
    "InputError",
    "LeftOut",
    "LockedVisit",
    "Matrix",
    "NoPlanError",
    "Plan",
    "Point",
    "Progress",
    "RouteError",
    "Run",
    "Scenario",
    "StayEnd",
    "Stop",
    "Travel",
    "Visit",
    "compile_kernels",
    "generate",
    "is_compiled",
]
