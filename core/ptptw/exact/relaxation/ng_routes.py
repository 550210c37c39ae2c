"""What a walk remembers in the ng-route relaxation (Baldacci, Mingozzi and Roberti 2011).

Each place has a few neighbours. A visit is remembered for as long as every later stop has it as a neighbour, and a
walk never goes to a stop that it remembers. A state is the set of a place's neighbours that are remembered, as bits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptptw.exact.relaxation.grid import Grid, Int32s
from ptptw.jit import kernel
from ptptw.schedule.problem import Bools, Ints


class Memory(NamedTuple):
    width: Ints  # [place]: how many states it has
    barred_by: Int32s  # [leg]: the bit of its target, or 0
    first_state: Int32s  # [leg]: where its row of `states` begins; row 0, all zeros, serves legs that forget all
    states: NDArray[np.uint16]  # the state after a leg, by the state before it


def build_memory(grid: Grid, neighbours: Bools) -> Memory:
    """`neighbours[p, q]` says that stop q is a neighbour of stop p."""
    counts = neighbours.sum(axis=1)
    bits = np.where(neighbours, 1 << np.maximum(neighbours.cumsum(axis=1, dtype=np.int32) - 1, 0), 0).astype(np.int32)
    listed = np.zeros((len(counts), counts.max() + 1), np.int64)
    places, others = np.nonzero(neighbours)
    listed[places, np.arange(len(places)) - np.searchsorted(places, places)] = others
    barred_by, first_state = np.zeros((2, len(grid.leg_target)), np.int32)
    memory = Memory(1 << counts[grid.stop], barred_by, first_state, np.zeros(0, np.uint16))
    memory = memory._replace(states=np.zeros(_fill(grid, bits, listed, memory), np.uint16))
    _fill(grid, bits, listed, memory)
    return memory


@kernel
def _fill(grid: Grid, bits: Int32s, listed: Ints, memory: Memory) -> int:
    """Returns the size that `states` needs, and fills it if it is there."""
    size = 1 << (listed.shape[1] - 1)
    for place in range(len(grid.stop)):
        for leg in range(grid.first_leg[place], grid.first_leg[place + 1]):
            here, there = grid.stop[place], grid.stop[grid.leg_target[leg]]
            memory.barred_by[leg], carried = bits[here, there], bits[there, here]
            for neighbour in listed[here]:
                carried |= bits[there, neighbour]
            if not carried:
                continue
            if len(memory.states):
                memory.first_state[leg], memory.states[size] = size, bits[there, here]
                for neighbour in listed[here]:
                    bit = bits[here, neighbour]
                    for state in range(bit):
                        memory.states[size + bit + state] = memory.states[size + state] | bits[there, neighbour]
            size += memory.width[place]
    return size
