"""Requests off the window's thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from ptptw import InputError


class Errand:
    """What the two threads share. It is no Qt object, so the worker may outlive the widget that began it."""

    def __init__(self, work: Callable[["Errand"], object]):
        self.cancelled = threading.Event()
        self.progress = 0, 0
        self.result: Any = None
        self.error: Exception | None = None
        self.thread = threading.Thread(target=self._run, args=(work,), name="ptptw-errand", daemon=True)
        self.thread.start()

    def report(self, done: int, total: int) -> None:
        self.progress = done, total

    def _run(self, work: Callable[["Errand"], object]) -> None:
        try:
            self.result = work(self)
        except Exception as error:  # raised again, or reported, on the window's thread
            self.error = error


class Job(QObject):
    """Runs one errand at a time. A cancelled one gets a moment to end, and is never heard from again."""

    progressed = Signal(int, int)
    done = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject):
        super().__init__(parent)
        self._errand: Errand | None = None
        self.field: str | None = None  # of the last failure
        self._timer = QTimer(self, interval=25)
        self._timer.timeout.connect(self._look)

    @property
    def running(self) -> bool:
        return self._errand is not None

    def start(self, work: Callable[[Errand], object]) -> None:
        self.cancel()
        self._errand = Errand(work)
        self._timer.start()

    def cancel(self) -> None:
        if self._errand is not None:
            self._errand.cancelled.set()
            self._errand.thread.join(0.25)
        self._errand = None
        self._timer.stop()

    def finish(self) -> None:
        """As `cancel`, for work that must not outlive the window."""
        if errand := self._errand:
            self.cancel()
            errand.thread.join(10)

    def _look(self) -> None:
        errand = self._errand
        if errand is None:
            return
        if errand.thread.is_alive():
            self.progressed.emit(*errand.progress)
            return
        self.cancel()
        if isinstance(errand.error, InputError):
            self.field = errand.error.field
            self.failed.emit(str(errand.error))
        elif errand.error is not None:
            raise errand.error
        else:
            self.done.emit(errand.result)
