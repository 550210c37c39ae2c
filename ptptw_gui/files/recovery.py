"""Offers the work that an earlier window left unsaved."""

import datetime
from functools import partial

import ptptw
from ptptw import InputError, Loaded
from ptptw_gui.files.autosave import Autosave, Copy, newest_orphan
from ptptw_gui.files.files import Files
from ptptw_gui.panels.notice import NoticeBar
from ptptw_gui.widgets.text import shortened
from ptptw_gui.wording import counted


class Recovery:
    """A copy that is neither recovered nor discarded stays, and is offered at the next start."""

    def __init__(self, files: Files, autosave: Autosave, notices: NoticeBar):
        self._files, self._autosave, self._notices = files, autosave, notices
        self._copy: Copy | None = None

    def offer(self) -> None:
        self._copy = copy = newest_orphan()
        if copy is None:
            return
        try:
            loaded = ptptw.load(copy.path)
            when = datetime.datetime.fromtimestamp(copy.path.stat().st_mtime)
        except (InputError, OSError):
            kept = copy.set_aside()
            text = f"An autosave is damaged and cannot be recovered. Your own files are untouched. It is kept as {kept}"
            self._notices.post("damaged", text, warning=True)
            if kept != copy.path:
                self.offer()
            return
        name = shortened(copy.origin.name if copy.origin else loaded.scenario.name or "Untitled")
        stops = counted(len(loaded.scenario.stops), "stop")
        text = f"ptptw closed with unsaved changes to “{name}” ({stops}, {when:%d %b at %H:%M})."
        offers = {"Recover": partial(self._ask, copy, loaded), "Discard": partial(self._discard, copy)}
        self._notices.post("recovery", text, offers)

    def release(self) -> None:
        if self._copy is not None:
            self._copy.release()

    def _ask(self, copy: Copy, loaded: Loaded) -> None:
        self._files.unless_work_is_lost(partial(self._recover, copy, loaded))

    def _recover(self, copy: Copy, loaded: Loaded) -> None:
        self._files.recover(loaded, copy.origin)
        if self._autosave.save():
            self._discard(copy)

    def _discard(self, copy: Copy) -> None:
        copy.discard()
        self.offer()
