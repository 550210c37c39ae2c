"""Redraws a panel only while it can be seen."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, SignalInstance
from PySide6.QtWidgets import QWidget

from ptptw_gui.widgets.guard import guarded


@guarded
class Refresher(QObject):
    """Calls `refresh` on each of the signals, or, if the panel is hidden, when it is next shown."""

    def __init__(self, panel: QWidget, refresh: Callable[[], None], *signals: SignalInstance):
        super().__init__(panel)
        self._panel, self._refresh, self._due = panel, refresh, True
        for signal in signals:
            signal.connect(self._request)
        panel.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and self._due:
            self._due = False
            self._refresh()
        return False

    def _request(self) -> None:
        self._due = not self._panel.isVisible()
        if not self._due:
            self._refresh()
