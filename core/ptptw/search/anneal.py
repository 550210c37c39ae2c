"""Laying a solution, and annealing from it."""

import math

import numpy as np

from ptptw.rules.windows import SLACK
from ptptw.schedule.random_numbers import uniform
from ptptw.schedule.tally import ITERATION, count_try, is_sample_due, take_sample
from ptptw.search.columns import note_routes
from ptptw.search.focus import FOCUS_ITERATIONS, move_focus
from ptptw.search.iteration import retime, ruin_and_recreate
from ptptw.search.logbook import MEND, POLISH, copy_paths, log_best
from ptptw.search.mending import mend_leg
from ptptw.search.records import Network, State, Step, Steps
from ptptw.search.recreate import NO_NEWCOMERS, drop_unpaying, enqueue_missing, fill, recreate
from ptptw.search.reorder import reorder
from ptptw.search.route import noise_floor, route_at, step_at
from ptptw.search.segments import Figures, score
from ptptw.search.simd import reader
from ptptw.search.solution import accept, accepted_figures, add_up, copy_step, figures, reject, set_paths, whole_step
from ptptw.search.tied_moves import drop_strays
from ptptw.system.jit import inline_kernel, kernel

ITERATION_WORK = 40
MENDING_CHANCE = 0.7
# About half a second, which only routes of many hundred visits reach.
MOST_FILLING_WORK, FEW_STOPS = 10_000_000, 300

_network_at, _state_at = reader(Network.dtype), reader(State.dtype)


@inline_kernel
def _begin_iteration(state: State) -> None:
    state.annealer.iteration += 1
    state.scratch.queue_length = state.scratch.touched_count = state.scratch.hole_count = 0
    state.work += ITERATION_WORK


@kernel
def _note_best(net: Network, state: State, now: Figures, source: int) -> None:
    feasible = now.warp <= SLACK / 2 and not state.solution.overdrawn
    if feasible and now.worth > state.annealer.best_worth + 1e-12 * abs(now.worth):
        state.annealer.best_worth = now.worth
        log_best(net, state, now.worth, source)
        for tour in range(net.tour_count):
            route = route_at(state, tour)
            if not route.is_best:
                route.best.length = route.path.length + route.parked.length
                for k in range(route.best.length):
                    copy_step(whole_step(route, k), step_at(route.best, k))
                route.is_best = True


@inline_kernel
def _cool(state: State) -> None:
    annealer, schedule = state.annealer, state.annealer.schedule
    schedule.temperature *= schedule.cooling
    annealer.travel_price *= schedule.easing
    change = schedule.feasible_share - (accepted_figures(state).warp <= SLACK / 2)
    price = annealer.warp_price * (1 + schedule.price_step * change)
    annealer.warp_price = min(max(price, schedule.cheapest_warp), schedule.dearest_warp)


@kernel
def _sample(state: State) -> None:
    now, annealer = accepted_figures(state), state.annealer
    current = now.worth - annealer.warp_price * now.warp
    take_sample(state.logbook.tally, current, now.warp > SLACK / 2, annealer.schedule.temperature)


@kernel
def _anneal(net: Network, state: State, iterations: int) -> None:
    annealer, log = state.annealer, state.logbook
    for _ in range(iterations):
        if annealer.iteration >= annealer.next_focus:
            annealer.next_focus = annealer.iteration + FOCUS_ITERATIONS
            add_up(net, state)
            for tour in range(0 if net.has_after else net.tour_count):  # a follower must never be held fixed
                move_focus(net, state, route_at(state, tour))
        _begin_iteration(state)
        log.tally[0, ITERATION] += 1
        if log.is_watched:
            copy_paths(net, state, log.before)
        accepted, operator = score(annealer, accepted_figures(state)), MEND
        threshold = accepted + annealer.schedule.temperature * math.log(1 - uniform(state.random))
        very_late = state.solution.accepted_warp > net.longest_time / 2
        if not (very_late and uniform(state.random) < MENDING_CHANCE and mend_leg(net, state)):
            operator = ruin_and_recreate(net, state)
        if net.has_after:
            drop_strays(net, state, False)
        now = figures(net, state)
        promising = score(annealer, now) > threshold - annealer.schedule.reorder_margin
        if promising and abs(score(annealer, now) - accepted) > noise_floor(state, now.worth, now.warp):
            if reorder(net, state) | retime(net, state, False):
                recreate(net, state, NO_NEWCOMERS, 0)
            now = figures(net, state)
        _note_best(net, state, now, operator)
        if promising and annealer.notes_columns:
            note_routes(net, state, score(annealer, now))
        is_accepted, change = score(annealer, now) >= threshold, score(annealer, now) - accepted
        count_try(log.tally, operator, is_accepted, change)
        if log.is_watched:
            copy_paths(net, state, log.rebuilt)
            log.operator, log.accepted, log.change = operator, is_accepted, change
            log.allowance, log.temperature = accepted - threshold, annealer.schedule.temperature
        if is_accepted:
            accept(net, state)
        else:
            reject(net, state)
        if is_sample_due(log.tally):
            _sample(state)
        _cool(state)


@kernel
def _note_laid(net: Network, state: State) -> None:
    """Every route counts as changed, so the figures can be summed from nothing."""
    for tour in range(net.tour_count):
        route = route_at(state, tour)
        route.accepted_worth = route.accepted_warp = route.accepted_travel = 0.0
    add_up(net, state)
    _note_best(net, state, figures(net, state), POLISH)


@kernel
def _lay(net: Network, state: State, steps: Steps, filling: bool) -> None:
    _begin_iteration(state)
    set_paths(net, state, steps)
    if net.has_after or net.has_repeats:
        drop_strays(net, state, True)
    retime(net, state, False)
    enqueue_missing(net, state)
    if net.has_after:
        drop_strays(net, state, False)
    recreate(net, state, NO_NEWCOMERS, 0)
    state.annealer.best_worth = -np.inf
    _note_laid(net, state)
    drop_unpaying(net, state, -1)
    # Trying all gaps of a long route is slow, so the likely ones go first.
    limit, thorough = state.work + MOST_FILLING_WORK, net.stop_count <= FEW_STOPS
    while filling:
        fill(net, state, thorough, limit)
        loosened = drop_unpaying(net, state, -1) | retime(net, state, False)
        filling, thorough = (loosened or not thorough) and state.work < limit, True
    _note_laid(net, state)
    if state.annealer.notes_columns:
        note_routes(net, state, score(state.annealer, figures(net, state)))
    accept(net, state)
    state.annealer.next_focus = 0


@kernel
def _entry(net_address: int, state_address: int, steps: Steps, filling: bool, iterations: int) -> None:
    """Each kernel that Python calls gets machine code of its own for all that it calls, so these two share one.

    It takes addresses, because numba needs a tenth of a millisecond to unpack records of this many fields.
    """
    net, state = _network_at(net_address, 0), _state_at(state_address, 0)
    if len(steps):
        _lay(net, state, steps, filling)
    _anneal(net, state, iterations)


def lay(net: Network, state: State, steps: Steps, filling: bool) -> None:
    """Start afresh from paths: add missing mandatory stops, drop what does not pay, and perhaps add all that does."""
    _entry(net.address, state.address, steps, filling, 0)


def anneal(net: Network, state: State, iterations: int) -> None:
    _entry(net.address, state.address, np.empty(0, Step.dtype), False, iterations)
