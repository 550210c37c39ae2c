"""A table of known objective values, by case."""

import csv
import io
import math
import re
from collections import defaultdict
from pathlib import Path

import ptptw

NAME_HEADERS = ("case", "instance", "name", "file")
VALUE_HEADERS = ("target", "known", "best known", "optimum", "best", "value", "objective")
MAX_BYTES = 20_000_000


class KnownValues:
    """Reads rows of a name and a value. A `suite` column tells equal names apart by their files' folders."""

    def __init__(self, path: Path):
        self._path = str(path)
        self._values: dict[str, list[tuple[str, float]]] = defaultdict(list)
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
            if len(content) > MAX_BYTES:
                raise ptptw.InputError(f"it is larger than {MAX_BYTES // 10**6} MB", file=self._path)
            utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
            self._parse(content.decode("utf-16" if utf16 else "utf-8-sig", errors="replace"))
        except (OSError, csv.Error) as error:
            raise ptptw.InputError(f"cannot be read: {getattr(error, 'strerror', error)}", file=self._path) from None
        if not self._values:
            raise ptptw.InputError("it holds no row with a case and a value", file=self._path)

    def of(self, name: str, folder: str) -> float | None:
        rows = self._values.get(name.casefold(), [])
        values = {value for suite, value in rows if suite == folder.casefold()} or {value for _, value in rows}
        if len(values) > 1:
            cause = f"it has several values for {name}; add a column `suite` with the name of each case's folder"
            raise ptptw.InputError(cause, file=self._path)
        return values.pop() if values else None

    def _parse(self, text: str) -> None:
        first_line = text.lstrip().partition("\n")[0]
        delimiter = next((mark for mark in "\t;," if mark in first_line), " ")
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip().casefold() for cell in row]) for row in reader if "".join(row).strip()]
        if not rows:
            return
        header = [re.sub("[_-]", " ", cell) for cell in rows[0][1]]
        if len(header) == 2:
            headed = math.isnan(_number(rows[0][1][1], delimiter))
            swapped = header[1] in NAME_HEADERS
            name, value = (1, 0) if swapped else (0, 1)
        else:
            headed, name, value = True, self._column(header, NAME_HEADERS), self._column(header, VALUE_HEADERS)
        for line, row in rows[headed:]:
            if len(row) != len(header):
                cause = f"it has {len(row)} cells, and the first row has {len(header)}"
                raise ptptw.InputError(cause, file=self._path, place=f"line {line}")
            if not row[value]:
                continue
            if not math.isfinite(number := _number(row[value], delimiter)):
                raise ptptw.InputError(f"{row[value][:40]!r} is not a number", file=self._path, place=f"line {line}")
            self._values[row[name]].append((row[header.index("suite")] if "suite" in header else "", number))

    def _column(self, header: list[str], names: tuple[str, ...]) -> int:
        for name in names:
            if name in header:
                return header.index(name)
        raise ptptw.InputError(f"it needs a column headed {' or '.join(names[:3])}", file=self._path)


def _number(text: str, delimiter: str) -> float:
    """Beside semicolons a comma is the decimal mark. Elsewhere it may mark thousands, so it is refused."""
    try:
        return float(text.replace(",", ".") if delimiter == ";" else text)
    except ValueError:
        return math.nan
