"""Seeded tiny trips that mix every rule, and a brute force for them that shares no code with the solver.

Tours are given by number and stops by id. A route lists a tour's locked visits too. None stands for "no plan".
"""

import datetime
import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from scipy.optimize import linprog

from ptptw import (
    Base,
    Bonus,
    Booking,
    Clock,
    DurationCost,
    Lateness,
    Limit,
    LockedVisit,
    Matrix,
    Pause,
    Point,
    Profile,
    Slot,
    Tour,
)
from tests import oracles

MONDAY = datetime.date(2027, 5, 3)
HOURS = (
    "Mo 00:10-00:50; Tu-Su 00:00-00:25,00:35-01:20",
    "Tu-Su 00:05-01:10",
    "Mo,We 00:20-01:30",
    "Su-Tu 22:00-00:40",
    "May 04-May 31 00:15-00:45; PH off",
)
ROUNDING = 1e-9


def random_trip(seed, count=None, whole=None):
    """One to three tours and `count` stops. With `whole`, as on two seeds in three, every time is a whole number."""
    dice = _Dice(seed, seed % 3 > 0 if whole is None else whole)
    count = dice.randint(3, 6) if count is None else count
    day = oracles.random_scenario(seed, count, whole=dice.whole, mandatory=0.08)
    bases = [Base(f"b{k}", dice.number(0, 14), dice.number(0, 14)) for k in range(dice.choice([0, 0, 1, 2]))]
    ids = [f"t{k}" for k in range(dice.choice([1, 2, 2, 3]))]
    tours = [_random_tour(dice, day, name, bases) for name in ids]
    latest = min(tour.latest_return or day.latest_return for tour in tours)
    tags = dice.choices(["art", "ART", "park", "food"], k=3)
    limits = [Limit(tag, dice.choice([0, 1, 1, 2]), dice.choice(["tour", "plan"])) for tag in tags]
    trip = replace(
        day,
        stops=[_with_trip_rules(dice, stop, ids) for stop in day.stops],
        travel=_with_bases(dice, day.travel, len(day.places) + len(bases)),
        tours=tours,
        bases=bases,
        clock=dice.sometimes(0.7, Clock(date=MONDAY, country="PT")),
        pauses=_random_pauses(dice, latest),
        limits=[limit for limit in limits if dice.random() < 0.25],
        budget=dice.sometimes(0.3, dice.number(2, 12)),
    )
    if trip.travel.times is None and dice.random() < 0.2:
        trip = _on_the_earth(trip)
    trip = _with_room(_Dice(f"room {seed}", dice.whole), trip)
    trip = _with_caps(_Dice(f"caps {seed}", dice.whole), trip)
    for add_rules in (_with_profiles, _with_ties, _with_timed_worth):
        trip = add_rules(_Dice(f"{add_rules.__name__} {seed}", dice.whole), trip)
    for number in range(len(tours)):
        trip = _with_locks(dice, trip, number) if dice.random() < 0.15 else trip
    trip = _with_shifts(_Dice(f"shifts {seed}", dice.whole), trip)
    trip = _with_fixed_costs(dice, trip) if dice.random() < 0.4 else trip
    return _with_unknown_fees(dice, trip)


def without_musts(trip):
    stops = [replace(stop, mandatory=False, bookings=()) for stop in trip.stops]
    trip = replace(trip, stops=stops)
    # A lock may have been fitted to a booking.
    holds = [
        tour_value(trip, k, [visit.id for visit in tour.locked]) is not None for k, tour in enumerate(trip.tour_rules)
    ]
    return trip.with_tours(
        t if held else replace(t, locked=()) for t, held in zip(trip.whole_tours, holds, strict=True)
    )


def with_single_visits(trip):
    """Each stop is then one place of the compiled problem."""
    locked = Counter(visit.id for tour in trip.tour_rules for visit in tour.locked)
    trip = (
        trip.with_tours(replace(tour, locked=()) for tour in trip.tours)
        if max(locked.values(), default=0) > 1
        else trip
    )
    return without_musts(replace(trip, stops=[replace(stop, patterns=None) for stop in trip.stops]))


