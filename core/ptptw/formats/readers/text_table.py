"""Any text that is in no other format is taken for a table."""

import re

from ptptw.formats.readers.delimited import SPACES, WIDE_SPACES, text_rows
from ptptw.formats.source import Source
from ptptw.formats.tables.grid import read_grid
from ptptw.formats.tables.table import within_limits
from ptptw.model.scenario import Scenario

_SOLOMON_TITLE = re.compile(r"\s*([\w.-]{1,40}) *\n\s*VEHICLE")


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Scenario:
    rows, delimiter = text_rows(source)
    spaced = delimiter in (SPACES, WIDE_SPACES)
    source.format = "text table" if spaced else "TSV table" if delimiter == "\t" else "CSV table"
    if title := _SOLOMON_TITLE.match(source.text[:200]):
        source.name = title[1]
    scenario = read_grid(within_limits(rows), source, exact=delimiter != ";", spaced=spaced)
    if source.paper_setting and (spaced or delimiter == "\t") and source.given.columns is None:
        source.format = "Solomon text"
    return scenario
