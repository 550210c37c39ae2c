"""A strip for things worth reading that need no answer now."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QToolButton, QWidget

from ptptw_gui.widgets.dialogs import tell
from ptptw_gui.widgets.layouts import button, column, row
from ptptw_gui.widgets.text import label, shortened
from ptptw_gui.widgets.theme import set_icon

Offers = Mapping[str, Callable[[], object]]
MOST_LETTERS = 260


class NoticeBar(QWidget):
    """One notice a topic. Taking up one of its offers also closes it."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, QFrame] = {}
        self._standing: dict[str, str] = {}
        self._column = column(spacing=0)
        self.setLayout(self._column)

    def post(self, topic: str, text: str, offers: Offers | None = None, *, warning: bool = False) -> None:
        self.withdraw(topic)
        words = label(shortened(("⚠ " if warning else "") + text, MOST_LETTERS), wrap=True)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        line = row(margins=(12, 4))
        line.addWidget(words, 1)
        if len(text) > MOST_LETTERS:
            line.addWidget(button("Read all", partial(tell, self, "Notes", text)))
        for title, act in (offers or {}).items():
            line.addWidget(button(title, partial(self._take_up, topic, act)))
        close = QToolButton()
        close.setText("Dismiss")
        close.setToolTip("Dismiss")
        set_icon(close, "close", "muted")
        close.clicked.connect(lambda: self.withdraw(topic))
        line.addWidget(close)
        notice = self.notices[topic] = QFrame()
        notice.setAccessibleName(text)
        notice.setProperty("role", "warning" if warning else "notice")
        notice.setLayout(line)
        self._column.addWidget(notice)

    def keep_up(self, topic: str, text: str) -> None:
        """A warning for as long as it holds. What the user has dismissed is not said again after each edit."""
        if text != self._standing.get(topic, ""):
            self.withdraw(topic)
            if text:
                self.post(topic, text, warning=True)
        self._standing[topic] = text

    def reword(self, topic: str, text: str) -> None:
        """Change a notice in place, unless it has been dismissed."""
        if (notice := self.notices.get(topic)) and (words := notice.findChild(QLabel)):
            words.setText(text)
            notice.setAccessibleName(text)

    def withdraw(self, *topics: str) -> None:
        for topic in topics:
            if notice := self.notices.pop(topic, None):
                notice.hide()
                notice.deleteLater()

    def _take_up(self, topic: str, act: Callable[[], object]) -> None:
        self.withdraw(topic)
        act()
