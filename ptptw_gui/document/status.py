"""What the views may know of the work around the document. The classes in `tasks/` that do it extend these."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ptptw import Conflict, Explanation, InputError, LeftOut, Plan, ReadOptions, StayEnd
from ptptw.solving.options import Options
from ptptw_gui.document.intents import Document

# One core is left for drawing.
MOST_THREADS = max(1, (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1) - 1)


class Search(QObject):
    """The search's options, and whether it runs."""

    state_changed = Signal()
    options_changed = Signal()

    def __init__(self, document: Document, parent: QObject):
        super().__init__(parent)
        self.document = document
        self.options = Options()
        self.compiling = False
        self.went_on = False  # whether the last run started from an earlier tour
        self.better: Plan | None = None  # than the finished plan, and found after it

    @property
    def running(self) -> bool:
        return False

    def set_options(self, options: Options) -> None:
        if options.threads > MOST_THREADS:
            raise InputError(f"threads must be at most {MOST_THREADS} here")
        if 0 in (options.time_limit, options.iterations):
            raise InputError("the limit must be above 0")
        self.options = options
        self.options_changed.emit()

    def set_replanning(self, on: bool) -> None:
        self.document.replans = on
        self.options_changed.emit()


class Insight(QObject):
    """`explanation` and `conflict` are None until they are known for the very plan on show."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject):
        super().__init__(parent)
        self.document = document
        self.explanation: Explanation | None = None
        self.conflict: Conflict | None = None
        self.reasons: dict[tuple[str, str | None], LeftOut | StayEnd] = {}  # by stop, and the tour that visits it

    def reason(self, id: str, tour: int | None = None) -> LeftOut | StayEnd | None:
        """Of the visit on that tour, or on the document's `tour_of`."""
        if left_out := self.reasons.get((id, None)):
            return left_out
        tour = self.document.tour_of(id) if tour is None else tour
        return None if tour is None else self.reasons.get((id, self.document.scenario.tours[tour].id))

    @property
    def busy(self) -> bool:
        return False


class Origin(QObject):
    """`source` is the file that was read, and `read_options` say how."""

    changed = Signal()
    questions_raised = Signal(object, object)  # by reading this path again, with these options

    def __init__(self, document: Document, parent: QObject):
        super().__init__(parent)
        self.document = document
        self.source: Path | None = None
        self.read_options, self.paper_setting = ReadOptions(), False