def tour_value(trip, number, route, by_lp=False):
    """The best objective of one tour in this order, with its pauses placed best. Limits and the budget are left out."""
    return _TourSolver(trip, number).value(tuple(route), by_lp)


def trip_value(trip, routes):
    """The best objective of these orders, one for each tour. Mandatory stops are not enforced."""
    values = [tour_value(trip, number, route) for number, route in enumerate(routes)]
    return sum(values) if None not in values and _within_limits(trip, routes) else None


def best_value(trip):
    return optimum(trip)[0]


def optimum(trip):
    """The best objective and its routes, over every way to share the stops among the tours."""
    solvers = [_TourSolver(trip, number) for number in range(len(trip.tours))]
    orders = [solver.orders_by_set() for solver in solvers]
    once = {stop.id for stop in trip.stops if stop.patterns is None}

    @cache
    def best_order(number, stops):
        best = -math.inf, None
        for hope, route in orders[number][stops]:
            if hope > best[0] and (value := solvers[number].value(route)) is not None:
                best = max(best, (value, route), key=lambda pair: pair[0])
        return best

    shares = [()]
    for sets in orders:
        shares = [(*share, stops) for share in shares for stops in sets if not any(stops & own & once for own in share)]
    best = -math.inf, None
    hopes = {share: sum(orders[k][stops][0][0] for k, stops in enumerate(share)) for share in shares}
    for share in sorted(shares, key=hopes.get, reverse=True):
        if hopes[share] > best[0] and has_all_musts(trip, share) and _within_limits(trip, share):
            values, routes = zip(*(best_order(k, stops) for k, stops in enumerate(share)), strict=True)
            best = max(best, (sum(values), routes), key=lambda pair: pair[0])
    return best if best[1] else (None, None)


def has_all_musts(trip, routes):
    for stop in trip.stops:
        tours = _tours_of(trip, stop, routes)
        if any(booking.date not in [tour.date for tour in tours] for booking in stop.bookings):
            return False
        if stop.mandatory and not (tours if stop.patterns is None else _days(trip, tours) in stop.patterns):
            return False
    return True


def _tours_of(trip, stop, routes):
    return [tour for tour, route in zip(trip.tour_rules, routes, strict=True) for name in route if name == stop.id]


def _days(trip, tours):
    return tuple(sorted((tour.date - min(each.date for each in trip.tour_rules)).days + 1 for tour in tours))


def _keeps_pattern(trip, stop, routes):
    """With the days that it is booked for."""
    tours = _tours_of(trip, stop, routes)
    booked = [booking for booking in stop.bookings if booking.date not in [tour.date for tour in tours]]
    if stop.patterns is None or not tours:
        return len(tours) <= 1 and not (tours and booked)
    days = _days(trip, tours)
    return (
        len(set(days)) == len(days)
        and any({*days, *_days(trip, booked)} <= set(pattern) for pattern in stop.patterns)
        and not (stop.one_traveller and len({tour.traveller for tour in tours}) > 1)
    )


def _within_limits(trip, routes):
    tours = [[trip.stop(name) for name in route] for route in routes]
    stops = [stop for tour in tours for stop in tour]
    return (
        all(_keeps_pattern(trip, stop, routes) for stop in trip.stops)
        and (trip.budget is None or sum(stop.fee for stop in stops) <= trip.budget + ROUNDING)
        and (trip.budget is None or not any(stop.fee_unknown for stop in stops))
        and all(
            sum(stop.has_tag(limit.tag) for stop in group) <= limit.most
            for limit in trip.limits
            for group in (tours if limit.per == "tour" else [stops])
        )
    )


class _Chance(NamedTuple):
    """One way to visit a stop: when it may start, when it must end, and the pause that it serves.

    It earns the `bonus`, and is late after `due`.
    """

    opens: float
    last_start: float
    closes: float
    pause: Pause | None
    bonus: float
    due: float


