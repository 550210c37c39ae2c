"""Profit as a function of the stay: concave, and linear between tabulated points."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ptptw.errors import InputError
from ptptw.model.checks import Pairs


@dataclass(frozen=True, eq=False)
class Curve:
    """The tabulated points of a stop's profit, by rising stay."""

    stays: NDArray[np.float64]
    profits: NDArray[np.float64]

    def __post_init__(self) -> None:
        self.stays.setflags(write=False)
        self.profits.setflags(write=False)

    def profit(self, stay: float) -> float:
        return float(np.interp(stay, self.stays, self.profits))


def piece_count(span: float, step: float) -> float:
    """How many pieces a formula gets; a float, since a tiny step can make it infinite."""
    return float(np.ceil(span / step - 1e-9))


@lru_cache(maxsize=8192)
def formula_curve(stays: tuple[float, float], prize: float, rate: float, decay: float | None, step: float) -> Curve:
    shortest, longest = stays
    span = longest - shortest
    extra = np.minimum(np.arange(piece_count(span, step) + 1) * step, span)
    stay = shortest + extra
    if decay:
        earned = rate * (-np.expm1(-decay * stay) / decay)
    else:
        earned = rate * (stay - extra * extra / (2 * span) if span else stay)
    return Curve(stay, prize + earned)


def check_concave(points: Pairs) -> None:
    if not points:
        raise InputError("points needs at least one [stay, profit] pair", field="points")
    if points[0][0] < 0:
        raise InputError(f"points starts at a negative stay, {points[0][0]:g}", field="points")
    # Straight lines typed in decimals bend by rounding error alone.
    noise = 1e-12 * max(abs(profit) for _, profit in points)
    slope_before = math.inf
    for (stay, profit), (next_stay, next_profit) in pairwise(points):
        if next_stay <= stay:
            raise InputError(f"the stays in points must rise, but {next_stay:g} follows {stay:g}", field="points")
        if next_profit < profit:
            raise InputError(f"the profit in points falls after a stay of {stay:g}", field="points")
        if next_profit - profit > slope_before * (next_stay - stay) * (1 + 1e-9) + noise:
            raise InputError(
                f"the curve in points is not concave: it gets steeper at a stay of {stay:g}", field="points"
            )
        slope_before = (next_profit - profit) / (next_stay - stay)
        if math.isinf(slope_before):
            raise InputError(f"the curve in points is vertical at a stay of {stay:g}", field="points")
