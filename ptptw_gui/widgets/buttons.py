"""The frame of a dialog: its column of parts, and the buttons at its foot."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QLayout, QPushButton

from ptptw_gui.widgets.layouts import Part, column


def accept_or_cancel(text: str) -> tuple[QDialogButtonBox, QPushButton]:
    """A button box, and its default button, which says `text`."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    accept = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    for button in buttons.findChildren(QPushButton):
        button.setAutoDefault(False)  # or Cancel would become the default while the other is disabled
        button.setIcon(QIcon())
    accept.setDefault(True)
    return buttons, accept


def lay_out_dialog(dialog: QDialog, *parts: Part) -> None:
    """One above another, in a dialog that grows and shrinks with what it has to say."""
    for part in parts:
        if isinstance(part, QLabel):
            part.setFixedWidth(32 * dialog.fontMetrics().height())  # or a wrapping label asks for a tall, thin box
    layout = column(*parts, margins=(16, 14), spacing=9)
    layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
    dialog.setLayout(layout)
