"""What OpenStreetMap's tags say about a named thing: its category, a usual stay and a first rating."""

from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]


class Kind(NamedTuple):
    category: str
    stay: float = 0  # minutes
    rating: float = 0  # of one that nobody has written about


RESTAURANT = Kind("restaurant", 60, 3)
# The first that fits counts. The figures are our own guesses.
_KINDS = {
    ("tourism", "hotel hostel guest_house motel apartment"): Kind("hotel"),
    ("amenity", "restaurant"): RESTAURANT,
    ("tourism", "museum"): Kind("museum", 70, 2.6),
    ("tourism", "zoo theme_park"): Kind("animal or theme park", 150, 3),
    ("tourism", "aquarium"): Kind("aquarium", 90, 3),
    ("building", "cathedral basilica"): Kind("place of worship", 40, 2.8),
    ("historic", "castle palace fort manor"): Kind("castle", 50, 2.4),
    ("amenity", "place_of_worship monastery"): Kind("place of worship", 20, 1.3),
    ("tourism", "wine_cellar"): Kind("wine cellar", 60, 2.4),
    ("tourism", "gallery"): Kind("gallery", 30, 1.6),
    ("tourism", "viewpoint"): Kind("viewpoint", 15, 2.2),
    ("leisure", "park garden nature_reserve"): Kind("park", 30, 1.6),
    ("natural", "beach"): Kind("beach", 60, 2.2),
    ("amenity", "marketplace"): Kind("market", 30, 1.9),
    ("historic", "ruins archaeological_site"): Kind("historic site", 20, 1.6),
    ("historic", "monument city_gate tower citywalls"): Kind("monument", 10, 1.5),
    ("amenity", "fountain"): Kind("fountain", 10, 0.9),
    ("tourism", "artwork"): Kind("artwork", 5, 0.6),
    ("historic", "memorial"): Kind("memorial", 5, 0.5),
    ("tourism", "attraction"): Kind("sight", 25, 1.6),
    ("historic", "building church house yes"): Kind("historic building", 10, 0.9),
}
_BY_TAG = {(key, value): kind for (key, values), kind in _KINDS.items() for value in values.split()}
_OTHER_KEYS = (
    "amenity",
    "shop",
    "office",
    "craft",
    "healthcare",
    "tourism",
    "leisure",
    "historic",
    "man_made",
    "aeroway",
)
# These bear the name of what they stand beside, and would be found in its place.
_NAMESAKES = frozenset(
    """information parking parking_entrance bicycle_parking bicycle_rental car_sharing charging_station taxi shelter
    vending_machine atm post_box bench toilets recycling motorcycle_parking""".split()
)


def kind_of(tags: Tags) -> Kind | None:
    """None for what nobody would look up by its name."""
    for (key, value), kind in _BY_TAG.items():
        if tags.get(key) == value:
            return _rated(kind, tags)
    if tags.get("railway") in ("station", "halt") or tags.get("building") == "train_station":
        return Kind("station")
    if tags.get("place") == "square":
        return _rated(Kind("square", 15, 1), tags)
    value = next((tags[key] for key in _OTHER_KEYS if key in tags), "building" * ("building" in tags))
    return None if not value or value in _NAMESAKES else Kind("" if value == "yes" else value.replace("_", " ")[:30])


def _rated(kind: Kind, tags: Tags) -> Kind:
    """The map has no reviews. How much has been written about a place, and in how many languages, stands in."""
    if not kind.stay or tags.get("access") in ("private", "no") or tags.get("opening_hours") in ("closed", "off"):
        return Kind(kind.category)
    languages = sum(key.startswith("name:") for key in tags)
    signs = {
        0.5: "wikidata" in tags,
        0.4: "wikipedia" in tags,
        0.7: tags.get("tourism") == "attraction",
        0.8: tags.get("heritage") == "1",  # World Heritage
        0.1: "website" in tags or "contact:website" in tags,
        0.3: "opening_hours" in tags,
    }
    fame = sum(worth for worth, shown in signs.items() if shown) + min(1.2, 0.3 * languages**0.7)
    stay = kind.stay * (1.5 if fame >= 2 else 1 if fame >= 0.5 or kind is RESTAURANT else 0.7)
    return Kind(kind.category, max(5, 5 * round(stay / 5)), round(min(5, max(1, kind.rating + fame)), 1))
