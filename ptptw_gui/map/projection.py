"""From a scenario's coordinates to the flat sheet that the map shows, where y runs downwards."""

import math
from dataclasses import dataclass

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
