"""A place that may be visited."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ptptw.errors import InputError
from ptptw.model.checks import Pairs, check_pairs, check_type, shown, store_number
from ptptw.model.curves import Curve, check_concave, formula_curve
from ptptw.model.limits import MAX_BREAKS, MAX_PIECES


@dataclass(frozen=True)
class Stop:
    """A stop with its opening hours and its profit. A limit that is None does not apply.

    On the earth `x` is the longitude and `y` the latitude. With `points`, the first and last of
    them set `min_stay` and `max_stay`. A `fixed_stay` takes the choice of stay from the solver.
    """

    id: str
    x: float
    y: float
    _: KW_ONLY
    name: str = ""
    opens: float | None = None
    last_start: float | None = None
    closes: float | None = None
    breaks: Pairs = ()
    min_stay: float = 0.0
    max_stay: float = 0.0
    fixed_stay: float | None = None
    rate: float = 0.0
    prize: float = 0.0
    decay: float | None = None
    points: Pairs | None = None
    demand: float = 0.0
    mandatory: bool = False
    excluded: bool = False
    note: str = ""

    def __post_init__(self) -> None:
        try:
            self._check_identity()
            self._check_hours()
            self._check_profit()
        except InputError as error:
            error.place = f"stop {shown(self.id)}"
            raise

    @property
    def label(self) -> str:
        return self.name or self.id

    def curve(self, stay_step: float = 1.0) -> Curve:
        """Profit over the whole range of stays, whether or not the stay is fixed."""
        if self.points is not None:
            return Curve(*np.array(self.points).T.copy())
        return formula_curve((self.min_stay, self.max_stay), self.prize, self.rate, self.decay, stay_step)

    def open_periods(self) -> list[tuple[float, float]]:
        """The stretches between opening, breaks and closing; a visit lies wholly within one."""
        begin = -math.inf if self.opens is None else self.opens
        closes = math.inf if self.closes is None else self.closes
        periods = []
        for pause, resume in [*sorted(self.breaks), (closes, closes)]:
            if begin <= min(pause, closes):
                periods.append((begin, min(pause, closes)))
            begin = max(begin, resume)
        return list(dict.fromkeys(periods))

    def _check_identity(self) -> None:
        for field in ("id", "name", "note"):
            check_type(getattr(self, field), str, field)
        if not self.id.strip():
            raise InputError("id must not be empty", field="id")
        store_number(self, "x")
        store_number(self, "y")
        store_number(self, "demand", least=0)
        check_type(self.mandatory, bool, "mandatory")
        check_type(self.excluded, bool, "excluded")
        if self.mandatory and self.excluded:
            raise InputError("a stop cannot be both mandatory and excluded", field="excluded")

    def _check_hours(self) -> None:
        for field in ("opens", "last_start", "closes"):
            if getattr(self, field) is None:
                continue
            store_number(self, field)
            time = getattr(self, field)
            if self.opens is not None and time < self.opens:
                cause = f"the window ends before it opens: {field} is {shown(time)}, opens is {shown(self.opens)}"
                raise InputError(cause, field=field)
        object.__setattr__(self, "breaks", check_pairs(self.breaks, "breaks", MAX_BREAKS))
        for pause, resume in self.breaks:
            if resume < pause:
                raise InputError(f"a break ends at {shown(resume)}, before it begins at {shown(pause)}", field="breaks")

    def _check_profit(self) -> None:
        store_number(self, "rate", least=0)
        store_number(self, "prize")
        if self.decay is not None:
            store_number(self, "decay", least=0)
        if self.points is not None:
            if self.rate or self.prize or self.decay is not None:
                raise InputError("points cannot stand beside rate, prize or decay", field="points")
            points = check_pairs(self.points, "points", MAX_PIECES + 1)
            check_concave(points)
            for field, value in (("points", points), ("min_stay", points[0][0]), ("max_stay", points[-1][0])):
                object.__setattr__(self, field, value)
        store_number(self, "min_stay", least=0)
        store_number(self, "max_stay", least=0)
        if self.min_stay > self.max_stay:
            cause = f"min_stay {shown(self.min_stay)} is above max_stay {shown(self.max_stay)}"
            raise InputError(cause, field="min_stay")
        if self.fixed_stay is not None:
            store_number(self, "fixed_stay")
            if not self.min_stay <= self.fixed_stay <= self.max_stay:
                cause = f"fixed_stay must lie between min_stay {self.min_stay:g} and max_stay {self.max_stay:g}"
                raise InputError(cause, field="fixed_stay")
