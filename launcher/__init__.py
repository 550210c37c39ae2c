"""What run.py does. It runs before anything is installed, so it uses the standard library alone."""

import sys


class SetupError(Exception):
    """Set-up cannot go on. The text says what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
