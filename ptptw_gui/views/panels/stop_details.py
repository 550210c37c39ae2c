"""A stop's address, phone and whatever else its table said, as text to read and copy."""

from collections.abc import Mapping
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextOption
from PySide6.QtWidgets import QFrame, QSizePolicy, QTextEdit

from ptptw import OSM_CREDIT
from ptptw.model.details import AT_THE_DOOR
from ptptw_gui.widgets.guard import guarded

OWN_KEYS = QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.SelectAll


@guarded
class StopDetails(QTextEdit):
    """As high as its text. Unlike a label, it can wrap a long link and still copy it whole."""

    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName("Details")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)

    def show_details(self, details: Mapping[str, str], first: tuple[str, ...] = AT_THE_DOOR) -> None:
        """The credit for a place from the map stands on the map."""
        keys = [key for key in dict.fromkeys([*first, *details]) if details.get(key) not in (None, "", OSM_CREDIT)]
        self.setHtml("<br>".join(_line(key, details[key]) for key in keys))
        self.setVisible(bool(keys))

    def event(self, event: QEvent) -> bool:
        # Text that is read-only leaves these to the window, which would copy the stop.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if any(map(event.matches, OWN_KEYS)):
                event.accept()
                return True
        return super().event(event)

    def _fit(self) -> None:
        self.setFixedHeight(round(self.document().size().height()))


def _line(key: str, text: str) -> str:
    heading = key[:1].upper() + key[1:]
    return f"<b>{escape(heading)}:</b> " + escape(text).replace("\n", "<br>")
