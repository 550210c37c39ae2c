"""Places from the map as a table that reads back as stops."""

import csv
import io
import re
from collections.abc import Iterable

from ptptw.errors import InputError
from ptptw.formats.writers.csv_table import guarded
from ptptw.maps.areas.places import PAID, Place
from ptptw.model.details import SOURCE
from ptptw.model.stop import GUESSED_HOURS, SUGGESTED
from ptptw.text.phrases import OSM_CREDIT

_DETAILS = ("address", "phone", "website", "wikipedia", "wheelchair")
_HEADER = "name,latitude,longitude,category,rating,duration (min),opening_hours,description,fee".split(",")
_NOT_FREE = "not free"  # a table's reader takes it for a fee that is not known
_NAMES_TIMES = re.compile(r"\d:\d\d|24/7|sunrise|sunset|dawn|dusk")


def places_csv(places: Iterable[Place]) -> str:
    """CSV text for a file or for `parse_stops`. Each row's tags mark it as a suggestion, and any guessed hours."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow([*_HEADER, *_DETAILS, SOURCE])
    for place in places:
        (hours, on_hours), (fee, on_fee) = hours_of(place), _fee_of(place)
        tags = place.category, SUGGESTED, place.shelter, GUESSED_HOURS if hours != place.hours else ""
        note = " ".join(filter(None, [place.details.get("description"), on_hours, on_fee]))
        writer.writerow(
            [
                guarded(place.name),
                f"{place.y:.6f}",
                f"{place.x:.6f}",
                guarded(", ".join(filter(None, tags))),
                f"{place.rating:g}",
                f"{place.stay:g}",
                guarded(hours),
                guarded(note),
                fee,
                *(guarded(details_of(place).get(key, "")) for key in _DETAILS),
                OSM_CREDIT,
            ]
        )
    return output.getvalue()


def details_of(place: Place) -> dict[str, str]:
    """For a stop. A town alone is no address."""
    texts = {"address": place.address if "," in place.address or not place.category else "", **place.details}
    return {key: texts[key] for key in _DETAILS if texts.get(key)}


def hours_of(place: Place) -> tuple[str, str]:
    """The cell and a remark. Where the map names no times that can be read, the usual ones stand in."""
    if not place.usual_hours:
        return place.hours, "" if place.hours else "Its hours are not known."
    if not place.hours:
        return place.usual_hours, ""
    read = _in_the_syntax(place.hours)
    if _NAMES_TIMES.search(read):
        return place.hours, ""
    return _on_days(place.usual_hours, read), f"Of its hours, the map says: {place.hours}."


def _in_the_syntax(hours: str) -> str:
    """As a table's reader takes them; empty if it cannot."""
    from ptptw.text.typed_hours import hours_in

    try:
        return hours_in(hours).text
    except InputError:
        return ""


def _on_days(usual: str, days: str) -> str:
    """The usual times, on the days of a text such as "Mo-Fr" or "We off"."""
    rules = [rule.strip() for rule in days.split(";") if rule and '"' not in rule]
    closing = [rule for rule in rules if rule.endswith((" off", " closed"))]
    times = re.search(r"\d\d:[^;]*", usual)
    opening = [f"{rule} {times[0]}" for rule in rules if times and not re.search("off|closed|open|unknown", rule)]
    return "; ".join([*(opening or [usual]), *closing])


def _fee_of(place: Place) -> tuple[str, str]:
    """The cell and a remark."""
    if place.fee == 0:
        return "0", ""
    if place.fee is not None:
        return f"{place.fee:.2f}".removesuffix(".00"), f"Fee: {place.charge}." if place.charge else ""
    if place.charge == PAID:
        return _NOT_FREE, "It is not free, but the map gives no amount."
    if place.charge:
        return _NOT_FREE, f"It is not free; the map says: {place.charge}."
    return "", ""
