import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, which holds `data/` and `cases/`."""
    folder = os.environ.get("PTPTW_DATA")
    if not folder:
        pytest.skip("PTPTW_DATA does not name a folder of public benchmark files")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell's background job ignores Ctrl-C, and so would every process that the tests start."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