class _TourSolver:
    def __init__(self, trip, number):
        self.trip, self.tour = trip, trip.tour_rules[number]
        self.back_by = self.tour.latest_return - self.tour.margin
        self.locks = {lock.id: lock for lock in self.tour.locked}
        locks_end = max((lock.start + lock.stay for lock in self.tour.locked), default=-math.inf)
        self.due = frozenset(pause for pause in self.tour.pauses if pause.last_start >= locks_end)
        self.chances = {stop.id: self._chances(stop) for stop in trip.stops}
        self.points = {stop.id: self._points(stop) for stop in trip.stops}
        self.leg = cache(self._leg)
        self.has_shift = self.tour.max_duration is not None or bool(self.tour.duration_costs)

    def value(self, route, by_lp=False):
        times, costs = zip(*(self.leg(*ends) for ends in pairwise([None, *route, None])), strict=True)
        if route[: len(self.locks)] != tuple(self.locks) or not self._has_room(route):
            return None
        if any(self.trip.stop(name).after not in (None, *route[:k]) for k, name in enumerate(route)):
            return None
        if not route:
            fits = self.tour.earliest_departure + times[0] <= self.back_by + ROUNDING
            return -costs[0] if fits else None
        if not self._keeps_caps(route):
            return None
        by_lp = by_lp or self.has_shift or not self._is_whole(route, times)
        profits = [profit for profit in (self._by_lp if by_lp else self._by_units)(route, times) if profit is not None]
        return max(profits) - sum(costs) - self.tour.fixed_cost if profits else None

    def orders_by_set(self):
        """The orders that fit if pauses took no time, each with the most that it could be worth, highest first."""
        found, locked = {}, tuple(self.locks)

        def extend(route, now, hope):
            here = route[-1] if route else None
            time, cost = self.leg(here, None)
            if len(route) >= len(locked) and now + time <= self.back_by + ROUNDING:
                found.setdefault(frozenset(route), []).append((hope - cost, route))
            for name in locked[len(route) :][:1] or [name for name in self.chances if name not in route]:
                (time, cost), points = self.leg(here, name), self.points[name]
                ends = [_end_of_visit(chance, now + time, points[0][0]) for chance in self.chances[name]]
                if min(ends, default=math.inf) < math.inf and self._has_room((*route, name)):
                    extend((*route, name), min(ends), hope - cost + points[-1][1] + self._best_bonus(name))

        extend((), self.tour.earliest_departure, 0)
        return {stops: sorted(orders, reverse=True) for stops, orders in found.items()}

    def _best_bonus(self, name):
        return max(chance.bonus for chance in self.chances[name])

    def _by_units(self, route, times):
        """Try every whole stay. The constraints are differences, so whole data has a whole optimum."""
        states = {(frozenset(), self.tour.earliest_departure): 0}
        for name, time in zip(route, times, strict=False):
            points, following = self.points[name], {}
            stays = [(stay, _profit(points, stay)) for stay in range(int(points[0][0]), int(points[-1][0]) + 1)]
            for (taken, now), value in states.items():
                for _, arrival, chance, after in self._steps(name, time, now, taken):
                    late = max(0, max(arrival, chance.opens) - chance.due)
                    extra = chance.bonus - late * self._late_cost(name)
                    for stay, profit in stays:
                        state = after, _end_of_visit(chance, arrival, stay)
                        if state[1] < math.inf:
                            following[state] = max(following.get(state, -math.inf), value + profit + extra)
            states = following
        return [value for (taken, now), value in states.items() if self._ways_home(times[-1], now, taken)]

    def _by_lp(self, route, times):
        """One linear programme for each way to place the pauses and to choose the windows."""
        ways = [((), self.tour.earliest_departure, frozenset())]
        for name, time in zip(route, times, strict=False):
            ways = [
                ((*way, (pauses, chance)), end, after)
                for way, now, taken in ways
                for pauses, arrival, chance, after in self._steps(name, time, now, taken)
                if (end := _end_of_visit(chance, arrival, self.points[name][0][0])) < math.inf
            ]
        profits, best = [], -math.inf
        for way, now, taken in sorted(ways, key=lambda each: -sum(chance.bonus for _, chance in each[0])):
            most = sum(self.points[name][-1][1] + chance.bonus for name, (_, chance) in zip(route, way, strict=True))
            for last in self._ways_home(times[-1], now, taken):
                for at_home in product(*(range(len(each) * self.has_shift + 1) for each in (way[0][0], last))):
                    if best < most - 1e-12 * abs(most):
                        profits.append(self._best_profit(route, times, way, last, at_home))
                        best = max(best, -math.inf if profits[-1] is None else profits[-1])
        return profits

    def _late_cost(self, name):
        lateness = self.trip.stop(name).lateness
        return lateness.cost if lateness else 0

    def _best_profit(self, route, times, way, last_pauses, at_home):
        """`at_home` counts the first pauses that are taken before leaving, and the last that follow the return."""
        bounds, gains, rows = [], {}, []

        def column(low, high, gain=0):
            bounds.append((low, high if low is None or high is None else max(low, high)))
            gains[len(bounds) - 1] = gain
            return len(bounds) - 1

        def travel(left, time, pauses, arrival):
            rows.append(({left: 1, arrival: -1}, -time - sum(pause.stay for pause in pauses)))
            busy = 0
            for pause in pauses:
                start = column(pause.opens, pause.last_start)
                rows.append(({left: 1, start: -1}, -busy))
                left, busy = start, pause.stay
            rows.append(({left: 1, arrival: -1}, -busy))

        left = departure = column(None, None)
        (first_pauses, first_chance), homeward = way[0], len(last_pauses) - at_home[1]
        travel(column(self.tour.earliest_departure, self.tour.earliest_departure), 0, first_pauses[: at_home[0]], left)
        way = [(first_pauses[at_home[0] :], first_chance), *way[1:]]
        for name, time, (pauses, chance) in zip(route, times, way, strict=False):
            points = self.points[name]
            start, end = column(chance.opens, chance.last_start), column(None, chance.closes)
            profit = column(None, points[-1][1], 1)
            travel(left, time, pauses, start)
            rows += [({start: 1, end: -1}, -points[0][0]), ({end: 1, start: -1}, points[-1][0])]
            for (d0, p0), (d1, p1) in pairwise(points):
                slope = (p1 - p0) / (d1 - d0)
                rows.append(({profit: 1, end: -slope, start: slope}, p0 - slope * d0))
            if chance.due < math.inf:
                rows.append(({start: 1, column(0, None, -self._late_cost(name)): -1}, chance.due))
            left = end
        back = column(None, None)
        travel(left, times[-1], last_pauses[:homeward], back)
        travel(back, 0, last_pauses[homeward:], column(None, self.back_by))
        if self.tour.max_duration is not None:
            rows.append(({back: 1, departure: -1}, self.tour.max_duration))
        for step in self.tour.duration_costs:
            rows.append(({back: 1, departure: -1, column(0, None, -step.cost): -1}, step.after))
        matrix = [[terms.get(k, 0) for k in gains] for terms, _ in rows]
        result = linprog([-gain for gain in gains.values()], matrix, [limit for _, limit in rows], bounds=bounds)
        assert result.success or (self.has_shift and result.status == 2)
        return sum(chance.bonus for _, chance in way) - result.fun if result.success else None

    def _steps(self, name, time, now, taken):
        """Each way to the stop: the pauses on the leg, the arrival, the chance, and all pauses taken by then."""
        left = [pause for pause in self.tour.pauses if pause in self.due - taken]
        for pauses in (order for size in range(len(left) + 1) for order in permutations(left, size)):
            if (arrival := _arrival(now, time, pauses)) < math.inf:
                for chance in self.chances[name]:
                    if chance.pause not in (*taken, *pauses):
                        yield pauses, arrival, chance, taken.union(pauses, [chance.pause] if chance.pause else [])

    def _ways_home(self, time, now, taken):
        orders = permutations([pause for pause in self.tour.pauses if pause in self.due - taken])
        return [order for order in orders if _arrival(now, time, order) <= self.back_by + ROUNDING]

    def _chances(self, stop):
        trip, tour, lock = self.trip, self.tour, self.locks.get(stop.id)
        locked_elsewhere = not lock and any(stop.id == own.id for other in trip.tour_rules for own in other.locked)
        if stop.excluded or (locked_elsewhere and stop.patterns is None) or tour.id not in (stop.tours or [tour.id]):
            return []
        if stop.hours:
            periods = trip.open_periods(stop, tour)
        else:
            periods = [(opens, closes) for opens, _, closes in oracles.sides_of_breaks(stop)]
        slots = [booking for booking in stop.bookings if booking.date == tour.date]
        slots = slots or [slot for slot in stop.slots or [Slot()] if self._is_for_tour(slot)]
        bonuses, grace = list(filter(self._is_for_tour, stop.bonuses)), stop.lateness.most if stop.lateness else 0
        untimed = [bonus for bonus in bonuses if (bonus.opens, bonus.last_start) == (None, None)]
        timed = [bonus for bonus in bonuses if bonus not in untimed]
        earnings = [[*untimed, *some] for size in range(len(timed) + 1) for some in combinations(timed, size)]
        pauses = [None]
        if any(stop.has_tag(tag) for tag in trip.meal_tags):
            pauses = [pause for pause in tour.pauses if pause.at and stop.has_tag(pause.at)]
        if lock and lock.pause:
            pauses = [pause for pause in pauses if pause and pause.id == lock.pause]
        chances = []
        for (begin, finish), slot, pause, earned in product(periods, slots, pauses, earnings):
            hard = [pause or Slot(), Slot(opens=lock.start, last_start=lock.start) if lock else Slot(), *earned]
            opens = max(begin, tour.earliest_departure, *(w.opens for w in (slot, *hard) if w.opens is not None))
            closes = min(finish, self.back_by)
            due = min([math.inf, *(w.last_start for w in (stop, slot) if w.last_start is not None)])
            last_start = min([closes, due + grace, *(w.last_start for w in hard if w.last_start is not None)])
            if opens <= last_start + ROUNDING:
                bonus = sum(each.worth for each in earned)
                chances.append(_Chance(opens, last_start, closes, pause, bonus, due if grace else math.inf))
        return chances

    def _is_for_tour(self, window):
        return self.tour.id in (window.tours or [self.tour.id]) and window.date in (None, self.tour.date)

    def _points(self, stop):
        curve = stop.curve(self.trip.stay_step)
        points = list(dict(zip(curve.stays.tolist(), curve.profits.tolist(), strict=True)).items())
        fixed = self.locks[stop.id].stay if stop.id in self.locks else stop.fixed_stay
        return points if fixed is None else [(fixed, _profit(points, fixed))]

    def _leg(self, origin, target):
        """None is the tour's start as an origin, and its end as a target."""
        rows = self.trip.place_numbers
        return oracles.leg(
            self.trip, rows.get(origin, self.tour.start), rows.get(target, self.tour.end), self.tour.profile
        )

    def _has_room(self, route):
        load = sum(self.trip.stop(name).demand for name in route)
        return self.tour.capacity is None or load <= self.tour.capacity + ROUNDING

    def _keeps_caps(self, route):
        rows = [self.tour.start, *(self.trip.place_numbers[name] for name in route), self.tour.end]
        legs = [oracles.time_and_distance(self.trip, *leg, self.tour.profile) for leg in pairwise(rows)]
        sums = map(sum, zip(*legs, strict=True))
        caps = self.tour.max_travel_time, self.tour.max_distance
        return all(cap is None or total <= cap + ROUNDING for total, cap in zip(sums, caps, strict=True))

    def _is_whole(self, route, times):
        times = [*times, self.tour.earliest_departure, self.back_by]
        times += [time for pause in self.tour.pauses for time in (pause.opens, pause.last_start, pause.stay)]
        times += [time for name in route for chance in self.chances[name] for time in (*chance[:3], chance.due)]
        times += [stay for name in route for stay, _ in self.points[name]]
        return all(time == math.inf or time % 1 == 0 for time in times)


