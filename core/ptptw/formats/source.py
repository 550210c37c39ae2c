"""A file being read, with all that was assumed on the way."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ptptw.errors import InputError
from ptptw.formats.decoding import decode
from ptptw.formats.limits import MAX_FILE_BYTES, MAX_MATRIX_FILE_BYTES, MEGABYTE
from ptptw.formats.options import ReadOptions

FilePath = str | os.PathLike[str]
_MOST_WARNINGS = 50


@dataclass
class Source:
    """`given` is what the user said; `options` adds what the readers settled on."""

    name: str
    data: bytes
    given: ReadOptions = field(default_factory=ReadOptions)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    settled: dict[str, Any] = field(default_factory=dict)
    route: tuple[str, ...] | None = None
    paper_setting: bool = False

    @cached_property
    def text(self) -> str:
        """The content as text, with every line ending a newline."""
        text, assumed = decode(self.data, self.given.encoding)
        if assumed:
            self.warn(f"The text is not UTF-8; it was read as {assumed}. If names look wrong, set the encoding.")
            self.settle(encoding=assumed)
        return text

    @property
    def options(self) -> ReadOptions:
        unsaid = {name: value for name, value in self.settled.items() if getattr(self.given, name) is None}
        return replace(self.given, **unsaid)

    def settle(self, **values: Any) -> None:
        self.settled.update(values)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS and sentence not in self.warnings:
            self.warnings.append(sentence)
        elif len(self.warnings) == _MOST_WARNINGS:
            self.warnings.append("Further warnings are left out.")


@contextmanager
def located(place: str | None = None, *, file: FilePath | None = None) -> Iterator[None]:
    """Give an InputError raised inside the place and the file that it lacks."""
    try:
        yield
    except InputError as error:
        error.place = error.place or place
        error.file = error.file or (None if file is None else os.fspath(file))
        raise


def open_source(path: FilePath, options: ReadOptions, *, matrix: bool = False) -> Source:
    """Read a file whole. Only one that holds travel matrices may be very large."""
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, not a file")
        with open(path, "rb") as file:
            head = file.read(4096)
            limit = MAX_MATRIX_FILE_BYTES if matrix or b'"ptptw-scenario"' in head else MAX_FILE_BYTES
            # A pipe has no size, so the read is capped as well.
            data = head if status.st_size > limit else head + file.read(status.st_size or limit)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if max(status.st_size, len(data)) > limit:
        raise InputError(f"the file is too large; the limit is {limit // MEGABYTE} MB")
    if not data:
        raise InputError("the file is empty")
    return Source(Path(path).stem.encode(errors="replace").decode(), data, options)
