"""Keeps the tour on the map following the roads."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

import ptptw
from ptptw import Point
from ptptw_gui.document import Document
from ptptw_gui.document.legs import Leg, plan_legs
from ptptw_gui.document.open_area import OpenArea
from ptptw_gui.widgets.errand import Job

SETTLE_MS = 1100  # a search changes the tour many times a second, and the public server allows one request
AREA_SETTLE_MS = 150
MOST_LEGS = 5000


class RoadShapes(QObject):
    """Fetches the shapes of the plan's legs: from its area, or from a server once the user has named one for it."""

    changed = Signal()

    def __init__(self, document: Document):
        super().__init__(document)
        self._document = document
        self._address, self._open = "", OpenArea.of(document)
        self._timed_for: object = None
        self._paused = False
        self._missing: list[Leg] = []
        self._asked: list[Leg] = []
        self.known: dict[Leg, NDArray[np.float64]] = {}
        self.trouble = ""
        self._job = Job(self)
        self._job.done.connect(self._store)
        self._job.failed.connect(self._give_up)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._fetch)
        document.plan_changed.connect(self._follow_plan)
        self._open.changed.connect(self._follow_plan)
        document.opened.connect(self.use)

    @classmethod
    def of(cls, document: Document) -> "RoadShapes":
        return document.findChild(cls) or cls(document)

    def use(self, address: str = "") -> None:
        """Follow this server's roads from now on; with no address, draw straight lines again."""
        self._job.cancel()
        self._address, self._missing, self.known, self.trouble = address, [], {}, ""
        self.changed.emit()
        self._follow_plan()

    def set_paused(self, paused: bool) -> None:
        """Nothing is fetched for a map that cannot be seen, and so no request outlives the window."""
        self._job.cancel()
        self._paused, self._missing = paused, []
        self._follow_plan()

    def of_plan(self) -> tuple[tuple[Point, ...], ...] | None:
        """A line for each leg of the plan shown, if all have come."""
        legs = plan_legs(self._document.plan) if self._document.plan else []
        if not legs or any(leg not in self.known for leg in legs):
            return None
        return tuple(tuple(Point(x, y) for x, y in self.known[leg].tolist()) for leg in legs)

    def complete(self) -> None:
        """For an export: an area's shapes take a moment, so it waits for them."""
        plan, source = self._document.plan, self._source
        if plan and not isinstance(source, str) and any(leg not in self.known for leg in plan_legs(plan)):
            self._job.cancel()
            self._asked = plan_legs(plan)
            with suppress(ptptw.InputError):
                self._store(ptptw.fetch_road_shapes(plan, source) or ())

    @property
    def busy(self) -> bool:
        return self._job.running or self._settle.isActive()

    @property
    def _source(self) -> "str | ptptw.Area":
        return self._open.area if self._open.area and self._open.times_roads else self._address

    def _follow_plan(self) -> None:
        plan, source, scenario = self._document.plan, self._source, self._document.scenario
        speeds = [travel.speed for travel in scenario.travels]
        timed_for = None if isinstance(source, str) else (source, speeds, scenario.travel.timed_for)
        if timed_for != self._timed_for:
            self._timed_for = timed_for
            return self.use(self._address)
        wanted = source and not self._paused and plan and plan.visits and plan.scenario.earth
        missing = [leg for leg in plan_legs(plan) if leg not in self.known] if plan and wanted else []
        if missing != self._missing:
            self._missing = missing
            self._settle.start(SETTLE_MS if timed_for is None else AREA_SETTLE_MS)

    def _fetch(self) -> None:
        plan, address = self._document.plan, self._source
        if plan is None or not self._missing or self._job.running:
            return
        self._asked = plan_legs(plan)
        self._job.start(lambda errand: ptptw.fetch_road_shapes(plan, address, should_stop=errand.cancelled.is_set))

    def _store(self, lines: tuple[tuple[Point, ...], ...]) -> None:
        fresh = {leg: np.array([(p.x, p.y) for p in line]) for leg, line in zip(self._asked, lines, strict=True)}
        self.known = (self.known if len(self.known) < MOST_LEGS else {}) | fresh
        self._missing, self.trouble = [], ""
        self.changed.emit()
        self._follow_plan()

    def _give_up(self, cause: str) -> None:
        """Until the tour changes: asking again at once would only pester the server."""
        self.trouble = "The roads could not be fetched, so some legs are drawn straight."
        self._document.message.emit(f"Road shapes: {cause}")
        self.changed.emit()
