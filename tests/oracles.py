"""Slow, obvious answers that share no code with the solver, and random scenarios that mix every rule."""

import math
import random
from itertools import pairwise, permutations, product
from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog

from ptptw import Matrix, Point, Scenario, Stop, Travel


def random_scenario(seed, count=5, whole=False, mandatory=0.15):
    """With `whole`, every time is a whole number and the step is 1."""
    rng = random.Random(seed)

    def number(low, high):
        return rng.randint(low, high) if whole or seed % 3 == 0 else rng.uniform(low, high)

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    def stop(name):
        opens, shortest = sometimes(0.6, number(0, 45)), rng.choice([0, number(1, 8), number(1, 8)])
        profit = {"min_stay": shortest, "max_stay": shortest + rng.choice([0, number(1, 9), number(1, 9)])}
        profit |= {"rate": number(0, 6), "prize": rng.choice([0, number(-3, 25)])}
        kind = rng.random()
        if kind < 0.25:
            profit["decay"] = rng.uniform(0.02, 0.4)
        elif kind < 0.5:
            points = [(shortest, number(0, 20))]
            for slope in sorted((number(0, 6) for _ in range(rng.randint(0, 3))), reverse=True):
                length = number(1, 6)
                points.append((points[-1][0] + length, points[-1][1] + slope * length))
            profit = {"points": points}
        pauses = [number(5, 65) for _ in range(rng.choice([0, 0, 1, 2]))]
        must = rng.random() < mandatory
        return Stop(
            name,
            number(0, 14),
            number(0, 14),
            opens=opens,
            last_start=sometimes(0.5, (opens or 10) + number(0, 30)),
            closes=sometimes(0.4, (opens or 10) + number(3, 40)),
            breaks=[(pause, pause + number(0, 10)) for pause in pauses],
            demand=number(0, 5),
            mandatory=must,
            excluded=not must and rng.random() < 0.07,
            **profit,
        )

    def matrix(size, holes):
        return Matrix([[sometimes(1 - holes, number(0, 16)) for _ in range(size)] for _ in range(size)])

    end = rng.choice([None, None, "anywhere", Point(number(0, 14), number(0, 14))])
    rules = {"cost_per_distance": rng.choice([1, 1, 0, 0.3, 2]), "cost_per_time": rng.choice([0, 0, 0.5])}
    if rng.random() < 0.35:
        size = count + 1 + isinstance(end, Point)
        rules |= {"times": matrix(size, 0.15), "distances": sometimes(0.5, matrix(size, 0))}
    elif whole:
        rules["rounding"] = rng.choice(["floor", "nearest"])
    else:
        rules |= {"rounding": rng.choice(["none", "floor", "nearest"]), "decimals": rng.randint(0, 1)}
        rules["speed"] = rng.choice([1, 0.8, 2])
    return Scenario(
        start=Point(number(0, 14), number(0, 14)),
        end=end,
        earliest_departure=number(0, 8),
        latest_return=number(35, 90),
        capacity=sometimes(0.3, number(3, 14)),
        stay_step=1 if whole else rng.choice([1, 0.7, 3]),
        travel=Travel(**rules),
        stops=[stop(f"s{k}") for k in range(count)],
    )


def leg(scenario, i, j, profile=""):
    """The (time, cost) from one row of the scenario's places to another. None is the end "anywhere"."""
    time, distance = time_and_distance(scenario, i, j, profile)
    rules = _travel(scenario, profile)
    cost = distance * rules.cost_per_distance + time * rules.cost_per_time
    return time, cost if time < math.inf else time


def _travel(scenario, profile):
    own = vars(scenario.profiles[profile]) if profile else {}
    return SimpleNamespace(**vars(scenario.travel) | {key: value for key, value in own.items() if value is not None})


def time_and_distance(scenario, i, j, profile=""):
    rules = _travel(scenario, profile)
    if j is None or i == j:
        return 0, 0
    if rules.times is not None:
        time, distance = rules.times.values[i, j], (rules.distances or rules.times).values[i, j]
        time, distance = float(time), float(distance)
    else:
        ends = [(place.x, place.y) for place in (scenario.places[i], scenario.places[j])]
        distance = _along_the_earth(ends) if scenario.earth else math.dist(*ends)
        if rules.rounding != "none":
            scale = 10**rules.decimals
            distance = math.floor(distance * scale + (rules.rounding == "nearest") / 2 + 1e-9) / scale
        time = distance / rules.speed
    time += getattr(scenario.places[j], "setup", 0) if time else 0
    return time, distance


