"""A graph under construction. Nodes are numbered as they are met, and ranked as they are expanded.

Nodes that differ only in what they remember form a family, which is a linked list.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ptptw.exact.relaxation.grid import Int32s
from ptptw.exact.relaxation.network import ARCS_A_CALL, Graph, Network
from ptptw.jit import kernel
from ptptw.schedule.problem import Floats, Ints

Whole = int | np.int64

MET, RANKED, ARCS, WORK = range(4)
START, END = range(2)
FULL = -1
ARCS_A_NODE = 3
BYTES_AN_ARC = 8 + 44 // ARCS_A_NODE
WORK_A_CALL = 600_000


class Draft(NamedTuple):
    graph: Graph
    eldest: Int32s  # [family]; the first family holds the start and the last the end
    sibling: Int32s
    state: Ints
    reach: Floats  # the weight of the best way from the start
    rank: Int32s
    counts: Ints


def new_draft(families: int, most_arcs: int) -> Draft:
    """Memory that is never written is never taken from the system, so a generous limit costs nothing."""
    nodes = most_arcs // ARCS_A_NODE + 3
    graph = Graph(*(np.empty(size, np.int32) for size in (nodes, nodes, nodes + 1, most_arcs, most_arcs)))
    draft = Draft(
        graph,
        eldest=np.full(families, -1, np.int32),
        sibling=np.empty(nodes, np.int32),
        state=np.empty(nodes, np.int64),
        reach=np.empty(nodes),
        rank=np.empty(nodes, np.int32),
        counts=np.array([2, 0, 0, 0]),
    )
    draft.eldest[0], draft.eldest[-1] = START, END
    draft.sibling[:2], draft.state[:2], draft.reach[:2] = -1, 0, 0
    return draft


def build(
    draft: Draft, advance: Callable[[int], int], end: tuple[int, int], check: Callable[[], None]
) -> Network | None:
    """`advance` expands families from the given one on, and returns the next, or FULL. `end` is (place, cell)."""
    family = 0
    while family < len(draft.eldest) - 1:
        check()
        draft.counts[WORK] = 0
        family = advance(family)
        if family == FULL:
            return None
    (place, cell, first_arc, head, step), last, arcs = draft.graph, draft.counts[RANKED], draft.counts[ARCS]
    draft.rank[END], (place[last], cell[last]), first_arc[last : last + 2] = last, end, arcs
    for first in range(0, arcs, ARCS_A_CALL):
        check()
        part = head[first : min(first + ARCS_A_CALL, arcs)]
        part[:] = draft.rank.take(part)
    return Network(Graph(place[: last + 1], cell[: last + 1], first_arc[: last + 2], head[:arcs], step[:arcs]), check)


@kernel
def expand(draft: Draft, node: Whole, place: Whole, cell: Whole, most_arcs: Whole) -> bool:
    """Begin this node's arcs. False if there may be no room for them."""
    graph, counts = draft.graph, draft.counts
    if counts[ARCS] + most_arcs > len(graph.head) or counts[MET] + most_arcs > len(draft.rank):
        return False
    rank = counts[RANKED]
    draft.rank[node], graph.place[rank], graph.cell[rank], graph.first_arc[rank] = rank, place, cell, counts[ARCS]
    counts[RANKED] += 1
    counts[WORK] += most_arcs
    return True


@kernel
def link(draft: Draft, family: Whole, state: Whole, step: Whole, reach: float) -> None:
    """Add an arc from the node being expanded to the family's node with this state."""
    counts, node = draft.counts, np.int64(draft.eldest[family])
    while node >= 0 and draft.state[node] != state:
        node = np.int64(draft.sibling[node])
        counts[WORK] += 1
    if node < 0:
        node = counts[MET]
        counts[MET] += 1
        draft.sibling[node], draft.state[node], draft.reach[node] = draft.eldest[family], state, -math.inf
        draft.eldest[family] = node
    draft.reach[node] = max(draft.reach[node], reach)
    draft.graph.head[counts[ARCS]], draft.graph.step[counts[ARCS]] = node, step
    counts[ARCS] += 1
