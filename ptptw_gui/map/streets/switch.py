"""Whether the street map is on. While it is off, nothing touches the network."""

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from ptptw_gui.folders import tiles_folder
from ptptw_gui.map.projection import Mercator
from ptptw_gui.map.streets.layer import tiles_in_view
from ptptw_gui.map.streets.loader import TileLoader
from ptptw_gui.map.streets.source import TileSource
from ptptw_gui.map.viewport import Viewport
from ptptw_gui.settings import recall, remember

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

    def show_licence(self) -> None:
        if self.loader is not None and "OpenStreetMap" in self.loader.source.attribution:
            QDesktopServices.openUrl(QUrl(LICENCE))

    def release(self) -> None:
        """Stop fetching, and free the tiles in memory."""
        if self.loader is not None:
            self.loader.close()
            self.loader.deleteLater()
            self.loader = None
