"""“Visit it anyway”: make stops mandatory, plan again, and say what that cost."""

from PySide6.QtCore import QObject

from ptptw import Plan, Scenario
from ptptw_gui.fields.stop_fields import with_values
from ptptw_gui.panels.notice import NoticeBar
from ptptw_gui.solving.solver import Solver
from ptptw_gui.tour_edits import added_and_dropped, selected_others
from ptptw_gui.wording import amount, listed


class PriceQuote(QObject):
    def __init__(self, solver: Solver, notices: NoticeBar):
        super().__init__(solver)
        self._solver, self._document, self._notices = solver, solver.document, notices
        self._asked: tuple[Plan, list[str], Scenario] | None = None
        solver.finished.connect(self._quote)
        self._document.undo_changed.connect(self._withdraw)

    def visit_anyway(self) -> None:
        document = self._document
        before, ids = document.plan, selected_others(document)
        stops = [with_values(document.scenario.stop(id), {"rule": "mandatory"}, document.scenario) for id in ids]
        document.replace_stops(stops, "Visit anyway")
        self._solver.replan()
        self._asked = (before, ids, document.scenario) if before else None

    def _withdraw(self) -> None:
        self._notices.withdraw("price")

    def _quote(self) -> None:
        asked, self._asked = self._asked, None
        if asked is None or asked[2] is not self._document.scenario:
            return
        before, ids, scenario = asked
        after, names = self._document.plan, listed(ids, scenario)
        text = f"No tour was found that visits {names}." if after is None else _price(before, after, names)
        self._notices.post("price", text, {"Undo": self._document.undo}, warning=after is None)


def _price(before: Plan, after: Plan, names: str) -> str:
    loss = before.objective - after.objective
    verdict = f"costs {amount(loss)}" if loss > 1e-9 else f"gains {amount(-loss)}" if loss < -1e-9 else "costs nothing"
    text = f"Visiting {names} {verdict}: the tour is worth {amount(after.objective)}"
    text += f" instead of {amount(before.objective)}." if abs(loss) > 1e-9 else "."
    dropped = added_and_dropped(before, after)[1]
    return text + (f" It leaves out {listed(dropped, after.scenario)}." if dropped else "")
