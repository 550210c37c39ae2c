"""The counts that a search's kernels keep as they go. Row 0 of a tally is live, and the others are samples of it."""

import numpy as np
from numpy.typing import NDArray

from ptptw.system.jit import inline_kernel, kernel

Tally = NDArray[np.float64]

# After these columns come each operator's tries, acceptances and gain.
ITERATION, CURRENT, LATE, TEMPERATURE, SAMPLE_COUNT, NEXT_SAMPLE, FIRST_COUNT = range(7)
# Each sample comes this share of the run after the last, so the rows last for 10¹¹ iterations.
SPACING, ROWS = 1 / 64, 1500


def columns_for(operators: int) -> int:
    return FIRST_COUNT + 3 * operators


@inline_kernel
def count_try(tally: Tally, operator: int, accepted: bool, change: float) -> None:
    column = FIRST_COUNT + 3 * operator
    tally[0, column] += 1
    tally[0, column + 1] += accepted
    tally[0, column + 2] += change if accepted and 0 < change < np.inf else 0.0


@inline_kernel
def is_sample_due(tally: Tally) -> bool:
    return tally[0, ITERATION] >= tally[0, NEXT_SAMPLE] and tally[0, SAMPLE_COUNT] < ROWS - 1


@kernel
def take_sample(tally: Tally, current: float, late: bool, temperature: float) -> None:
    tally[0, CURRENT], tally[0, LATE], tally[0, TEMPERATURE] = current, late, temperature
    tally[0, SAMPLE_COUNT] += 1
    tally[0, NEXT_SAMPLE] = tally[0, ITERATION] * (1 + SPACING)
    for column in range(tally.shape[1]):
        tally[int(tally[0, SAMPLE_COUNT]), column] = tally[0, column]
