"""Predicted gains against recomputation, and the lanes against the piece lists, on long routes with pauses."""

import datetime
import math
import random
from dataclasses import replace
from functools import reduce
from itertools import permutations, product

import numpy as np
import pytest

from ptptw import Bonus, DurationCost, Limit, Pause, Profile, Tour
from ptptw.rules.repeats import too_often
from ptptw.schedule.course import route_value
from ptptw.schedule.problem import build_problem
from ptptw.search import focus, iteration, pauses, readout, reassigning, reorder, solution, swaps, tails
from ptptw.search.insertion import best_insertion, worst_visit
from ptptw.search.network import Tables
from ptptw.search.pause_moves import move_pauses
from ptptw.search.pool import Found
from ptptw.search.records import write_steps
from ptptw.search.route import refresh
from ptptw.search.settings import EVERYTHING_ON
from ptptw.search.start import starting_steps
from ptptw.search.worker import Worker
from tests import oracles

SEEDS = [*range(20), *range(-12, 0)]
PAUSES = (
    Pause("tea", opens=60, last_start=160, stay=6),
    Pause("lunch", opens=110, last_start=200, stay=12, at="food"),
    Pause("nap", opens=150, last_start=260, stay=9),
)


def long_trip(seed, count=60, alike=False):
    """Three tours of about fifteen visits. Most stops are open all day, and odd seeds have few slopes.

    Negative seeds have shifts, bonuses and a profile.
    """
    rng, day = random.Random(seed), oracles.random_scenario(abs(seed), count=count, mandatory=0)
    stops = []
    for stop in day.stops:
        opens = rng.uniform(0, 200)
        hours = {"opens": opens, "closes": opens + 150, "breaks": [(opens + 40, opens + 50)]}
        hours = hours if rng.random() < 0.2 else {"opens": None, "closes": None, "breaks": ()}
        slope = rng.randint(3, 6)
        curve = {"points": [(2, 9), (6, 9 + 4 * slope), (14, 9 + 4 * slope + 8 * rng.randint(1, 2))]}
        stop = replace(stop, rate=0, prize=0, decay=None, **curve) if seed % 2 and stop.fixed_stay is None else stop
        tags = rng.choices([["food"], ["art"], []], [1, 3, 8])[0]
        stops.append(replace(stop, last_start=None, excluded=False, tags=tags, fee=rng.randint(0, 3), **hours))
    trip = replace(
        day, stops=stops, earliest_departure=0, latest_return=300, capacity=None if seed % 3 else 70, budget=60
    )
    if seed < 0:
        trip = with_prices_on_time(rng, trip)
    if alike:
        return replace(trip, tours=[Tour(name) for name in "abc"])
    tours = [Tour("a"), Tour("b", pauses=PAUSES[:2], end="anywhere"), Tour("c", latest_return=280, pauses=())]
    tours[1] = replace(tours[1], profile="van" if seed < 0 else None)
    return replace(trip, tours=tours, pauses=PAUSES, limits=[Limit("art", 4)])


def with_prices_on_time(rng, trip):
    def with_bonus(stop):
        opens = rng.uniform(0, 250)
        return replace(stop, bonuses=[Bonus(opens=opens, last_start=opens + 40, worth=rng.uniform(1, 20))])

    return replace(
        trip,
        stops=[with_bonus(stop) if rng.random() < 0.3 else stop for stop in trip.stops],
        max_duration=rng.choice([None, 170, 240]),
        duration_costs=[DurationCost(0, 0.25), DurationCost(rng.uniform(80, 200), rng.choice([0.5, 1.5]))],
        profiles={"van": Profile(cost_per_time=0.25)},
    )


class Bench:
    """A solution that the search has reached, with fixed prices on lateness and travel."""

    def __init__(self, seed, trip=None, **rules):
        self.problem = build_problem(trip or long_trip(seed, **rules))
        self.tables = Tables(self.problem)
        self.worker = Worker(self.tables, abs(seed), 0, EVERYTHING_ON)
        self.net, self.state = self.tables.net, self.worker.state
        self.worker.polish(starting_steps(self.tables, [[], [], []]))
        self.worker.advance(0, 20 + 20 * abs(seed), [])
        self.state.annealer.warp_price, self.state.annealer.travel_price = 0.003, 0.0001
        self.routes = [self.state.solution.routes[number] for number in range(3)]
        self.first = self.steps
        self.lay(self.first)

    def lay(self, steps):
        """The score of these steps, computed from nothing."""
        self.state.annealer.iteration += 1
        self.state.scratch.queue_length = self.state.scratch.touched_count = self.state.scratch.hole_count = 0
        solution.set_paths(self.net, self.state, steps)
        solution.accept(self.net, self.state)
        assert not any(route.lifted for route in self.routes)
        return self.score

    @property
    def score(self):
        for route in self.routes:
            refresh(self.net, self.state, route)
        warp = self.state.solution.excess + sum(route.warp for route in self.routes)
        return sum(route.worth - 0.0001 * route.travel for route in self.routes) - 0.003 * warp

    @property
    def steps(self):
        return readout.all_steps(self.net, self.state, False)

    @property
    def orders(self):
        return Found(0, self.steps, self.problem.stop_count).routes


