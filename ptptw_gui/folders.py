"""Where the application keeps its own files. PTPTW_HOME puts them all in one folder."""

import os
from pathlib import Path

import platformdirs


def settings_folder() -> Path:
    return _folder("settings", platformdirs.user_config_path("ptptw"))


def autosave_folder() -> Path:
    return _folder("autosave", platformdirs.user_data_path("ptptw") / "autosave")


def tiles_folder() -> Path:
    return _folder("tiles", platformdirs.user_cache_path("ptptw") / "tiles")


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("PTPTW_HOME")
    return Path(home) / name if home else usual
