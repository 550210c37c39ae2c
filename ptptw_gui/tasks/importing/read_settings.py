"""The settings that the import dialog offers: fields of ptptw.ReadOptions, each with its choices."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import ptptw
from ptptw import Preview, ReadOptions
from ptptw.formats.from_maps import area_title
from ptptw.model.fields import About, Choice, declared
from ptptw.model.words import counted
from ptptw_gui.views.panels.rule_list import eatery
from ptptw_gui.widgets.fields.stop_fields import known_tags

Choices = list[tuple[Any, str]]  # a value, and the words for it
NO_MAP, OPEN_MAP, DOWNLOAD_MAP = "none", "open", "download"
DEFAULTS_TIP = (
    "Unless the table says otherwise: days of a sensible length, a longest walk, time to park and to be early"
)
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}


class Setting(NamedTuple):
    """One with a `hint` takes typed text too. One that is `usual` shows without "More settings"."""

    option: str
    usual: Callable[[Preview], bool] = lambda preview: False
    offers: Callable[[Preview], Choices] = lambda preview: []
    hint: str = ""

    @property
    def about(self) -> About:
        about = declared(ReadOptions)[self.option].about
        return replace(about, label="Assume", help=DEFAULTS_TIP) if self.option == "defaults" else about

    def choices(self, preview: Preview) -> Choices:
        kind = self.about.kind
        return list(kind.words.items()) if isinstance(kind, Choice) else self.offers(preview)


def _has(*roles: str) -> Callable[[Preview], bool]:
    return lambda preview: any(column.role in roles for column in preview.columns)


def _is_table(preview: Preview) -> bool:
    return bool(preview.columns)


def _has_clock(preview: Preview) -> bool:
    """While the file cannot be read, by the look of it."""
    if preview.loaded:
        return preview.loaded.scenario.clock is not None
    return preview.options.coordinates == "earth" or _has("hours")(preview)


def _counts(noun: str, most: int) -> Callable[[Preview], Choices]:
    return lambda _: [(str(count), counted(count, noun)) for count in range(1, most + 1)]


def _lunches(preview: Preview) -> Choices:
    kinds = [number for number, column in enumerate(preview.columns) if column.role == "tags"]
    tags = (
        known_tags(preview.loaded.scenario)
        if preview.loaded
        else [row[k] for row in preview.rows for k in kinds if k < len(row)]
    )
    choices = [("none", "No time kept for it"), ("12:00-13:30,45", "12:00 to 13:30, on the way")]
    if tag := eatery(tags):
        choices.append((f"12:00-13:30,45,{tag}", f"12:00 to 13:30, at a {tag}"))
    return choices


def _speeds(preview: Preview) -> Choices:
    on_earth = preview.options.coordinates == "earth"
    return [
        (way, way.capitalize() + f", {speed:g} km/h" * (not preview.options.map))
        for way, speed in ptptw.SPEEDS.items()
        if on_earth
    ]


def _maps(preview: Preview) -> Choices:
    areas = [(item.key, area_title(item.name)) for item in ptptw.kept_maps() if item.kind == "area"]
    return [(NO_MAP, "None: straight lines"), *areas, (OPEN_MAP, "Open a map file…"), (DOWNLOAD_MAP, "Download a map…")]


def needs_map(preview: Preview) -> bool:
    return bool(preview.error and preview.error.field == "map")


SETTINGS = (
    Setting("map", lambda preview: preview.options.coordinates == "earth", _maps),
    Setting("geocoder", needs_map, hint="No server: nothing is sent"),
    Setting("around", hint="As the addresses say"),
    Setting("start", _is_table, lambda preview: list(preview.places), "Choose a place, or type a position"),
    Setting("day", _is_table, hint="09:00-18:00"),
    Setting("date", _has_clock, hint="YYYY-MM-DD"),
    Setting("days", _has_clock, _counts("day", 14)),
    Setting("travellers", _has_clock, _counts("traveller", 10)),
    Setting("pause", _has_clock, _lunches, "Choose, or type 12:00-13:30,45"),
    Setting("speed", _is_table, _speeds, "Choose, or type a speed"),
    Setting("pace", _is_table),
    Setting("defaults", _has_clock, lambda _: [(True, "Room in the day"), (False, "None: fill every minute")]),
    Setting("coordinates", _is_table),
    Setting("duration_unit", _has("duration", "min_stay", "max_stay")),
    Setting("time_unit", _has("opens", "closes", "last_start", "hours", "window", "breaks", "break_start")),
    Setting(
        "sheet", lambda preview: len(preview.sheets) > 1, lambda preview: [(name, name) for name in preview.sheets]
    ),
    Setting("decimal_mark"),
    Setting("date_order"),
    Setting("encoding", offers=lambda _: list(ENCODINGS.items())),
    Setting("travel_times", hint="None: straight lines"),
    Setting("travel_time_unit"),
)
