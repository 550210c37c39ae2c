"""What OpenStreetMap's tags tell a visitor: how to call, where to read more, and whether there is a roof."""

import re
from urllib.parse import quote

from ptptw.maps.areas.admission import Tags
from ptptw.model.stop import INDOORS, OUTDOORS

_KEYS = {
    "phone": ("phone", "contact:phone", "mobile", "contact:mobile"),
    "website": ("website", "contact:website", "url"),
    "wheelchair": ("wheelchair",),
    "description": ("description:en", "description"),
}
_TERMINI = {
    "railway": ("station", "halt"),
    "building": ("train_station",),
    "aeroway": ("aerodrome", "terminal"),
    "amenity": ("ferry_terminal", "bus_station"),
}
_LONGEST = 400
_UNDER_A_ROOF = ("museum", "aquarium", "place of worship", "wine cellar", "gallery", "restaurant")
_IN_THE_OPEN = (
    *("animal or theme park", "viewpoint", "park", "beach", "historic site", "monument", "fountain"),
    *("artwork", "memorial", "square", "historic building"),
)


def facts_of(tags: Tags) -> dict[str, str]:
    facts = {name: next((tags[key] for key in keys if tags.get(key)), "")[:_LONGEST] for name, keys in _KEYS.items()}
    if article := re.fullmatch(r"([a-z-]{2,12}):(?!//)(.+)", tags.get("wikipedia", "")):
        facts["wikipedia"] = f"https://{article[1]}.wikipedia.org/wiki/{quote(article[2].strip().replace(' ', '_'))}"
    return {name: text for name, text in facts.items() if text}


def is_terminus(tags: Tags) -> bool:
    """Whether trains, flights, ferries or coaches leave there. A famous station's category is that of a sight."""
    return any(tags.get(key) in values for key, values in _TERMINI.items())


def shelter_of(category: str, tags: Tags) -> str:
    """For a sight. One whose kind does not tell is indoors if it is a building, or a business."""
    if tags.get("museum") == "open_air" or tags.get("building") == "ruins" or tags.get("ruins") == "yes":
        return OUTDOORS
    if category in _UNDER_A_ROOF or "yes" in (tags.get("indoor"), tags.get("covered")):
        return INDOORS
    if tags.get("building", "no") != "no" and "opening_hours" in tags:  # so one goes in
        return INDOORS
    if category in _IN_THE_OPEN or tags.get("man_made") == "bridge":
        return OUTDOORS
    is_business = "shop" in tags or tags.get("amenity", "marketplace") not in ("marketplace", "grave_yard")
    return INDOORS if is_business or tags.get("building", "no") != "no" or category == "castle" else OUTDOORS
