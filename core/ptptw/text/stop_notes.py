"""What someone who visits a stop should know about it."""

from ptptw.model.details import AT_THE_DOOR, WORTH_KNOWING
from ptptw.model.stop import Stop
from ptptw.text.phrases import OSM_CREDIT

_HEADINGS = {"phone": "Phone", "wheelchair": "Wheelchair access"}  # the bare text would not say what it is


def noted(stop: Stop) -> dict[str, str]:
    """Its address, phone, notes, links and note by their keys, but for those that only repeat its name or each other.

    The map's credit stands once in a document, so it is left out here.
    """
    texts = {key: stop.details.get(key, "") for key in AT_THE_DOOR}
    texts["note"] = stop.note.replace(f"{OSM_CREDIT}.", "").strip()
    texts |= {key: stop.details.get(key, "") for key in WORTH_KNOWING}
    found: dict[str, str] = {}
    for key, text in texts.items():
        if text and text != stop.name and text not in found.values():
            found[key] = text
    return found


def heading_of(key: str) -> str:
    return f"{_HEADINGS[key]}: " if key in _HEADINGS else ""


def stop_notes(stop: Stop) -> str:
    return "\n".join(heading_of(key) + text for key, text in noted(stop).items())
