"""Picks the sights or restaurants to offer."""

import sqlite3
from statistics import median

from ptptw.maps.areas.box import Box, Located, km_apart
from ptptw.maps.areas.categories import RESTAURANT
from ptptw.maps.areas.gazetteer import Spot
from ptptw.maps.areas.places import Place
from ptptw.maps.areas.words import words_in
from ptptw.model.travel import Point

_REACH_KM = 15
_MOST_ANCHORS, _MOST_WEIGHED = 100, 1500
# In points of rating: what a kilometre costs, and each earlier suggestion of the same category or in the same spot.
_SIGHT_KM, _MEAL_KM, _ALIKE, _CROWDED = 0.15, 1.5, 0.1, 0.25


def suggestions(database: sqlite3.Connection, restaurants: bool, near: list[Located], most: int) -> list[Place]:
    query = f"SELECT * FROM spots WHERE rating > 0 AND name != 0 AND category {'=' if restaurants else '!='} ?"
    spots = {
        (spot.label, spot.x, spot.y): spot for spot in map(Spot._make, database.execute(query, [RESTAURANT.category]))
    }
    if not spots:
        return []
    middle = Point(median(spot.x for spot in spots.values()), median(spot.y for spot in spots.values()))
    anchors = near[:: 1 + len(near) // _MOST_ANCHORS] or [middle]
    box, price = Box.of(anchors).widened(_REACH_KM), _MEAL_KM if restaurants else _SIGHT_KM
    worth = {s: s.rating - price * min(km_apart(s, at) for at in anchors) for s in spots.values() if box.holds(s)}
    worth = {spot: worth[spot] for spot in sorted(worth, key=lambda spot: -worth[spot])[:_MOST_WEIGHED]}
    chosen: list[Place] = []
    while worth and len(chosen) < most:
        best = max(worth, key=worth.__getitem__)
        chosen.append(best.place())
        for spot in list(worth):
            if _is_one(spot, best):
                del worth[spot]
            elif restaurants:
                worth[spot] -= _CROWDED * (km_apart(spot, best) < 0.25)
            else:
                worth[spot] -= _ALIKE * (spot.category == best.category != "sight")
    return chosen


def _is_one(spot: Spot, other: Spot) -> bool:
    """The map often has a sight twice: as a building, and as a point in it."""
    if (km := km_apart(spot, other)) > 0.3:
        return False
    first, second = (
        {word for word in words_in(each.label) if len(word) > 3 or word.isdigit()} for each in (spot, other)
    )
    same = spot.label == other.label or (km < 0.02 and spot.category == other.category != RESTAURANT.category)
    return same or (km < 0.08 and bool(first and second) and (first <= second or second <= first))
