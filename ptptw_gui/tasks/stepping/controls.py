"""The buttons that move through a run."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QComboBox, QFrame, QSpinBox

from ptptw_gui.tasks.stepping.stepper import SPEEDS, Stepper
from ptptw_gui.views.stepping.frames import DECIDE, DESTROY, PHASES
from ptptw_gui.widgets.layouts import STRETCH, row, tool_button
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.theme import set_icon

LARGEST_NUMBER = 2**31 - 1


class Controls(QFrame):
    def __init__(self, stepper: Stepper):
        super().__init__()
        self._stepper = stepper
        self.setProperty("role", "bar")
        self.play = self._action(
            "Play", "Space", lambda: stepper.set_playing(not stepper.playing), "play", pauses=False
        )
        self.back = self._action("Back", "Left", partial(stepper.step, -1), "step-backward")
        self.step = self._action("Step", "Right", stepper.step, "step-forward")
        self.improvement = self._action("Next improvement", "N", self._skip, "skip-next")
        self.phases = [
            self._action(f"{phase + 1} {name}", str(phase + 1), partial(self._show_phase, phase))
            for phase, name in enumerate(PHASES)
        ]
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.addItems(list(SPEEDS))
        self.speed.setCurrentText(stepper.speed)
        self.speed.currentTextChanged.connect(partial(setattr, stepper, "speed"))
        self.iteration = QSpinBox(minimum=1, maximum=LARGEST_NUMBER)  # a lower one would swallow digits
        self.iteration.setFixedWidth(self.fontMetrics().horizontalAdvance(f"{stepper.run.iterations}0") + 24)
        self.iteration.setKeyboardTracking(False)
        self.iteration.setAccessibleName("Iteration")
        self.iteration.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.iteration.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.iteration.valueChanged.connect(stepper.go_to)
        self.iteration.editingFinished.connect(self.setFocus)  # so that the arrow keys step again
        buttons = [tool_button(action) for action in (self.play, self.back, self.step, self.improvement)]
        buttons[0].setProperty("role", "primary")
        buttons[0].setMinimumWidth(buttons[0].fontMetrics().horizontalAdvance("Pause") + 56)
        counter = label("Iteration", "hint"), self.iteration, label(f"of {stepper.run.iterations:,}", "hint")
        self.setLayout(
            row(*buttons, self.speed, STRETCH, *counter, STRETCH, *map(tool_button, self.phases), margins=(8, 5))
        )
        for action in self.phases:
            action.setCheckable(True)
        stepper.moved.connect(self._refresh)

    def _action(self, text: str, key: str, run: Callable[[], object], icon: str = "", pauses: bool = True) -> QAction:
        def triggered() -> None:
            self._stepper.playing &= not pauses
            run()

        action = QAction(text, self, shortcut=QKeySequence(key), toolTip=f"{text} ({key})")
        action.triggered.connect(triggered)
        if icon:
            set_icon(action, icon)
        self.addAction(action)
        return action

    def _skip(self) -> None:
        stepper = self._stepper
        if iteration := stepper.next_improvement:
            stepper.go_to(iteration, DECIDE if iteration == stepper.iteration else DESTROY)

    def _show_phase(self, phase: int) -> None:
        self._stepper.go_to(self._stepper.iteration, phase)

    def _refresh(self) -> None:
        stepper = self._stepper
        self.play.setText("Pause" if stepper.playing else "Play")
        set_icon(self.play, "pause" if stepper.playing else "play", "on_accent")
        self.back.setEnabled((stepper.iteration, stepper.phase) != (1, 0))
        self.step.setEnabled(not stepper.is_at_end)
        self.improvement.setEnabled(stepper.next_improvement is not None)
        for phase, action in enumerate(self.phases):
            action.setChecked(phase == stepper.phase)
        if self.iteration.value() != stepper.iteration:
            with QSignalBlocker(self.iteration):
                self.iteration.setValue(min(stepper.iteration, LARGEST_NUMBER))
