"""Cut, copy and paste of stops, as rows that spreadsheets understand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from ptptw import InputError, Point, Scenario, Stop
from ptptw.editing.aspects import ADDED
from ptptw.editing.merging import differences, merged
from ptptw.editing.stops import with_added, with_replaced
from ptptw.editing.tours import kept_to
from ptptw.formats.pasting import parse_rows
from ptptw.model.words import counted
from ptptw_gui.document import Document
from ptptw_gui.widgets.dialogs import wait_cursor
from ptptw_gui.widgets.fields import stop_rows as table


class StopClipboard(QObject):
    remarked = Signal(list, list)  # the warnings and the notes on pasted rows

    def __init__(self, document: Document):
        super().__init__(document)
        self._document = document
        self._copied: tuple[str, list[Stop]] = ("", [])  # text rounds times to the second; the stops are exact

    def copy(self) -> None:
        stops = self._document.selected_stops
        self._copied = table.stops_as_text(stops, self._document.scenario), stops
        QGuiApplication.clipboard().setText(self._copied[0])
        self._document.message.emit(f"Copied {counted(len(stops), 'stop')}")

    def cut(self) -> None:
        self.copy()
        self._document.delete_stops(self._document.selection)

    def paste(self, free_spot: Point, cells: tuple[Sequence[str], Sequence[str | None]] | None = None) -> None:
        """Rows under headings update the stops with their ids, or become new ones.

        Bare cells go into the stops and fields that `cells` names.
        """
        text = QGuiApplication.clipboard().text()
        rows = table.split_rows(text)
        if not rows:
            raise InputError("the clipboard holds no text; copy some stops, or rows of a spreadsheet, first")
        keys, scenario = table.header_keys(rows[0]), self._document.scenario
        if text == self._copied[0]:
            self._add([kept_to(stop, {tour.id for tour in scenario.tours}) for stop in self._copied[1]], free_spot)
        elif keys is not None:
            changed, others = table.updated_stops(keys, rows[1:], scenario, first_row=2)
            self._take(with_replaced(scenario, changed), len(changed), others, free_spot, is_typed=True)
        elif cells is not None and not table.has_headings(rows, scenario):
            self._paste_cells(rows, *cells)
        else:
            with wait_cursor():
                newer, report = parse_rows(text, scenario)
            changes = [each for each in differences(scenario, newer) if each.old]
            others = [stop for stop in newer.stops if stop.id not in scenario.place_numbers]
            known = len(newer.stops) - len(others)
            self._take(merged(scenario, newer, changes), known, others, free_spot, is_typed=False)
            if report.warnings or report.notes:
                self.remarked.emit(report.warnings, report.notes)

    def _add(self, stops: list[Stop], free_spot: Point) -> None:
        self._take(self._document.scenario, 0, stops, free_spot, is_typed=True)

    def _take(self, updated: Scenario, known: int, stops: list[Stop], free_spot: Point, *, is_typed: bool) -> None:
        """`known` rows have gone into the `updated` scenario, and the `stops` are new."""
        document, stops = self._document, [replace(stop, edited=(ADDED,)) for stop in stops]
        scenario = with_added(updated, stops if known else self._clear_of_others(stops, free_spot))
        changed = [new.id for old, new in zip(document.scenario.stops, scenario.stops, strict=False) if old != new]
        document.apply(scenario, "Paste", is_typed=is_typed)
        document.select([*changed, *(stop.id for stop in scenario.stops[len(updated.stops) :])])
        said = f"Pasted {counted(len(stops), 'stop')}"
        if known:
            said = f"Updated {len(changed):,} of {counted(known, 'known stop')}, and added {len(stops):,}"
        document.message.emit(said)

    def _paste_cells(self, rows: list[table.Row], ids: Sequence[str], keys: Sequence[str | None]) -> None:
        scenario, selection = self._document.scenario, self._document.selection
        if len(rows) == 1 < len(selection) and ids:  # one value for all that are selected
            rows, ids = rows * len(selection), selection
        if ids and "id" in keys:  # pasting over an id would make another stop of it
            raise InputError("ids cannot be pasted over; select no row to add the pasted ones as new stops")
        changed = []
        for number, (id, row) in enumerate(zip(ids, rows, strict=False), 1):
            try:
                changed.append(table.filled(scenario.stop(id), keys, row, scenario))
            except InputError as error:
                raise table.in_row(error, number) from None
        added = table.new_stops(keys, rows[len(ids) :], scenario, first_row=len(ids) + 1)
        self._document.apply(with_added(with_replaced(scenario, changed), added), "Paste")

    def _clear_of_others(self, stops: list[Stop], free_spot: Point) -> list[Stop]:
        """Copies that would all hide behind their originals go to `free_spot` instead."""
        taken = {(stop.x, stop.y) for stop in self._document.scenario.stops}
        if self._document.scenario.travel.area and any(stop.details.get("address") for stop in stops):
            return stops  # two customers may share a house
        if not stops or any((stop.x, stop.y) not in taken for stop in stops):
            return stops
        dx, dy = np.array([free_spot.x, free_spot.y]) - np.mean([(stop.x, stop.y) for stop in stops], axis=0)
        return [replace(stop, x=round(stop.x + dx, 6), y=round(stop.y + dy, 6)) for stop in stops]
