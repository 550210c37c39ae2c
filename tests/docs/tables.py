"""The manual's tables of keys, made from the declarations. `python -m tests.docs.tables` writes them anew."""

import json
import re

import ptptw
from ptptw.model.fields import declared
from ptptw.model.transit import Feed, Journey, Ride, Transit
from ptptw.model.travel import Span
from tests.docs.pages import ROOT

PAGE = ROOT / "docs" / "files.md"
_TABLE = re.compile(r"(?m)^<!-- keys: (\w+) -->\n(?:\|.*\n)*")
_UNLISTED = {each.__name__: each for each in (Span, Transit, Feed, Journey, Ride)}
_HEADINGS = {
    "Transit": "Key of `transit`",
    "Scenario": "Key",
    "Point": "Key of a place",
    "Travel": "Key of `travel`",
    "Clock": "Key of `clock`",
    "LockedVisit": "Key of a locked visit",
    "DurationCost": "Key of a duration cost",
    "Lateness": "Key of `lateness`",
    "SetAside": "Key of a place set aside",
}


def with_fresh_tables(text):
    return _TABLE.sub(lambda found: f"<!-- keys: {found[1]} -->\n{_table(found[1])}", text)


def _table(name):
    fields = declared(_UNLISTED.get(name) or getattr(ptptw, name)).values()
    if name == "ReadOptions":
        rows = [["Option", "Meaning"], *([f"`{field.key}`", _meaning(field)] for field in fields)]
    else:
        rows = [[_HEADINGS.get(name, f"Key of a {name.lower()}"), "Default", "Meaning"]]
        rows += [[f"`{field.key}`", _default(field), _meaning(field)] for field in fields]
    head, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    return "".join([head, "|---" * len(rows[0]) + "|\n", *body])


def _meaning(field):
    return (field.about.meaning or field.about.help).removesuffix(".")


def _default(field):
    if field.required:
        return "required"
    if isinstance(field.default, bool):
        return json.dumps(field.default)
    if isinstance(field.default, int | float):
        return f"{field.default:g}"
    if isinstance(field.default, str) and field.default:
        return f'`"{field.default}"`'
    return field.about.blank or "none"


if __name__ == "__main__":
    PAGE.write_text(with_fresh_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
