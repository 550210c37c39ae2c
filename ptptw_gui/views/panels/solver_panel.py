"""The solver's own settings, and how to repeat the last run."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from ptptw.model.words import counted
from ptptw_gui.document.status import MOST_THREADS, Search
from ptptw_gui.widgets.fields.field import Field
from ptptw_gui.widgets.form import Form
from ptptw_gui.widgets.kinds import NUMBER, WHOLE
from ptptw_gui.widgets.layouts import STRETCH, column
from ptptw_gui.widgets.lazy import Refresher
from ptptw_gui.widgets.text import label, tooltip
from ptptw_gui.widgets.wording import amount

METHODS = {
    "hlns": ("HLNS (recommended)", "Our large neighbourhood search. It finds the best tours soonest."),
    "paper": ("HLNS as published", "The search of Gómez Rodríguez and Schmid, for comparison. It starts afresh."),
    "exact": ("Exact", "Works towards a proof of the best tour, which may take long where opening hours are wide."),
    "mip": ("MIP on HiGHS", "The paper's mixed-integer model. For small scenarios."),
}
FIELDS = (
    Field("time_limit", "Time limit, s", "With no limit the search ends once it stops improving", NUMBER, None, "auto"),
    Field("iterations", "Iterations", "With a count, Solve starts afresh and can be repeated", WHOLE, None, "no limit"),
    Field("seed", "Seed", "The same seed and iterations give the same plan", WHOLE),
    Field("neighbours", "Neighbours (Q)", "For HLNS as published: how many stops near each visit are tried", WHOLE),
    Field("threads", "Threads", f"At most {MOST_THREADS} here: one core is left for the window", WHOLE),
    Field("prove", "Bound", "Proves how far from the best a tour can be", choices=((True, "Prove"), (False, "Skip"))),
)


class SolverPanel(QWidget):
    def __init__(self, solver: Search):
        super().__init__()
        self._solver, self._document = solver, solver.document
        self.form = Form(self._change, lambda: solver.document.scenario)
        choices = tuple((method, title) for method, (title, _) in METHODS.items())
        self.form.add_section("Search", Field("method", "Method", "Which solver Solve runs", choices=choices))
        self._about = label(role="hint", wrap=True)
        self.form.add_wide(self._about)
        self.form.add_section("", *FIELDS)
        self.replan = QCheckBox("Plan again after each edit")
        self.replan.setToolTip(tooltip("When off, an edit only re-times the tour"))
        self.replan.clicked.connect(solver.set_replanning)
        self.run = label(role="hint", wrap=True)
        self.run.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        heading = label("The run behind this tour", "heading")
        self.setLayout(column(self.form, self.replan, heading, self.run, STRETCH, margins=(12, 4), spacing=10))
        Refresher(self, self._show_options, solver.options_changed)
        Refresher(self, self._show_run, solver.state_changed, self._document.plan_changed)

    def _change(self, key: str, value: Any) -> None:
        self._solver.set_options(replace(self._solver.options, **{key: value}))

    def _show_options(self) -> None:
        self.form.show_values({key: getattr(self._solver.options, key) for key in self.form.rows})
        self._about.setText(METHODS[self._solver.options.method][1])
        self.form.rows["neighbours"].editor.setEnabled(self._solver.options.method == "paper")
        self.form.rows["prove"].editor.setEnabled(self._solver.options.method == "hlns")
        self.replan.setChecked(self._document.replans)

    def _show_run(self) -> None:
        plan = self._document.plan if self._document.scrubbed is None else self._document.history.plan
        if self._solver.running or plan is None or (run := plan.run) is None:
            self.run.setText("Under way." if self._solver.running else "None.")
            return
        method = METHODS[run.method][0].removesuffix(" (recommended)")
        lines = [
            f"{method}, seed {run.seed}, {counted(run.threads, 'thread')}",
            f"{counted(run.iterations, 'iteration')} in {run.seconds:.2f} s",
            f"Best tour found after {run.found_after:.2f} s",
        ]
        if plan.bound is not None:
            lines.append(f"Proved bound {amount(plan.bound)}")
        if self._solver.went_on:
            lines.append("It went on from an earlier tour. For a run that can be repeated, use Plan ▸ Plan afresh.")
        self.run.setText("\n".join(lines))
