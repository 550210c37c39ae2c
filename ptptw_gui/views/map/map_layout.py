"""Where each place falls in one picture of a scene, and which marker it gets."""

from itertools import compress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ptptw_gui.views.map.markers import DIAMOND, Marker
from ptptw_gui.views.map.scene import Place, Scene
from ptptw_gui.views.map.spacing import squared_distances, uncrowded
from ptptw_gui.views.map.viewport import Viewport

TERMINAL_RADIUS = 10.0
SMALLEST_NUMBER, LARGEST_NUMBER, NUMBER_SPREAD = 7.0, 12.0, 3.5
LETTER_ROOM = 1.5
SMALLEST_DOT, LARGEST_DOT = 2.5, 8.0
FEW_VISITS, MOST_NUMBERS = 30, 300
TOUCH = 0.75  # how far the rims of numbered markers may overlap; their digits never do
GRIP = 5.0  # how far outside a marker a click still takes it


class Layout:
    """`rows` are those in view, in the order of drawing: `dots`, then the visits and terminals in `prominent`."""

    def __init__(self, scene: Scene, viewport: Viewport):
        self.scene = scene
        self.viewport = viewport
        self.pixels = viewport.to_pixels(scene.positions)
        self.in_view = viewport.shows(self.pixels, margin=20)
        self.in_view[list(scene.lifted)] = False
        largest = self._largest_number()
        self.largest_dot = min(self._largest_dot(), largest - 2)
        self.dot_radii = self._radii(min(SMALLEST_DOT, self.largest_dot - 1), self.largest_dot)
        self.prominent = self._prominent_markers(largest)
        plain = self.in_view.copy()
        plain[list(self.prominent)] = False
        self.dots = np.flatnonzero(plain)
        self.rows = np.concatenate([self.dots, np.array(list(self.prominent), dtype=int)])
        self.reaches = self.dot_radii * np.where(scene.places.mandatory, DIAMOND, 1)
        self.reaches[list(self.prominent)] = [marker.reach for marker in self.prominent.values()]

    def dot(self, row: int) -> Marker:
        return Marker(self.scene.places.kinds[row], float(self.dot_radii[row]))

    def marker(self, row: int) -> Marker:
        return self.prominent.get(row) or self.dot(row)

    def place_at(self, pixel: ArrayLike) -> Place | None:
        """Of the places under the pointer, a selected one or the topmost; with none, the nearest in reach."""
        outside = np.hypot(*(self.pixels[self.rows] - np.asarray(pixel)).T) - self.reaches[self.rows]
        if not len(outside) or outside.min() > GRIP:
            return None
        hit = [self.scene.places.names[row] for row in reversed(self.rows[outside <= max(0, outside.min())])]
        return next((place for place in hit if place in self.scene.selection), hit[0])

    def stops_within(self, corner: ArrayLike, opposite: ArrayLike) -> list[str]:
        low, high = np.minimum(corner, opposite), np.maximum(corner, opposite)
        rows = np.flatnonzero(((self.pixels >= low) & (self.pixels <= high)).all(axis=1)).tolist()
        return [name for row in rows if isinstance(name := self.scene.places.names[row], str)]

    def _prominent_markers(self, largest: float) -> dict[int, Marker]:
        scene, kinds = self.scene, self.scene.places.kinds
        size = min(TERMINAL_RADIUS, largest + 1)
        ends = [row for row in scene.places.terminals[::-1] if self.in_view[row]]
        terminals = {row: Marker(kinds[row], size) for row in ends}
        least_number = SMALLEST_NUMBER + LETTER_ROOM * (len(scene.shown) > 1)
        radii = self._radii(max(least_number, largest - NUMBER_SPREAD), max(least_number, largest))
        tours, stops, numbers, in_view = scene.tours, scene.scenario.stops, scene.numbers, self.in_view.tolist()
        # Visits whose numbers do not fit are dots, with the number in their label.
        first = (*scene.troubled, *scene.rows_of(scene.selection[:MOST_NUMBERS]))
        visits = [row for row in dict.fromkeys((*first, *numbers)) if row in numbers and in_view[row]]
        wanted, hues = [*terminals, *(visits if scene.is_numbered else ())][:MOST_NUMBERS], scene.groups.hues
        reaches = (radii * np.where(scene.places.mandatory, DIAMOND, 1))[wanted] - TOUCH
        reaches[: len(terminals)] = size - TOUCH
        fits, least = uncrowded(self.pixels[wanted], reaches), 4.0
        if len(fits) > FEW_VISITS and sum(fits) < 0.6 * len(fits):
            # Numbers packed edge to edge would bury the route; a few far apart show its direction.
            fits, least = uncrowded(self.pixels[wanted], reaches * 3.2), SMALLEST_DOT
        numbered = {
            row: Marker(
                kinds[row],
                float(radii[row]),
                True,
                numbers[row],
                hues[tours[row]],
                scene.letter(row),
                stops[row - 1].is_booked_on(scene.scenario.tour_rules[tours[row]]),
            )
            for row in compress(wanted, fits)
            if row in numbers
        }
        small = np.maximum(least, self.dot_radii).tolist()
        bare = {
            row: Marker(kinds[row], small[row], True, None, hues[tour])
            for row, tour in tours.items()
            if in_view[row] and row not in numbered
        }
        return bare | terminals | numbered

    def _largest_number(self) -> float:
        """The radius at which most visits stand free. It goes by the whole tour, so a pan does not change it."""
        squares = squared_distances(self.pixels[[0, *self.scene.numbers][:MOST_NUMBERS]] - self.pixels[0])
        np.fill_diagonal(squares, np.inf)
        nearest = np.sort(np.sqrt(squares.min(axis=1)))
        return float(np.clip(np.floor(nearest[len(nearest) // 4]) / 2, SMALLEST_NUMBER, LARGEST_NUMBER))

    def _largest_dot(self) -> float:
        """Dots shrink as they crowd together."""
        room = max(np.ptp(self.pixels[:, 0]), np.ptp(self.pixels[:, 1]), 200) / np.sqrt(len(self.pixels))
        return float(np.clip(round(room / 2.6) / 2, SMALLEST_DOT, LARGEST_DOT))

    def _radii(self, least: float, most: float) -> NDArray[np.float64]:
        return np.round((least + (most - least) * self.scene.places.weights) * 2) / 2