def _arrival(now, time, pauses):
    rested = now
    for pause in pauses:
        if max(rested, pause.opens) > pause.last_start + ROUNDING:
            return math.inf
        rested = max(rested, pause.opens) + pause.stay
    return max(rested, now + time + sum(pause.stay for pause in pauses))


def _end_of_visit(chance, arrival, stay):
    start = max(arrival, chance.opens)
    return start + stay if start <= min(chance.last_start, chance.closes - stay) + ROUNDING else math.inf


def _profit(points, stay):
    lines = (p0 + (p1 - p0) * (stay - d0) / (d1 - d0) for (d0, p0), (d1, p1) in pairwise(points))
    return min([points[-1][1], *lines])


class _Dice(random.Random):
    def __init__(self, seed, whole):
        super().__init__(f"trip {seed}")
        self.whole = whole

    def number(self, low, high):
        return self.randint(math.ceil(low), math.floor(high)) if self.whole else self.uniform(low, high)

    def sometimes(self, chance, value):
        return value if self.random() < chance else None

    def some_of(self, items):
        return self.sample(items, self.randint(1, len(items)))


def _random_tour(dice, day, name, bases):
    places = ["start", *(base.id for base in bases)]
    latest = dice.sometimes(0.4, dice.number(30, 90))
    return Tour(
        name,
        date=dice.sometimes(0.6, MONDAY + datetime.timedelta(dice.randint(-2, 2))),
        start=dice.choice(places),
        end=dice.sometimes(0.4, dice.choice([*places, "anywhere", *["end"] * isinstance(day.end, Point)])),
        earliest_departure=dice.sometimes(0.3, dice.number(0, 12)),
        latest_return=latest,
        capacity=dice.sometimes(0.25, dice.choice([math.inf, dice.number(2, 12), dice.number(2, 12)])),
        pauses=dice.sometimes(0.3, _random_pauses(dice, latest or day.latest_return)),
    )


