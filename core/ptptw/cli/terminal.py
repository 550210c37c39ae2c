"""Text on the terminal: messages, aligned tables and the progress bar."""

import contextlib
import os
import re
import shutil
import signal
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterator, Sequence

import ptptw

# Control characters and direction overrides in a user's text could rewrite what the terminal shows.
UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
REDRAW_SECONDS = 0.1

ShowProgress = Callable[[float | None, str], None]


def safe(text: str) -> str:
    return UNSAFE.sub(lambda found: " " if found[0].isspace() else "?", text)


def say(*lines: str) -> None:
    for line in lines:
        with contextlib.suppress(OSError):
            print(safe(line), file=sys.stderr, flush=True)


def show(text: str, *, as_utf8: bool = False) -> None:
    """Print a result. Raises InputError if it is redirected to a full disk."""
    try:
        if as_utf8:
            sys.stdout.buffer.write(text.rstrip("\n").encode() + b"\n")
        else:
            print(text)
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python fails once more as it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise ptptw.InputError(f"cannot be written: {error.strerror}", file="standard output") from None


def table(columns: Sequence[str], rows: Sequence[Sequence[str]], text_columns: Sequence[int]) -> str:
    """Aligned columns: text to the left, numbers to the right. A column with nothing in it is left out."""
    from rich.cells import cell_len

    lines = [""] * (len(rows) + 1)
    for index, column in enumerate(zip(columns, *rows, strict=True)):
        if not any(column[1:]):
            continue
        cells = [safe(cell) for cell in column]
        width = max(map(cell_len, cells))
        for row, cell in enumerate(cells):
            padding = " " * (width - cell_len(cell))
            lines[row] += (cell + padding if index in text_columns else padding + cell) + "  "
    return "\n".join(line.rstrip() for line in lines)


def paragraph(text: str, indent: str = "") -> str:
    """Wrapped on a terminal, and one line for programs."""
    if not sys.stdout.isatty():
        return indent + safe(text)
    width = shutil.get_terminal_size().columns
    return textwrap.fill(safe(text), width, initial_indent=indent, subsequent_indent=indent * 2)


@contextlib.contextmanager
def progress_bar(title: str, shown: bool = True) -> Iterator[ShowProgress]:
    """Gives a function of the share done (None if unknown) and a remark. Draws only on a terminal."""
    if not (shown and sys.stderr.isatty()):
        yield lambda share, remark: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (TextColumn(title), BarColumn(16), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=1 / REDRAW_SECONDS) as bar:
        task = bar.add_task("", total=None)
        yield lambda share, remark: bar.update(
            task, total=None if share is None else 1, completed=share or 0, description=safe(remark)
        )


def counting(show: ShowProgress) -> Callable[[int, int], None]:
    return lambda done, total: show(done / max(total, 1), "")


@contextlib.contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Turns the first Ctrl-C or SIGTERM into a request to stop. Another, a second later, interrupts."""
    asked_at: list[float] = []

    def ask(number: int, frame: object) -> None:
        asked_at.append(time.monotonic())
        if asked_at[-1] - asked_at[0] > 1:
            raise KeyboardInterrupt

    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, ask) for number in signals}
    try:
        yield lambda: bool(asked_at)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def wait_for_compiler() -> None:
    if not ptptw.is_compiled():
        say("Compiling the solver for this computer. This happens once and takes about half a minute.")
        with progress_bar("Compiling"):
            ptptw.compile_kernels()
