"""The buttons at the foot of a dialog."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialogButtonBox, QPushButton


def accept_or_cancel(text: str) -> tuple[QDialogButtonBox, QPushButton]:
    """A button box, and its default button, which says `text`."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    accept = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    for button in buttons.findChildren(QPushButton):
        button.setAutoDefault(False)  # or Cancel would become the default while the other is disabled
        button.setIcon(QIcon())
    accept.setDefault(True)
    return buttons, accept
