"""Runs one job at a time on a thread. A newer job stops the older, whose results are dropped."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal

from ptptw_gui.widgets.guard import guarded


class Abandoned(Exception):
    """Ends a job whose result nobody wants, so that the next need not wait while it finishes its plan."""


@guarded
class Job(QThread):
    reported = Signal()

    def __init__(self, work: Callable[["Job"], Any]):
        super().__init__()
        self._work = work
        self.stopping = False
        self.wanted = True
        self.unread = False
        self.latest: Any = None
        self.result: Any = None
        self.error: Exception | None = None

    def should_stop(self) -> bool:
        if not self.wanted:
            raise Abandoned
        return self.stopping

    def report(self, progress: Any) -> None:
        """Only the latest report is kept, so a busy window never has a backlog."""
        self.latest = progress
        if not self.unread:
            self.unread = True
            self.reported.emit()

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:
            self.error = error


class Runner(QObject):
    progressed = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject):
        super().__init__(parent)
        self._job: Job | None = None
        self._next: Job | None = None

    @property
    def busy(self) -> bool:
        return self._next is not None or (self._job is not None and self._job.wanted)

    def start(self, work: Callable[[Job], Any]) -> None:
        self.cancel()
        self._next = Job(work)
        self._start_next()

    def stop(self) -> None:
        """Ask the job to finish early; its result still counts."""
        for job in (self._job, self._next):
            if job is not None:
                job.stopping = True

    def cancel(self) -> None:
        self._next = None
        if self._job is not None:
            self._job.stopping, self._job.wanted = True, False

    def shut_down(self) -> None:
        self.cancel()
        if self._job is not None:
            self._job.wait()

    def _start_next(self) -> None:
        if self._job is None and self._next is not None:
            self._job, self._next = self._next, None
            self._job.reported.connect(self._pass_on_report, Qt.ConnectionType.QueuedConnection)
            self._job.finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)
            self._job.start()

    def _pass_on_report(self) -> None:
        if (job := self._job) is not None and job.wanted and job.unread:
            job.unread = False
            self.progressed.emit(job.latest)

    def _finish(self) -> None:
        job, self._job = self._job, None
        assert job is not None
        job.wait()
        self._start_next()
        if job.wanted and job.error is not None:
            self.failed.emit(job.error)
        elif job.wanted:
            self.succeeded.emit(job.result)