@pytest.mark.parametrize("seed", SEEDS)
def test_lanes_equal_the_piece_lists_or_overstate_slightly(seed):
    bench, compared = Bench(seed), []
    for _ in range(15):
        bench.worker.advance(0, 30, [])
        steps = bench.steps
        bench.lay(steps)
        for number, (tour, route, order) in enumerate(
            zip(bench.problem.tours, bench.routes, bench.orders, strict=True)
        ):
            own, steps = steps[: len(order) + 2], steps[len(order) + 2 :]
            worth = bench.worker.exact_worth(number, own)
            # Under a shift, the DP chooses afresh which pauses are taken at home.
            is_held = not (tour.shift.applies and len(tour.pauses.stay))
            assert (route.warp > 1e-7) == (worth == -math.inf) or (route.warp > 1e-7 and not is_held)
            if route.warp <= 1e-7 and route.room >= 0:
                assert worth <= route_value(tour, order) + 1e-9
                error = route.worth - worth / bench.tables.unit
                assert error < (1e-5 if bench.tables.lanes.exact else 0.03)
                assert error > -1e-5 or not is_held
                compared.append(len(order))
    assert max(compared) > 8
    assert bench.tables.lanes.exact or seed % 2 == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_an_insertion_gains_what_was_predicted(seed):
    bench, tried = Bench(seed), 0
    for place in set(bench.net.stops[: bench.net.stop_count].tolist()) - set(bench.first["place"].tolist()):
        before = bench.lay(bench.first)
        where = best_insertion(bench.net, bench.state, place, True, True)
        if where.tour >= 0:
            solution.insert(bench.net, bench.state, place, where)
            assert where.gain == pytest.approx(bench.score - before, abs=1e-9)
            assert where.gain == pytest.approx(bench.lay(bench.steps) - before, abs=1e-9)
            tried += 1
    assert tried


