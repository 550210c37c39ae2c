"""The kernels that Python calls: laying a path, and annealing from it."""

import math

import numpy as np

from ptptw.jit import inline_kernel, kernel
from ptptw.schedule.problem import SLACK, Ints
from ptptw.search.chance import below, uniform
from ptptw.search.iteration import ruin_and_recreate
from ptptw.search.layout import Network, Tour
from ptptw.search.recreate import drop_unpaying, fill, recreate
from ptptw.search.reorder import reorder
from ptptw.search.rows import score
from ptptw.search.tour import copy_path, current_score, enqueue, keep, noise_floor, refresh, restore, set_path

FOCUS_VISITS, FOCUS_ITERATIONS = 100, 32
# How fast the price of lateness moves towards the one at which the wanted share of tours is feasible.
WARP_PRICE_STEP = 0.012
ITERATION_WORK = 40
# About half a second, which only routes of many hundred visits reach.
MOST_FILLING_WORK, FEW_STOPS = 10_000_000, 300


@inline_kernel
def _begin_iteration(tour: Tour) -> None:
    tour.iteration += 1
    tour.queue_size = tour.touched_size = tour.hole_count = 0
    tour.work += ITERATION_WORK


@kernel
def _note_best(net: Network, tour: Tour) -> None:
    if tour.warp <= SLACK / 2 and tour.load <= net.capacity and tour.worth > tour.best_worth + 1e-12 * abs(tour.worth):
        tour.best_worth = tour.worth
        copy_path(tour.path, tour.best, 0)


@inline_kernel
def _move_focus(tour: Tour) -> None:
    """On a long route, choose the stretch that the next iterations may change; now and then it is all of it."""
    size, reach = tour.path.size, FOCUS_VISITS // 2
    tour.fixed_head = tour.fixed_tail = 1
    if size > 3 * reach and uniform(tour.random) > reach / size:
        centre = below(tour.random, size + reach) - reach // 2
        tour.fixed_head, tour.fixed_tail = max(1, centre - reach), max(1, size - centre - reach)


@inline_kernel
def _cool(tour: Tour) -> None:
    run = tour.run
    run.temperature *= run.cooling
    tour.travel_price *= run.easing
    change = run.feasible_share - (tour.kept_warp <= SLACK / 2)
    tour.warp_price = min(max(tour.warp_price * (1 + WARP_PRICE_STEP * change), run.cheapest_warp), run.dearest_warp)


@kernel
def anneal(net: Network, tour: Tour, iterations: int) -> None:
    for _ in range(iterations):
        if tour.iteration % FOCUS_ITERATIONS == 0:
            _move_focus(tour)
        _begin_iteration(tour)
        kept = score(tour, (tour.kept_worth, tour.kept_warp, tour.kept_travel))
        threshold = kept + tour.run.temperature * math.log(1 - uniform(tour.random))
        ruin_and_recreate(net, tour)
        now = current_score(tour)
        if now > threshold - tour.run.reorder_margin and abs(now - kept) > noise_floor(tour) and reorder(net, tour):
            recreate(net, tour, len(tour.queue), 0)
        _note_best(net, tour)
        if current_score(tour) >= threshold and tour.load <= net.capacity:
            keep(tour)
        else:
            restore(net, tour)
        _cool(tour)


@kernel
def lay(net: Network, tour: Tour, places: Ints, windows: Ints, filling: bool) -> None:
    """Start afresh from a path: add missing mandatory stops, drop what does not pay, and perhaps add all that does."""
    _begin_iteration(tour)
    set_path(net, tour, places, windows)
    refresh(net, tour)
    for k in range(net.stop_count):
        if net.mandatory[net.stops[k]] and tour.position[net.stops[k]] < 0:
            enqueue(tour, net.stops[k])
    recreate(net, tour, len(tour.queue), 0)
    tour.best_worth = -np.inf
    _note_best(net, tour)
    drop_unpaying(net, tour, -1)
    # Trying all gaps of a long route is slow, so the likely ones go first.
    limit, thorough = tour.work + MOST_FILLING_WORK, net.stop_count <= FEW_STOPS
    while filling:
        fill(net, tour, thorough, limit)
        filling = (drop_unpaying(net, tour, -1) or not thorough) and tour.work < limit
        thorough = True
    _note_best(net, tour)
    keep(tour)
