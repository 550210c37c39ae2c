"""What the itinerary and the stops table share: rows that are stops, and the document's selection."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QTableView, QWidget

from ptptw import InputError
from ptptw_gui.document import Document
from ptptw_gui.widgets.fields.field import plain_cause
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.theme import colors

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READABLE | Qt.ItemFlag.ItemIsEditable
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@guarded
class StopRows(QAbstractTableModel):
    """`ids` has the stop of each row, or None. Subclasses give `read`, `headings` and the cells."""

    refused = Signal(QModelIndex, str)

    def __init__(self, document: Document):
        super().__init__()
        self.document = document
        self.ids: list[str | None] = []
        self.headings: list[tuple[str, Qt.AlignmentFlag, str]] = []  # text, alignment, tip

    def read(self) -> list[str | None]:
        """Take the document's present state, and return the id of each row."""
        raise NotImplementedError

    def enter(self, index: Index, text: str) -> None:
        raise NotImplementedError

    def tour_at(self, row: int) -> int | None:
        """If the rows are visits."""
        return None

    def refresh(self) -> bool:
        """Say whether the rows are other ones than before."""
        ids = self.read()
        if ids == self.ids:
            return False
        self.beginResetModel()
        self.ids = ids
        self.endResetModel()
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        roles: tuple[int, ...] = (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole)
        if orientation == Qt.Orientation.Horizontal and role in roles:
            return self.headings[section][roles.index(role)]
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if (
            value == self.data(index, Role.EditRole)
            or self.ids[index.row()] not in self.document.scenario.place_numbers
        ):
            return False
        try:
            self.enter(index, value)
        except InputError as error:
            self.refused.emit(index, plain_cause(error))
            return False
        return True


@guarded
class StopTable(QTableView):
    def __init__(self, rows: StopRows, name: str):
        super().__init__()
        self.rows, self.document = rows, rows.document
        self.empty_text = ""
        self._syncing = True  # while set, the view is following the document, not the user
        rows.setParent(self)
        self.setModel(rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setStretchLastSection(True)
        # With the table's own selection, the header would ask after every selected cell each time it is drawn.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(rows, self))
        self.complaint = label(role="complaint")
        self.complaint.setParent(self)
        self.complaint.hide()
        self._complaint_timer = QTimer(self, singleShot=True, interval=8000)
        self._complaint_timer.timeout.connect(self.complaint.hide)
        rows.refused.connect(self.complain)

    def set_widths(self, letters: list[int]) -> None:
        for column, count in enumerate(letters):
            self.setColumnWidth(column, count * self.fontMetrics().horizontalAdvance("0") + 16)

    def refresh(self) -> None:
        if self.state() == QTableView.State.EditingState:
            return  # rows must not move under the editor; closing it refreshes
        self._syncing = True
        current, scrolled = self.currentIndex(), self.verticalScrollBar().value()
        if self.rows.refresh():
            index = self.rows.index(min(current.row(), len(self.rows.ids) - 1), current.column())
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.verticalScrollBar().setValue(scrolled)
        self._syncing = False
        self._show_selection()
        self.viewport().update()
        self.horizontalHeader().viewport().update()

    def complain(self, index: QModelIndex, text: str) -> None:
        """Explain a refused value beside its cell."""
        self.complaint.setText(text)
        self.complaint.adjustSize()
        cell, size = self.visualRect(index).translated(self.viewport().pos()), self.complaint.size()
        below = cell.bottom() + size.height() < self.viewport().geometry().bottom()
        left = max(0, min(cell.left(), self.viewport().width() - size.width()))
        self.complaint.move(left, cell.bottom() + 1 if below else cell.top() - size.height())
        self.complaint.show()
        self._complaint_timer.start()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.refresh()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._syncing:
            self.complaint.hide()
            rows = self._selected_rows()
            tours = {self.rows.tour_at(row) for row in rows}
            self.document.select([str(self.rows.ids[row]) for row in rows], tours.pop() if len(tours) == 1 else None)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.ids:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colors().muted)
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)

    def _selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        rows = (row for span in spans for row in range(span.top(), min(span.bottom() + 1, len(self.rows.ids))))
        return [row for row in rows if self.rows.ids[row] is not None]

    def _is_meant(self, row: int) -> bool:
        """Of a selected stop's rows."""
        tour, id = self.rows.tour_at(row), str(self.rows.ids[row])
        return tour is None or not self.document.scenario.stop(id).is_repeated or tour in self.document.tours_meant(id)

    def _show_selection(self) -> None:
        chosen = set(self.document.selection)
        rows = [row for row, id in enumerate(self.rows.ids) if id in chosen and self._is_meant(row)]
        if set(self._selected_rows()) == set(rows):
            return
        # Whole runs of rows, since Qt is slow with thousands of ranges.
        selection, members = QItemSelection(), set(rows)
        firsts, lasts = ([row for row in rows if row + step not in members] for step in (-1, 1))
        for first, last in zip(firsts, lasts, strict=True):
            selection.select(self.rows.index(first, 0), self.rows.index(last, self.rows.columnCount() - 1))
        self._syncing = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows and self.currentIndex().row() not in members:
            index = self.rows.index(rows[0], max(self.currentIndex().column(), 0))
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._syncing = False
