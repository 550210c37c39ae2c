"""Says what it costs to insist on a stop, to book it, or to move it to another tour."""

from PySide6.QtCore import QObject

from ptptw import Plan, changes_between
from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.widgets.notices import NoticeBar
from ptptw_gui.widgets.wording import amount, listed, share_of


class PriceQuote(QObject):
    """The price follows the search, which can only lower it, and is withdrawn by the next edit."""

    def __init__(self, solver: Solver, notices: NoticeBar):
        super().__init__(solver)
        self._solver, self._document, self._notices = solver, solver.document, notices
        self._before: Plan | None = None
        self._words = ""
        solver.state_changed.connect(self._quote)
        self._document.plan_changed.connect(self._quote)
        self._document.undo_changed.connect(self._withdraw)
        self._document.priced.connect(self._begin)

    def _begin(self, before: Plan, words: str) -> None:
        self._before, self._words = before, words
        self._notices.post("price", "", {"Undo": self._document.undo})
        self._quote()

    def _withdraw(self) -> None:
        self._before = None
        self._notices.withdraw("price")

    def _quote(self) -> None:
        if self._before is None or self._document.gesture is not None:
            return
        after, running = self._document.plan, self._solver.running
        if after is not None:
            text = _price(self._before, after, self._words) + " Still searching." * running
        elif running:
            text = f"{self._words}: looking for a plan…"
        else:
            cause = self._document.route_error
            text = f"⚠ {self._words} does not fit this order. {cause}" if cause else f"⚠ {self._words} leaves no plan."
        self._notices.reword("price", text)


def _price(before: Plan, after: Plan, words: str) -> str:
    loss = before.objective - after.objective
    size = amount(abs(loss))
    if after.scenario.clock:  # beside fees and a budget, a bare figure would be read as money
        size += " in value" + share_of(abs(loss), before.objective)
    verdict = f"costs {size}" if loss > 1e-9 else f"gains {size}" if loss < -1e-9 else "costs nothing"
    text = f"{words} {verdict}: the plan is worth {amount(after.objective)}"
    text += f" instead of {amount(before.objective)}." if abs(loss) > 1e-9 else "."
    lost = dict.fromkeys(change.id for change in changes_between(before, after).dropped)
    dropped = [id for id in lost if id in after.scenario.place_numbers]
    visited = set(after.route)
    if gone := [id for id in dropped if id not in visited]:
        text += f" It leaves out {listed(gone, after.scenario)}."
    if rarer := [id for id in dropped if id in visited]:
        text += f" It has fewer visits to {listed(rarer, after.scenario)}."
    return text
