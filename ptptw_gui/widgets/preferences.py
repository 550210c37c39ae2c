"""What the application remembers between runs, and where. A damaged or unwritable file only means the defaults."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

import ptptw
from ptptw.system.home import own_folder

Value = TypeVar("Value", bool, int, float, str, list)


def recall(key: str, default: Value) -> Value:
    """The stored value, if it has the type of `default`."""
    value = _stored().get(key)
    return value if type(value) is type(default) else default


def remember(key: str, value: object) -> None:
    # Reading afresh keeps what another running instance has stored.
    text = json.dumps({**_stored(), key: value}, indent=1)
    with suppress(OSError, ptptw.InputError):
        settings_folder().mkdir(parents=True, exist_ok=True)
        ptptw.write_bytes(settings_folder() / "settings.json", text.encode())


def _stored() -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        stored = json.loads((settings_folder() / "settings.json").read_bytes())
        if isinstance(stored, dict):
            return stored
    return {}


def settings_folder() -> Path:
    return own_folder("settings", platformdirs.user_config_path("ptptw"))


def autosave_folder() -> Path:
    return own_folder("autosave", platformdirs.user_data_path("ptptw") / "autosave")


def tiles_folder() -> Path:
    return own_folder("tiles", platformdirs.user_cache_path("ptptw") / "tiles")
