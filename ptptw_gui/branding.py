"""The application's name and icon."""

from functools import cache
from pathlib import Path

from PySide6.QtGui import QIcon

import ptptw_resources

NAME = "ptptw"


def resource(name: str) -> Path:
    return Path(ptptw_resources.__file__).with_name(name)


@cache
def app_icon() -> QIcon:
    return QIcon(str(resource("icon.svg")))
