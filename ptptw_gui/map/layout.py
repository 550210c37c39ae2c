"""Where each place falls in one picture of a scene, and which marker it gets."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ptptw_gui.map.markers import Kind, Marker
from ptptw_gui.map.scene import Place, Scene
from ptptw_gui.map.spacing import uncrowded
from ptptw_gui.map.viewport import Viewport

TERMINAL_RADIUS = 10.0
SMALLEST_NUMBER, LARGEST_NUMBER, NUMBER_SPREAD = 7.0, 12.0, 3.5
DOT_RADII = 2.5, 8.0
MOST_NUMBERS = 400
TOUCH = 0.75  # how far the rims of numbered markers may overlap; their digits never do
GRIP = 5.0  # how far outside a marker a click still takes it
_marker = lru_cache(maxsize=4096)(Marker)


class Layout:
    """`markers` holds the rows that are in view, in the order of drawing."""

    def __init__(self, scene: Scene, viewport: Viewport):
        self.scene = scene
        self.viewport = viewport
        self.pixels = viewport.to_pixels(scene.positions)
        self.markers = self._choose_markers(np.flatnonzero(viewport.shows(self.pixels, margin=20)).tolist())
        self.rows = np.array(list(self.markers), dtype=int)
        self.reaches = np.zeros(len(self.pixels))
        self.reaches[self.rows] = [marker.reach for marker in self.markers.values()]

    def place_at(self, pixel: ArrayLike) -> Place | None:
        """The place under the pointer: of those it is on, a selected one or the topmost; else the nearest in reach."""
        outside = np.hypot(*(self.pixels[self.rows] - pixel).T) - self.reaches[self.rows]
        if not len(outside) or outside.min() > GRIP:
            return None
        rows = self.rows[outside <= max(0, outside.min())]
        hit = [self.scene.places.names[row] for row in reversed(rows)]
        return next((place for place in hit if place in self.scene.selection), hit[0])

    def stops_within(self, corner: ArrayLike, opposite: ArrayLike) -> list[str]:
        low, high = np.minimum(corner, opposite), np.maximum(corner, opposite)
        rows = np.flatnonzero(((self.pixels >= low) & (self.pixels <= high)).all(axis=1))
        return [name for row in rows if isinstance(name := self.scene.places.names[row], str)]

    def _choose_markers(self, in_view: list[int]) -> dict[int, Marker]:
        scene, stops = self.scene, self.scene.scenario.stops
        locked = {scene.places.rows[visit.id] for visit in scene.scenario.locked}
        terminals = [row for row in in_view if not 0 < row <= len(stops)]
        largest = self._largest_number()
        large = self._radii(max(SMALLEST_NUMBER, largest - NUMBER_SPREAD), largest)
        # Dots shrink as they crowd the picture, and always stay smaller than visits.
        room = math.sqrt(self.viewport.width * self.viewport.height / max(len(in_view), 1))
        small = self._radii(DOT_RADII[0], float(np.clip(room / 7, 3.5, min(DOT_RADII[1], largest - 2)))).tolist()

        def kind(row: int) -> Kind:
            stop = stops[row - 1]
            if row in locked:
                return "locked"
            return "mandatory" if stop.mandatory else "excluded" if stop.excluded else "optional"

        markers = {
            row: _marker(kind(row), small[row]) for row in in_view if row not in scene.numbers and 0 < row <= len(stops)
        }
        visited = sorted((row for row in in_view if row in scene.numbers), key=scene.numbers.__getitem__)
        full = {row: _marker(kind(row), float(large[row]), True, scene.numbers[row]) for row in visited}
        terminal = min(TERMINAL_RADIUS, largest + 1)
        numbered = self._with_room(full, dict.fromkeys(terminals, terminal))
        markers |= {row: _marker(kind(row), 4.0, True) for row in visited if row not in numbered}
        markers |= {row: _marker("end" if row else "start", terminal) for row in reversed(terminals)}
        return markers | {row: full[row] for row in visited if row in numbered}

    def _with_room(self, full: dict[int, Marker], terminals: dict[int, float]) -> set[int]:
        """The visits whose numbers fit. The others are dots, with the number in their label."""
        first = [row for row in (*self.scene.troubled, *self.scene.rows_of(self.scene.selection)) if row in full]
        rows = list(dict.fromkeys([*terminals, *first, *full]))[:MOST_NUMBERS]
        radii = np.array([full[row].reach if row in full else terminals[row] for row in rows])
        return {row for row, fits in zip(rows, uncrowded(self.pixels[rows], radii - TOUCH), strict=True) if fits}

    def _largest_number(self) -> float:
        """The radius at which most visits stand free. It goes by the whole tour, so a pan does not change it."""
        spots = self.pixels[[0, *self.scene.numbers][:MOST_NUMBERS]] @ (1, 1j)
        distances = np.abs(spots[:, None] - spots) + np.diag(np.full(len(spots), 1e9))
        nearest = np.sort(distances.min(axis=1))
        return float(np.clip(np.floor(nearest[len(nearest) // 4]) / 2, SMALLEST_NUMBER, LARGEST_NUMBER))

    def _radii(self, least: float, most: float) -> NDArray[np.float64]:
        return np.round((least + (most - least) * self.scene.places.weights) * 2) / 2