def _with_room(dice, trip):
    """Setups and margins."""
    if dice.random() < 0.3:
        trip = replace(trip, stops=[replace(s, setup=dice.choice([0, dice.number(1, 5)])) for s in trip.stops])
    if dice.random() < 0.3:
        tours = [replace(tour, margin=dice.sometimes(0.4, dice.number(0, 8))) for tour in trip.tours]
        trip = replace(trip, tours=tours, margin=dice.number(0, 8))
    return trip


def _with_caps(dice, trip):
    for key in ("max_travel_time", "max_distance"):
        if dice.random() < 0.15:
            own = [dice.sometimes(0.4, dice.choice([math.inf, dice.number(0, 30)])) for _ in trip.tours]
            tours = [replace(tour, **{key: cap}) for tour, cap in zip(trip.tours, own, strict=True)]
            trip = replace(trip, tours=tours, **{key: dice.sometimes(0.8, dice.number(8, 30))})
    return trip


def _with_profiles(dice, trip):
    def matrix(holes):
        return Matrix([[dice.sometimes(1 - holes, dice.number(0, 16)) for _ in trip.places] for _ in trip.places])

    def profile():
        keys = {"cost_per_distance": dice.choice([0, 0.5, 3]), "cost_per_time": dice.choice([0, 1])}
        if dice.random() < 0.3:
            keys |= {"times": matrix(0.1), "distances": matrix(0)}
        elif trip.travel.times is None:
            keys |= {"speed": dice.choice([0.5, 1] if dice.whole else [0.7, 2]), "rounding": "floor"}
            keys |= {"decimals": 0 if dice.whole else 2}
        return Profile(**{key: value for key, value in keys.items() if key == "times" or dice.random() < 0.7})

    if dice.random() > 0.2:
        return trip
    names = ["", "bike", "van"]
    tours = [replace(tour, profile=dice.sometimes(0.6, dice.choice(names))) for tour in trip.tours]
    return replace(trip, tours=tours, profile=dice.choice(names), profiles={"bike": profile(), "van": profile()})


