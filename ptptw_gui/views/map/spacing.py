"""Finds room for labels beside markers. A label that would overlap anything is left out."""

import numpy as np
from numpy.typing import NDArray

from ptptw_gui.views.map.viewport import Points

Boxes = NDArray[np.float64]  # rows of left, top, right, bottom
GAP = 3.0
CLEARLY_NEARER = 4.0
# Where a label may sit, best first: right, left, above, below, then the corners.
SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)], dtype=float)
REACH = SIDES / np.linalg.norm(SIDES, axis=1, keepdims=True)
REACH[4:] = SIDES[4:] * 0.74
ALONG = np.linspace(0, 1, 12)


def boxes_around(centres: Points, radii: NDArray[np.float64]) -> Boxes:
    return np.hstack([centres - radii[:, None], centres + radii[:, None]])


def overlaps(boxes: Boxes, others: Boxes) -> NDArray[np.bool_]:
    """A table with a row for each of `boxes` and a column for each of `others`."""
    a, b = boxes.T[:, :, None], others.T[:, None, :]
    return (a[0] < b[2]) & (a[2] > b[0]) & (a[1] < b[3]) & (a[3] > b[1])


def squared_distances(points: Points) -> NDArray[np.float32]:
    x, y = np.clip(points, -1e15, 1e15).T.astype(np.float32)
    return (x[:, None] - x) ** 2 + (y[:, None] - y) ** 2


def uncrowded(centres: Points, radii: NDArray[np.float64]) -> list[bool]:
    """Which discs can be drawn in full without touching, when earlier ones have the right of way."""
    touching = squared_distances(centres) < (radii[:, None] + radii).astype(np.float32) ** 2
    kept, blocked = [], 0  # one bit for each disc
    for k, row in enumerate(np.packbits(touching, axis=1, bitorder="little")):
        kept.append(not blocked >> k & 1)
        if kept[-1]:
            blocked |= int.from_bytes(row.tobytes(), "little")
    return kept


class LabelPlacer:
    """Hands out free boxes within `size`. They never cover `markers` or `furniture`, and `lines` only if they must."""

    def __init__(self, size: Points, markers: Boxes, furniture: Boxes, lines: Points):
        self._size = size
        self._markers = markers
        self._taken = furniture
        self._lines = np.hstack([lines - 1, lines + 1])
        self._centres, self._radii = (markers[:, :2] + markers[:, 2:]) / 2, (markers[:, 2] - markers[:, 0]) / 2

    def place(
        self, centre: Points, reach: float, size: tuple[float, float], leader: float = 0, crossing: bool = False
    ) -> Boxes | None:
        """A box beside the marker at `centre` and nearer to it than to any other, or at the end of a `leader`.

        A leader crosses no label, and other markers only with `crossing`.
        """
        half, away = np.array(size) / 2, reach + GAP + leader
        middles = centre + REACH * away + SIDES * half
        options = np.concatenate([middles - half, middles + half], axis=1)
        free = (options[:, :2] >= 0).all(axis=1) & (options[:, 2:] <= self._size).all(axis=1)
        options, taken = options[free & ~overlaps(options, self._taken).any(axis=1)], self._taken
        if not len(options):
            return None
        offsets = np.abs(self._centres - centre)
        others = (offsets < 2 * (away + half) + self._radii[:, None]).all(axis=1) & (offsets.max(axis=1) > 0.5)
        markers = self._markers[others]
        apart = (_distances(options, self._centres[others]) - self._radii[others]).min(axis=1, initial=np.inf)
        # Too near another marker, it would seem to name that one.
        least = _distances(options, centre[None])[:, 0] - reach + CLEARLY_NEARER if not leader else 3 * GAP
        if not len(options := options[apart >= (1 if leader and crossing else least)]):
            return None
        cost = overlaps(options, self._lines).sum(axis=1).astype(float)
        if leader:
            ways = _dots_towards(centre, reach + GAP, options)
            met = overlaps(ways.reshape(-1, 4), np.vstack([markers, taken]))
            by_way = np.asarray(met.reshape(*ways.shape[:2], met.shape[1]).any(axis=1))
            crossed, blocked = by_way[:, : len(markers)].sum(axis=1), by_way[:, len(markers) :].any(axis=1)
            cost += np.where(blocked | (crossed > 0) & (not crossing), np.inf, 50 * crossed)
        if np.isinf(cost[best := cost.argmin()]):
            return None
        self._taken = np.vstack([self._taken, options[best], *([ways[best]] if leader else [])])
        return options[best]


def _distances(boxes: Boxes, points: Points) -> NDArray[np.float64]:
    """A table with a row for each box and a column for each point."""
    gaps = np.maximum(np.maximum(boxes[:, None, :2] - points, points - boxes[:, None, 2:]), 0)
    return np.hypot(gaps[..., 0], gaps[..., 1])


def _dots_towards(centre: Points, rim: float, boxes: Boxes) -> Boxes:
    """For each box, small ones that stand for the line to it from a marker's rim."""
    ways = np.clip(centre, boxes[:, :2], boxes[:, 2:]) - centre
    first = (rim / np.hypot(*ways.T))[:, None]
    shares = first + (0.95 - first) * ALONG
    dots = centre + shares[..., None] * ways[:, None]
    return np.concatenate([dots - 1.5, dots + 1.5], axis=-1)
