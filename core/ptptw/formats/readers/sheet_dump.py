"""A program of its own: a workbook on standard input becomes JSON on standard output.

calamine aborts its whole process when a sheet claims more cells than memory holds, so it never runs in ours.
"""

import datetime
import io
import json
import sys
from contextlib import suppress
from typing import Any

_MEMORY = 1_500_000_000


def _cell(value: Any) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime) and value.year > 1904:
        return value.isoformat(" ", "seconds")
    if isinstance(value, datetime.datetime | datetime.time):  # a time alone may carry the calendar's first day
        value = datetime.timedelta(0, value.second, value.microsecond, minutes=value.minute, hours=value.hour)
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
    return str(value)


def _dump(data: bytes, most_cells: int, most_rows: int) -> dict[str, Any]:
    """Each sheet's filled rows with their numbers, or None for one past the limit, or "hidden" if it is."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: dict[str, Any] = {}
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            sheets[about.name] = "hidden"
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.height * sheet.width > most_cells:
            sheets[about.name] = None
        elif sheet.start is not None:
            most_cells -= sheet.height * sheet.width
            rows = enumerate(sheet.to_python(), sheet.start[0] + 1)
            filled = [(number, row) for number, row in rows if row.count("") < len(row)]
            fits = len(filled) <= most_rows
            sheets[about.name] = [(number, list(map(_cell, row))) for number, row in filled] if fits else None
    return sheets


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # not every system can cap memory
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    sys.stdout.write(json.dumps(_dump(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))))


if __name__ == "__main__":
    main()
