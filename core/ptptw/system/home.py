"""PTPTW_HOME puts all that ptptw keeps for a user in one folder."""

import os
from pathlib import Path


def own_folder(name: str, usual: Path) -> Path:
    home = os.environ.get("PTPTW_HOME")
    return Path(home, name).absolute() if home else usual
