"""Who has the skills that a place needs."""

from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.entries import Entry
from ptptw.formats.tour_options import Shift
from ptptw.model.checks import shown
from ptptw.text.cells import folded


def skilled_shifts(
    working: list[Shift], places: list[Entry], starts: list[Entry | None], cells: Cells
) -> dict[Entry, list[Shift]]:
    """For each place that needs skills. A person has those of their own rows, and those of their depot."""
    needy = [row for row in places if row.skills]
    skilful = [row for row in starts if row and row.skills]
    if needy and not skilful:
        text = f"{needy[0].who} needs {shown(needy[0].skills[0])}, but nobody has any skill."
        cells.ask_about("skills", f"{text} Write them in that column on each person's row, of the type home.")
        return {}
    has = {shift: {folded(skill) for row in skilful if row.is_for(shift) for skill in row.skills} for shift in working}
    skilled = {row: [shift for shift in working if has[shift].issuperset(map(folded, row.skills))] for row in needy}
    for row, shifts in skilled.items():
        if not any(row.is_open_to(shift.traveller) for shift in shifts):
            needed = " and ".join(map(shown, row.skills))
            cells.table.add_fault(row.row, None, f"it needs {needed}, which nobody who could come has")
    return skilled
