"""A run's trace as CSV."""

import csv
import io

from ptptw.formats.writers.csv_table import guarded
from ptptw.model.trace import Trace

FIRST_COLUMNS = ["iteration", "seconds", "best", "bound", "event"]


def trace_csv(trace: Trace) -> bytes:
    rows, output = trace.records(), io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(guarded, rows[0] if rows else FIRST_COLUMNS))
    writer.writerows([_text(value, column) for column, value in row.items()] for row in rows)
    return output.getvalue().encode()


def is_trace(data: bytes) -> bool:
    """Without a column of the user's."""
    header = next(csv.reader([data.partition(b"\n")[0].decode()]))
    own = ("source", "current", "late", "temperature", "_tries", "_accepted", "_gain")
    return header[: len(FIRST_COLUMNS)] == FIRST_COLUMNS and all(name.endswith(own) for name in header[5:])


def _text(value: object, column: str) -> str:
    if isinstance(value, str):
        return guarded(value)
    is_rough = column.endswith(("seconds", "temperature", "_gain"))
    return "" if value is None else format(value, ".6g" if is_rough else ".12g")
