import ast
import re

import ptptw
from tests.docs.pages import ROOT
from tests.releases import interface

LIBRARY, FILES = ((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("library.md", "files.md"))
# The library's page leaves the fields of these to the page on files.
IN_FILES = "Scenario Stop Point Travel Clock LockedVisit Tour Base Pause Limit Slot ReadOptions".split()


def names_in(text):
    return {name for code in re.findall(r"`([^`\n]+)`", text) for name in re.findall(r"\w+", code)}


def test_every_public_name_is_on_the_library_page():
    assert set(ptptw.__all__) - set(re.findall(r"`(\w+)", LIBRARY)) == set()


def test_every_member_that_the_window_uses_is_in_the_row_of_its_class():
    """By name alone, so a member counts as used if the window reads one of that name from anything."""
    trees = (ast.parse(path.read_bytes()) for path in (ROOT / "ptptw_gui").rglob("*.py"))
    used = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    rows, missing = re.findall(r"(?m)^\|(.*?)\|(.*)", LIBRARY), []
    for name, entry in interface.library().items():
        owner, _, method = name.partition(".")
        documented = names_in(" ".join(text for heading, text in rows if owner in names_in(heading)))
        fields = set(entry.get("fields", ())) - (names_in(FILES) if owner in IN_FILES else set())
        members = {method, *fields, *entry.get("attributes", ())}
        missing += [f"{owner}.{member}" for member in sorted(members & used - documented)]
    assert missing == []
