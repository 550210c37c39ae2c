"""Keeps a copy of unsaved work, and offers the copies that an earlier window left behind."""

import datetime
import glob
import os
import time
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

import ptptw
from ptptw import InputError, Loaded
from ptptw.editing.stops import real_stops
from ptptw.model.words import counted
from ptptw.system.atomic import make_private
from ptptw.system.locks import Release, take_lock
from ptptw_gui.tasks.opening import Files
from ptptw_gui.widgets.notices import NoticeBar
from ptptw_gui.widgets.preferences import autosave_folder
from ptptw_gui.widgets.text import shortened

DELAY_MS = 2000


class Copy:
    """One window's autosave: the scenario, where it came from, and a lock that is held while its window lives."""

    def __init__(self, path: Path):
        self.path = path
        self._origin = path.with_suffix(".origin")
        self._release: Release | None = None

    @property
    def origin(self) -> tuple[Path | None, str | None]:
        """The file that the work belongs in, and that file's stamp, which release 1.0.0 did not keep."""
        with suppress(OSError, ValueError):
            name, _, stamp = os.fsdecode(self._origin.read_bytes()).partition("\0")
            if name:
                return Path(name), stamp or None
        return None, None

    @property
    def claimed(self) -> bool:
        return self._release is not None

    def claim(self) -> bool:
        with suppress(OSError):
            self._release = self._release or take_lock(self.path.with_suffix(".lock"))
        return self.claimed

    def release(self) -> None:
        if self._release is not None:
            self._release()
        self._release = None

    def write(self, text: str, origin: Path | None, stamp: str | None) -> None:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.claim()
        make_private(self.path.parent)  # the lock too
        ptptw.write_bytes(self._origin, os.fsencode(f"{origin or ''}\0{stamp or ''}"), private=True)
        ptptw.write_bytes(self.path, text.encode(), private=True)

    def set_aside(self) -> Path:
        """Keep a damaged copy, where it will not be offered again."""
        kept = self.path.with_suffix(".damaged")
        try:
            self.path.rename(kept)
        except OSError:
            return self.path
        self.discard()
        return kept

    def discard(self) -> None:
        """With the drafts of any write that a kill cut short."""
        with suppress(OSError):
            for path in (self.path, self._origin, *self.path.parent.glob(f".{glob.escape(self.path.stem)}.*")):
                path.unlink(missing_ok=True)
        self.release()


def newest_orphan() -> Copy | None:
    """Claimed, so that a second window does not offer it as well."""
    with suppress(OSError):
        paths = sorted(autosave_folder().glob("*.json"), key=lambda path: path.stat().st_mtime, reverse=True)
        return next((copy for copy in map(Copy, paths) if copy.claim()), None)
    return None


def fresh_copy() -> Copy:
    return Copy(autosave_folder() / f"{uuid.uuid4().hex}.json")


def copies_are_out_of_reach() -> bool:
    """Whether there are some, but no lock can be written to claim one."""
    probe = fresh_copy()
    with suppress(OSError):
        if any(autosave_folder().glob("*.json")) and not probe.claim():
            return True
    probe.release()
    return False


def clear_unfinished() -> None:
    """Remove what a window left that was killed before its first copy was whole."""
    with suppress(OSError):
        for copy in [Copy(lock.with_suffix(".json")) for lock in autosave_folder().glob("*.lock")]:
            if copy.claim() and not copy.path.exists():
                copy.discard()
            copy.release()


class Autosave(QObject):
    failed = Signal(str)
    mended = Signal()  # it works again after a failure

    def __init__(self, files: Files):
        super().__init__(files)
        self._files, self._document = files, files.document
        self.copy = fresh_copy()
        self._failing = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._save_unless_dragging)
        self._document.plan_changed.connect(self._follow)
        files.changed.connect(self._follow)

    def save(self) -> bool:
        """Say whether everything unsaved now has a copy."""
        if not self._files.modified:
            return True
        snapshot, began = self._document.snapshot, time.monotonic()
        try:
            text = ptptw.to_json(snapshot.scenario, route=snapshot.routes_to_save, hand_made=snapshot.own_tours)
            self.copy.write(text, self._files.path, self._files.stamp)
        except (OSError, InputError) as error:
            if not self._failing:
                cause = error.cause if isinstance(error, InputError) else error.strerror
                self.failed.emit(f"Autosave does not work in {self.copy.path.parent} ({cause}). Save your work often.")
            self._failing = True
            self._timer.start()  # there may soon be room again
        else:
            if self._failing:
                self.mended.emit()
            self._failing = False
        # A huge scenario is saved less often, so that saving takes a small share of the time.
        self._timer.setInterval(max(DELAY_MS, round(50_000 * (time.monotonic() - began))))
        return not self._failing

    def take_over(self, copy: Copy) -> None:
        """Go on with the copy that was just recovered, which needs no room on the disk."""
        self.copy.discard()
        self.copy = copy

    def shut_down(self, *, keep: bool) -> None:
        self._timer.stop()
        self._timer.blockSignals(True)
        if keep and self._files.modified:
            self.save()
            self.copy.release()
        else:
            self.copy.discard()

    def _follow(self) -> None:
        if self._files.modified:
            if not self._timer.isActive():
                self._timer.start()
        elif self.copy.claimed:
            self.copy.discard()

    def _save_unless_dragging(self) -> None:
        if self._document.gesture is None:
            self.save()
        else:
            self._timer.start()


class Recovery:
    """A copy that is neither recovered nor discarded stays, and is offered at the next start."""

    def __init__(self, files: Files, autosave: Autosave, notices: NoticeBar):
        self._files, self._autosave, self._notices = files, autosave, notices
        self._copy: Copy | None = None

    def offer(self) -> None:
        clear_unfinished()
        self._copy = copy = newest_orphan()
        make_private(autosave_folder())  # earlier releases left theirs open to all
        if copy is None:
            if copies_are_out_of_reach():
                text = f"Unsaved work is kept in {autosave_folder()}, but that disk is full or cannot be written to."
                self._notices.post("recovery", text, {"Try again": self.offer}, warning=True)
            return
        try:
            seen = ptptw.preview(copy.path)  # `load` would time the roads, which may fail for a whole copy
            if (loaded := seen.loaded) is None:
                raise InputError(str(seen.error))
            when = datetime.datetime.fromtimestamp(copy.path.stat().st_mtime)
        except (InputError, OSError):
            kept = copy.set_aside()
            text = f"An autosave is damaged and cannot be recovered. Your own files are untouched. It is kept as {kept}"
            self._notices.post("damaged", text, warning=True)
            if kept != copy.path:
                self.offer()
            return
        origin, _ = copy.origin
        name = shortened(origin.name if origin else loaded.scenario.name or "Untitled")
        stops = counted(len(real_stops(loaded.scenario)), "stop")
        text = f"ptptw closed with unsaved changes to “{name}” ({stops}, {when:%d %b at %H:%M})."
        offers = {"Recover": partial(self._ask, copy, loaded), "Discard": partial(self._discard, copy)}
        self._notices.post("recovery", text, offers)

    def release(self) -> None:
        if self._copy is not None:
            self._copy.release()

    def _ask(self, copy: Copy, loaded: Loaded) -> None:
        self._files.unless_work_is_lost(partial(self._recover, copy, loaded))

    def _recover(self, copy: Copy, loaded: Loaded) -> None:
        self._files.recover(loaded, *copy.origin)
        self._autosave.take_over(copy)
        self.offer()

    def _discard(self, copy: Copy) -> None:
        copy.discard()
        self.offer()
