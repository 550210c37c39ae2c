"""Lists the table's arcs that lie on a walk of at least a given weight."""

from functools import partial

import numpy as np

from ptptw.exact.relaxation.draft import FULL, WORK, WORK_A_CALL, Draft, build, expand, link, new_draft
from ptptw.exact.relaxation.grid import Grid
from ptptw.exact.relaxation.memory import Memory
from ptptw.exact.relaxation.network import Network
from ptptw.exact.relaxation.table import Completions, Table
from ptptw.jit import kernel


def extract(table: Table, least: float, most_arcs: int) -> Network | None:
    """By the weights of the table's last sweep. None if there are too many."""
    count, cells = table.grid.last_end.shape
    draft = new_draft(2 * cells * count, most_arcs)
    advance = partial(_extract, table.grid, table.memory, table.completions, least * table.scale, draft)
    return build(draft, advance, (count - 1, cells), table.check)


@kernel
def _extract(grid: Grid, memory: Memory, after: Completions, least: float, draft: Draft, begin: int) -> int:
    """The ends of visits are family `2 * (cell * count + place)`, and their starts the family before."""
    count, cells = grid.last_end.shape
    weight, end = after.weight, len(draft.eldest) - 1
    for family in range(begin, end):
        node = np.int64(draft.eldest[family])
        if node < 0:
            continue
        if draft.counts[WORK] > WORK_A_CALL:
            return family
        cell, place = divmod((family + 1) // 2, count)
        stay, width = grid.first_stay[place], memory.width[place]
        stays = min(grid.first_stay[place + 1] - stay, grid.last_end[place, cell] - cell + 1)
        while node >= 0:
            if not expand(draft, node, place, cell, stays + 1 if family % 2 else count):
                return FULL
            reach, state = draft.reach[node], draft.state[node]
            if family % 2:
                row, later = after.origin[place] + state, grid.next_opening[place, cell]
                for extra in range(stays):
                    value = reach + weight[stay + extra]
                    if value + after.leaving[row + (cell + extra) * width] >= least:
                        link(draft, family + 1 + 2 * extra * count, state, stay + extra, value)
                if later >= 0 and reach + after.starting[row + later * width] >= least:
                    link(draft, family + 2 * (later - cell) * count, state, len(weight) - 1, reach)
            else:
                for leg in range(grid.first_leg[place], grid.first_leg[place + 1]):
                    target, start = np.int64(grid.leg_target[leg]), cell + grid.leg_cells[leg]
                    if start >= cells or reach + after.ceiling[leg] + after.top[start] < least:
                        break
                    step = place * count + target
                    value = reach + weight[step]
                    if value + after.hope[start, target] < least or state & memory.barred_by[leg]:
                        continue
                    if grid.last_end[target, start] < 0:
                        start = grid.next_opening[target, start]
                    carried = np.int64(memory.states[memory.first_state[leg] + state])
                    if value + after.starting[after.origin[target] + start * memory.width[target] + carried] >= least:
                        link(
                            draft,
                            end if target == count - 1 else 2 * (start * count + target) - 1,
                            carried,
                            step,
                            value,
                        )
            node = np.int64(draft.sibling[node])
    return end
