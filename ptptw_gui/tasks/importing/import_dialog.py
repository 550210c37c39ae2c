"""Reads the file again after each change, and opens nothing that the user has not seen explained."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QFrame, QLabel, QPlainTextEdit, QWidget

import ptptw
from ptptw import AmbiguousFileError, InputError, Loaded, Preview, ReadOptions
from ptptw_gui.document.trip_edits import days_of, travellers_of
from ptptw_gui.tasks.importing.preview_table import PreviewTable
from ptptw_gui.tasks.importing.read_settings import NO_LUNCH, SETTINGS
from ptptw_gui.tasks.importing.setting_field import Choice
from ptptw_gui.tasks.opening import wait_cursor
from ptptw_gui.widgets.dialogs import accept_or_cancel
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import column, grid, row
from ptptw_gui.widgets.text import label, restyle, shortened
from ptptw_gui.widgets.wording import counted

FIELDS_ACROSS = 3


@guarded
class ImportDialog(QDialog):
    """Once it is accepted, `loaded` holds the scenario."""

    loaded: Loaded
    preview: Preview

    def __init__(self, path: Path, parent: QWidget | None = None):
        super().__init__(parent)
        self.setWindowTitle(f"Import {shortened(path.name)}".replace("[*]", "[*][*]"))
        self._path = path
        self._given = ReadOptions()
        self._offered: list[str] = []
        self._just_changed = QTimer(self, singleShot=True, interval=0)
        self._build()
        self._read()
        self.resize(QSize(1180, 680).boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self._focus_next_step()

    def _build(self) -> None:
        self.verdict = label(wrap=True, scale=1.1)
        self._banner = QFrame()
        self._banner.setLayout(row(self.verdict, margins=(12, 9)))
        self.choices = {setting.option: Choice(setting) for setting in SETTINGS}
        self._labels = {setting.option: QLabel(setting.label) for setting in SETTINGS}
        self._fields = grid(8, 6)
        for option, choice in self.choices.items():
            choice.setParent(self)
            choice.chosen.connect(self._set)
            self._labels[option].setParent(self)
            self._labels[option].setBuddy(choice)
        self.table = PreviewTable()
        self.table.mapped.connect(self._set_columns)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was assumed")
        self.notes.setPlaceholderText("This shows once the file can be read.")
        self.notes.setFrameShape(QFrame.Shape.NoFrame)
        self.more = QCheckBox("&More settings")
        self.more.toggled.connect(self._show_fields)
        buttons, self.open_button = accept_or_cancel("&Open")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._table_heading = label(role="heading")
        page = column(self._banner, self._fields, self._table_heading, margins=(14, 12), spacing=9)
        page.addWidget(self.table, 3)
        page.addWidget(label("What was assumed", "heading"))
        page.addWidget(self.notes, 2)
        page.addLayout(row(self.more, buttons))
        self.setLayout(page)

    def accept(self) -> None:
        for choice in self.choices.values():
            choice.finish_typing()
        if self.preview.loaded is not None:
            self.loaded = self.preview.loaded
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """An Enter that changes a setting only shows what that brings about."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._just_changed.isActive():
            self._focus_next_step()
        else:
            super().keyPressEvent(event)

    def _set_columns(self, columns: str) -> None:
        self._set("columns", columns)

    def _set(self, option: str, value: Any) -> None:
        value = int(value) if option in ("days", "travellers") else value
        value = tuple(part.strip() for part in value.split(";")) if option == "pause" and value else value
        if _as_text(value) == _as_text(getattr(self._given, option)):
            return
        # What was said of one sheet's columns and rows does not hold for another's.
        stale: dict[str, Any] = {"columns": None, "start": None} if option == "sheet" else {}
        if option == "columns":
            stale = {"coordinates": None}
        self._just_changed.start()
        try:
            self._given = replace(self._given, **{**stale, option: value})
        except InputError as error:
            self.preview = replace(self.preview, loaded=None, error=error)
            return self._show()
        self._read()

    def _read(self) -> None:
        with wait_cursor():
            self.preview = ptptw.preview(self._path, self._given)
            self._show()

    def _show(self) -> None:
        preview, loaded = self.preview, self.preview.loaded
        self.verdict.setText(_verdict(preview))
        restyle(self._banner, "role", "card" if loaded or isinstance(preview.error, AmbiguousFileError) else "warning")
        shown = f"the first {len(preview.rows):,} of " if len(preview.rows) < preview.row_count else ""
        self._table_heading.setText(f"What each column holds ({shown}{counted(preview.row_count, 'row')})")
        self.table.show_preview(preview)
        lines = [*(f"Warning: {text}" for text in loaded.warnings), *loaded.notes] if loaded else []
        notes = "\n".join(f"• {line}" for line in lines)
        self.notes.setPlainText(notes.replace("--pause none", f"“{NO_LUNCH}”").replace("--pause", "Lunch"))
        self.open_button.setEnabled(loaded is not None)
        self._show_fields()

    def _show_fields(self) -> None:
        preview, asked = self.preview, self._asked
        for setting in SETTINGS:
            value = _as_text(getattr(self._given, setting.option)) or _in_force(preview, setting.option)
            wrong = setting.option == asked and not isinstance(preview.error, AmbiguousFileError)
            self.choices[setting.option].show_value(setting.choices(preview), value, wrong=wrong)
        offered = [
            setting.option
            for setting in SETTINGS
            if (self.more.isChecked() and (setting.hint or setting.choices(preview)))
            or setting.usual(preview)
            or setting.option == asked
            or getattr(self._given, setting.option)
        ]
        if offered != self._offered:
            self._arrange(offered)

    def _arrange(self, offered: list[str]) -> None:
        self._offered = offered
        for option in self.choices:
            for widget in (self._labels[option], self.choices[option]):
                self._fields.removeWidget(widget)
                widget.setVisible(option in offered)
        for index, option in enumerate(offered):
            line, place = divmod(index, FIELDS_ACROSS)
            self._labels[option].setIndent(12 if place else 0)
            self._fields.addWidget(self._labels[option], line, 2 * place)
            self._fields.addWidget(self.choices[option], line, 2 * place + 1)
            self._fields.setColumnStretch(2 * place + 1, 2 if place else 3)

    @property
    def _asked(self) -> str | None:
        """The setting that would mend what is wrong."""
        return self.preview.error.field if self.preview.error else None

    def _focus_next_step(self) -> None:
        if self.preview.loaded is not None:
            self.open_button.setFocus()
        elif self._asked in self.choices:
            self.choices[self._asked].setFocus()
        elif self._asked == "columns" and self.table.lists:
            self.table.lists[0].setFocus()