def _with_ties(dice, trip):
    """Stops that come after others, repeated visits and bookings."""

    def repeated(stop):
        patterns = [dice.some_of([1, 2, 3]) for _ in range(dice.randint(1, 3))]
        must = not stop.excluded and (stop.mandatory or dice.random() < 0.25)
        return replace(stop, patterns=patterns, one_traveller=dice.random() < 0.4, mandatory=must)

    def booked(stop):
        opens = dice.number(12, 35)
        return replace(stop, bookings=[Booking(dice.choice(trip.tours).date, opens, opens + dice.number(0, 15))])

    stops, names = list(trip.stops), [stop.id for stop in trip.stops]
    if dice.random() < 0.15:
        dice.shuffle(names)
        earlier = {name: dice.sometimes(0.5, dice.choice(names[:k])) for k, name in enumerate(names) if k}
        stops = [replace(stop, after=earlier.get(stop.id)) for stop in stops]
    if dice.random() < 0.25:
        days = [MONDAY + datetime.timedelta(dice.choice([k, k, k, 1])) for k in range(len(trip.tours))]
        tours = [replace(t, date=day, traveller=dice.choice("AAB")) for t, day in zip(trip.tours, days, strict=True)]
        trip = replace(trip, tours=tours)
        stops = [repeated(stop) if k < 3 and dice.random() < 0.7 else stop for k, stop in enumerate(stops)]
        stops = [booked(stop) if dice.random() < 0.1 and not stop.excluded else stop for stop in stops]
    return replace(trip, stops=stops)


