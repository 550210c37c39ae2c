"""The events that a scenario's calendars have held, so that the next one can cancel those that are gone.

They are kept for the user, and not in the scenario: a table that is planned again has nowhere to keep them.
"""

import datetime
import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ptptw.errors import InputError
from ptptw.model.scenario import Scenario
from ptptw.system.atomic import make_private, write_bytes
from ptptw.system.home import own_folder

_KEPT_FOR = datetime.timedelta(days=90)


class Sent(NamedTuple):
    """`date` is the tour's and `start` the event's, both as in ISO 8601. `place` is a stop's label."""

    uid: str
    traveller: str
    date: str
    start: str
    sequence: int
    summary: str
    place: str


def recall(scenario: Scenario) -> list[Sent]:
    with suppress(OSError, ValueError, TypeError):
        return [Sent(*fields) for fields in json.loads(_file_of(scenario).read_bytes())]
    return []


def remember(scenario: Scenario, events: list[Sent]) -> None:
    """Beside the earlier ones, since a calendar may have missed an export. Raises InputError."""
    oldest = (datetime.date.today() - _KEPT_FOR).isoformat()
    earlier = [event for event in recall(scenario) if event.date >= oldest]
    latest = {(event.traveller, event.uid): event for event in [*earlier, *events]}
    path = _file_of(scenario)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        make_private(path.parent)
    except OSError as error:
        raise InputError(f"the calendar's events cannot be noted: {error.strerror}", file=str(path.parent)) from None
    write_bytes(path, json.dumps(list(latest.values())).encode(), private=True)


def _file_of(scenario: Scenario) -> Path:
    """By its name and its surroundings, which stay when the days move on or the hotel changes."""
    key = f"{scenario.name}:{scenario.start.x:.0f}:{scenario.start.y:.0f}"
    name = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:16]
    return own_folder("calendars", platformdirs.user_data_path("ptptw") / "calendars") / f"{name}.json"
