"""The plan's figures beside the baseline's."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ptptw import Plan, changes_between
from ptptw.editing.stops import real_stops
from ptptw.text.changes import change_sentences
from ptptw_gui.document import Document
from ptptw_gui.widgets.layouts import STRETCH, column, grid, row
from ptptw_gui.widgets.lazy import Refresher
from ptptw_gui.widgets.text import label
from ptptw_gui.widgets.wording import amount, gain_word, signed

FIGURES: dict[str, Callable[[Plan], float]] = {
    "Worth": lambda plan: plan.objective,
    "Profit": lambda plan: plan.profit + plan.bonuses,
    "Costs": lambda plan: plan.travel_cost + plan.other_costs,
    "Visits": lambda plan: len(real_stops(plan.scenario, plan.route)),
    "Staying": lambda plan: plan.staying_time,
    "Travelling": lambda plan: plan.travel_time,
    "Waiting": lambda plan: plan.waiting_time,
}


class Comparison(QWidget):
    def __init__(self, document: Document):
        super().__init__()
        self._document = document
        table = grid(26, 5)
        self.cells = {name: [label(role="hint"), label(), label(), label(role="heading")] for name in FIGURES}
        for line, title in enumerate(("Baseline (dashed)", "This tour", "Difference"), 1):
            table.addWidget(label(title, "hint"), line, 0)
        for place, (name, cells) in enumerate(self.cells.items(), 1):
            cells[0].setText(name)
            for line, cell in enumerate(cells):
                table.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)
        self.changes = label(wrap=True)
        self.setLayout(column(row(table, STRETCH), self.changes, STRETCH, margins=(14, 10), spacing=12))
        Refresher(self, self._refresh, document.plan_changed, document.baseline_changed)

    def _refresh(self) -> None:
        baseline, plan = self._document.baseline, self._document.plan
        if baseline is None:
            return
        for name, figure in FIGURES.items():
            self.cells[name][0].setText(gain_word(baseline.scenario).title() if name == "Profit" else name)
            write = "{:,}".format if name == "Visits" else amount
            write = baseline.scenario.format_duration if name.endswith("ing") else write  # type: ignore[assignment]
            change = figure(plan) - figure(baseline) if plan else 0
            texts = [write(figure(plan)), signed(write(abs(change)), change)] if plan else ["–", "–"]
            for cell, text in zip(self.cells[name][1:], [write(figure(baseline)), *texts], strict=True):
                cell.setText(text)
        self.changes.setText(_changes(baseline, plan) if plan else "There is no tour to compare just now.")


def _changes(baseline: Plan, plan: Plan) -> str:
    sentences = change_sentences(changes_between(baseline, plan), baseline.scenario, plan.scenario)
    return "\n".join(sentences) or "The same stops in the same order."
