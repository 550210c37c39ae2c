"""The figures of one iteration, with the paper's draws, and each operator's record up to it."""

from bisect import bisect_right
from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from ptptw import Scenario, Trace
from ptptw_gui.views.stepping.frames import DESTROY, Frame, best_so_far, operator_title, worth_of
from ptptw_gui.widgets.layouts import column, grid
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.wording import amount, name_of, signed_amount

MOST_RANKS = 100
REMOVAL = "ΔOF (4.1) is the travel saved less the profit lost. Choose a draw to see it on the map."
INSERTION = "ΔOF (4.2) is the profit of the longest stay less the detour. Choose a draw to see it on the map."


def _table(name: str, headings: Sequence[str]) -> QTreeWidget:
    table = QTreeWidget()
    table.setIndentation(12)
    table.setAccessibleName(name)
    table.setHeaderLabels(list(headings))
    table.header().setStretchLastSection(False)
    table.header().setMinimumSectionSize(24)
    table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    table.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return table


def _line(texts: Sequence[str], *, bold: bool = False) -> QTreeWidgetItem:
    item = QTreeWidgetItem(list(texts))
    font = item.font(0)
    font.setBold(bold)
    for place in range(len(texts)):
        item.setFont(place, font)
        if place:
            item.setTextAlignment(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


class IterationPanel(QWidget):
    choice_changed = Signal(object)

    def __init__(self, scenario: Scenario, trace: Trace, is_paper: bool):
        super().__init__()
        self._scenario, self._trace = scenario, trace
        self._frame: Frame | None = None
        names = ["Before", "Destroyed", "Repaired", "Best so far", *([] if is_paper else ["Temperature"])]
        self.figures, table = {name: label(wrap=True) for name in names}, grid(12, 4)
        for line, (name, figure) in enumerate(self.figures.items()):
            table.addWidget(label(name, "hint"), line, 0, Qt.AlignmentFlag.AlignTop)
            table.addWidget(figure, line, 1)
        table.setColumnStretch(1, 1)
        self._hint, self.draws = label(role="hint", wrap=True), _table("Draws", ["Draw", "ΔOF", "Chance"])
        self.draws.currentItemChanged.connect(self._open_draw)
        self.operators = OperatorPanel(trace)
        layout = column(table, self._hint, self.draws, self.operators, margins=(8, 8), spacing=10)
        for index in (2, 3):
            layout.setStretch(index, 1)
        self.setLayout(layout)

    def show_frame(self, frame: Frame) -> None:
        with QSignalBlocker(self.draws):  # clearing makes each draw in turn the current one
            self.draws.clear()
        self._frame, step = frame, frame.step
        texts = [*map(worth_of, (step.before, step.ruined, step.rebuilt)), best_so_far(frame, self._trace)]
        texts.append(amount(step.move.temperature))
        for figure, text in zip(self.figures.values(), texts, strict=False):
            figure.setText(text)
        for number, choice in enumerate(frame.choices, 1):
            name = f"{number}. {name_of(self._scenario.stop(choice.id))}{'' if choice.fits else ': no room'}"
            chance = choice.chances[list(choice.scores).index(choice.id)]
            self.draws.addTopLevelItem(_line([name, signed_amount(choice.scores[choice.id]), f"{chance:.1%}"]))
        self._hint.setText(REMOVAL if frame.phase == DESTROY else INSERTION)
        for widget in (self._hint, self.draws):
            widget.setVisible(bool(frame.choices))
        self.operators.setVisible(not frame.choices)
        self.operators.show_frame(frame)
        self.choice_changed.emit(frame.choices[0] if frame.choices else None)

    def _open_draw(self, item: QTreeWidgetItem | None) -> None:
        """It lists what the draw was among, by rank."""
        if item is None or item.parent() or self._frame is None:
            return
        choice = self._frame.choices[self.draws.indexOfTopLevelItem(item)]
        ranks = list(zip(choice.scores.items(), choice.chances, strict=True))[:MOST_RANKS]
        for (id, score), chance in () if item.childCount() else ranks:
            texts = name_of(self._scenario.stop(id)), signed_amount(score), f"{chance:.1%}"
            item.addChild(_line(texts, bold=id == choice.id))
        self.draws.collapseAll()
        item.setExpanded(True)
        self.choice_changed.emit(choice)


class OperatorPanel(QWidget):
    def __init__(self, trace: Trace):
        super().__init__()
        self._trace = trace
        self._hint = label(role="hint", wrap=True)
        self.table = _table("Operators", ["Operator", "Tries", "Kept", "Gain", "Bests"])
        self.table.setRootIsDecorated(False)
        self.setLayout(column(self._hint, self.table))

    def show_frame(self, frame: Frame) -> None:
        trace, move = self._trace, frame.step.move
        count = bisect_right(trace.samples, move.iteration, key=lambda sample: sample.iteration)
        self.table.clear()
        if not count:
            return
        sample = trace.samples[count - 1]
        sources = [each.source for each in trace.improvements if each.iteration <= sample.iteration]
        for operator, tries, kept, gain in zip(trace.operators, *sample[-3:], strict=True):
            if operator.tries:
                share = f"{kept / tries:.0%}" if tries else ""
                texts = operator_title(operator.name), f"{tries:,}", share, f"{gain:,.0f}", sources.count(operator.name)
                self.table.addTopLevelItem(_line(list(map(str, texts)), bold=operator.name == move.operator))
        self._hint.setText(f"Up to iteration {sample.iteration:,}. Gain adds up the rises of the current solution.")
