"""One iteration of ruin and recreate, and the annealing that accepts or rejects it."""

import math

from ptptw.jit import inline_kernel, kernel
from ptptw.schedule.problem import SLACK
from ptptw.search.chance import below, uniform
from ptptw.search.layout import Network, Tour
from ptptw.search.recreate import drop_unpaying, enqueue_candidates, enqueue_near, fill, recreate
from ptptw.search.reorder import exchange, reorder
from ptptw.search.rows import score
from ptptw.search.ruin import (
    force_in,
    movable_count,
    random_position,
    random_unvisited,
    remove_nearby_strings,
    remove_scattered,
    transplant,
)
from ptptw.search.tour import copy_path, current_score, enqueue, keep, last_gap, noise_floor, place_at, refresh, restore


@kernel
def _ruin(net: Network, tour: Tour) -> tuple[int, int]:
    """Apply one operator. Returns its number and the stop that it forced in, or -1."""
    random, tune, count = tour.random, net.tune, movable_count(tour)
    longest = max(2, min(int(tune[17]), int(count * tune[18])))
    if uniform(random) < tune[19]:
        longest = max(longest, min(count, 40))
    draw, kind = uniform(random), 0
    while kind < 5 and draw > tour.shares[kind]:
        draw -= tour.shares[kind]
        kind += 1
    if kind == 0 and tour.donor_count and transplant(net, tour):
        return 0, -1
    if kind == 1 or kind == 2 or count == 0:
        seed = random_unvisited(net, tour)
        if seed >= 0:
            if count and kind == 2:
                remove_nearby_strings(net, tour, seed, 1, longest)
            force_in(net, tour, seed, 1 + int(uniform(random) ** 6 * tune[23]))
            enqueue_near(net, tour, seed, int(tune[4]))
            return min(kind, 2), seed
    if count == 0:
        return 5, -1
    if count > 2 and kind == 3:
        first = random_position(tour)
        last = min(first + 1 + int(uniform(random) ** 2 * count), last_gap(tour))
        split = last + 1 if uniform(random) < tune[20] else first + 1 + below(random, last - first)
        if first < last:
            exchange(tour, (first, split, last, split > last or uniform(random) < 0.3, uniform(random) < 0.3))
            remove_nearby_strings(net, tour, place_at(tour, first if uniform(random) < 0.5 else last), 1, 3)
            return 3, -1
    if kind == 4:
        remove_scattered(net, tour, 1 + below(random, int(tune[26])), max(1, longest // 3))
        return 4, -1
    strings = 1 + below(random, int(tune[27]))
    remove_nearby_strings(net, tour, place_at(tour, random_position(tour)), strings, max(2, longest // strings))
    return 5, -1


@inline_kernel
def _begin_iteration(tour: Tour) -> None:
    tour.iteration += 1
    tour.queue_size = tour.touched_size = tour.hole_count = 0
    tour.work += 40


@kernel
def _note_best(net: Network, tour: Tour) -> None:
    if tour.warp <= SLACK / 2 and tour.load <= net.capacity and tour.worth > tour.best_worth + noise_floor(tour):
        tour.best_worth = tour.worth
        copy_path(tour.path, tour.best, 0)


@inline_kernel
def _move_focus(net: Network, tour: Tour) -> None:
    """On a long route, choose the stretch that the next iterations may change."""
    size, span = tour.path.size, int(net.tune[28])
    tour.fixed_head = tour.fixed_tail = 1
    if size > 1.5 * span and uniform(tour.random) > net.tune[29] * span / size:
        centre = below(tour.random, size + span // 2) - span // 4
        tour.fixed_head, tour.fixed_tail = max(1, centre - span // 2), max(1, size - centre - span // 2)


@kernel
def anneal(net: Network, tour: Tour, iterations: int) -> None:
    for _ in range(iterations):
        if tour.iteration % 32 == 0:
            _move_focus(net, tour)
        _begin_iteration(tour)
        kept = score(tour, (tour.kept_worth, tour.kept_warp, tour.kept_travel))
        threshold = kept + tour.temperature * math.log(1 - uniform(tour.random))
        work = tour.work
        kind, forced = _ruin(net, tour)
        refresh(net, tour)
        if kind <= 3:
            if (kind == 3 and uniform(tour.random) < net.tune[21]) or uniform(tour.random) < net.tune[30]:
                reorder(net, tour)
            drop_unpaying(net, tour, forced)
        removed = tour.queue_size
        enqueue_candidates(net, tour)
        recreate(net, tour, removed if forced < 0 else 0, int(net.tune[12] if forced < 0 else 2 + net.tune[35] * uniform(tour.random)))
        if kind <= 3 or uniform(tour.random) < net.tune[31]:
            drop_unpaying(net, tour, -1)
        now = current_score(tour)
        if now > threshold - net.tune[32] * tour.unit and abs(now - kept) > noise_floor(tour) and reorder(net, tour):
            recreate(net, tour, tour.queue_size, 0)
        _note_best(net, tour)
        now = current_score(tour)
        tour.stats[kind, 0] += 1
        tour.stats[kind, 1] += tour.work - work
        tour.stats[kind, 2] += now > kept + 1e-9
        tour.stats[kind, 3] += now >= threshold and abs(now - kept) > 1e-9
        if now >= threshold and tour.load <= net.capacity:
            keep(tour)
        else:
            restore(net, tour)
        tour.feasible_share += tour.tightening
        tour.temperature *= tour.cooling
        tour.travel_price *= tour.easing
        if tour.kept_warp > SLACK / 2:
            tour.warp_price = min(tour.warp_price * (1 + net.tune[33] * tour.feasible_share), tour.lowest_warp_price * 1e7)
        else:
            tour.warp_price = max(tour.warp_price * (1 - net.tune[33] * (1 - tour.feasible_share)), tour.lowest_warp_price)


@kernel
def settle(net: Network, tour: Tour, filling: bool) -> None:
    """Make the path that Python has just laid the starting point, dropping and adding what clearly pays."""
    _begin_iteration(tour)
    refresh(net, tour)
    for k in range(net.stop_count):
        if net.mandatory[net.stops[k]] and tour.position[net.stops[k]] < 0:
            enqueue(tour, net.stops[k])
    recreate(net, tour, tour.queue_size, 0)
    _note_best(net, tour)
    drop_unpaying(net, tour, -1)
    _note_best(net, tour)
    if filling:
        fill(net, tour)
        drop_unpaying(net, tour, -1)
        _note_best(net, tour)
    keep(tour)
