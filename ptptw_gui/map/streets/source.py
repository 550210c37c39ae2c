"""Where street tiles come from, and whose they are."""

from dataclasses import astuple, dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QUrl

import ptptw
from ptptw_gui.settings import recall, remember


class Tile(NamedTuple):
    zoom: int
    x: int
    y: int


@dataclass(frozen=True)
class TileSource:
    address: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    attribution: str = "© OpenStreetMap contributors"
    max_zoom: int = 19

    def __post_init__(self) -> None:
        if not all(mark in self.address for mark in ("{z}", "{x}", "{y}")):
            raise ptptw.InputError("The address needs {z}, {x} and {y}, which stand for a tile's zoom and place.")
        url = self.url(Tile(0, 0, 0))
        if not url.isValid() or url.scheme() not in ("http", "https") or not url.host():
            raise ptptw.InputError("The address must begin with https:// or http:// and name a server.")
        if not self.attribution.strip():
            raise ptptw.InputError("Give the credit that the map's provider asks for.")
        if not 0 <= self.max_zoom <= 22:
            raise ptptw.InputError("The closest zoom must lie between 0 and 22.")

    def url(self, tile: Tile) -> QUrl:
        text = self.address
        for mark, value in (("{z}", tile.zoom), ("{x}", tile.x), ("{y}", tile.y), ("{s}", "a")):
            text = text.replace(mark, str(value))
        return QUrl(text)

    @classmethod
    def saved(cls) -> "TileSource | None":
        """The user's choice, unless there is none or it is damaged."""
        try:
            address, attribution, max_zoom = recall("street_source", list[Any]())
            return cls(str(address), str(attribution), int(max_zoom))
        except (ValueError, TypeError, OverflowError):
            return None

    def save(self) -> None:
        remember("street_source", astuple(self))
