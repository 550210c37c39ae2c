"""The two records that the search's kernels share.

A numpy record reaches a kernel as one pointer, with no reference counting and constant offsets. Its
tables have room for the largest scenario; pages that are never touched take no memory.
"""

from typing import Any

import numpy as np

from ptptw.model.limits import MAX_BREAKS, MAX_STOPS

PLACES = MAX_STOPS + 8
MAX_LANES = 32
NEIGHBOURS = 32
DONORS = 8
OPERATORS = 6

# Columns of a row: the shortest stays' finishing time and lateness, the worth and travel time so far, the lanes.
TIME, WARP, WORTH, TRAVEL, LANE = range(5)
# Row p is the prefix up to place p, row AFTER + p the suffix from it.
AFTER, SCRATCH = PLACES, 2 * PLACES

Network = Any
Tour = Any

NETWORK = np.dtype(
    [
        # For each window: limits on entering and on leaving it, forward and then in mirrored time.
        ("limits", "f8", (PLACES * (MAX_BREAKS + 1), 8)),
        ("first_window", "i8", PLACES),
        ("min_stay", "f8", PLACES),
        ("top_profit", "f8", PLACES),
        ("demand", "f8", PLACES),  # zero for mandatory stops, whose share of the capacity is set aside
        ("mandatory", "u1", PLACES),
        ("neighbours", "u4", (PLACES, NEIGHBOURS)),
        ("neighbour_count", "i8"),
        ("stops", "i8", PLACES),  # those that can be visited
        ("stop_count", "i8"),
        ("places", "i8"),
        ("time_address", "i8"),
        ("cost_address", "i8"),  # zero where every leg costs its time times `cost_rate`
        ("cost_rate", "f8"),
        ("symmetric", "i8"),
        ("longest_time", "f8"),  # what an impossible leg counts as
        ("highest_cost", "f8"),
        ("departure", "f8"),
        ("deadline", "f8"),
        ("capacity", "f8"),
    ]
)

# A path: `size` places from the start to the end, and the window used at each position.
PATH = np.dtype([("size", "i8"), ("place", "u4", PLACES), ("window", "u4", PLACES)])

RUN = np.dtype(
    [
        ("temperature", "f8"),
        ("cooling", "f8"),  # each iteration's factor on the temperature
        ("easing", "f8"),  # and on the price of travel time
        ("feasible_share", "f8"),
        ("cheapest_warp", "f8"),
        ("dearest_warp", "f8"),
        ("time_price", "f8"),  # for guessing whether a change of order is worth timing
        ("reorder_margin", "f8"),  # how far short of being accepted a tour may be and still be reordered
    ]
)

TOUR = np.dtype(
    [
        ("rows", "f8", (2 * PLACES + 1, LANE + MAX_LANES)),
        ("stay", "f8", (PLACES, MAX_LANES)),
        ("weight", "f8", (1, MAX_LANES)),
        ("lanes", "i8"),
        ("path", PATH),
        ("position", "i8", PLACES),  # -1 for a place that is not on the path
        ("load", "f8"),
        ("worth", "f8"),
        ("warp", "f8"),
        ("travel", "f8"),
        # Counted in places from either end: how many have valid rows, were never changed, and are held fixed.
        ("fresh_head", "i8"),
        ("fresh_tail", "i8"),
        ("same_head", "i8"),
        ("same_tail", "i8"),
        ("fixed_head", "i8"),
        ("fixed_tail", "i8"),
        # The state of the annealing.
        ("kept", PATH),
        ("kept_worth", "f8"),
        ("kept_warp", "f8"),
        ("kept_travel", "f8"),
        ("best", PATH),
        ("best_worth", "f8"),
        ("donors", PATH, DONORS),
        ("donor_count", "i8"),
        ("run", RUN),
        ("warp_price", "f8"),
        ("travel_price", "f8"),
        ("time_noise", "f8"),  # the rounding error that a sum of times may carry
        ("reorders", "i8"),
        ("shares", "f8", OPERATORS),
        ("iteration", "i8"),
        ("work", "i8"),
        ("random", "u8", 1),
        # Scratch of one iteration.
        ("queue", "i8", PLACES),  # the stops that it will try to insert
        ("queue_size", "i8"),
        ("queued_in", "i8", PLACES),
        ("priority", "f8", PLACES),
        ("touched", "i8", PLACES),  # places whose neighbours on the path changed
        ("touched_size", "i8"),
        ("touched_in", "i8", PLACES),
        ("holes", "i8", 8),
        ("hole_count", "i8"),
        ("gaps", "i8", PLACES),
        ("spare", PATH),
    ]
)


def new_record(layout: np.dtype) -> Any:
    """A zeroed record, aligned so that no row of lanes straddles a cache line more than it must."""
    memory = np.zeros(layout.itemsize + 64, dtype=np.uint8)
    offset = -memory.ctypes.data % 64
    return memory[offset : offset + layout.itemsize].view(np.dtype((np.record, layout)))[0]


def path_arrays(path: Any) -> tuple[np.ndarray, np.ndarray]:
    """Copies of a path's places and windows."""
    size = path["size"]
    return path["place"][:size].astype(np.int64), path["window"][:size].astype(np.int64)
