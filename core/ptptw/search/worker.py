"""One thread's share of the search: a series of annealing runs, each from a fresh start or a good route."""

import math

import numpy as np

from ptptw.schedule.course import route_value
from ptptw.search.anneal import anneal, settle
from ptptw.search.chance import random_state
from ptptw.search.lanes import prices_of_time
from ptptw.search.layout import AFTER, LANE, TIME, TOUR, new_record
from ptptw.search.network import Tables
from ptptw.search.pool import Found, ranked
from ptptw.search.survey import path_cost
from ptptw.search.tuning import T


class Worker:
    def __init__(self, tables: Tables, seed: int, number: int):
        self.tables, self.net = tables, tables.net
        self.tour = tour = new_record(TOUR)
        self.random = np.random.default_rng([int(seed), number])
        self.iterations = self.left = self.length = self.runs = 0
        self.finished: list[Found] = []
        self._laid_for = -math.inf
        tour.random[:] = random_state(seed, number)
        end = AFTER + self.net.places - 1
        tour.rows[0, TIME] = tour.rows[0, LANE:] = self.net.departure
        tour.rows[end, TIME] = tour.rows[end, LANE:] = -self.net.deadline
        tables.lanes.lay(tour, np.empty(0))
        self.base = np.array([T("w_tr"), T("w_f"), T("w_fr"), T("w_ex"), T("w_sc"), 1])

    def lay(self, places, windows, filling: bool) -> None:
        tour, size = self.tour, len(places)
        tour.path["size"], tour.path["place"][:size], tour.path["window"][:size] = size, places, windows
        tour.position[: self.net.places] = -1
        tour.position[places] = np.arange(size)
        tour.load = self.net.demand[places].sum()
        tour.fresh_head = tour.fresh_tail = tour.fixed_head = tour.fixed_tail = 1
        tour.same_head = tour.same_tail = 0
        tour.best_worth = -math.inf
        settle(self.net, tour, filling)

    def polish(self, places, windows) -> None:
        self.tour.travel_price, self.tour.warp_price = 0, 1e9 / self.net.longest_time
        self.lay(places, windows, True)

    def best(self) -> Found | None:
        best, size, problem = self.tour.best, self.tour.best["size"], self.tables.problem
        if self.tour.best_worth == -math.inf:
            return None
        places = best["place"][:size].copy()
        worth = (route_value(problem, places[1:-1].tolist()) - problem.settled) / self.tables.unit
        return Found(worth, places, best["window"][:size].copy())

    def advance(self, iterations: int, pool: list[Found]) -> None:
        tour = self.tour
        while iterations:
            if not self.left:
                self._restart(pool)
            lending = int(self.length * (1 - T("donor_from")))
            if self.left == lending:
                tour.donor_count = len(pool)
                for donor, member in zip(tour.donors, pool, strict=False):
                    size = donor["size"] = len(member.places)
                    donor["place"][:size], donor["window"][:size] = member.places, member.windows
            step = min(iterations, self.left - lending if self.left > lending else self.left)
            anneal(self.net, tour, step)
            self.iterations, self.left, iterations = self.iterations + step, self.left - step, iterations - step

    def _restart(self, pool: list[Found]) -> None:
        tour, net = self.tour, self.net
        warp_price = tour.warp_price
        if tour.best_worth > -math.inf:
            size = tour.best["size"]
            self.polish(tour.best["place"][:size].copy(), tour.best["window"][:size].copy())
            self.finished.append(self.best())
            pool = ranked([*pool, *self.finished])
            if not self.tables.lanes.exact and pool[0].worth > self._laid_for + 1e-10:
                self._laid_for = pool[0].worth
                self.lay(pool[0].places, pool[0].windows, False)
                self.tables.lanes.lay(tour, prices_of_time(tour))
        places = pool[0].places if pool else tour.path["place"][: tour.path["size"]]
        size = len(places)
        longest = T("cap_len") * size + T("slow") * self.iterations
        self.length = self.left = int(max(T("first_len") * size, min(T("growth") * self.iterations, longest)))
        profits = net.top_profit[places[1:-1]][net.mandatory[places[1:-1]] == 0]
        profit = float(np.abs(profits).sum())
        cost = path_cost(net, places)
        tour.unit = unit = (profit + cost) / (size - 1) if profit + cost > 0 else 0.1
        day = net.longest_time / 2
        spread = math.exp(T("tspread") * self.random.normal())
        heat = T("t0")
        tour.travel_price, tour.easing = T("steer") * profit / day, T("steer_end") ** (1 / self.length)
        tour.time_price = T("tprice") * unit * size / day
        tour.lowest_warp_price = T("wp_low") * unit * size / day
        tour.warp_price = min(warp_price, tour.lowest_warp_price * 30) if pool else tour.lowest_warp_price * 10
        if pool:
            fresh = self.runs and self.random.random() < T("fresh") + T("x") / (1 + self.runs / 4)
            start = pool[int(self.random.random() ** T("pick") * len(pool))]
            keep = np.ones(len(start.places), dtype=bool)
            if fresh:
                keep[1:-1] = False
            elif self.runs:
                heat *= T("t_reheat")
                if self.random.random() < T("partial"):
                    count = int((len(keep) - 2) * self.random.uniform(0.1, 0.7))
                    first = self.random.integers(1, len(keep) - count)
                    keep[first : first + count] = False
            self.lay(start.places[keep], start.windows[keep], False)
        tour.temperature, tour.cooling = heat * unit * spread, (T("t1") / heat) ** (1 / self.length)
        tour.donor_count = 0
        tour.feasible_share, tour.tightening = T("feas") if pool else 0.7, (T("feas_end") - T("feas")) / self.length * bool(pool)
        self.runs += 1
        merit = ((tour.stats[:6, 2] + 3) / (tour.stats[:6, 1] + 30000)) ** T("learn") * self.base
        tour.shares[:6] = merit / merit.sum()
