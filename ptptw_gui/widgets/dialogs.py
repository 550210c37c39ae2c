"""Messages, questions, file choosers and a dialog's frame. All open without a nested event loop, and call back."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLabel, QLayout, QMessageBox, QPushButton, QWidget

from ptptw_gui.widgets.layouts import Part, column, em
from ptptw_gui.widgets.preferences import recall, remember

MOST_LETTERS = 1500


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


@contextmanager
def wait_cursor() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


def fit_to_screen(dialog: QDialog, wanted: QSize) -> None:
    dialog.resize(wanted.boundedTo(dialog.screen().availableSize() - QSize(20, 50)))


def tell(parent: QWidget, title: str, text: str, *, warning: bool = False) -> None:
    box = _box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning if warning else QMessageBox.Icon.NoIcon)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    present(box)


def ask(
    parent: QWidget, title: str, text: str, answers: Mapping[str, Callable[[], object]], *, is_safe: bool = True
) -> None:
    """Cancel is always offered. It is the default, unless the first answer `is_safe`."""
    box = _box(parent, title, text)
    roles = QMessageBox.ButtonRole
    buttons = {
        box.addButton(label, roles.DestructiveRole if number else roles.AcceptRole): act
        for number, (label, act) in enumerate(answers.items())
    }
    cancel = box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(next(iter(buttons)) if is_safe else cancel)

    def answer() -> None:
        if act := buttons.get(box.clickedButton()):  # type: ignore[call-overload]
            act()

    box.finished.connect(answer)
    present(box)


def choose_file(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, title, kinds, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    present(dialog)


def choose_map(parent: QWidget, then: Callable[[Path], object]) -> None:
    choose_file(parent, "Open a map", "OpenStreetMap extracts (*.pbf);;All files (*)", then)


def choose_target(parent: QWidget, title: str, suggestion: Path, then: Callable[[Path], object]) -> None:
    """`suggestion` gives the extension, and the folder if it has one."""
    dialog = _file_dialog(parent, title, f"{suggestion.suffix[1:].upper()} files (*{suggestion.suffix})", then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    if suggestion.is_absolute():
        dialog.setDirectory(str(suggestion.parent))
    dialog.selectFile(suggestion.name)
    present(dialog)


def _file_dialog(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(parent, title, recall("folder", ""), kinds)

    def chosen() -> None:
        path = Path(dialog.selectedFiles()[0])
        remember("folder", str(path.parent))
        then(path)

    dialog.accepted.connect(chosen)
    return dialog


def _box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text if len(text) <= MOST_LETTERS else text[:MOST_LETTERS] + "…")
    if len(text) > MOST_LETTERS:
        box.setDetailedText(text)
    return box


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
            part.setFixedWidth(37 * em(dialog))  # or a wrapping label asks for a tall, thin box
    layout = column(*parts, margins=(16, 14), spacing=9)
    layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
    dialog.setLayout(layout)
