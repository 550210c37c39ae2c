"""The plan as one web page for a phone, with a section for each tour. It loads nothing and runs no script."""

from itertools import groupby
from urllib.parse import quote

import jinja2

from ptptw.formats.writers.export import Export, printable
from ptptw.formats.writers.page import ink, timeline, wording
from ptptw.formats.writers.page.sketch import sketch_of
from ptptw.text import phrases
from ptptw.text.rule_notes import visit_notes
from ptptw.text.set_aside import set_aside_heading

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__name__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
TEMPLATES.globals.update(phrases=phrases, sketch_of=sketch_of, timeline=timeline, wording=wording)
TEMPLATES.globals.update(ink=ink, set_aside_heading=set_aside_heading, visit_notes=visit_notes)
TEMPLATES.filters.update(printable=printable, quoted=lambda text: quote(text, safe=""))


def render(export: Export) -> bytes:
    numbered = enumerate(export.tours, 1)
    runs = [(idle, dict(run)) for idle, run in groupby(numbered, key=lambda each: each[1].idle)]
    return TEMPLATES.get_template("page.html").render(export=export, runs=runs).encode()
