"""How often a stop is visited, in words. The value is the days between its visits."""

import re

from ptptw.errors import InputError
from ptptw.model.checks import shown
from ptptw.text.cells import plain

# A month is four weeks, so that visits keep their weekday.
_DAYS_IN = {"day": 1.0, "week": 7.0, "month": 28.0}
_NAMED = {"daily": 1.0, "weekly": 7.0, "fortnightly": 14.0, "monthly": 28.0}


def parse_every(text: str) -> float:
    """For "weekly", "every 2 weeks" or "3 a week". Raises InputError."""
    words = plain(text)
    if words in _NAMED:
        return _NAMED[words]
    if found := re.fullmatch(r"every (\d+(?:\.\d+)? )?(day|week|month)s?", words):
        return float(found[1] or 1) * _DAYS_IN[found[2]]
    if found := re.fullmatch(r"([1-9]\d*) ?(?:x|times)? ?(?:a|per|/) ?(week|month)", words):
        return _DAYS_IN[found[2]] / int(found[1])
    raise InputError(f"{shown(text)} does not say how often; write weekly, every 2 weeks or 3 a week", field="every")


def every_text(every: float) -> str:
    """It reads back."""
    if name := next((name for name in ("daily", "weekly") if _NAMED[name] == every), None):
        return name
    if every % 7 == 0:
        return f"every {every / 7:g} weeks"
    if every < 7 and abs(7 / every - round(7 / every)) < 0.01:
        return f"{round(7 / every)} a week"
    return f"every {every:g} days"
