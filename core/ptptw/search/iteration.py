"""One iteration: ruin the tour with one operator, and build it up again."""

from ptptw.jit import inline_kernel, kernel
from ptptw.search.chance import below, uniform
from ptptw.search.layout import Network, Tour
from ptptw.search.recreate import NEAR_EACH_CHANGE, drop_unpaying, enqueue_candidates, enqueue_near, recreate
from ptptw.search.reorder import reorder
from ptptw.search.ruin import (
    force_in,
    random_unvisited,
    removal_size,
    remove_cluster,
    remove_scattered,
    remove_strings_near,
    shuffle_blocks,
    transplant,
)
from ptptw.search.tour import refresh

# The first four may add to the tour or upset its order; the last two only remove.
TRANSPLANT, FORCE, FORCE_INTO_GAP, SHUFFLE, SCATTER, CLUSTER = range(6)
WEIGHTS = (0.3, 1.1, 0.65, 0.14, 0.15, 1.0)
REORDER_SHUFFLED_CHANCE, DROP_CHANCE = 0.7, 0.4


@inline_kernel
def _draw_operator(tour: Tour) -> int:
    draw, operator = uniform(tour.random), 0
    while operator < CLUSTER and draw >= tour.shares[operator]:
        draw -= tour.shares[operator]
        operator += 1
    return operator


@kernel
def ruin(net: Network, tour: Tour, operator: int) -> tuple[int, int]:
    """Returns the operator applied, which is CLUSTER if this one cannot be, and the stop forced in or -1."""
    seed = random_unvisited(net, tour) if FORCE <= operator <= FORCE_INTO_GAP else -1
    if seed >= 0:
        if operator == FORCE_INTO_GAP:
            remove_strings_near(net, tour, seed, 1, removal_size(tour))
        force_in(net, tour, seed)
        enqueue_near(net, tour, seed, NEAR_EACH_CHANGE)
        return operator, seed
    if (operator == TRANSPLANT and transplant(net, tour)) or (operator == SHUFFLE and shuffle_blocks(net, tour)):
        return operator, -1
    if operator == SCATTER:
        remove_scattered(net, tour)
        return SCATTER, -1
    remove_cluster(net, tour)
    return CLUSTER, -1


@kernel
def ruin_and_recreate(net: Network, tour: Tour) -> None:
    operator, forced = ruin(net, tour, _draw_operator(tour))
    refresh(net, tour)
    if operator == SHUFFLE and uniform(tour.random) < REORDER_SHUFFLED_CHANCE:
        reorder(net, tour)
    if operator < SCATTER:
        drop_unpaying(net, tour, forced)
    newcomers_from, followers = (tour.queue_size, 1) if forced < 0 else (0, 2 + below(tour.random, 2))
    enqueue_candidates(net, tour)
    recreate(net, tour, newcomers_from, followers)
    if operator < SCATTER or uniform(tour.random) < DROP_CHANCE:
        drop_unpaying(net, tour, -1)
