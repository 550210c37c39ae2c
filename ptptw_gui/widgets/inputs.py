"""The two kinds of box in a form."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit

from ptptw_gui.widgets.guard import guarded


@guarded
class Choice(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel past it must not change it


@guarded
class Entry(QLineEdit):
    """Escape brings back the value that holds."""

    def __init__(self, suggestions: Callable[[], Iterable[str]] | None = None):
        super().__init__(maxLength=1_000_000)
        self.settled, self._suggestions = "", suggestions
        self.setAcceptDrops(False)  # a file dropped here is for the window

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self._suggestions and self.completer() is None:
            completer = QCompleter(sorted(self._suggestions()), self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            self.setCompleter(completer)
        super().focusInEvent(event)

    def event(self, event: QEvent) -> bool:
        # With nothing half typed, Undo and Redo belong to the document.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and self.text() == self.settled
        ):
            if event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text() != self.settled:
            self.setText(self.settled)
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)