def _verdict(preview: Preview) -> str:
    error, loaded = preview.error, preview.loaded
    if isinstance(error, AmbiguousFileError):
        return shortened(error.question, 400)
    if loaded is None:
        assert error is not None
        return shortened(": ".join(filter(None, ("Cannot be read like this", error.place, error.cause))), 400)
    warnings = f", with {counted(len(loaded.warnings), 'warning')}" if loaded.warnings else ""
    tours = f" for {len(loaded.scenario.tours)} tours" * (len(loaded.scenario.tours) > 1)
    return (
        f"Ready to open {counted(len(loaded.scenario.stops), 'stop')}{tours}{warnings}. Check below what was assumed."
    )


def _in_force(preview: Preview, option: str) -> str | None:
    value, scenario = getattr(preview.options, option), preview.loaded and preview.loaded.scenario
    if value is None and scenario and option == "day":
        ends = scenario.earliest_departure, scenario.latest_return
        return "-".join(scenario.format_time(time).split()[0] for time in ends)
    if value is None and scenario and option == "speed" and scenario.travel.times is None:
        return f"{scenario.travel.speed * (60 if scenario.earth else 1):g}"
    if value is None and option in ("days", "travellers"):
        return str(len((days_of if option == "days" else travellers_of)(scenario))) if scenario else "1"
    if value is None and option == "pause" and scenario:
        time, pauses = scenario.format_time, (pause for tour in scenario.tour_rules for pause in tour.pauses)
        texts = (f"{time(p.opens)}-{time(p.last_start)},{p.stay:g}" + (f",{p.at}" if p.at else "") for p in pauses)
        return "; ".join(dict.fromkeys(texts)) or "none"
    return _as_text(value)


def _as_text(value: object) -> str | None:
    return None if value is None else "; ".join(value) if isinstance(value, tuple) else str(value)
