"""The map without a mouse."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from ptptw_gui.views.map.commands import MapCommands
from ptptw_gui.views.map.map_canvas import MapCanvas
from ptptw_gui.views.map.scene import Place, describe
from ptptw_gui.views.map.viewport import Points

Key, Modifier = Qt.Key, Qt.KeyboardModifier
ARROWS: dict[int, tuple[int, int]] = {
    Key.Key_Left: (-1, 0),
    Key.Key_Right: (1, 0),
    Key.Key_Up: (0, -1),
    Key.Key_Down: (0, 1),
}
STEPS: dict[int, int] = {Key.Key_PageDown: 1, Key.Key_PageUp: -1}
ZOOMS: dict[int, float] = {Key.Key_Plus: 1.5, Key.Key_Equal: 1.5, Key.Key_Minus: 1 / 1.5}
KEYS_HELP = (
    "Page Up and Page Down select, with Shift several. Arrow keys move the selection or the cross, "
    "with Ctrl the map. Insert adds a stop."
)
NUDGE, CROSS_STEP, PAN_STEP, WITH_SHIFT = 2, 10, 60, 5


class Keyboard:
    """Holds the cross, which is to the keyboard what the pointer is to the mouse."""

    def __init__(self, view: MapCanvas, commands: MapCommands):
        self._view, self._commands = view, commands
        self._cross = np.array([0.58, 0.42])  # as shares of the map's size; the start is often in the very middle
        self._reached: Place | None = None
        self.in_use = False
        self.space_held = False
        commands.add_here.triggered.connect(self.add_at_cross)

    @property
    def cross(self) -> Points:
        return self._cross * self._view.viewport.size

    def press(self, event: QKeyEvent) -> bool:
        """Act on a key, and say whether it meant anything here."""
        view, key = self._view, event.key()
        shift = bool(event.modifiers() & Modifier.ShiftModifier)
        if view.request and key == Key.Key_Escape:
            view.ask_for_spot(None)
            return True
        if not view.request and self._names_new_stop(event):
            view.name_requested.emit(event.text() if event.text().isprintable() else "")
            return True
        if key == Key.Key_Space:
            self.space_held = True
            view.setCursor(Qt.CursorShape.OpenHandCursor)
            return True
        if key in ARROWS:
            self._arrow(np.array(ARROWS[key]) * (WITH_SHIFT if shift else 1), event.modifiers())
        elif key in STEPS:
            self._step(STEPS[key], extend=shift)
        elif key in ZOOMS:
            view.zoom(ZOOMS[key], self.cross if self._commands.aiming else None)
        elif key in (Key.Key_Return, Key.Key_Enter):
            self._enter()
        elif key == Key.Key_Home:
            view.fit()
        elif key == Key.Key_Escape and self._commands.adding:
            self._commands.select_tool.setChecked(True)
            return True
        elif key == Key.Key_Escape and view.selection:
            view.select([])
            return True
        else:
            return False
        self.in_use = True
        view.update()
        return True

    def release(self, event: QKeyEvent) -> None:
        if event.key() == Key.Key_Space and not event.isAutoRepeat():
            self.space_held = False
            self._view.unsetCursor()

    def add_at_cross(self) -> None:
        """Add a stop and take the Add tool, so that the arrow keys go on to the next spot."""
        self._commands.add_tool.setChecked(True)
        self.in_use = True
        self._view.add_stop_at(self.cross)

    def _names_new_stop(self, event: QKeyEvent) -> bool:
        """Whoever types after adding a stop means its name. So does Enter, unless the keyboard did the adding."""
        if self._view.selection != (self._view.just_added,) or event.modifiers() & Modifier.ControlModifier:
            return False
        return event.text().isalnum() or (event.key() in (Key.Key_Return, Key.Key_Enter) and not self.in_use)

    def _arrow(self, direction: Points, modifiers: Qt.KeyboardModifier) -> None:
        view = self._view
        is_anchored = not self._commands.aiming and any(map(view.scene.places.is_anchored, view.selection))
        if modifiers & Modifier.ControlModifier or is_anchored:
            view.look_at(view.viewport.panned(-PAN_STEP * direction))
        elif view.selection and not self._commands.aiming:
            view.nudge(NUDGE * direction)
        else:
            wanted = self.cross + CROSS_STEP * direction
            inside = np.clip(wanted, 16, view.viewport.size - 16)
            self._cross = inside / view.viewport.size
            if (inside != wanted).any():
                view.look_at(view.viewport.panned(inside - wanted))

    def _step(self, direction: int, *, extend: bool) -> None:
        """Go to the next place: along the tour, then through the stops left out, the start and the end."""
        view = self._view
        names, selection = view.scene.places.names, view.selection
        order = list(dict.fromkeys([*view.document.route, *names[1:], names[0]]))
        current = self._reached if self._reached in selection else selection[-1] if selection else None
        index = order.index(current) + direction if current is not None else min(direction, 0)
        self._reached = place = order[index % len(order)]
        self._commands.select_tool.setChecked(True)
        view.select(dict.fromkeys([*selection, place]) if extend else [place])
        view.reveal(place)
        title, lines = describe(view.scene, place)
        view.document.message.emit(f"{title}: {'. '.join(lines)}")

    def _enter(self) -> None:
        view = self._view
        if view.request:
            if self.in_use:  # otherwise this key is the first to show the cross
                view.give_spot_at(self.cross)
        elif self._commands.adding and (self.in_use or not view.selection):
            self.add_at_cross()
        elif view.document.selection:
            view.edit_requested.emit()
        elif (place := view.map_layout.place_at(self.cross)) is not None:
            view.select([place])
