"""Which part of the sheet fills a picture of a given size."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ptptw_gui.map.projection import Plane, Points, Projection

MARGIN = np.array([56, 34])  # pixels kept free round a fitted scenario, for markers, labels and the scale


@dataclass(frozen=True)
class Viewport:
    """`centre` is a point of the sheet, and `scale` counts pixels for each of its units."""

    width: float
    height: float
    centre: tuple[float, float] = (0.0, 0.0)
    scale: float = 1.0
    projection: Projection = Plane()  # noqa: RUF009 (it is frozen)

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
        room = np.maximum(self.size - 2 * MARGIN, self.size / 2)
        scale = np.clip(1 / max((span / np.maximum(room, 1)).max(), 1e-300), *self.projection.scales)
        x, y = (low + high) / 2
        return replace(self, centre=(float(x), float(y)), scale=float(scale))

    def clipped(self, starts: Points, ends: Points) -> tuple[Points, Points]:
        """The parts of line segments near the picture; far beyond it Qt strokes slowly and wrongly."""
        step = ends - starts
        safe = np.where(step == 0, 1e-12, step)
        first, second = (-20 - starts) / safe, (self.size + 20 - starts) / safe
        enter = np.minimum(first, second).max(axis=1, initial=0.0)
        leave = np.maximum(first, second).min(axis=1, initial=1.0)
        seen = enter < leave
        return (starts + step * enter[:, None])[seen], (starts + step * leave[:, None])[seen]