def _along_the_earth(ends):
    """By the chord between two points of the unit sphere."""
    radians = [map(math.radians, end) for end in ends]
    points = [(math.cos(y) * math.cos(x), math.cos(y) * math.sin(x), math.sin(y)) for x, y in radians]
    return 2 * 6371.0088 * math.asin(math.dist(*points) / 2)


def route_legs(scenario, route):
    """The (time, cost) of each leg, the one to the end included."""
    ids = [stop.id for stop in scenario.stops]
    end = {None: 0, "anywhere": None}.get(scenario.end, len(ids) + 1)
    return [leg(scenario, i, j) for i, j in pairwise([0, *(ids.index(name) + 1 for name in route), end])]


def sides_of_breaks(stop):
    """The (earliest start, latest start, latest end) for each way of passing before or after each break."""
    for sides in product((0, 1), repeat=len(stop.breaks)):
        chosen = list(zip(sides, stop.breaks, strict=True))
        starts = [-1e9 if stop.opens is None else stop.opens, *(pause[1] for after, pause in chosen if after)]
        ends = [1e9 if stop.closes is None else stop.closes, *(pause[0] for after, pause in chosen if not after)]
        yield max(starts), 1e9 if stop.last_start is None else stop.last_start, min(ends)


def _drivable(scenario, stops, times, windows):
    now = scenario.earliest_departure
    for stop, time, (opens, last_start, closes) in zip(stops, times, windows, strict=False):
        now = max(now + time, opens)
        if now > min(last_start, closes - stop.min_stay) + 1e-9:
            return False
        now += stop.min_stay
    return now + times[-1] <= scenario.latest_return + 1e-9


def _best_profit(scenario, stops, times, windows):
    """An LP over each visit's start, stay and profit."""
    count, rows, limits, bounds = len(stops), [], [], []

    def at_most(limit, terms):
        rows.append([terms.get(column, 0) for column in range(3 * count)])
        limits.append(limit)

    for k, (stop, (opens, last_start, closes)) in enumerate(zip(stops, windows, strict=True)):
        start, stay, profit = 3 * k, 3 * k + 1, 3 * k + 2
        curve = stop.curve(scenario.stay_step)
        opens = max(opens, scenario.earliest_departure + times[0])
        bounds += [(opens, max(opens, last_start)), (stop.min_stay, stop.max_stay), (None, curve.profits[-1])]
        at_most(closes, {start: 1, stay: 1})
        if k + 1 < count:
            at_most(-times[k + 1], {start: 1, stay: 1, start + 3: -1})
        else:
            at_most(scenario.latest_return - times[-1], {start: 1, stay: 1})
        for (d0, p0), (d1, p1) in pairwise(zip(curve.stays, curve.profits, strict=True)):
            slope = (p1 - p0) / (d1 - d0)
            at_most(p0 - slope * d0, {profit: 1, stay: -slope})
    result = linprog(np.tile([0, 0, -1], count), A_ub=rows, b_ub=limits, bounds=bounds)
    assert result.success
    return -result.fun


def route_value(scenario, route):
    """The best objective of this order, or None if it cannot be driven. Mandatory stops are not enforced."""
    stops = [scenario.stop(name) for name in route]
    times, costs = zip(*route_legs(scenario, route), strict=True)
    too_heavy = scenario.capacity is not None and sum(stop.demand for stop in stops) > scenario.capacity + 1e-9
    if too_heavy or any(stop.excluded for stop in stops):
        return None
    choices = [w for w in product(*map(sides_of_breaks, stops)) if _drivable(scenario, stops, times, w)]
    if not choices:
        return None
    return max(_best_profit(scenario, stops, times, w) if stops else 0 for w in choices) - sum(costs)


def best_value(scenario):
    """The optimum over all orders of all subsets, or None if there is no plan."""
    ids = [stop.id for stop in scenario.stops if not stop.excluded]
    needed = {stop.id for stop in scenario.stops if stop.mandatory}
    most = {stop.id: stop.curve(scenario.stay_step).profits[-1] for stop in scenario.stops}
    routes = [route for size in range(len(ids) + 1) for route in permutations(ids, size) if needed <= set(route)]
    hopes = {r: sum(most[name] for name in r) - sum(cost for _, cost in route_legs(scenario, r)) for r in routes}
    best = -math.inf
    for route in sorted(routes, key=hopes.get, reverse=True):
        if hopes[route] <= best:
            break
        value = route_value(scenario, route)
        best = best if value is None else max(best, value)
    return None if best == -math.inf else best
