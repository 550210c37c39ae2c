"""Where the numbers of a map's dots stand, so that they cover as little as they can."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

_HEIGHT, _DIGIT = 7.0, 5.0  # of a number, in pixels
_GAPS = np.repeat([3.5, 9.0, 15.0, 22.0], 16)
_HEADINGS = np.tile(np.exp(1j * np.pi * (np.arange(16) - 2) / 8), 4)


def spots_beside(
    labels: Sequence[tuple[complex, str]],
    marks: Sequence[complex],
    others: Sequence[complex],
    lines: Sequence[Sequence[complex]],
    size: complex,
) -> list[complex]:
    """The middle of each label near its place. It keeps off `marks` and other labels first, then off the rest."""
    taken, route, spots = list(marks), _along(lines), []
    for place, text in labels:
        half = complex(len(text) * _DIGIT, _HEIGHT) / 2
        tried = place + _HEADINGS.real * (half.real + _GAPS) + 1j * _HEADINGS.imag * (half.imag + _GAPS)
        cost = _GAPS + 100 * _covered(tried, half + 2.5 + 2.5j, taken) + 8 * _covered(tried, half + 2 + 2j, others)
        cost += 2 * np.minimum(_covered(tried, half + 1 + 1j, route), 8)
        cost += 1000 * (1 - _covered(tried, size / 2 - half, [size / 2]))
        spot = complex(tried[cost.argmin()])
        taken += [spot + complex(across * (half.real - 1), down * 2) for across in (-1, 0, 1) for down in (-1, 1)]
        spots.append(spot)
    return spots


def _along(lines: Sequence[Sequence[complex]]) -> NDArray[np.complex128]:
    """A point for about each pixel."""
    steps = [np.linspace(a, b, round(abs(b - a)) + 1) for line in lines for a, b in pairwise(line)]
    return np.unique(np.concatenate([np.empty(0, complex), *steps]).round())


def _covered(
    middles: NDArray[np.complex128], half: complex, points: Sequence[complex] | NDArray[np.complex128]
) -> NDArray[np.int64]:
    """How many points lie in a box around each of the middles."""
    apart = middles[:, None] - np.asarray(points, complex)
    return ((abs(apart.real) < half.real) & (abs(apart.imag) < half.imag)).sum(axis=1)
