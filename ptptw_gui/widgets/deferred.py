"""A place for a widget that is slow to load."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import column


@guarded
class Deferred(QWidget):
    """Makes its content when first shown, which keeps the plotting library out of the start-up."""

    def __init__(self, make: Callable[[], QWidget]):
        super().__init__()
        self._make = make
        self._column = column()
        self.content: QWidget | None = None
        self.setLayout(self._column)

    def showEvent(self, event: QShowEvent) -> None:
        if self.content is None:
            self.content = self._make()
            self._column.addWidget(self.content)
            # A latecomer would be last in the tab order; it takes the place that this widget has kept for it.
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            QWidget.setTabOrder(self, self.content)
            self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.setFocusProxy(self.content)
