"""A table's fees, in one currency. One that is not known is not 0."""

from ptptw.errors import InputError, Question
from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.labels import bare_fee, fee_in
from ptptw.formats.tables.table import Row
from ptptw.model.checks import shown
from ptptw.text.cells import Cell, is_blank, plain
from ptptw.text.currencies import currency_of
from ptptw.text.numbers import decimal_marks, decimal_number

_NOT_KNOWN = ("?", "unknown", "tbd")  # unlike an empty cell, which people leave where there is nothing to pay


class Fees:
    def __init__(self, cells: Cells):
        self._cells, options = cells, cells.options
        written = set(cells.table.cells_of("fee"))
        marks = decimal_marks(map(bare_fee, written))
        self._mark = options.decimal_mark or (marks.pop() if len(marks) == 1 else None)
        self._rates = dict(map(_rate, options.exchange or ()))
        paid = (cell for cell in written if _is_an_amount(cell))  # the Fr of "Tu-Fr 8 €" is no franc
        codes = sorted({code for cell in paid if (code := currency_of(cell))} - self._rates.keys())
        units = [code for code, rate in self._rates.items() if rate == 1]
        if len(codes) > (not units):
            own = next(iter(units), "EUR" if "EUR" in codes else codes[0])
            others = [code for code in codes if code != own]
            example = " --exchange ".join(f"{code}=RATE" for code in others)
            text = f"The fees are in {', '.join(codes)}. What is each worth in one of them, such as {own}?"
            name = cells.table.name_for_flags(cells.roles["fee"])
            cells.report.ask(Question(text, "exchange", (own, *others), example, ignorable=name, about="column"))

    def of(self, row: Row) -> dict[str, float | bool]:
        """Arguments of Stop. Beside a budget, a fee that is not known is the row's fault."""
        cells, cell = self._cells, self._cells.raw(row, "fee")
        if is_blank(cell) and plain(cell) not in _NOT_KNOWN:
            if cells.options.budget is not None and "fee" in cells.roles and not cells.table.marks_an_end(row):
                cells.report.assume("a place with an empty fee is free")
            return {}
        try:
            return {"fee": fee_in(cell, self._mark) * self._rates.get(currency_of(cell) or "", 1)}
        except InputError:
            cells.report.note_of("The fee is not known, for {}.", cells.table.who(row))
            if cells.options.budget is not None:
                with cells.at(row, cells.roles["fee"]):
                    raise
            return {"fee_unknown": True}


def _is_an_amount(cell: Cell) -> bool:
    try:
        return fee_in(cell) > 0
    except InputError:
        return False


def _rate(text: str) -> tuple[str, float]:
    code, sign, rate = text.partition("=")
    if not sign or (value := decimal_number(rate.strip(), "exchange")) <= 0:
        raise InputError(f"exchange must look like CZK=0.04, not {shown(text)}", field="exchange")
    return currency_of(code) or code.strip().upper(), value
