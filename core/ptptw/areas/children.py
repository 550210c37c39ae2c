"""Other programs, run so that they can be stopped at any moment."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

ShouldStop = Callable[[], bool] | None
OnProgress = Callable[[int, int], None]


class Cancelled(Exception):
    """The user asked to stop."""


class Outcome(NamedTuple):
    code: int
    output: str
    last_error: str


def run_child(
    command: Sequence[str | Path],
    folder: Path,
    should_stop: ShouldStop,
    *,
    variables: Mapping[str, str] | None = None,
    job: str = "",
    on_line: Callable[[str], None] | None = None,
) -> Outcome:
    """`job` is written to its input, which then stays open for as long as this process lives. Raises Cancelled."""
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryDirectory(prefix="ptptw-", ignore_cleanup_errors=True) as scratch:
        output, errors = Path(scratch, "output"), Path(scratch, "errors")
        with output.open("wb") as out, errors.open("wb") as err, output.open("rb") as reading:
            child = subprocess.Popen(
                command, cwd=folder, env=variables, stdin=subprocess.PIPE, stdout=out, stderr=err, creationflags=hidden
            )
            with child:
                try:
                    assert child.stdin is not None
                    if job:
                        child.stdin.write(job.encode() + b"\n")
                        child.stdin.flush()
                    while child.poll() is None:
                        if should_stop and should_stop():
                            raise Cancelled
                        if on_line and (lines := reading.read().split(b"\n")[:-1]):
                            on_line(lines[-1].decode(errors="replace"))
                        time.sleep(0.005 if on_line is None else 0.05)
                finally:
                    child.kill()
        last = errors.read_text(errors="replace").strip().rpartition("\n")[2]
        return Outcome(child.returncode, output.read_text("utf-8", errors="replace"), last[:300])


def python_with(*arguments: str) -> list[str]:
    return [sys.executable, "-P", *arguments]
