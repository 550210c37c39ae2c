"""The buttons at the foot of a dialog."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialogButtonBox, QPushButton


def accept_or_cancel(text: str) -> tuple[QDialogButtonBox, QPushButton]:
    """A button box, and its default button, which says `text`."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    accept = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    accept.setAutoDefault(False)  # or it would lose its accent once the focus has been on it
    buttons.button(QDialogButtonBox.StandardButton.Cancel).setIcon(QIcon())
    accept.setDefault(True)
    return buttons, accept
