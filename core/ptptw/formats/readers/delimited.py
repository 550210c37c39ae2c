"""Tables in text: CSV, TSV, and columns set apart by spaces, as in Solomon's and Homberger's files."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ptptw.errors import InputError
from ptptw.formats.inputs import Input
from ptptw.formats.limits import MAX_LINE_LENGTH
from ptptw.formats.tables.headers import exact_meanings, header_strength, key_of
from ptptw.formats.tables.layout import header_position, usual_width
from ptptw.formats.tables.table import Row
from ptptw.formats.tables.vocabulary import MEANINGS
from ptptw.text.cells import Cell, cell_text
from ptptw.text.numbers import looks_numeric

SPACES, WIDE_SPACES = " ", "  "
_SEP_LINE = re.compile(r'\s*"?sep=(.|\\t)"?[,;\t]*\n', re.IGNORECASE)


def text_rows(file: Input) -> tuple[Iterator[Row], str]:
    """The rows that are not empty, and the delimiter that makes the most of the first of them."""
    lines = file.text.split("\n")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise InputError(f"a line is too long for a table; the limit is {MAX_LINE_LENGTH:,} characters")
    if declared := _SEP_LINE.match(file.text[:100]):
        lines[declared[0].count("\n") - 1] = ""
        delimiter = "\t" if len(declared[1]) > 1 else declared[1]
        if delimiter == '"':
            raise InputError("a quotation mark cannot be the separator", place="line 1")
    else:
        sample = list(islice(filter(str.strip, lines), 30 if len(lines[len(lines) // 2]) > 2000 else 80))
        # Two spaces serve as a separator only to keep names of several words whole.
        wide = [] if all(map(looks_numeric, sample[-1].split()[:50])) else [WIDE_SPACES]
        delimiter = max(["\t", ";", ",", "|", SPACES, *wide], key=lambda delimiter: _fit(sample, delimiter))
    return _split(lines, delimiter), delimiter


def _fit(sample: list[str], delimiter: str) -> tuple[bool, int, bool, int, int]:
    """Best is a known header as wide as the rows, then any header above even rows, then the most numbers."""
    rows: list[Row] = []
    try:
        for row in _split((line[:200_000] for line in sample), delimiter):
            rows.append(row)
    except InputError:
        pass  # the sample may end inside a quoted cell
    width = usual_width(rows)
    position = header_position(rows)
    header = [] if position is None else rows[position].cells
    usual = [row for row in rows if len(row.cells) == width]
    named = len([cell for cell in header if cell != ""])
    fits = len(header) == width or (delimiter not in (SPACES, WIDE_SPACES) and named - 1 <= width <= len(header) + 1)
    fits = fits and any(row.cells is not header for row in usual)
    numbers = sum(sum(map(looks_numeric, row.cells[:50])) for row in usual)
    is_even = len(usual) == len(rows) and not re.search(r"\d", sample[0])
    return width > 1, header_strength(header) * fits, is_even, numbers, len(usual)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    records = _by_spaces(lines, delimiter) if delimiter in (SPACES, WIDE_SPACES) else _by_sign(lines, delimiter)
    for number, texts in records:
        if not any(texts):
            continue
        joined = "".join(texts)
        tidy = joined.isascii() and joined.isprintable() and " " not in joined
        cells: list[Cell] = list(texts) if tidy else [cell_text(text) for text in texts]
        if any(cells):
            yield Row(f"line {number}", cells)


def _by_sign(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines:
            taken.append(line + "\n")
            yield taken[-1]

    number = 1
    try:
        for texts in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1 or '"' in taken[0]:
                _check_quotes(taken, texts, delimiter)
            yield number, texts
            number += len(taken)
            taken.clear()
    except csv.Error:
        raise InputError(
            "a quotation mark is opened and not closed, or a cell is too long", place=f"line {number}"
        ) from None


def _check_quotes(lines: list[str], texts: list[str], delimiter: str) -> None:
    """A quotation mark left open swallows the rows below it, and only a strict reader notices."""
    if any("\n" in text for text in texts):
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))


def _by_spaces(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        if delimiter == WIDE_SPACES:
            yield number, re.split(r"\s{2,}|\t", line.strip())
        elif '"' in line:
            yield number, [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        else:
            words = line.split()
            yield number, words if len(words) > 60 or any(map(looks_numeric, words[:3])) else _joined_headers(words)


def _joined_headers(words: list[str]) -> list[str]:
    """Rejoins "READY TIME" and its kind."""
    words = words[1:] if words[:1] == ["#"] and len(words) > 3 and header_strength(list(words)) > 3 else words
    joined = []
    while words:
        size = next((k for k in (3, 2) if len(words) >= k and _is_one_header(words[:k])), 1)
        joined.append(" ".join(words[:size]))
        words = words[size:]
    return joined if header_strength(list(joined)) > 2 or joined[:1] != ["#"] else [" ".join(joined)]


def _is_one_header(words: list[str]) -> bool:
    phrase = " ".join(words)
    if words[-1].startswith(("(", "[")):
        return bool(exact_meanings(phrase)) and (len(words) == 2 or _is_one_header(words[:2]))
    apart = key_of(words[0]) in ("id", "lat", "lon", "lng", "long", "latitude", "longitude")
    return key_of(phrase) in MEANINGS and all(map(key_of, words)) and not apart
