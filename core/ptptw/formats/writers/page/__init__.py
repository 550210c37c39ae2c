"""The plan as one web page for a phone, with a section for each tour. It loads nothing.

With a clock it has a script for the day itself, and reads as well without.
"""

import base64
import hashlib
from itertools import groupby
from urllib.parse import quote

import jinja2

from ptptw.formats.writers.export import Export, printable
from ptptw.formats.writers.page import ink, timeline, wording
from ptptw.formats.writers.page.day_figures import day_figures
from ptptw.formats.writers.page.sketch import sketch_of
from ptptw.text import phrases
from ptptw.text.rule_notes import limit_notes, visit_notes
from ptptw.text.set_aside import set_aside_heading
from ptptw.text.stop_notes import heading_of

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
TEMPLATES.globals.update(limit_notes=limit_notes, heading_of=heading_of, day_figures=day_figures)
TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
TEMPLATES.filters.update(printable=printable, quoted=lambda text: quote(text, safe=""))


def render(export: Export) -> bytes:
    numbered = enumerate(export.tours, 1)
    runs = [(idle, dict(run)) for idle, run in groupby(numbered, key=lambda each: each[1].idle)]
    script = TEMPLATES.get_template("script.js").render() if export.plan.scenario.clock else ""
    # The browser runs this script and no other, whatever a name may hold.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return TEMPLATES.get_template("page.html").render(export=export, runs=runs, script=script, digest=digest).encode()
