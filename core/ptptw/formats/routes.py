"""Reading a route: the order of stops, from a solution file or from anything that we export."""

import csv
import io

from ptptw.formats.json_text import parse_json
from ptptw.formats.options import ReadOptions
from ptptw.formats.source import FilePath, located, open_source
from ptptw.model.scenario import Scenario


def read_route(path: FilePath, scenario: Scenario) -> tuple[str, ...]:
    """The ids of the stops that a file visits, in order. Raises InputError."""
    with located(file=path):
        text = open_source(path, ReadOptions()).text
        if text.startswith("{"):
            return tuple(visit["id"] for visit in parse_json(text)["visits"])
        return tuple(row["id"].removeprefix("'") for row in csv.DictReader(io.StringIO(text)) if row["id"])
