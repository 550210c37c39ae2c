"""The application's name and icon, its colours by role, light and dark, and icons that follow them."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon
from PySide6.QtWidgets import QAbstractButton

import ptptw_resources

Mode = Literal["system", "light", "dark"]


@dataclass(frozen=True, kw_only=True)
class Colors:
    """Hex colours. Blue, orange and neutrals carry the meaning, which holds for every common colour blindness."""

    dark: bool
    window: str  # behind panels and bars
    surface: str  # behind maps, plots, tables and fields
    grid: str
    border: str
    text: str
    muted: str  # secondary text, axes, travel
    faint: str  # stops left out, disabled text
    accent: str  # the route, visited stops, the minimum stay, the best plan's line
    on_accent: str
    accent_soft: str  # the extra stay
    accent_wash: str  # opening hours, the selected row
    selection: str  # the ring or outline of what is selected
    baseline: str  # the baseline's route and the bound's line; draw it dashed
    bonus: str  # when a visit earns more; always with words or a key
    danger: str  # where a route breaks, conflicts, wrong values; always with a shape or words
    danger_wash: str
    entering: str  # what an iteration of the search puts in; always with a ring
    park: str  # these four are the backdrop
    water: str
    street: str
    road: str
    other_tours: tuple[str, ...]  # for the tours after the first; a tour's letter always goes with its colour

    @property
    def tours(self) -> tuple[str, ...]:
        return self.accent, *self.other_tours

    def tour(self, number: int) -> str:
        return self.tours[number % len(self.tours)]

    def of_tour(self, number: int) -> "Colors":
        """With the tour's colour for the accent."""
        return _tinted(self, self.tour(number))


@cache
def _tinted(base: Colors, accent: str) -> Colors:
    def mixed(share: float) -> str:
        pairs = zip(bytes.fromhex(accent[1:]), bytes.fromhex(base.surface[1:]), strict=True)
        return "#" + bytes(round(share * own + (1 - share) * paper) for own, paper in pairs).hex()

    return (
        base if accent == base.accent else replace(base, accent=accent, accent_soft=mixed(0.5), accent_wash=mixed(0.14))
    )


LIGHT = Colors(
    dark=False,
    window="#f4f5f7",
    surface="#ffffff",
    grid="#eceef2",
    border="#d5d9e0",
    text="#1b2230",
    muted="#5b6575",
    faint="#9aa3b1",
    accent="#1766c9",
    on_accent="#ffffff",
    accent_soft="#86b4ee",
    accent_wash="#e2edfb",
    selection="#e08a00",
    baseline="#7d6b91",
    bonus="#c99700",
    danger="#bd3a0c",
    danger_wash="#fdeee6",
    entering="#00875a",
    park="#e9f3e4",
    water="#d7e9f6",
    street="#e0e3e8",
    road="#d0d5dc",
    other_tours=("#b8327d", "#00805f", "#8f6a00", "#5b3fb5", "#00788f", "#7a4a32", "#5d7510", "#44546a", "#9c2f3f"),
)
DARK = Colors(
    dark=True,
    window="#22262e",
    surface="#191c22",
    grid="#272c35",
    border="#3a414d",
    text="#e7eaf0",
    muted="#a3acba",
    faint="#6b7585",
    accent="#62a8ff",
    on_accent="#0c1624",
    accent_soft="#35649f",
    accent_wash="#223550",
    selection="#ffc14d",
    baseline="#b9a6cf",
    bonus="#f2d04b",
    danger="#ff9366",
    danger_wash="#40281f",
    entering="#4fd6a0",
    park="#1c2823",
    water="#182c3d",
    street="#292e37",
    road="#363d49",
    other_tours=("#f58cc4", "#43cfa0", "#d9c256", "#b4a0ff", "#6fdcf0", "#d6a88f", "#b1d460", "#c3cddd", "#f2a0a0"),
)


class Theme(QObject):
    """Connect `changed` to a method of a QObject, never to a lambda: the theme outlives every widget."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: Mode = "system"
        self.colors = LIGHT
        # Some desktops name no scheme, and only hand over a dark palette.
        self._began_dark = QGuiApplication.palette().window().color().lightnessF() < 0.5
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow)
        self._follow()

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self._follow()

    def _follow(self) -> None:
        scheme = QGuiApplication.styleHints().colorScheme()
        system_is_dark = self._began_dark if scheme == Qt.ColorScheme.Unknown else scheme == Qt.ColorScheme.Dark
        colors = DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT
        if colors is not self.colors:
            self.colors = colors
            self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colors() -> Colors:
    return theme().colors


def icon(name: str, role: str = "text") -> QIcon:
    """A Material Design icon, such as "map-marker-plus", in the present colours."""
    shades = colors()
    return _icon_font().icon(f"mdi6.{name}", color=QColor(getattr(shades, role)), color_disabled=QColor(shades.faint))


@cache
def _icon_font() -> Any:
    """Only this one, from its own folder. Left to itself, QtAwesome installs all twelve for a Windows user."""
    import qtawesome

    folder = Path(qtawesome.__file__).parent / "fonts"
    font, names = (next(folder.glob(f"materialdesignicons6-*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))


def set_icon(target: QAction | QAbstractButton, name: str, role: str = "text") -> None:
    """Give an action or a button an icon that changes with the theme."""
    tint = target.findChild(_Tint, options=Qt.FindChildOption.FindDirectChildrenOnly) or _Tint(target)
    tint.icon = name, role
    tint.apply()


class _Tint(QObject):
    icon: tuple[str, str]

    def __init__(self, target: QObject):
        super().__init__(target)
        theme().changed.connect(self.apply)

    def apply(self) -> None:
        target = self.parent()
        if isinstance(target, QAction | QAbstractButton):
            target.setIcon(icon(*self.icon))


NAME = "ptptw"


def resource(name: str) -> Path:
    return Path(ptptw_resources.__file__).with_name(name)


@cache
def app_icon() -> QIcon:
    return QIcon(str(resource("icon.svg")))
