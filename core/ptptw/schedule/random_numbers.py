"""Random numbers from an explicit state (SplitMix64), the same on every machine."""

import numpy as np
from numpy.typing import NDArray

from ptptw.system.jit import kernel

RandomState = NDArray[np.uint64]


def random_state(seed: int, stream: int = 0) -> RandomState:
    return np.random.SeedSequence([int(seed), stream]).generate_state(1, np.uint64).astype(np.uint64)


@kernel
def uniform(state: RandomState) -> float:
    """From [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def happens(state: RandomState, chance: float) -> bool:
    """No number is drawn for a chance of zero."""
    return chance > 0 and uniform(state) < chance


@kernel
def below(state: RandomState, count: int) -> int:
    """From 0 to count - 1."""
    return int(uniform(state) * count)