def _with_timed_worth(dice, trip):
    """Lateness, bonuses, and dates for slots."""

    def date():
        return dice.sometimes(0.3, dice.choice(trip.tour_rules).date)

    def bonus():
        opens, tours = dice.number(0, 50), dice.sometimes(0.3, dice.some_of([tour.id for tour in trip.tours]))
        times = {"opens": dice.sometimes(0.7, opens), "last_start": dice.sometimes(0.7, opens + dice.number(0, 15))}
        return Bonus(worth=dice.number(1, 30), tours=tours, date=date(), **times)

    def tardy(stop):
        due = stop.last_start if stop.last_start is not None or stop.slots else (stop.opens or 0) + dice.number(0, 15)
        return replace(stop, last_start=due, lateness=Lateness(dice.number(0, 20), dice.choice([0, 0.3, 1, 2.5, 9])))

    stops = trip.stops
    if dice.random() < 0.2:
        stops = [tardy(stop) if dice.random() < 0.6 else stop for stop in stops]
    if dice.random() < 0.2:
        stops = [replace(stop, bonuses=[bonus() for _ in range(dice.choice([0, 1, 1, 2]))]) for stop in stops]
    if dice.random() < 0.2:
        stops = [replace(s, slots=s.slots and [replace(slot, date=date()) for slot in s.slots]) for s in stops]
    return replace(trip, stops=stops)


def _with_shifts(dice, trip):
    """Not for a tour with both locks and pauses, where the pauses among the locks are not placed for the shift."""

    def costs():
        afters = [dice.choice([0, dice.number(0, 40)]) for _ in range(dice.randint(1, 3))]
        return [DurationCost(after, dice.choice([0, 0.2, 0.5, 1, 3])) for after in afters]

    def own(tour, rules):
        if rules.locked and rules.pauses:
            return replace(tour, max_duration=math.inf, duration_costs=())
        most = dice.sometimes(0.3, dice.choice([math.inf, dice.number(10, 50)]))
        return replace(tour, max_duration=most, duration_costs=dice.sometimes(0.3, costs()))

    if dice.random() > 0.25:
        return trip
    shared = {
        "max_duration": dice.sometimes(0.6, dice.number(20, 50)),
        "duration_costs": dice.sometimes(0.7, costs()) or (),
    }
    return replace(trip, tours=list(map(own, trip.tours, trip.tour_rules)), **shared)


def _with_fixed_costs(dice, trip):
    tours = [replace(tour, fixed_cost=dice.sometimes(0.4, dice.choice([0, dice.number(1, 60)]))) for tour in trip.tours]
    return replace(trip, tours=tours, fixed_cost=dice.choice([0, dice.number(1, 10), dice.number(10, 80)]))


def _with_unknown_fees(dice, trip):
    """Not for locked visits, which have been fitted to the budget."""
    locked = {visit.id for tour in trip.tour_rules for visit in tour.locked}
    unknown = {stop.id for stop in trip.stops if dice.random() < 0.05} - locked
    return replace(trip, stops=[replace(s, fee=0, fee_unknown=True) if s.id in unknown else s for s in trip.stops])


