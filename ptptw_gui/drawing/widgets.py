"""Small parts of dialogs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLabel, QPushButton


def text_label(text: str = "", role: str = "") -> QLabel:
    """A wrapping label that never reads its text as markup."""
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setText(text)
    label.setProperty("role", role)
    return label


def accept_or_cancel(text: str) -> tuple[QDialogButtonBox, QPushButton]:
    """A button box, and its default button, which says `text`."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    accept = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    accept.setDefault(True)
    return buttons, accept
