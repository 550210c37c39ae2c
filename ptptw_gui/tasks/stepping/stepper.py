"""Which frame of a run is on show, and how it moves on."""

from PySide6.QtCore import QObject, QTimer, Signal

from ptptw import Run, Scenario
from ptptw.replanning.routes import Routes
from ptptw.solving.replay import Replay, Step
from ptptw_gui.tasks.solving.runner import Job, Runner
from ptptw_gui.views.stepping.frames import DECIDE, DESTROY, Frame, frame_of

# Milliseconds for a frame. The last shows only each iteration's outcome.
SPEEDS = {"Slow": 3000, "Normal": 1500, "Fast": 450, "Outcomes only": 100}


class Stepper(QObject):
    """`iteration` and `phase` are where the user wants to be. The `frame` follows once the replay has come there."""

    moved = Signal()
    frame_changed = Signal(object)

    def __init__(self, scenario: Scenario, run: Run, start_from: Routes | None, parent: QObject):
        super().__init__(parent)
        self._scenario, self.run, self._start_from = scenario, run, start_from
        self.iteration, self.phase, self.playing, self.speed = 1, DESTROY, False, "Normal"
        self.frame: Frame | None = None
        self._replay: Replay | None = None
        self._runner, self._timer = Runner(self), QTimer(self, singleShot=True)
        self._runner.succeeded.connect(self._show)
        self._runner.failed.connect(_raise)
        self._timer.timeout.connect(self._play_on)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    @property
    def is_at_end(self) -> bool:
        return (self.iteration, self.phase) == (self.run.iterations, DECIDE)

    @property
    def next_improvement(self) -> int | None:
        """The iteration on show counts until it is decided."""
        first = self.iteration + (self.phase == DECIDE)
        return next((each.iteration for each in self.run.trace.improvements if each.iteration >= first), None)

    def go_to(self, iteration: int, phase: int = DESTROY) -> None:
        self.iteration, self.phase = min(max(iteration, 1), self.run.iterations), phase
        self._timer.stop()
        if self.frame and self.frame.step.move.iteration == self.iteration:
            self._runner.cancel()
            self._show(self.frame.step)
        else:
            wanted = self.iteration
            self._runner.start(lambda job: self._replayed(wanted, job))
            self.moved.emit()

    def step(self, frames: int = 1) -> None:
        iteration, phase = divmod(self.iteration * (DECIDE + 1) + self.phase + frames, DECIDE + 1)
        if 1 <= iteration <= self.run.iterations:
            self.go_to(iteration, phase)

    def set_playing(self, on: bool) -> None:
        self.playing = on
        self._timer.stop()
        if on and self.is_at_end:
            self.go_to(1)
        elif on and not self.busy:
            self._play_on()
        self.moved.emit()

    def shut_down(self) -> None:
        self._timer.stop()
        self._runner.shut_down()
        if self._replay:
            self._replay.close()

    def _play_on(self) -> None:
        if self.speed == list(SPEEDS)[-1]:
            self.go_to(self.iteration + 1, DECIDE)
        else:
            self.step()

    def _replayed(self, iteration: int, job: Job) -> Step | None:
        """On the runner's thread, which does one job at a time."""
        self._replay = self._replay or Replay(self._scenario, self.run, self._start_from)
        return self._replay.step(iteration, job.should_stop)

    def _show(self, step: Step | None) -> None:
        self.playing &= step is not None and not self.is_at_end
        if step is not None:
            self.frame = frame_of(step, self.phase, self._scenario, self.run.trace)
            self.frame_changed.emit(self.frame)
        if self.playing:
            self._timer.start(SPEEDS[self.speed])
        self.moved.emit()


def _raise(error: Exception) -> None:
    raise error
