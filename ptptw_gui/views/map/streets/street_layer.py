"""Lays tiles under the map. While the street map is off, nothing touches the network."""

import math

import numpy as np
from PySide6.QtCore import QObject, QRectF, QUrl, Signal
from PySide6.QtGui import QColor, QDesktopServices, QImage, QPainter

from ptptw_gui.views.map.streets.tile_loader import TileLoader
from ptptw_gui.views.map.streets.tile_source import Tile, TileSource
from ptptw_gui.views.map.viewport import Mercator, Viewport
from ptptw_gui.widgets.preferences import recall, remember, tiles_folder

TILE_PIXELS = 256
COARSER_LEVELS = 5


def tiles_in_view(viewport: Viewport, max_zoom: int, pixel_ratio: float = 1.0) -> list[tuple[Tile, QRectF]]:
    """Each tile on the screen with its place there, from the middle outwards."""
    # On a dense screen the next level comes sooner: sharper, yet with street names large enough to read.
    zoom = int(np.clip(round(math.log2(viewport.scale / TILE_PIXELS * math.sqrt(pixel_ratio))), 0, max_zoom))
    count = 2**zoom
    (left, top), (right, bottom) = np.floor(viewport.pixels_to_sheet(np.outer((0, 1), viewport.size)) * count).astype(
        int
    )
    found = []
    for y in range(max(top, 0), min(bottom, count - 1) + 1):
        for x in range(left, right + 1):
            # Whole pixels, or hairlines show between tiles.
            near, far = viewport.sheet_to_pixels(np.array([(x, y), (x + 1, y + 1)]) / count).round()
            distance = np.hypot(*(near + far - viewport.size))
            found.append((distance, Tile(zoom, x % count, y), QRectF(*near, *(far - near))))
    return [(tile, box) for _, tile, box in sorted(found, key=lambda entry: entry[0])]


def paint_streets(painter: QPainter, viewport: Viewport, loader: TileLoader, paper: QColor) -> None:
    """Draw the tiles at hand, faded towards `paper` so that the route stands out."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    dark = paper.lightness() < 128
    painter.setOpacity(0.55 if dark else 0.7)
    for tile, box in tiles_in_view(viewport, loader.source.max_zoom, painter.device().devicePixelRatioF()):
        if found := _best_image(loader, tile):
            image, part = found
            painter.drawImage(box, _by_night(image) if dark else image, part)
    painter.restore()


def _best_image(loader: TileLoader, tile: Tile) -> tuple[QImage, QRectF] | None:
    """The tile itself or, until it comes, the matching part of a coarser one."""
    for levels in range(min(COARSER_LEVELS, tile.zoom) + 1):
        image = loader.image(Tile(tile.zoom - levels, tile.x >> levels, tile.y >> levels))
        if image is not None:
            parts = 2**levels
            width, height = image.width() / parts, image.height() / parts
            return image, QRectF(tile.x % parts * width, tile.y % parts * height, width, height)
    return None


def _by_night(image: QImage) -> QImage:
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    grey.invertPixels()
    return grey


LICENCE = "https://www.openstreetmap.org/copyright"


class Streets(QObject):
    changed = Signal()

    def __init__(self, parent: QObject):
        super().__init__(parent)
        self.enabled = recall("streets", False) and self.chosen
        self.loader: TileLoader | None = None

    @property
    def chosen(self) -> bool:
        """Whether the user has ever agreed to a server."""
        return TileSource.saved() is not None

    @property
    def trouble(self) -> str:
        return "Part of the street map could not be fetched." if self.loader and self.loader.failing else ""

    def switch(self, on: bool) -> None:
        self.release()
        self.enabled = on
        remember("streets", on)
        self.changed.emit()

    def loader_for(self, viewport: Viewport, pixel_ratio: float) -> TileLoader | None:
        """The tiles to draw this view with, having asked for those that are missing."""
        if not (self.enabled and isinstance(viewport.projection, Mercator)):
            self.release()
        elif self.loader is None and (source := TileSource.saved()):
            self.loader = TileLoader(source, tiles_folder(), self)
            self.loader.changed.connect(self.changed)
        if self.loader is not None:
            self.loader.want([tile for tile, _ in tiles_in_view(viewport, self.loader.source.max_zoom, pixel_ratio)])
        return self.loader

    def loader_for_export(self, viewport: Viewport) -> TileLoader | None:
        """With this view's tiles at hand; None if some cannot be had, since a map with holes is worse than none."""
        if (loader := self.loader) is None:
            return None
        tiles = [tile for tile, _ in tiles_in_view(viewport, loader.source.max_zoom)]
        loader.wait_for(tiles)
        return loader if loader is self.loader and all(_best_image(loader, tile) for tile in tiles) else None

    def show_licence(self, credited: bool) -> None:
        if credited or (self.loader is not None and "OpenStreetMap" in self.loader.source.attribution):
            QDesktopServices.openUrl(QUrl(LICENCE))

    def release(self) -> None:
        """Stop fetching, and free the tiles in memory."""
        if self.loader is not None:
            self.loader.close()
            self.loader.deleteLater()
            self.loader = None
