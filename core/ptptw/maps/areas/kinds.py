"""Finds the places of a kind, for a text such as "viewpoints"."""

import sqlite3

from ptptw.maps.areas.box import Located, km_between
from ptptw.maps.areas.words import words_in

_OTHER_WORDS = {
    "place of worship": "church cathedral chapel mosque synagogue temple",
    "animal or theme park": "zoo",
    "viewpoint": "view lookout",
    "park": "garden",
    "castle": "palace fort",
    "hotel": "hostel",
    "wine cellar": "winery",
    "fuel": "petrol",
    "pharmacy": "chemist",
}
_SHORTEST_BEGINNING = 5
_RATING_A_KM = 0.3


def categories_named(database: sqlite3.Connection, typed: str) -> list[str]:
    """By the word, its plural, or enough of its beginning."""
    key = "".join(words_in(typed))
    if not key:
        return []
    query = "SELECT DISTINCT category FROM spots WHERE kind = 'place' AND category != ''"
    names = {name: [name, *_OTHER_WORDS.get(name, "").split()] for (name,) in database.execute(query)}
    return [name for name, words in names.items() if any(_is_meant(key, "".join(words_in(word))) for word in words)]


def _is_meant(key: str, word: str) -> bool:
    forms = word, f"{word}s", f"{word}es", f"{word.removesuffix('y')}ies"
    return key in forms or (len(key) >= _SHORTEST_BEGINNING and word.startswith(key))


def rows_of_kind(database: sqlite3.Connection, categories: list[str], near: Located | None, most: int) -> list[int]:
    """Of the table of spots, one for each place: the notable and the near ones first."""
    query = f"""SELECT min(rowid), rating, x, y FROM spots
        WHERE kind = 'place' AND category IN ({", ".join("?" * len(categories))}) GROUP BY label, x, y"""
    worths = {
        row: rating - (_RATING_A_KM * km_between(x, y, near.x, near.y) if near else 0)
        for row, rating, x, y in database.execute(query, categories)
    }
    return sorted(worths, key=lambda row: -worths[row])[:most]
