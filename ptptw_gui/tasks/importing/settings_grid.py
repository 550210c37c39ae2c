"""The import dialog's fields, in rows of two or three: those that this file is likely to need, or all."""

from collections.abc import Collection

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QWidget

from ptptw import Preview
from ptptw.editing.days import days_of, travellers_of
from ptptw_gui.tasks.importing.answers import Answers
from ptptw_gui.tasks.importing.read_settings import NO_MAP, SETTINGS
from ptptw_gui.tasks.importing.setting_field import SettingField
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import em, grid
from ptptw_gui.widgets.text import restyle

EMS_FOR_THREE_FIELDS = 79  # of the dialog's width; a narrower one has two side by side


@guarded
class SettingsGrid(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.fields = {setting.option: SettingField(setting) for setting in SETTINGS}
        self.offered: list[str] = []
        self._labels = {setting.option: QLabel(setting.about.label, self) for setting in SETTINGS}
        self._grid, self._across = grid(8, 6), 3
        self.setLayout(self._grid)
        for option, field in self.fields.items():
            field.setParent(self)
            self._labels[option].setBuddy(field)
            for widget in (field, self._labels[option]):
                widget.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        across = 3 if self.window().width() >= EMS_FOR_THREE_FIELDS * em(self) else 2
        if across != self._across:
            self._across = across
            self._arrange(self.offered)

    def show_state(
        self, preview: Preview, answers: Answers, *, at_fault: str | None, lent: Collection[str], everything: bool
    ) -> None:
        """The fields that are `lent` stand beside their questions. `at_fault` has a value that cannot be used."""
        for setting in SETTINGS:
            option, answer = setting.option, answers.to(setting.option)
            value = _as_text(answer.value) if answer else None if option in lent else _in_force(preview, option)
            self.fields[option].show_value(setting.choices(preview), value, wrong=option == at_fault)
            restyle(self._labels[option], "role", "asked" if option == at_fault else "")
        if editor := self.fields["start"].text_editor:
            looks_up = preview.options.map or preview.options.geocoder
            editor.setPlaceholderText("Choose, or type an address" if looks_up else self.fields["start"].setting.hint)
        wanted = [
            setting.option
            for setting in SETTINGS
            if (everything and (setting.hint or setting.choices(preview)))
            or setting.usual(preview)
            or setting.option == at_fault
            or answers.to(setting.option)
        ]
        if (offered := [option for option in wanted if option not in lent]) != self.offered:
            self._arrange(offered)

    def _arrange(self, offered: list[str]) -> None:
        for option in self.offered:
            for widget in (self._labels[option], self.fields[option]):
                self._grid.removeWidget(widget)
                if option not in offered and widget.parent() is self:
                    widget.hide()
        self.offered = offered
        self._grid.setColumnStretch(5, 0)
        for index, option in enumerate(offered):
            line, place = divmod(index, self._across)
            self._labels[option].setIndent(12 if place else 0)
            self._grid.addWidget(self._labels[option], line, 2 * place)
            self._grid.addWidget(self.fields[option], line, 2 * place + 1)
            self._labels[option].show()
            self.fields[option].show()
            self._grid.setColumnStretch(2 * place + 1, 2 if place else 3)


def _in_force(preview: Preview, option: str) -> str | bool | None:
    value, scenario = getattr(preview.options, option), preview.loaded and preview.loaded.scenario
    if option == "defaults":
        return value is not False
    if value is None and option == "map":
        return NO_MAP
    if value is None and scenario and option == "day":
        ends = scenario.earliest_departure, scenario.latest_return
        return "-".join(scenario.format_time(time).split()[0] for time in ends)
    if value is None and scenario and option == "date":
        return _as_text(scenario.tour_rules[0].date)
    if value is None and scenario and option == "speed" and scenario.travel.times is None:
        return f"{scenario.travel.speed * (60 if scenario.earth else 1):g}"
    if value is None and scenario and option in ("days", "travellers"):
        return str(len((days_of if option == "days" else travellers_of)(scenario)))
    if value is None and option == "pause" and scenario:
        time, pauses = scenario.format_time, (pause for tour in scenario.tour_rules for pause in tour.pauses)
        texts = (f"{time(p.opens)}-{time(p.last_start)},{p.stay:g}" + (f",{p.at}" if p.at else "") for p in pauses)
        return "; ".join(dict.fromkeys(texts)) or "none"
    return _as_text(value)


def _as_text(value: object) -> str | bool | None:
    if isinstance(value, bool):
        return value
    return None if value is None else "; ".join(value) if isinstance(value, tuple) else str(value)
