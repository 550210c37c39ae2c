"""Rows, columns and buttons in a line each."""

import re
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QBoxLayout,
    QCheckBox,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.text import tooltip
from ptptw_gui.widgets.theme import set_icon

STRETCH = None
LOWEST_BUTTON = 22  # a panel is squeezed for a frame before it grows, and an icon of no size cannot be drawn
Part = QWidget | QLayout | None


def em(widget: QWidget) -> int:
    """The size of its font in pixels, the unit of widths. Fonts of one size differ far more in their lines' height."""
    return widget.fontInfo().pixelSize()


def row(*parts: Part, margins: tuple[int, int] = (0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margins, spacing)


def column(*parts: Part, margins: tuple[int, int] = (0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margins, spacing)


def grid(across: int, down: int) -> QGridLayout:
    layout = QGridLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setHorizontalSpacing(across)
    layout.setVerticalSpacing(down)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(content: QWidget, *, sideways: bool = False) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    if not sideways:
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def button(text: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    widget = _Button(text)
    widget.setProperty("role", role)
    if role in ("link", "fold"):  # as a dialog's default, its words would take the colour that suits a filled button
        widget.setAutoDefault(False)
    widget.clicked.connect(lambda: on_click())
    return widget


def tool_button(action: QAction, *, text: bool = True) -> QToolButton:
    widget = QToolButton()
    widget.setMinimumHeight(LOWEST_BUTTON)
    widget.setDefaultAction(action)
    show_words(widget, text)
    return widget


def action_button(action: QAction) -> QAbstractButton:
    """A push button or a tick box that says what the action says, and can be pushed when it can."""
    widget = QCheckBox() if action.isCheckable() else _Button()
    widget.clicked.connect(lambda: action.trigger())

    def follow() -> None:
        widget.setText(re.sub("&(.)", lambda mark: "&&" if mark[1] == "&" else mark[1], action.text()))
        widget.setToolTip(action.toolTip())
        widget.setEnabled(action.isEnabled())
        widget.setChecked(action.isChecked())

    action.changed.connect(follow)
    follow()
    return widget


def icon_button(icon: str, name: str, on_click: Callable[[], object]) -> QToolButton:
    widget = QToolButton()
    widget.setMinimumHeight(LOWEST_BUTTON)
    widget.setAccessibleName(name)
    widget.setToolTip(tooltip(name))
    set_icon(widget, icon, "muted")
    widget.clicked.connect(lambda: on_click())
    return widget


def show_words(widget: QToolButton, shown: bool) -> None:
    style = Qt.ToolButtonStyle
    widget.setToolButtonStyle(style.ToolButtonTextBesideIcon if shown else style.ToolButtonIconOnly)


@guarded
class _Button(QPushButton):
    """Enter pushes it outside dialogs too."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margins: tuple[int, int], spacing: int) -> QBoxLayout:
    layout.setContentsMargins(*margins, *margins)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout
