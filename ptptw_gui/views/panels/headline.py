"""The plan in two lines: what it is worth, what it is made of, and how good it is known to be."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame

from ptptw import Plan, describe_fees, time_spent
from ptptw.editing.stops import real_stops
from ptptw.model.words import counted
from ptptw_gui.document.status import Insight, Search
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.layouts import column, row
from ptptw_gui.widgets.text import label, one_line, restyle, shortened, tooltip
from ptptw_gui.widgets.tour_names import short_label
from ptptw_gui.widgets.wording import (
    amount,
    signed,
    stops_visited,
    telling_gap,
    tour_summary,
    tours_counted,
    travel_counts,
    worth_sum,
)

WORTH_TIP = "What the tour is worth: what its visits earn, minus what its travel, its hours and any lateness cost"
QUALITY_TIP = "A proof runs beside the search. No tour can beat this one by more than the figure given."
LINES_FOR_ALL_WORDS = 45


@guarded
class Headline(QFrame):
    """Its height never changes, so that the map stays put under a drag."""

    def __init__(self, solver: Search, insight: Insight):
        super().__init__()
        self._solver, self._insight, self._document = solver, insight, solver.document
        self.setProperty("role", "bar")
        self.worth = label(role="heading", scale=1.9)
        self.worth.setToolTip(tooltip(WORTH_TIP))
        self.worth.setAccessibleDescription(WORTH_TIP)
        self.summary, self.detail = one_line(), one_line(role="hint")
        self.verdict = label(role="chip")
        line = row(self.worth, margins=(14, 6), spacing=14)
        line.addLayout(column(self.summary, self.detail, spacing=0), 1)
        line.addLayout(column(None, self.verdict, None, spacing=0))
        self.setLayout(line)
        self.setFixedHeight(2 * self.fontMetrics().height() + 18)
        for signal in (self._document.plan_changed, self._document.baseline_changed):
            signal.connect(self._refresh)
        self._document.focus_changed.connect(self._refresh)
        self._document.history_changed.connect(self._show_verdict)
        solver.state_changed.connect(self._refresh)
        insight.changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_verdict()

    def _refresh(self) -> None:
        plan = self._document.plan
        worth, summary, detail = self._about(plan) if plan and plan.scenario.stops else self._about_no_plan()
        for widget, text in ((self.worth, worth), (self.summary, summary), (self.detail, detail)):
            widget.setText(text)
        restyle(self.summary, "role", "error" if self._document.snapshot.error or self._document.road_trouble else "")
        self._show_verdict()

    def _show_verdict(self) -> None:
        plan = self._document.plan
        verdict = self._verdict(plan)
        narrow = self.width() < LINES_FOR_ALL_WORDS * self.fontMetrics().height()
        if plan and plan.bonuses and plan.other_costs:  # the long sum needs the room
            narrow = True
        words = verdict.replace(" of the best possible", "") if narrow else verdict
        self.verdict.setText(words[:1].upper() + words[1:])
        self.verdict.setVisible(bool(verdict))
        self.verdict.setToolTip(tooltip(QUALITY_TIP) if "possible" in verdict else "")
        restyle(self.verdict, "role", "proved" if plan and plan.status == "optimal" else "chip")

    def _about(self, plan: Plan) -> tuple[str, str, str]:
        scenario, baseline, explanation = plan.scenario, self._document.baseline, self._insight.explanation
        days = [day for tour in self._document.shown_tours if (day := self._document.itineraries[tour])]
        parts = [stops_visited(plan)]
        if len(scenario.tours) > 1:
            used = sum(bool(real_stops(scenario, route)) for route in plan.routes)
            parts[0] += f" on {tours_counted(scenario, used)}"
        if scenario.set_aside:
            parts.append(f"{len(scenario.set_aside):,} set aside")
        parts.insert(0, worth_sum(plan) if travel_counts(plan) else "in value")
        parts += filter(None, [describe_fees(plan)])
        if baseline:
            change = plan.objective - baseline.objective
            parts.append(f"{signed(amount(abs(change)), change)} against the baseline".replace("same against", "as"))
        times = [f"{doing} {scenario.format_duration(time)}" for doing, time in time_spent(days).items() if time > 1e-6]
        if len(scenario.tours) == 1:
            times.insert(0, f"From {scenario.format_time(plan.departure)} to {scenario.format_time(plan.return_time)}")
        else:
            times.insert(0, f"{short_label(days[0].rules)}: {tour_summary(days[0])}" if len(days) == 1 else "In all")
        detail = " · ".join(times) if plan.visits else (explanation and explanation.empty_text) or "The tour is empty."
        return amount(plan.objective), " · ".join(parts), detail

    def _about_no_plan(self) -> tuple[str, str, str]:
        document, conflict = self._document, self._insight.conflict
        if document.road_trouble:
            return "No tour", document.road_trouble, "Undo the change, or see Travel on the Scenario tab."
        if document.route_error and not self._solver.running:
            return "⚠", str(document.route_error), "Change the tour or the stops, undo, or press Solve to mend it."
        if document.snapshot.error and not document.route_error:
            if conflict and conflict.ids:
                return "No tour", conflict.text, "They are marked on the map. Make one optional, or widen its hours."
            advice = "Looking for the cause…" if self._insight.busy else "Allow more time, or insist on fewer stops."
            return "No tour", conflict.text if conflict else str(document.snapshot.error), advice
        stops = counted(len(real_stops(document.scenario)), "stop")
        if not document.scenario.stops and document.scenario.travel.area:
            return "No stops", "Find places below, or choose Add sights.", "Or paste rows from a spreadsheet."
        if not document.scenario.stops:
            return "No stops", "Choose Add stop, then click on the map.", "Or paste rows from a spreadsheet."
        if self._solver.running and self._solver.compiling:
            return stops, "The search will begin once the solver is ready.", "Preparing it happens only once."
        if self._solver.running:
            return stops, "Looking for a tour…", "The first one found will be shown at once."
        return stops, "Press Solve to plan the tour.", "It chooses which stops to visit, their order and each stay."

    def _verdict(self, plan: Plan | None) -> str:
        document, history = self._document, self._document.history
        if self._solver.compiling:
            return "preparing the solver…"
        if document.scrubbed is not None:
            return f"an earlier tour, found at {history.trace.improvements[document.scrubbed].seconds:.3g} s"
        if (own := document.snapshot.own) and not self._solver.running:
            if set(document.shown_tours) <= set(own):
                return "your own order"
            which = short_label(document.scenario.tour_rules[own[0]]) if len(own) == 1 else counted(len(own), "tour")
            return f"your own order on {shortened(which, 24)}"
        proved = telling_gap(plan, history.bound if history.plan else plan.bound) if plan else ""
        if self._solver.running:
            return f"searching… {proved}".strip()
        return f"✓ {proved.capitalize()}" if plan and plan.status == "optimal" else proved
