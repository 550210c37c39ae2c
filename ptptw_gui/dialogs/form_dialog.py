"""A dialog of a few fields."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from ptptw_gui.fields.field import Field
from ptptw_gui.state.edits import blank_scenario
from ptptw_gui.widgets.form import Form
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import STRETCH, column
from ptptw_gui.widgets.text import label


@guarded
class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, introduction: str, verb: str):
        super().__init__(parent)
        self.setWindowTitle(title)
        self.values: dict[str, Any] = {}
        self.form = Form(self._change, blank_scenario)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._parts = label(introduction, wrap=True), self.form, STRETCH, buttons
        self.setMinimumWidth(24 * self.fontMetrics().height())

    def ask_for(self, fields: Sequence[Field], values: dict[str, Any], check: Callable[..., object]) -> None:
        """`check(**values)` raises InputError if they will not do."""
        self.values, self._check = values, check
        self.form.add_section("", *fields)
        self.form.show_values(values)
        self.setLayout(column(*self._parts, margins=(16, 14), spacing=12))
        self.form.rows[fields[0].key].editor.setFocus()

    def accept(self) -> None:
        if self.form.finish_typing():
            super().accept()

    def _change(self, key: str, value: Any) -> None:
        self._check(**{**self.values, key: value})
        self.values[key] = value
