"""The field for one setting of the import dialog."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QCompleter, QHBoxLayout, QLineEdit, QWidget

from ptptw_gui.tasks.importing.read_settings import Choices, Setting
from ptptw_gui.widgets.dialogs import choose_file
from ptptw_gui.widgets.inputs import Choice, add_picker, offer_dates
from ptptw_gui.widgets.text import restyle, shortened
from ptptw_gui.widgets.theme import set_icon

TYPING_MS = 600


def long_list() -> Choice:
    box = Choice()
    box.setMaxVisibleItems(16)
    box.setMinimumContentsLength(10)
    return box


class SettingField(QWidget):
    """A list, a line of text or both. `chosen` gives the option and its value; None leaves it to the file."""

    chosen = Signal(str, object)

    def __init__(self, setting: Setting):
        super().__init__()
        self.setting = setting
        self.box, self.line = long_list(), QLineEdit()
        self._choices: Choices = []
        self.asks_server = False
        self._typing = QTimer(self, singleShot=True, interval=TYPING_MS)
        self._typing.timeout.connect(self._take_text)
        self.box.activated.connect(self._take_item)
        self.box.setPlaceholderText("As the file suggests")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for editor in (self.box, self.line):
            editor.setAccessibleName(setting.about.label.replace("&", ""))
            editor.setToolTip(setting.about.help)
            layout.addWidget(editor)
        if setting.hint:
            self._allow_typing()
        if setting.option == "date":
            add_picker(
                self.line, "calendar", "Pick a date", lambda menu: offer_dates(menu, self.line.text(), self._take_date)
            )
        if setting.option == "travel_times":
            browse = QAction("Choose a file", self)
            browse.triggered.connect(self._browse)
            set_icon(browse, "folder-open-outline")
            self.line.addAction(browse, QLineEdit.ActionPosition.TrailingPosition)

    @property
    def text_editor(self) -> QLineEdit | None:
        return (self.box.lineEdit() if self._choices else self.line) if self.setting.hint else None

    def show_value(self, choices: Choices, value: Any, *, wrong: bool) -> None:
        if value is not None and not self.setting.hint and value not in dict(choices):
            choices = [*choices, (value, Path(value).name if self.setting.option == "map" else value)]
        with QSignalBlocker(self.box):
            editor = self.text_editor
            typed = (
                editor.text() if editor and (editor.hasFocus() or self.box.hasFocus()) and editor.isModified() else None
            )
            if choices != self._choices:
                self._choices = choices
                self.box.clear()
                for key, words in choices:
                    self.box.addItem(shortened(words, 80), key)
            index = self.box.findData(value) if value is not None else -1
            if typed is None:
                self.box.setCurrentIndex(index)
            if editor := self.text_editor:
                text = typed if typed is not None else self.box.itemText(index) if index >= 0 else value or ""
                if text != editor.text():
                    editor.setText(text)
                restyle(editor, "wrong", wrong)
        shown, hidden = (self.line, self.box) if self.setting.hint and not choices else (self.box, self.line)
        shown.show()
        hidden.hide()
        self.setFocusProxy(shown)

    def finish_typing(self) -> None:
        if self._typing.isActive():
            self._take_text()

    def clear(self) -> None:
        self._typing.stop()
        if editor := self.text_editor:
            editor.setText("")
        self.chosen.emit(self.setting.option, None)

    def _allow_typing(self) -> None:
        self.box.setEditable(True)
        self.box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if completer := self.box.completer():
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        for editor in filter(None, (self.line, self.box.lineEdit())):
            editor.setPlaceholderText(self.setting.hint)
            editor.textEdited.connect(self._wait_for_more)
            editor.editingFinished.connect(self.finish_typing)

    def _take_date(self, date: str) -> None:
        self.line.setText(date)
        self._take_text()

    def _browse(self) -> None:
        choose_file(self, "Travel times", "All files (*)", lambda path: self.chosen.emit("travel_times", str(path)))

    def _wait_for_more(self) -> None:
        if self.setting.option not in ("geocoder", "around", *["start"] * self.asks_server):
            self._typing.start(TYPING_MS)
        else:  # half an address must not be asked, nor sent
            self._typing.start(10**9)

    def _take_item(self, index: int) -> None:
        self._typing.stop()
        if editor := self.text_editor:
            editor.setModified(False)
        self.chosen.emit(self.setting.option, self.box.itemData(index))

    def _take_text(self) -> None:
        self._typing.stop()
        text = self.text_editor.text().strip() if self.text_editor else ""
        named = [key for key, words in self._choices if words == text]
        self.chosen.emit(self.setting.option, named[0] if len(named) == 1 else text or None)
