import re
from pathlib import Path

import ptptw


def test_every_public_name_is_on_the_library_page():
    page = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")
    assert set(ptptw.__all__) - set(re.findall(r"`(\w+)", page)) == set()
