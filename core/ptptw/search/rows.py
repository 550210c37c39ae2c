"""The DP's prefixes and suffixes in the form that the search uses: one row of lanes each.

Lane g drives the route with every stay at the length that is worth its time at price g, and gives up
whatever time it overruns a limit by. The best profit of the route is the sum of its stops' top profits
less each lane's overrun times the lane's weight (see `lanes`). Lanes are independent, so they run side
by side, and a row costs the same however long the route is. The overrun of the shortest stays is the
warp: a route is feasible when it is zero.
"""

from ptptw.jit import inline_kernel
from ptptw.search.layout import LANE, TIME, TRAVEL, WARP, WORTH, Network, Tour
from ptptw.search.machine import WIDTH, greater, lesser, load, read_double, read_single, spread, store, total, widened


@inline_kernel
def leg_time(net: Network, origin: int, target: int) -> float:
    return lesser(read_double(net.time_address, origin * net.places + target), net.longest_time)


@inline_kernel
def leg_cost(net: Network, origin: int, target: int) -> float:
    if not net.cost_address:
        return net.cost_rate * leg_time(net, origin, target)
    return lesser(read_single(net.cost_address, origin * net.places + target), net.highest_cost)


@inline_kernel
def neighbour(net: Network, place: int, rank: int) -> int:
    return widened(net.neighbours[place, rank])


@inline_kernel
def extend_row(
    net: Network, tour: Tour, rows: tuple[int, int], leg: tuple[int, int], window: int, backward: bool
) -> None:
    """Write to the second row the first plus one leg and the visit at its far end."""
    source, target = rows
    place, side = (leg[0], 4) if backward else (leg[1], 0)
    time, table = leg_time(net, leg[0], leg[1]), tour.rows
    enter_from, enter_by = net.limits[window, side], net.limits[window, side + 1]
    leave_from, leave_by = net.limits[window, side + 2], net.limits[window, side + 3]

    arrival = table[source, TIME] + time
    entered = lesser(arrival, enter_by)
    done = greater(entered, enter_from) + net.min_stay[place]
    left = lesser(done, leave_by)
    warp = table[source, WARP] + (arrival - entered) + (done - left)

    loss = spread(0.0)
    for lane in range(0, tour.lanes, WIDTH):
        arrivals = load(table, source, LANE + lane) + spread(time)
        entries = lesser(arrivals, spread(enter_by))
        ends = greater(entries, spread(enter_from)) + load(tour.stay, place, lane)
        leaves = lesser(ends, spread(leave_by))
        loss = loss + load(tour.weight, 0, lane) * ((arrivals - entries) + (ends - leaves))
        store(table, target, LANE + lane, greater(leaves, spread(leave_from)))

    table[target, TIME], table[target, WARP] = greater(left, leave_from), warp
    table[target, WORTH] = table[source, WORTH] + (net.top_profit[place] - leg_cost(net, leg[0], leg[1]) - total(loss))
    table[target, TRAVEL] = table[source, TRAVEL] + time


@inline_kernel
def join_rows(net: Network, tour: Tour, rows: tuple[int, int], leg: tuple[int, int]) -> tuple[float, float, float]:
    """The worth, warp and travel time of a prefix and a suffix joined by one leg."""
    prefix, suffix = rows
    time, table, loss = leg_time(net, leg[0], leg[1]), tour.rows, spread(0.0)
    for lane in range(0, tour.lanes, WIDTH):
        overruns = load(table, prefix, LANE + lane) + spread(time) + load(table, suffix, LANE + lane)
        loss = loss + load(tour.weight, 0, lane) * greater(overruns, spread(0.0))
    worth = table[prefix, WORTH] + table[suffix, WORTH] - leg_cost(net, leg[0], leg[1]) - total(loss)
    warp = table[prefix, WARP] + table[suffix, WARP] + greater(table[prefix, TIME] + time + table[suffix, TIME], 0.0)
    return worth, warp, table[prefix, TRAVEL] + table[suffix, TRAVEL] + time


@inline_kernel
def visit_loss(
    net: Network, tour: Tour, rows: tuple[int, int], times: tuple[float, float], visit: tuple[int, int]
) -> float:
    """The lanes' loss when a (place, window) is visited between a prefix and a suffix, these travel times away."""
    place, window = visit
    opens, last_start = spread(net.limits[window, 0]), spread(net.limits[window, 1])
    closes, loss = spread(net.limits[window, 3]), spread(0.0)
    for lane in range(0, tour.lanes, WIDTH):
        arrivals = load(tour.rows, rows[0], LANE + lane) + spread(times[0])
        entries = lesser(arrivals, last_start)
        ends = greater(entries, opens) + load(tour.stay, place, lane)
        limit = lesser(closes, spread(-times[1]) - load(tour.rows, rows[1], LANE + lane))
        loss = loss + load(tour.weight, 0, lane) * ((arrivals - entries) + greater(ends - limit, spread(0.0)))
    return total(loss)


@inline_kernel
def score(tour: Tour, figures: tuple[float, float, float]) -> float:
    """What the search maximises, from a worth, a warp and a travel time."""
    return figures[0] - tour.warp_price * figures[1] - tour.travel_price * figures[2]
