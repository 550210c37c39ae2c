"""All the journeys of a day to one place, by the profile connection scan of Dibbelt, Pajor, Strasser and Wagner (2018).

A journey is judged by its arrival plus a penalty for each change, which is its score.
"""

from typing import Any

import numpy as np

from ptptw.system.jit import allocating_kernel, inline_kernel

NEVER = 2**30
# An entry of a stop's profile: boarding at ENTER, one leaves the vehicle after EXIT, and goes on by the entry NEXT.
DEPARTURE, SCORE, LATER, ENTER, EXIT, NEXT, METRES = range(7)
# A journey's row. The connections that each ride enters and exits by follow, and then -1.
ORIGIN, LEAVES, ARRIVES, WALKED, RIDES = range(5)


@inline_kernel
def _first_from(entries: Any, entry: int, time: int) -> int:
    while entry >= 0 and entries[entry, DEPARTURE] < time:
        entry = entries[entry, LATER]
    return entry


@allocating_kernel
def profiles(connections: Any, changes: Any, egress: Any, penalty: int) -> Any:
    """The entries, and each stop's earliest. `egress` has the seconds and metres from each stop to the place."""
    count = len(connections.run)
    entries, heads = np.empty((count, 7), np.int32), np.full(len(egress), -1, np.int32)
    # For someone who sits in each vehicle: the score, the exit, the next entry and the metres to walk.
    seated = np.full((connections.run.max() + 1 if count else 0, 4), NEVER, np.int32)
    used = 0
    for hop in range(count - 1, -1, -1):
        best, stop, arrival = seated[connections.run[hop]], connections.target[hop], connections.arrival[hop]
        if connections.alights[hop]:
            if egress[stop, 0] < NEVER and arrival + egress[stop, 0] <= best[0]:
                best[0], best[1], best[2], best[3] = arrival + egress[stop, 0], hop, -1, egress[stop, 1]
            for change in range(changes.first[stop], changes.first[stop + 1]):
                entry = _first_from(entries, heads[changes.target[change]], arrival + changes.seconds[change])
                if entry >= 0:
                    score, metres = entries[entry, SCORE] + penalty, entries[entry, METRES] + changes.metres[change]
                    if score < best[0] or (score == best[0] and metres < best[3]):
                        best[0], best[1], best[2], best[3] = score, hop, entry, metres
        origin = connections.origin[hop]
        head = heads[origin]
        if connections.boards[hop] and best[0] < (entries[head, SCORE] if head >= 0 else NEVER):
            row = entries[used]
            row[DEPARTURE], row[SCORE], row[LATER], row[ENTER] = connections.departure[hop], best[0], head, hop
            row[EXIT], row[NEXT], row[METRES] = best[1], best[2], best[3]
            heads[origin], used = used, used + 1
    return entries[:used], heads


@allocating_kernel
def journeys(
    entries: Any, heads: Any, access: Any, origins: int, first: int, last: int, penalty: int, most_rides: int
) -> Any:
    """A row for each that no later one beats, by origin and by the minute of leaving, from `first` to `last`.

    `access` has the walks from the origins to stops, in the order of the origins.
    """
    minutes = last - first + 1
    rows, used, walk = np.full((origins * minutes, RIDES + 2 * most_rides), -1, np.int32), 0, 0
    best = np.empty((minutes, 3), np.int32)  # the score in minutes, the metres and the entry
    for origin in range(origins):
        best[:] = NEVER
        while walk < len(access.origin) and access.origin[walk] == origin:
            entry = heads[access.target[walk]]
            while entry >= 0:
                minute = min((entries[entry, DEPARTURE] - access.seconds[walk]) // 60, last) - first
                score, metres = (entries[entry, SCORE] + 59) // 60, entries[entry, METRES] + access.metres[walk]
                if minute >= 0 and (score < best[minute, 0] or (score == best[minute, 0] and metres < best[minute, 1])):
                    best[minute, 0], best[minute, 1], best[minute, 2] = score, metres, entry
                entry = entries[entry, LATER]
            walk += 1
        soonest = NEVER
        for minute in range(minutes - 1, -1, -1):
            if best[minute, 0] < soonest:
                soonest = best[minute, 0]
            else:
                best[minute, 0] = NEVER
        for minute in range(minutes):
            if best[minute, 0] < NEVER:
                row, entry, rides = rows[used], best[minute, 2], 0
                row[RIDES:] = -1
                while entry >= 0 and rides < most_rides:
                    row[RIDES + 2 * rides], row[RIDES + 2 * rides + 1] = entries[entry, ENTER], entries[entry, EXIT]
                    entry, rides = entries[entry, NEXT], rides + 1
                arrival = (entries[best[minute, 2], SCORE] - penalty * (rides - 1) + 59) // 60
                row[ORIGIN], row[LEAVES], row[ARRIVES], row[WALKED] = origin, first + minute, arrival, best[minute, 1]
                used += entry < 0
    return rows[:used].copy()
