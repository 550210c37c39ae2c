"""How long, how hot and from where each annealing run goes. Every scale is measured from the best route."""

import math
from typing import NamedTuple

import numpy as np

from ptptw.schedule.problem import Floats, Ints
from ptptw.search.iteration import WEIGHTS
from ptptw.search.logbook import CROSS, FORCE, FORCE_INTO_GAP
from ptptw.search.measuring import paths_cost
from ptptw.search.pool import Found
from ptptw.search.records import Network, Schedule
from ptptw.search.settings import Settings

# Temperatures, in visits' worth.
HOT, COOL = 1.1, 0.08
# With several routes a change touches a smaller part of the solution, and cooler runs did better.
HEAT_OF_SEVERAL_ROUTES = 0.55
MOST_VISITS_REBUILT = 50  # larger solutions of several routes begin from nothing less often
SHORTEST_RUN = 400  # setting up a run costs about as much as a hundred iterations on a tiny scenario
TEMPERATURE_SPREAD, FIRST_HEAT = 0.33, 0.1
REORDER_MARGIN = 0.7
# Each pair below holds for routes of these many visits. A long route can spend a saved minute almost anywhere, so
# time is best priced near what it earns on both sides of the limit, as in a Lagrangian relaxation.
SHORT_AND_LONG = (50, 200)
# Prices of a unit of time, as shares of what it earns on average.
TRAVEL_PRICE, LOWEST_WARP_PRICE = (0.08, 0.35), (0.4, 0.2)
LAST_SHARE_OF_TRAVEL_PRICE = (0.15, 0.7)
# Most of a run is spent on tours that are slightly late.
FEASIBLE_SHARE = (0.09, 0.05)
LONGEST_STRING = (12, 20)
NEAR_VISITS = (3, 5)  # several routes share the nearest visits, and get the second number
FORCING = (1, 0.55)  # a factor on its operators' weights: making room takes passes along the route


class Scales(NamedTuple):
    visit: float  # the mean profit and cost of a visit
    time: float  # the same for a unit of time
    profit_rate: float  # the optional stops' profit for a unit of time
    routes: int
    route_size: float  # the mean count of visits

    @classmethod
    def of(cls, net: Network, places: Ints) -> "Scales":
        profits = np.abs(net.top_profit[places])[net.mandatory[places] == 0]
        profits = profits[profits > 0]
        # A huge prize that stands in for "must visit" says nothing of the choices that are left.
        profit = float(np.minimum(profits, 5 * np.median(profits)).sum()) if len(profits) else 0.0
        is_stop = (places > 0) & (places <= net.places - 2 * net.tour_count)
        used = max(1, int((is_stop[1:] & ~is_stop[:-1]).sum()))
        money, day = profit + paths_cost(net, places) or 0.1, net.longest_time / 2 * used
        visits = len(places) - 2 * net.tour_count
        return cls(money / (visits + used), money / day, profit / day, used, visits / used)

    def by_size(self, short_and_long: tuple[float, float]) -> float:
        return float(np.interp(self.route_size, SHORT_AND_LONG, short_and_long))


def run_length(size: int, iterations_so_far: int) -> int:
    """Runs grow with the search, so that it does well whenever it is stopped without knowing when that is."""
    if not iterations_so_far:
        return 4 * size
    return int(max(SHORTEST_RUN, 17 * size, min(0.4 * iterations_so_far, 30 * size + 0.05 * iterations_so_far)))


def run_heat(runs: int, random: np.random.Generator) -> float:
    """The first run is short and cool, to improve the given route at once. The best heat differs between scenarios."""
    return math.exp(TEMPERATURE_SPREAD * random.normal()) if runs else FIRST_HEAT


def set_schedule(schedule: Schedule, scales: Scales, length: int, heat: float, settings: Settings) -> None:
    """`heat` scales the temperatures."""
    schedule.temperature = HOT * scales.visit * heat * (HEAT_OF_SEVERAL_ROUTES if scales.routes > 1 else 1)
    schedule.cooling = (COOL / HOT) ** (1 / length)
    schedule.easing = scales.by_size(LAST_SHARE_OF_TRAVEL_PRICE) ** (1 / length)
    schedule.dearest_warp = 1e7 * scales.time / min(scales.visit, 1)
    cheapest = scales.by_size(LOWEST_WARP_PRICE) * scales.time
    schedule.cheapest_warp = cheapest if settings.lateness else schedule.dearest_warp
    schedule.feasible_share = scales.by_size(FEASIBLE_SHARE)
    schedule.time_price = scales.time
    schedule.reorder_margin = REORDER_MARGIN * scales.visit
    schedule.longest_string = round(scales.by_size(LONGEST_STRING))
    schedule.near_visits = NEAR_VISITS[1] if scales.routes > 1 else int(scales.by_size(NEAR_VISITS))


def operator_shares(scales: Scales, tours: int, settings: Settings) -> Floats:
    weights = np.array(WEIGHTS)
    weights[[FORCE, FORCE_INTO_GAP]] *= settings.forcing * scales.by_size(FORCING)
    weights[CROSS] *= settings.trading and tours > 1
    return weights / weights.sum()


def next_start(pool: list[Found], runs: int, random: np.random.Generator, settings: Settings) -> np.ndarray:
    """The steps of nothing, or of one of the better routes, perhaps with a long stretch cut out."""
    start = pool[int(random.random() ** 3 * len(pool))]
    positions = np.flatnonzero(start.is_visit)
    visits, cut = len(positions), 0
    if runs and settings.fresh_starts:
        is_large = visits > MOST_VISITS_REBUILT and len(start.steps) > visits + 2
        if random.random() < (0.3 + 0.35 / (1 + runs / 4)) * (MOST_VISITS_REBUILT / visits if is_large else 1):
            cut = visits
        elif random.random() < 0.55:
            cut = int(visits * random.uniform(0.1, 0.7))
    first = random.integers(visits + 1 - cut)
    return np.delete(start.steps, positions[first : first + cut])
