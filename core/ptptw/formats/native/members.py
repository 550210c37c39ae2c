"""Checks that both of our formats make on their JSON objects."""

import difflib
from collections.abc import Collection
from typing import Any

from ptptw.errors import InputError
from ptptw.model.checks import shown

VERSION = 1


def check_version(document: dict[str, Any]) -> None:
    version = document.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"version must be a whole number from 1, not {shown(version)}", field="version")
    if version > VERSION:
        cause = f"the file has format version {shown(version)}, newer than the version {VERSION} that this ptptw reads"
        raise InputError(f"{cause}; upgrade ptptw", field="version")


def nearest(word: str, known: Collection[str]) -> str:
    return difflib.get_close_matches(word[:60].strip().lower(), known, n=1, cutoff=0)[0]


def as_list(value: object, field: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{field} must be a list in [ ], not {shown(value)}", field=field)
    return value


def as_id(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"an id must be text, not {shown(value)}", field="id")
    return str(value)
