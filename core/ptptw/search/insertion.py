"""Where a stop fits best, and which visit is worth least."""

import numpy as np

from ptptw.jit import inline_kernel, kernel
from ptptw.schedule.problem import SLACK
from ptptw.search.chance import uniform
from ptptw.search.layout import AFTER, TIME, TRAVEL, WARP, WORTH, Network, Tour
from ptptw.search.machine import greater, lesser
from ptptw.search.rows import join_rows, leg_cost, leg_time, score, visit_loss
from ptptw.search.tour import current_score, first_gap, last_gap, noise_floor, place_at

MOST_GAPS_SCANNED, NEAR_GAPS = 24, 8
OVERLOOK_CHANCE = 0.02


@inline_kernel
def _gaps_in_time(net: Network, tour: Tour, place: int, window: int) -> tuple[int, int]:
    """The first gap that ends late enough for the window, and the last that begins early enough."""
    first, last = first_gap(tour), last_gap(tour)
    done, last_start = net.limits[window, 0] + net.min_stay[place], net.limits[window, 1]
    low, count = first, last - first + 1
    high = low
    while count > 1:
        half = count >> 1
        low += half * (-tour.rows[AFTER + place_at(tour, low + half), TIME] < done - 1e-9)
        high += half * (tour.rows[place_at(tour, high + half), TIME] <= last_start + 1e-9)
        count -= half
    return low, high


@inline_kernel
def _list_gaps(net: Network, tour: Tour, place: int, span: tuple[int, int], thorough: bool) -> int:
    """Fill `tour.gaps`: all of a short span, else its holes and the gaps beside the place's nearest visits."""
    (first, last), count = span, 0
    if last - first >= MOST_GAPS_SCANNED and not thorough:
        for k in range(net.neighbour_count):
            position = tour.position[net.neighbours[place, k]]
            tour.gaps[count] = position - 1
            count += (first < position) & (position <= last + 1)
            tour.gaps[count] = position
            count += (first <= position) & (position <= last)
            if count >= NEAR_GAPS:
                break
        if count >= 4:
            for k in range(tour.hole_count):
                position = tour.position[tour.holes[k]]
                tour.gaps[count] = position
                count += (first <= position) & (position <= last)
            return count
    for k in range(last - first + 1):
        tour.gaps[k] = first + k
    return max(0, last - first + 1)


@kernel
def best_gap(net: Network, tour: Tour, place: int, forced: bool, thorough: bool) -> tuple[float, int, int]:
    """The gain in score from inserting the place, its gap (-1 if none pays and it is not forced) and its window.

    `thorough` tries every gap, but lets only a forced stop make the tour late. Otherwise the likely gaps are
    tried, and a few of those are overlooked at random.
    """
    rows, now = tour.rows, current_score(tour)
    best, chosen, chosen_window = -np.inf if forced else now + noise_floor(tour), -1, 0
    if tour.load + net.demand[place] > net.capacity and not forced:
        return 0.0, -1, 0
    for window in range(net.first_window[place], net.first_window[place + 1]):
        first, last = _gaps_in_time(net, tour, place, window)
        if forced:
            first, last = max(min(first, last) - 1, first_gap(tour)), min(max(first, last) + 1, last_gap(tour))
        count = _list_gaps(net, tour, place, (first, last), thorough)
        tour.work += 4 + count
        opens, last_start = net.limits[window, 0], net.limits[window, 1]
        for k in range(count):
            gap = tour.gaps[k]
            before, after = place_at(tour, gap), place_at(tour, gap + 1)
            # Reading both legs from the place's own row spares a cache miss.
            inbound = (place, before) if net.symmetric and before else (before, place)
            there, onward = leg_time(net, inbound[0], inbound[1]), leg_time(net, place, after)
            arrival = rows[before, TIME] + there
            start = lesser(arrival, last_start)
            overrun = greater(start, opens) + net.min_stay[place] + onward + rows[AFTER + after, TIME]
            warp = rows[before, WARP] + rows[AFTER + after, WARP] + (arrival - start) + greater(overrun, 0.0)
            travel = rows[before, TRAVEL] + rows[AFTER + after, TRAVEL] + there + onward
            worth = rows[before, WORTH] + rows[AFTER + after, WORTH] + net.top_profit[place]
            value = score(
                tour, (worth - leg_cost(net, inbound[0], inbound[1]) - leg_cost(net, place, after), warp, travel)
            )
            if thorough and not forced and warp > tour.warp + SLACK / 2:
                continue
            if value > best and tour.lanes:
                value -= visit_loss(net, tour, (before, AFTER + after), (there, onward), (place, window))
            if value > best and (thorough or (forced and chosen < 0) or uniform(tour.random) >= OVERLOOK_CHANCE):
                best, chosen, chosen_window = value, gap, window
    return best - now, chosen, chosen_window


@kernel
def worst_visit(net: Network, tour: Tour, spared: int) -> tuple[float, int]:
    """The gain in score from the best removal of an optional visit other than `spared`, and its position or -1."""
    best, chosen = -np.inf, -1
    for k in range(first_gap(tour) + 1, last_gap(tour) + 1):
        place, leg = place_at(tour, k), (place_at(tour, k - 1), place_at(tour, k + 1))
        value = score(tour, join_rows(net, tour, (leg[0], AFTER + leg[1]), leg))
        frees_room = tour.load <= net.capacity or net.demand[place] > 0
        if value > best and place != spared and not net.mandatory[place] and frees_room:
            best, chosen = value, k
    tour.work += last_gap(tour) - first_gap(tour)
    return best - current_score(tour), chosen
