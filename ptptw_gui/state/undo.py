"""Undo and redo over snapshots."""

from typing import NamedTuple

from ptptw_gui.state.snapshot import Snapshot

MOST_STEPS = 500
MOST_MATRIX_BYTES = 1 << 30


class Step(NamedTuple):
    text: str
    snapshot: Snapshot


class UndoStack:
    """Keeps whole snapshots, which share all that an edit left alone.

    The other side of a step is taken when it is undone, so redo also brings back what the search found meanwhile.
    """

    def __init__(self) -> None:
        self.past: list[Step] = []
        self.future: list[Step] = []

    def record(self, text: str, before: Snapshot) -> None:
        self.future.clear()
        self.past.append(Step(text, before))
        del self.past[:-MOST_STEPS]
        while len(self.past) > 1 and self._matrix_bytes() > MOST_MATRIX_BYTES:
            del self.past[0]

    def undo(self, now: Snapshot) -> Snapshot:
        return _cross(self.past, self.future, now)

    def redo(self, now: Snapshot) -> Snapshot:
        return _cross(self.future, self.past, now)

    def _matrix_bytes(self) -> int:
        travels = (step.snapshot.scenario.travel for step in self.past)
        sizes = {id(m): m.values.nbytes for travel in travels for m in (travel.times, travel.distances) if m}
        return sum(sizes.values())


def _cross(source: list[Step], target: list[Step], now: Snapshot) -> Snapshot:
    step = source.pop()
    target.append(Step(step.text, now))
    return step.snapshot
