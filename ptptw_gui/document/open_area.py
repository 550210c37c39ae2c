"""The area that the open scenario names, if this computer has it."""

from PySide6.QtCore import QObject, Signal

import ptptw
from ptptw_gui.document.session import Session


class OpenArea(QObject):
    changed = Signal()

    def __init__(self, document: Session):
        super().__init__(document)
        self._document, self._key = document, ""
        self.area: ptptw.Area | None = None
        document.scenario_changed.connect(self._follow)
        self._follow()

    @classmethod
    def of(cls, document: Session) -> "OpenArea":
        return document.findChild(cls) or cls(document)

    @property
    def missing(self) -> bool:
        return bool(self._key) and self.area is None

    @property
    def times_roads(self) -> bool:
        """Whether the scenario's times come from the area, or are about to."""
        travel = self._document.scenario.travel
        return bool(self.area and self.area.has_roads and (travel.times is None or travel.road_speed is not None))

    def reload(self) -> None:
        """After an area was prepared or deleted."""
        self.area = ptptw.kept_area(self._key) if self._key else None
        self.changed.emit()

    def _follow(self) -> None:
        scenario = self._document.scenario
        if (key := scenario.travel.area * scenario.earth) != self._key:
            self._key = key
            self.reload()
