"""A strip for things worth reading that need no answer now."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QToolButton, QWidget

from ptptw.model.words import counted
from ptptw_gui.widgets.dialogs import tell
from ptptw_gui.widgets.layouts import STRETCH, button, column, row
from ptptw_gui.widgets.text import label, shortened
from ptptw_gui.widgets.theme import set_icon

Offers = Mapping[str, Callable[[], object]]
MOST_LETTERS = 260
MOST_SHOWN = 2  # more would leave a small screen no map


class NoticeBar(QWidget):
    """One notice a topic. Taking up one of its offers also closes it. Of many, warnings and the latest show."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, QFrame] = {}
        self._standing: dict[str, str] = {}
        self._column = column(spacing=0)
        self._ranks: dict[str, int] = {}
        self._shows_all = False
        self._more = button("", self._show_all, "link")
        self._more.hide()
        self.setLayout(column(self._column, row(STRETCH, self._more, margins=(8, 0)), spacing=0))

    def post(
        self, topic: str, text: str, offers: Offers | None = None, *, warning: bool = False, minor: bool = False
    ) -> None:
        self.withdraw(topic)
        self._ranks[topic] = warning - minor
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
        self._arrange()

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
                self._arrange()

    def _arrange(self) -> None:
        hidden = sorted(self.notices, key=self._ranks.__getitem__)[:-MOST_SHOWN]
        self._shows_all = self._shows_all and bool(hidden)
        for topic, notice in self.notices.items():
            notice.setVisible(self._shows_all or topic not in hidden)
        self._more.setText(counted(len(hidden), "more notice"))
        self._more.setVisible(bool(hidden) and not self._shows_all)

    def _show_all(self) -> None:
        self._shows_all = True
        self._arrange()

    def _take_up(self, topic: str, act: Callable[[], object]) -> None:
        self.withdraw(topic)
        act()