def _random_pauses(dice, latest_return):
    """Each alone fits any tour that leaves by 12."""
    pauses = []
    for number in range(dice.choice([0, 1, 1, 1, 2, 2, 3])):
        stay = dice.choice([0, *(dice.number(1, 10) for _ in range(5))])
        opens = dice.number(0, latest_return - stay - 1)
        last_start = max(12, opens + dice.choice([0, dice.number(0, 12), dice.number(5, 30), dice.number(5, 30)]))
        at = dice.sometimes(0.5, dice.choice(["food", "Food", "food", "tea"]))
        pauses.append(Pause(f"p{number}", opens=opens, last_start=last_start, stay=stay, at=at))
    return pauses


def _with_trip_rules(dice, stop, tours):
    def slot():
        opens = dice.number(0, 50)
        last_start = dice.sometimes(0.9, opens + dice.choice([0, dice.number(0, 20)]))
        return Slot(opens=dice.sometimes(0.9, opens), last_start=last_start, tours=dice.sometimes(0.4, some_tours()))

    def some_tours():
        return dice.some_of(tours)

    if dice.random() < 0.4:
        stop = replace(stop, opens=None, last_start=None, closes=None, breaks=())
    hours = dice.sometimes(0.25, dice.choice(HOURS))
    return replace(
        stop,
        tags=[
            tag for tag, share in [("Art", 0.4), ("park", 0.3), ("food", 0.25), ("tea", 0.1)] if dice.random() < share
        ],
        fee=dice.choice([0, dice.number(1, 6)]),
        tours=dice.sometimes(0.2, some_tours()),
        slots=dice.sometimes(0.25, [slot() for _ in range(dice.randint(1, 3))]),
        hours=hours,
        fixed_stay=dice.sometimes(0.1, _some_stay(dice, stop)),
        # Rich enough that most trips visit several stops.
        **{} if stop.points else {"prize": stop.prize + dice.choice([0, 15, 30])},
    )


def _some_stay(dice, stop):
    return min(dice.number(stop.min_stay, stop.max_stay), stop.max_stay)


def _with_bases(dice, travel, size):
    def matrix(holes):
        return Matrix([[dice.sometimes(1 - holes, dice.number(0, 16)) for _ in range(size)] for _ in range(size)])

    return replace(travel, times=travel.times and matrix(0.12), distances=travel.distances and matrix(0))


def _on_the_earth(trip):
    """A unit of the plane becomes about a kilometre, near Lisbon."""

    def moved(place):
        return replace(place, x=-9.2 + place.x / 87, y=38.7 + place.y / 111)

    end = moved(trip.end) if isinstance(trip.end, Point) else trip.end
    stops, bases = list(map(moved, trip.stops)), list(map(moved, trip.bases))
    return replace(trip, earth=True, start=moved(trip.start), end=end, stops=stops, bases=bases)


def _with_locks(dice, trip, number):
    """Up to two locked visits, such that the tour could go home from the last."""
    for name in dice.sample([stop.id for stop in trip.stops], len(trip.stops)):
        solver, locked = _TourSolver(trip, number), trip.tour_rules[number].locked
        here, now = (locked[-1].id, locked[-1].start + locked[-1].stay) if locked else (None, None)
        arrival = (solver.tour.earliest_departure if now is None else now) + solver.leg(here, name)[0]
        is_locked_that_day = any(
            name == lock.id and other.date == solver.tour.date for other in trip.tour_rules for lock in other.locked
        )
        if is_locked_that_day or not solver.chances[name] or arrival == math.inf:
            continue
        chance = dice.choice(solver.chances[name])
        served = chance.pause and chance.pause.id not in [lock.pause for lock in locked] and chance.pause.id
        start = max(arrival + dice.choice([0, dice.number(0, 12)]), chance.opens)
        lock = LockedVisit(name, start, _some_stay(dice, trip.stop(name)), pause=dice.sometimes(0.6, served or None))
        if number:
            tours = list(trip.tours)
            tours[number] = replace(tours[number], locked=(*locked, lock))
        tried = replace(trip, tours=tours) if number else replace(trip, locked=(*locked, lock))
        routes = [[own.id for own in tour.locked] for tour in tried.tour_rules]
        if tour_value(tried, number, routes[number]) is not None and _within_limits(tried, routes):
            trip = tried
            if locked or dice.random() < 0.5:
                break
    return trip
