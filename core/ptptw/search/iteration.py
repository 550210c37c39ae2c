"""One iteration: ruin the solution with one operator, and build it up again."""

from ptptw.schedule.random_numbers import below, happens, uniform
from ptptw.search.logbook import CLUSTER, CROSS, FORCE, FORCE_INTO_GAP, RELINK, SCATTER, SHUFFLE, copy_paths
from ptptw.search.pause_moves import move_pauses
from ptptw.search.reassigning import reassign
from ptptw.search.records import Network, State
from ptptw.search.recreate import (
    NEAR_EACH_CHANGE,
    drop_unpaying,
    enqueue_candidates,
    enqueue_missing,
    enqueue_near,
    recreate,
)
from ptptw.search.reorder import reorder
from ptptw.search.ruin import (
    cross_routes,
    force_in,
    random_unvisited,
    relink,
    removal_size,
    remove_cluster,
    remove_scattered,
    remove_strings_near,
    shuffle_blocks,
)
from ptptw.search.solution import changed_route
from ptptw.search.tied_moves import drop_strays, free_patterns
from ptptw.search.window_moves import move_windows
from ptptw.system.jit import inline_kernel, kernel

WEIGHTS = (0.45, 1.1, 0.65, 0.14, 0.15, 0.15, 1.0)
REORDER_SHUFFLED_CHANCE, DROP_CHANCE = 0.7, 0.4
MEAL_CHANCE = 0.5


@inline_kernel
def _draw_operator(state: State) -> int:
    draw, operator = uniform(state.random), 0
    while operator < CLUSTER and draw >= state.annealer.operator_shares[operator]:
        draw -= state.annealer.operator_shares[operator]
        operator += 1
    return operator


@kernel
def ruin(net: Network, state: State, operator: int) -> tuple[int, int]:
    """Returns the operator applied, which is CLUSTER if this one cannot be, and the stop forced in or -1."""
    seed = random_unvisited(net, state) if operator in (FORCE, FORCE_INTO_GAP) else -1
    if seed >= 0:
        if operator == FORCE_INTO_GAP:
            remove_strings_near(net, state, seed, 1, removal_size(state))
        force_in(net, state, seed)
        enqueue_near(net, state, seed, NEAR_EACH_CHANGE)
        return operator, seed
    if (operator == RELINK and relink(net, state)) or (operator == SHUFFLE and shuffle_blocks(net, state)):
        return operator, -1
    if operator == CROSS and cross_routes(net, state):
        return CROSS, -1
    if operator == SCATTER:
        remove_scattered(net, state)
        return SCATTER, -1
    remove_cluster(net, state)
    return CLUSTER, -1


@kernel
def retime(net: Network, state: State, with_meals: bool) -> bool:
    """Move the pauses of the changed routes, and their visits among rival windows. Returns whether any gained."""
    improved = False
    for k in range(state.solution.changed_count if net.has_pauses else 0):
        improved |= move_pauses(net, state, changed_route(state, k), with_meals)
    for k in range(state.solution.changed_count if net.has_rival_windows else 0):
        improved |= move_windows(net, state, changed_route(state, k))
    return improved


@kernel
def ruin_and_recreate(net: Network, state: State) -> int:
    """Returns the operator."""
    enqueue_missing(net, state)
    operator, forced = ruin(net, state, _draw_operator(state))
    if net.has_repeats:
        free_patterns(net, state)
    if net.has_after:
        drop_strays(net, state, False)
    if operator == SHUFFLE and uniform(state.random) < REORDER_SHUFFLED_CHANCE:
        reorder(net, state)
    upset = operator not in (SCATTER, CLUSTER)  # the others may add visits or spoil their order
    if upset:
        retime(net, state, False)
        drop_unpaying(net, state, forced)
    if state.logbook.is_watched:
        copy_paths(net, state, state.logbook.ruined)
    newcomers_from, followers = (state.scratch.queue_length, 1) if forced < 0 else (0, 2 + below(state.random, 2))
    enqueue_candidates(net, state)
    if net.has_pauses:
        retime(net, state, uniform(state.random) < MEAL_CHANCE)
    recreate(net, state, newcomers_from, followers)
    if not (net.has_repeats or net.has_pauses) and happens(state.random, state.annealer.schedule.reassign_chance):
        reassign(net, state)
    if net.has_rival_windows:
        retime(net, state, False)
    if upset or state.solution.overdrawn or uniform(state.random) < DROP_CHANCE:
        drop_unpaying(net, state, -1)
    return operator
