"""Places from the map as a table that reads back as stops."""

import csv
import io
from collections.abc import Iterable

from ptptw.areas.places import Place
from ptptw.formats.writers.csv_table import guarded
from ptptw.presenting.phrases import OSM_CREDIT

_HEADER = ("name", "latitude", "longitude", "category", "rating", "duration (min)", "opening hours", "description")


def places_csv(places: Iterable[Place]) -> str:
    """CSV text for a file or for `parse_stops`. Each row's note marks it as a suggestion."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(_HEADER)
    for place in places:
        note = f"Suggested by the map{'' if place.hours else ', hours not known'}. {OSM_CREDIT}."
        figures = f"{place.rating:g}", f"{place.stay:g}"
        writer.writerow(
            [
                guarded(place.name),
                f"{place.y:.6f}",
                f"{place.x:.6f}",
                guarded(f"{place.category}, suggested"),
                *figures,
                guarded(place.hours),
                note,
            ]
        )
    return output.getvalue()
