"""The primitives that each way to a proof knows."""

from ptptw.rules.primitives import (
    DATES,
    DURATION,
    LEG_COSTS,
    LEG_SUMS,
    LOADS,
    ORDER,
    PAUSES,
    PROFILES,
    PROFITS,
    QUOTAS,
    REPEATS,
    SPARE_TIME,
    TIMED_WORTH,
    TOURS,
    WINDOWS,
    Handles,
)

_KNOWN_TO_ALL = PROFITS, LEG_COSTS, WINDOWS, LOADS, QUOTAS, PAUSES, TOURS, SPARE_TIME, PROFILES, DATES
_OF_TIME = DURATION, TIMED_WORTH
# It is a relaxation and no more, so it holds beside any further restriction.
KNAPSACK = Handles(*_KNOWN_TO_ALL, *_OF_TIME)
# These round their bounds, and drop a route for a better one that an unknown rule might forbid. They must know all.
# Walks ignore an order of visits, but each route that they list is judged by it.
WALKS = Handles(*_KNOWN_TO_ALL, *_OF_TIME, LEG_SUMS, ORDER)
MIP = Handles(*_KNOWN_TO_ALL, *_OF_TIME, LEG_SUMS, ORDER, REPEATS)
