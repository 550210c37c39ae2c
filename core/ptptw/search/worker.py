"""One thread's share of the search: annealing runs, one after another."""

import math
from collections.abc import Iterator

import numpy as np

from ptptw.schedule.course import best_in_windows, route_cost
from ptptw.schedule.problem import Ints
from ptptw.search import runs
from ptptw.search.anneal import anneal, lay
from ptptw.search.chance import random_state
from ptptw.search.iteration import FORCE, FORCE_INTO_GAP, WEIGHTS
from ptptw.search.lanes import prices_of_time
from ptptw.search.layout import AFTER, LANE, TIME, TOUR, new_record, path_arrays
from ptptw.search.network import Tables
from ptptw.search.pool import Found, ranked
from ptptw.search.settings import Settings

# The share of a run before it may borrow from the pool, which would draw it there too soon.
ALONE = 0.45
# Most of a run is spent on tours that are slightly late, except in the first run and until one is feasible.
FEASIBLE_SHARE, FIRST_FEASIBLE_SHARE = 0.11, 0.7


class Worker:
    def __init__(self, tables: Tables, seed: int, number: int, settings: Settings):
        self._tables, self._net, self._settings = tables, tables.net, settings
        self._random = np.random.default_rng([int(seed), number])
        self._stages, self._left = self._all_stages(), 0
        self._lanes_for: Found | None = None
        self._pool: list[Found] = []
        self.finished: list[Found] = []
        self.tour = tour = new_record(TOUR)
        tour.random[:] = random_state(seed, number)
        end = AFTER + self._net.places - 1
        tour.rows[0, TIME] = tour.rows[0, LANE:] = self._net.departure
        tour.rows[end, TIME] = tour.rows[end, LANE:] = -self._net.deadline
        tour.time_noise = 1e-14 * max(abs(self._net.departure), abs(self._net.deadline))
        tour.reorders = settings.reordering
        weights = np.array(WEIGHTS)
        weights[[FORCE, FORCE_INTO_GAP]] *= settings.forcing
        tour.shares[:] = weights / weights.sum()
        tables.lanes.lay(tour, np.empty(0))

    def advance(self, iterations: int, pool: list[Found]) -> None:
        self._pool = pool
        while iterations:
            self._left = self._left or next(self._stages)
            step = min(iterations, self._left)
            anneal(self._net, self.tour, step)
            self._left, iterations = self._left - step, iterations - step

    def polish(self, places: Ints, windows: Ints) -> None:
        """Lay this path, with every stop added that fits and pays."""
        self.tour.travel_price, self.tour.warp_price = 0, 1e5 / self._net.longest_time
        lay(self._net, self.tour, places, windows, True)

    def best(self) -> Found | None:
        """The best feasible route since a path was last laid, timed by the exact DP."""
        if self.tour.best_worth == -math.inf:
            return None
        problem, (places, windows) = self._tables.problem, path_arrays(self.tour.best)
        route, legs = places[1:-1], problem.time[places[:-1], places[1:]]
        profit = best_in_windows(problem.places, route, windows[1:], legs, (problem.departure, problem.deadline))[0]
        worth = (profit - route_cost(problem, route.tolist())) / self._tables.unit
        return Found(worth, places, windows, np.empty(0))

    def _all_stages(self) -> Iterator[int]:
        """Sets the tour up for each stage of each run in turn, and yields the stage's iterations."""
        tour, net, settings = self.tour, self._net, self._settings
        count, iterations, warp_price = 0, 0, 0.0
        while True:
            pool = self._close_run(annealed=count > 0)
            places = pool[0].places if pool else path_arrays(tour.path)[0]
            scales, length = runs.Scales.of(net, places), runs.run_length(len(places), iterations)
            share = FEASIBLE_SHARE if pool and count else FIRST_FEASIBLE_SHARE
            tour.run = schedule = runs.annealing(scales, length, share, settings, runs.run_heat(count, self._random))
            # Where stays can stretch, the lanes already reward saved travel time.
            tour.travel_price = runs.TRAVEL_PRICE * scales.profit_rate * (settings.steering and not tour.lanes)
            tour.warp_price = warp_price or min(30 * schedule.cheapest_warp, schedule.dearest_warp)
            if pool:
                lay(net, tour, *runs.next_start(pool, count, self._random, settings), False)
            self._lend([])
            yield int(ALONE * length)
            self._lend(self._pool if settings.transplants else [])
            yield length - int(ALONE * length)
            warp_price = tour.warp_price
            count, iterations = count + 1, iterations + length

    def _close_run(self, annealed: bool) -> list[Found]:
        """Hand in the run's best route. Returns all the good routes known, the best first."""
        tour, lanes = self.tour, self._tables.lanes
        if annealed and tour.best_worth > -math.inf:
            self.polish(*path_arrays(tour.best))
        found = self.best()
        if found is None:
            return ranked([*self._pool, *self.finished])
        self.finished.append(found := found if lanes.exact else found._replace(prices=prices_of_time(tour)))
        pool = ranked([*self._pool, *self.finished])
        # A route that only the lanes' error put ahead would go on hiding the true best: give it lanes too.
        misled = tour.best_worth > pool[0].worth > found.worth + 1e-12
        if not lanes.exact and self._settings.focused_lanes and (misled or pool[0] is not self._lanes_for):
            self._lanes_for = pool[0]
            lanes.lay(tour, np.append(pool[0].prices, found.prices) if misled else pool[0].prices)
        return pool

    def _lend(self, routes: list[Found]) -> None:
        self.tour.donor_count, donors = len(routes), self.tour.donors
        for number, route in enumerate(routes):
            size = donors["size"][number] = len(route.places)
            donors["place"][number, :size], donors["window"][number, :size] = route.places, route.windows
