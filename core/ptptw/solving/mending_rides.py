"""Makes orders from typical times hold on the true ones, and improves them there by a local search."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from ptptw.errors import RouteError
from ptptw.model.legs import bare_legs
from ptptw.model.scenario import Scenario
from ptptw.riding.recursion import Prices
from ptptw.rules import order as order_rule
from ptptw.rules.windows import is_admitted
from ptptw.solving.on_timetable import Timers
from ptptw.solving.route_errors import check_mandatory, check_order_and_load, check_quotas, check_repeats

Order = tuple[str, ...]
Orders = tuple[Order, ...]
Move = dict[int, Order]  # the new orders of the tours that it changes
_GAPS_TRIED, _STAND_INS_TRIED, _MOVES_CHECKED = 3, 10, 6


class Mender:
    """Tours that do not ride keep their orders. `typical` only tells which gaps are worth trying."""

    def __init__(self, scenario: Scenario, typical: Scenario, keep_going: Callable[[], bool]):
        self._scenario, self._keep_going, self._timers = scenario, keep_going, Timers.of(scenario)
        self._rules = scenario.tour_rules
        self._riders = [k for k, tour in enumerate(self._rules) if scenario.rides_on(tour)]
        self._free = [k for k in self._riders if not self._rules[k].kept]
        rows = np.arange(len(scenario.places))
        travel = typical.travel_of(typical.tour_rules[self._riders[0]])
        self._typical = np.minimum(bare_legs(typical, travel, *np.broadcast_arrays(rows[:, None], rows[None]))[0], 1e6)
        self._prices = dict.fromkeys(self._riders, Prices())
        self._admitted = {
            k: [s.id for s in scenario.stops if not s.excluded and is_admitted(scenario, s, self._rules[k])]
            for k in self._free
        }

    def worth(self, tour: int, order: Order) -> float:
        """Minus infinity if it cannot be made."""
        timed = self._timers.of_tour(self._rules[tour]).best(order)
        return timed.tour.objective if timed and not timed.excess else -math.inf

    def mended(self, orders: Orders) -> Orders | None:
        """Without the fewest optional visits, or those that lose least. None if the musts alone do not hold."""
        for tour in self._riders:
            while self.worth(tour, orders[tour]) == -math.inf:
                choices = [
                    move for move in self._reorderings(orders, tour) if self._is_lawful(orders, move, whole=False)
                ]
                shorter = [move for move in self._removals(orders, tour) if self._is_lawful(orders, move)]
                ranked = sorted([*choices, *shorter], key=lambda move: -self._estimate(tour, move[tour]))
                holding = (move for move in ranked[:_MOVES_CHECKED] if self.worth(tour, move[tour]) > -math.inf)
                move = next(holding, None) or max(
                    shorter, key=lambda m: self._kept_for_its_time(tour, m[tour]), default=None
                )
                if move is None:
                    return None
                orders = _after(orders, move)
        return orders if self._is_lawful(orders, {}) else None

    def improvements(self, orders: Orders) -> Iterator[Orders]:
        """Each better than the last, until no move gains or the time is up."""
        kinds = self._insertions, self._exchanges, self._reorderings, self._removals, self._transfers
        is_improved = True
        while is_improved:
            is_improved = False
            for kind in kinds:
                for tour in self._free:
                    while move := self._best_move(orders, kind(orders, tour)):
                        orders, is_improved = _after(orders, move), True
                        yield orders

    def best_with(self, orders: Orders, stop_id: str) -> tuple[int, Order] | None:
        """The tour and the order in which one more visit loses least, if any has room."""
        self._set_prices(orders)
        tours = [k for k in self._free if stop_id in self._admitted[k] and stop_id not in orders[k]]
        moves = [{k: longer} for k in tours for longer in self._with(k, orders[k], stop_id, len(orders[k]) + 1)]
        ranked = sorted(((self._gain(orders, move), number) for number, move in enumerate(moves)), reverse=True)
        for gain, number in ranked[:_MOVES_CHECKED]:
            ((tour, longer),) = moves[number].items()
            if gain > -math.inf and self._is_lawful(orders, moves[number]) and self.worth(tour, longer) > -math.inf:
                return tour, longer
        return None

    def _set_prices(self, orders: Orders) -> None:
        for tour in self._riders:
            timer = self._timers.of_tour(self._rules[tour])
            if timed := timer.best(orders[tour]):
                self._prices[tour] = timer.search_prices(timed)

    def _best_move(self, orders: Orders, moves: Iterator[Move]) -> Move | None:
        """Moves are ranked at fixed prices, and the best few are timed in full."""
        self._set_prices(orders)
        gains = []
        for move in moves:
            if not self._keep_going():
                return None
            if (gain := self._gain(orders, move)) > 1e-9:
                gains.append((gain, move))
        lawful = (move for _, move in sorted(gains, key=lambda each: -each[0]) if self._is_lawful(orders, move))
        for _, move in zip(range(_MOVES_CHECKED), lawful, strict=False):
            before, after = (sum(self.worth(k, own[k]) for k in move) for own in (orders, move))
            if after > before + 1e-9 * abs(before):
                return move
        return None

    def _gain(self, orders: Orders, move: Move) -> float:
        return sum(self._estimate(tour, order) - self._estimate(tour, orders[tour]) for tour, order in move.items())

    def _estimate(self, tour: int, order: Order) -> float:
        if not order:
            return self.worth(tour, order)
        rules = self._rules[tour]
        return self._timers.of_tour(rules).recursion(self._prices[tour]).value(order) - rules.fixed_cost

    def _kept_for_its_time(self, tour: int, order: Order) -> float:
        stops, path = list(map(self._scenario.stop, order)), self._path(tour, order)
        minutes = self._typical[path[:-1], path[1:]].sum() + sum(stop.shortest_stay for stop in stops)
        return sum(stop.curve(self._scenario.stay_step).profits[0] for stop in stops) / (minutes + 1)

    def _is_lawful(self, orders: Orders, move: Move, whole: bool = True) -> bool:
        """By all that does not depend on time."""
        scenario = self._scenario
        routes = [list(map(scenario.stop, order)) for order in _after(orders, move)]
        if not whole:
            return not any(order_rule.out_of_order(scenario, self._rules[k], routes[k]) for k in move)
        try:
            for tour in move:
                check_order_and_load(scenario, self._rules[tour], routes[tour])
            for check in (check_repeats, check_quotas, check_mandatory):
                check(scenario, routes)
        except RouteError:
            return False
        return True

    def _path(self, tour: int, order: Order) -> list[int]:
        """One that ends anywhere ends at its last place once more."""
        rules = self._rules[tour]
        rows = [rules.start, *(self._scenario.place_numbers[id] for id in order)]
        return [*rows, rows[-1] if rules.end is None else rules.end]

    def _detours(self, tour: int, order: Order, stop_id: str) -> np.ndarray:
        path, row = self._path(tour, order), self._scenario.place_numbers[stop_id]
        detours = self._typical[path[:-1], row] + self._typical[row, path[1:]] - self._typical[path[:-1], path[1:]]
        return detours[len(self._rules[tour].locked) :]

    def _with(self, tour: int, order: Order, stop_id: str, most: int = _GAPS_TRIED) -> Iterator[Order]:
        """In the gaps with the least detour."""
        for gap in np.argsort(self._detours(tour, order, stop_id), kind="stable")[:most].tolist():
            gap += len(self._rules[tour].locked)
            yield (*order[:gap], stop_id, *order[gap:])

    def _others(self, orders: Orders, tour: int) -> list[str]:
        visited = {id for order in orders for id in order if not self._scenario.stop(id).is_repeated}
        return [id for id in self._admitted[tour] if id not in visited and id not in orders[tour]]

    def _without_each(self, orders: Orders, tour: int) -> Iterator[tuple[str, Order]]:
        order = orders[tour]
        return ((order[k], order[:k] + order[k + 1 :]) for k in range(len(self._rules[tour].locked), len(order)))

    def _insertions(self, orders: Orders, tour: int) -> Iterator[Move]:
        return ({tour: longer} for id in self._others(orders, tour) for longer in self._with(tour, orders[tour], id))

    def _removals(self, orders: Orders, tour: int) -> Iterator[Move]:
        return ({tour: shorter} for _, shorter in self._without_each(orders, tour))

    def _exchanges(self, orders: Orders, tour: int) -> Iterator[Move]:
        others = self._others(orders, tour)
        for _, shorter in self._without_each(orders, tour):
            nearest = sorted(others, key=lambda id: self._detours(tour, shorter, id).min())[:_STAND_INS_TRIED]
            yield from ({tour: changed} for id in nearest for changed in self._with(tour, shorter, id, 2))

    def _reorderings(self, orders: Orders, tour: int) -> Iterator[Move]:
        order = orders[tour]
        for id, shorter in self._without_each(orders, tour):
            yield from ({tour: moved} for moved in self._with(tour, shorter, id, _GAPS_TRIED + 1) if moved != order)
        for first, last in combinations(range(len(self._rules[tour].locked), len(order) + 1), 2):
            if last - first > 2:
                yield {tour: order[:first] + order[first:last][::-1] + order[last:]}

    def _transfers(self, orders: Orders, tour: int) -> Iterator[Move]:
        for id, shorter in self._without_each(orders, tour):
            for other in (k for k in self._free if id in self._admitted[k] and id not in orders[k]):
                yield from ({tour: shorter, other: longer} for longer in self._with(other, orders[other], id, 2))


def _after(orders: Orders, move: Move) -> Orders:
    return tuple(move.get(tour, order) for tour, order in enumerate(orders))
