"""From a scenario's coordinates to a flat sheet, whose y runs downwards, and from the sheet to a picture's pixels."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

import ptptw

Points = NDArray[np.float64]
EQUATOR_KM = 2 * math.pi * 6371.0088
LAST_LATITUDE = 85.0511287798  # where Web Mercator's square sheet ends


@dataclass(frozen=True)
class Plane:
    """Equal axes, with y pointing up on the screen."""

    scales = (1e-10, 1e8)  # the fewest and most pixels for one unit of the sheet
    lone_span = 100.0  # how much of the sheet to show around a single place

    def to_sheet(self, places: ArrayLike) -> Points:
        return np.asarray(places, dtype=float) * (1.0, -1.0)

    def to_places(self, points: ArrayLike) -> Points:
        return np.clip(np.asarray(points, dtype=float) * (1.0, -1.0), -1e12, 1e12)

    def distance_per_unit(self, sheet_y: float) -> float:
        return 1.0

    def decimals(self, scale: float) -> int:
        """How many decimals of a coordinate it takes to tell neighbouring pixels apart."""
        return math.ceil(math.log10(scale))


@dataclass(frozen=True)
class Mercator:
    """Web Mercator, as street tiles use it: the world is one unit wide, and is cut opposite `middle`."""

    middle: float = 0.0

    scales = (200.0, 256.0 * 2**22)
    lone_span = 1.5e-4

    def to_sheet(self, places: ArrayLike) -> Points:
        longitude, latitude = np.moveaxis(np.asarray(places, dtype=float), -1, 0)
        longitude = longitude - 360 * np.round((longitude - self.middle) / 360)
        northing = np.arcsinh(np.tan(np.radians(np.clip(latitude, -LAST_LATITUDE, LAST_LATITUDE))))
        return np.stack([longitude / 360 + 0.5, 0.5 - northing / (2 * math.pi)], axis=-1)

    def to_places(self, points: ArrayLike) -> Points:
        x, y = np.moveaxis(np.asarray(points, dtype=float), -1, 0)
        latitude = np.degrees(np.arctan(np.sinh((0.5 - np.clip(y, 0, 1)) * 2 * math.pi)))
        return np.stack([x % 1 * 360 - 180, latitude], axis=-1)

    def distance_per_unit(self, sheet_y: float) -> float:
        """Kilometres, which shrink towards the poles."""
        return EQUATOR_KM * math.cos(math.radians(self.to_places((0.0, sheet_y))[1]))

    def decimals(self, scale: float) -> int:
        return math.ceil(math.log10(scale / 360)) + 1


Projection = Plane | Mercator


def projection_for(scenario: ptptw.Scenario) -> Projection:
    if not scenario.earth:
        return Plane()
    longitudes = scenario.positions[:, 0]
    across_date_line = np.ptp(longitudes % 360) + 1e-6 < np.ptp(longitudes)
    return Mercator(180.0 if across_date_line else 0.0)


MARGIN = np.array([56, 34])  # pixels kept free round a fitted scenario, for markers, labels and the scale


@dataclass(frozen=True)
class Viewport:
    """`centre` is a point of the sheet, and `scale` counts pixels for each of its units."""

    width: float
    height: float
    centre: tuple[float, float] = (0.0, 0.0)
    scale: float = 1.0
    projection: Projection = Plane()

    @property
    def size(self) -> Points:
        return np.array([self.width, self.height], dtype=float)

    def sheet_to_pixels(self, points: ArrayLike) -> Points:
        return (np.asarray(points, dtype=float) - self.centre) * self.scale + self.size / 2

    def pixels_to_sheet(self, pixels: ArrayLike) -> Points:
        return (np.asarray(pixels, dtype=float) - self.size / 2) / self.scale + self.centre

    def to_pixels(self, places: ArrayLike) -> Points:
        return self.sheet_to_pixels(self.projection.to_sheet(places))

    def to_places(self, pixels: ArrayLike) -> Points:
        """Coordinates with no more decimals than a pixel can show, so that drawn stops get tidy numbers."""
        places = self.projection.to_places(self.pixels_to_sheet(pixels))
        return np.round(places, max(0, self.projection.decimals(self.scale))) + 0.0

    def shows(self, pixels: Points, margin: float = 0.0) -> NDArray[np.bool_]:
        """Which pixels lie in the picture, grown by `margin` on each side."""
        return np.asarray(((pixels >= -margin) & (pixels <= self.size + margin)).all(axis=-1))

    def panned(self, shift: ArrayLike) -> "Viewport":
        x, y = self.pixels_to_sheet(self.size / 2 - np.asarray(shift))
        return replace(self, centre=(float(x), float(y)))

    def zoomed(self, factor: float, anchor: ArrayLike) -> "Viewport":
        """Closer by `factor`, with whatever is at the pixel `anchor` staying there."""
        closer = replace(self, scale=float(np.clip(self.scale * factor, *self.projection.scales)))
        return closer.panned(np.asarray(anchor) - closer.sheet_to_pixels(self.pixels_to_sheet(anchor)))

    def revealing(self, pixel: Points) -> "Viewport":
        """Panned just enough to bring a pixel well inside."""
        margin = np.minimum(MARGIN, self.size / 2)
        return self.panned(np.clip(pixel, margin, self.size - margin) - pixel)

    def fitted(self, places: ArrayLike) -> "Viewport":
        points = self.projection.to_sheet(places)
        low, high = points.min(axis=0), points.max(axis=0)
        span = high - low if (high > low).any() else np.full(2, self.projection.lone_span)
        room = np.maximum(self.size - 2 * MARGIN, self.size * 0.6)
        scale = np.clip(1 / max((span / np.maximum(room, 1)).max(), 1e-300), *self.projection.scales)
        x, y = (low + high) / 2
        return replace(self, centre=(float(x), float(y)), scale=float(scale))

    def clipped(self, starts: Points, ends: Points) -> tuple[Points, Points, NDArray[np.bool_]]:
        """The parts of line segments near the picture, and which have any. Far off, Qt strokes slowly and wrongly."""
        step = ends - starts
        safe = np.where(step == 0, 1e-12, step)
        first, second = (-20 - starts) / safe, (self.size + 20 - starts) / safe
        enter = np.minimum(first, second).max(axis=1, initial=0.0)
        leave = np.maximum(first, second).min(axis=1, initial=1.0)
        seen = enter < leave
        return (starts + step * enter[:, None])[seen], (starts + step * leave[:, None])[seen], seen