@pytest.mark.parametrize("seed", SEEDS)
def test_the_worst_visit_is_the_best_to_remove(seed):
    bench = Bench(seed)
    for route, order in zip(bench.routes, bench.orders, strict=True):
        before, gains = bench.lay(bench.first) + 0.003 * bench.state.solution.excess, {}
        gain, position = worst_visit(bench.net, bench.state, route, -1, False)
        for k in range(1, len(order) + 1):
            bench.lay(bench.first)
            solution.remove(bench.net, bench.state, route, k, 1)
            gains[k] = bench.lay(bench.steps) + 0.003 * bench.state.solution.excess - before
        assert gain == pytest.approx(gains.get(position, -math.inf), abs=1e-9)
        assert gain == pytest.approx(max(gains.values(), default=-math.inf), abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_exchange_gains_what_was_predicted(seed):
    bench, rng = Bench(seed), random.Random(seed)
    for route, order in list(zip(bench.routes, bench.orders, strict=True)) * 10:
        before, warp, places = bench.lay(bench.first), route.warp, [0, *order]
        if len(order) < 2:
            continue
        first, last = sorted(rng.sample(range(1, len(places)), 2))
        move = reorder.Exchange(first, rng.randint(first + 1, last + 1), last, rng.random() < 0.5, rng.random() < 0.5)
        gain = reorder.exchange_gain(bench.net, bench.state, route, move)
        reorder.exchange(bench.state, route, move)
        blocks = places[move[1] : last + 1][:: -1 if move[4] else 1] + places[first : move[1]][:: -1 if move[3] else 1]
        assert bench.orders[route.tour] == places[1:first] + blocks + places[last + 1 :]
        after = bench.lay(bench.steps)
        assert route.warp > warp if gain == -math.inf else gain == pytest.approx(after - before, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_trade_of_tails_gains_what_was_predicted(seed):
    bench, rng = Bench(seed, alike=True), random.Random(seed)
    orders = bench.orders
    for _ in range(30):
        before = bench.lay(bench.first) + 0.003 * bench.state.solution.excess
        a, b = rng.sample(range(3), 2)
        i, j = rng.randint(0, len(orders[a])), rng.randint(0, len(orders[b]))
        gain = tails.trade_gain(bench.net, bench.state, bench.routes[a], i, bench.routes[b], j)
        tails.trade_tails(bench.net, bench.state, bench.routes[a], i, bench.routes[b], j)
        assert (bench.orders[a], bench.orders[b]) == (orders[a][:i] + orders[b][j:], orders[b][:j] + orders[a][i:])
        after = bench.lay(bench.steps) + 0.003 * bench.state.solution.excess
        assert bench.state.solution.overdrawn if gain == -math.inf else gain == pytest.approx(after - before, abs=1e-9)


def mixed_fleet(seed, count=60):
    """Three unlike tours without pauses, with every other rule that a swap has to heed."""
    trip = long_trip(seed, count)
    stops = [replace(stop, demand=1 + number % 5, setup=number % 2) for number, stop in enumerate(trip.stops)]
    tours = [
        Tour("a", capacity=30, fixed_cost=4),
        Tour("b", capacity=45, profile="dear", max_travel_time=120),
        Tour("c", capacity=38, end="anywhere", latest_return=280),
    ]
    return replace(trip, stops=stops, tours=tours, pauses=(), limits=(), profiles={"dear": Profile(cost_per_time=0.4)})


@pytest.mark.parametrize("seed", range(-12, 0))
def test_no_gap_is_overlooked_for_what_the_duration_costs(seed):
    bench, tried = Bench(seed, mixed_fleet(seed)), 0
    stops, orders = mixed_fleet(seed).stops, bench.orders
    for place, stop in enumerate(stops, 1):
        if stop.opens is None and not stop.bonuses and place not in bench.first["place"]:
            route, window = bench.routes[0], bench.tables.first_windows(0)[place]
            before, gains = bench.lay(bench.first), []
            for gap in range(len(orders[0]) + 1):
                bench.lay(bench.first)
                solution.insert(bench.net, bench.state, place, solution.before_pauses(route, gap, window))
                gains.append(bench.score - before)
            bench.lay(bench.first)
            assert best_insertion(bench.net, bench.state, place, True, True).gain >= max(gains) - 1e-9
            tried += 1
    assert tried


def with_repeats(fleet):
    """On three days, of which the first and the last are one person's."""
    dates = [datetime.date(2027, 5, 3 + day) for day in range(3)]
    tours = [replace(tour, date=date, traveller=who) for tour, date, who in zip(fleet.tours, dates, "ABA", strict=True)]
    stops = [
        replace(stop, patterns=[[1, 2], [1, 3], [2]], one_traveller=number % 4 == 0) if number % 2 == 0 else stop
        for number, stop in enumerate(fleet.stops)
    ]
    return replace(fleet, tours=tours, stops=stops)


def with_chains(fleet):
    pairs = zip(fleet.stops[::3], fleet.stops[1::3], strict=True)
    earlier = {later.id: first.id for first, later in pairs}
    return replace(fleet, stops=[replace(stop, after=earlier.get(stop.id)) for stop in fleet.stops])


def test_no_swap_is_tried_where_a_stop_comes_after_another():
    assert swaps.can_swap(Bench(1, mixed_fleet(1)).net)
    assert not swaps.can_swap(Bench(1, with_chains(mixed_fleet(1))).net)


@pytest.mark.parametrize("has_repeats", [False, True])
def test_a_swap_gains_what_was_predicted(has_repeats):
    tried = overloaded = of_repeats = 0
    for seed in SEEDS:
        fleet = with_repeats(mixed_fleet(seed)) if has_repeats else mixed_fleet(seed)
        bench = Bench(seed, fleet)
        orders, (a, b) = bench.orders, random.Random(seed).sample(range(3), 2)
        for i, j in product(range(1, len(orders[a]) + 1), range(1, len(orders[b]) + 1)):
            before, move = bench.lay(bench.first), (bench.routes[a], i, bench.routes[b], j)
            if (gain := swaps.swap_gain(bench.net, bench.state, *move)) > -math.inf:
                swaps.swap(bench.net, bench.state, *move)
                assert (bench.orders[a][i - 1], bench.orders[b][j - 1]) == (orders[b][j - 1], orders[a][i - 1])
                assert gain == pytest.approx(bench.lay(bench.steps) - before, abs=1e-9)
                tried, overloaded = tried + 1, overloaded + (bench.state.solution.overdrawn > 0)
                rows = [bench.problem.tours[0].ties.row[list(order)].tolist() for order in bench.orders]
                for row in (rows[a][i - 1], rows[b][j - 1]):
                    tours = [t for t, own in zip(fleet.tour_rules, rows, strict=True) for each in own if each == row]
                    assert too_often(fleet, fleet.stops[row - 1], tours) is None
                    of_repeats += len(tours) > 1
    assert tried > (20 if has_repeats else 50) and (overloaded or has_repeats) and bool(of_repeats) == has_repeats


@pytest.mark.parametrize("has_chains", [False, True])
def test_a_reassignment_gains_what_was_predicted_where_time_does_not_bind(has_chains):
    """The search never tries one beside repeated visits."""
    tried = 0
    for seed in range(10):
        fleet = with_chains(mixed_fleet(seed, 30)) if has_chains else mixed_fleet(seed, 30)
        always = {"opens": None, "closes": None, "breaks": (), "mandatory": True}
        stops = [replace(stop, fixed_stay=stop.min_stay, **always) for stop in fleet.stops]
        tours = [replace(tour, max_travel_time=None, latest_return=None) for tour in fleet.tours]
        bench = Bench(seed, replace(fleet, stops=stops, tours=tours, latest_return=5000, budget=None))
        bench.state.annealer.travel_price = 0

        def worth_and_load(bench=bench):
            bench.lay(bench.steps)
            return sum(route.worth for route in bench.routes) - 0.003 * bench.state.solution.excess

        for route, other in permutations(bench.routes, 2):
            bench.lay(bench.first)
            before, own_cost = worth_and_load(), reassigning.cost_on(bench.net, route, bench.net.tours[route.tour])
            if (gain := reassigning.reassignment_gain(bench.net, bench.state, route, other, own_cost)) > -math.inf:
                tails.trade_tails(bench.net, bench.state, route, 0, other, 0)
                assert gain == pytest.approx(worth_and_load() - before, abs=1e-9)
                tried += 1
    assert tried > 15


@pytest.mark.parametrize("seed", SEEDS)
def test_moving_pauses_never_loses_and_says_when_it_gains(seed):
    bench = Bench(seed)
    steps, reached = bench.first.copy(), bench.score
    # All of the first tour's pauses on the way go onto its first leg.
    on_legs = [series for series in steps["pauses"][: len(bench.orders[0]) + 2].tolist() if series]
    steps["pauses"][: len(bench.orders[0]) + 2] = 0
    steps["pauses"][1] = reduce(pauses.chained, on_legs)
    for start in (steps, bench.first):
        before = bench.lay(start)
        gained = move_pauses(bench.net, bench.state, bench.routes[0], False)
        after = bench.lay(bench.steps)
        assert after > before - 1e-9
        assert gained == (after > before + 1e-9)
        assert gained or before > reached - 1e-9


@pytest.mark.parametrize("operator", range(len(iteration.WEIGHTS)))
def test_each_operator_changes_the_solution_and_keeps_its_books(operator):
    applied = 0
    for seed in SEEDS:
        bench = Bench(seed)
        state, before = bench.state, bench.orders
        state.annealer.guide_count = 1
        write_steps(state.annealer.guides[0], starting_steps(bench.tables, [order[::-1] for order in before[::-1]]))
        score_before = bench.score
        used, _ = iteration.ruin(bench.net, state, operator)
        steps, after, score = bench.steps, bench.orders, bench.score
        applied += used == operator and after != before
        lost = {place for order in before for place in order} - set(steps["place"].tolist())
        assert lost <= set(state.scratch.queue[: state.scratch.queue_length].tolist())
        for place in range(1, bench.problem.stop_count + 1):
            where = [(k, order.index(place) + 1) for k, order in enumerate(after) if place in order]
            position = state.solution.position[place]
            assert where == ([(state.solution.tour_of[place], position)] if position >= 0 else [])
        solution.reject(bench.net, state)
        assert bench.steps.tolist() == bench.first.tolist()
        assert bench.score == pytest.approx(score_before, abs=1e-9)
        assert bench.lay(steps) == pytest.approx(score, abs=1e-9)
    assert applied > len(SEEDS) / 2


def test_lazy_segments_and_sums_stay_true_on_routes_too_long_to_be_changed_at_once():
    scenario = oracles.random_scenario(1, count=420, mandatory=1)
    hours = {"opens": None, "last_start": None, "closes": None, "breaks": ()}
    stops = [replace(stop, **hours) for stop in scenario.stops]
    trip = replace(
        scenario, stops=stops, latest_return=1400, capacity=None, pauses=PAUSES, tours=[Tour("a"), Tour("b")]
    )
    tables = Tables(build_problem(trip))
    worker, checker = (Worker(tables, 1, 0, EVERYTHING_ON) for _ in range(2))
    worker.polish(starting_steps(tables, [[], []]))
    lazy, check = worker.state.solution, checker.state.solution
    parked = []
    for _ in range(30):
        worker.advance(0, 20, [])
        parked.append(max(lazy.routes[k].parked.length for k in range(2)))
        checker.state.lanes = worker.state.lanes
        solution.set_paths(tables.net, checker.state, readout.all_steps(tables.net, worker.state, False))
        solution.accept(tables.net, checker.state)
        solution.add_up(tables.net, checker.state)
        assert (lazy.accepted_worth, lazy.accepted_warp) == pytest.approx((check.accepted_worth, check.accepted_warp))
        assert check.visit_count == np.count_nonzero(lazy.position[1:421] >= 0) == 420
    assert max(parked) > focus.FOCUS_VISITS
    assert min(parked) < max(parked)
