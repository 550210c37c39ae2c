"""The primitives that each way to a proof knows."""

from ptptw.rules.primitives import (
    LEG_COSTS,
    LEG_SUMS,
    LOADS,
    PAUSES,
    PROFITS,
    QUOTAS,
    SPARE_TIME,
    TOURS,
    WINDOWS,
    Handles,
)

# It is a relaxation and no more, so it holds beside any further restriction.
KNAPSACK = Handles(PROFITS, LEG_COSTS, WINDOWS, LOADS, QUOTAS, PAUSES, TOURS, SPARE_TIME)
# These round their bounds, and drop a route for a better one that an unknown rule might forbid. They must know all.
WALKS = Handles(PROFITS, LEG_COSTS, WINDOWS, LOADS, QUOTAS, PAUSES, TOURS, SPARE_TIME)
MIP = Handles(PROFITS, LEG_COSTS, WINDOWS, LOADS, QUOTAS, PAUSES, TOURS, SPARE_TIME, LEG_SUMS)
