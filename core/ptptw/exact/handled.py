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
# It is a relaxation and no more, so it holds beside any further restriction.
KNAPSACK = Handles(*_KNOWN_TO_ALL, DURATION, TIMED_WORTH)
# These round their bounds, and drop a route for a better one that an unknown rule might forbid. They must know all.
WALKS = Handles(*_KNOWN_TO_ALL)
MIP = Handles(*_KNOWN_TO_ALL, DURATION, TIMED_WORTH, LEG_SUMS, ORDER, REPEATS)
