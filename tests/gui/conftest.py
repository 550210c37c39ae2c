import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QtMsgType

from ptptw_gui.document import Document
from ptptw_gui.widgets.theme import theme
from tests.outings import scenario, team, trip, troubled  # noqa: F401

# Qt says these of the offscreen platform or of the machine; they tell nothing about our window.
PLATFORM_NOISE = ("This plugin does not support", "Detected locale", "QFontDatabase: Cannot find", "Populating font")


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Settings, autosaves and tiles go to a folder of the test's own."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PTPTW_HOME", str(home))
    return home


@pytest.fixture(autouse=True)
def no_qt_warnings(qapp, qtlog):
    yield
    theme().set_mode("system")
    harmless = (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg)
    warnings = [record.message for record in qtlog.records if record.type not in harmless]
    assert not [text for text in warnings if not text.startswith(PLATFORM_NOISE)]


@pytest.fixture
def document(qapp, scenario):  # noqa: F811
    """That day with no tour yet, and no search behind it."""
    return Document(scenario)
