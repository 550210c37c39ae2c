"""Looks a typed name or address up.

Each run of the text's words that resembles a name on the map gives readings. A reading pays for each slip in the
name, for a house number that is not there, and for each other word that its town, postcode or address does not account
for. Only a reading with none of these faults and no rival is sure.
"""

import json
import re
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ptptw.maps.areas.box import KM_A_DEGREE, Box, Located, km_apart, km_between
from ptptw.maps.areas.kinds import categories_named, rows_of_kind
from ptptw.maps.areas.places import Match, Place
from ptptw.maps.areas.towns import REACH_KM
from ptptw.maps.areas.units import without_units
from ptptw.maps.areas.words import (
    LONG_FORMS,
    NUMBER_SIGNS,
    SPELLING,
    TWICE,
    abbreviated,
    number_key,
    slips_allowed,
    unlinked,
    words_in,
)
from ptptw.model.details import Details

SLIP, PART_OF_NAME, OTHER_NUMBER, NO_NUMBER, STRANGE_WORD, STRANGE_SIGN, OTHER_POSTCODE = 1, 1.3, 1.6, 0.2, 2.1, 1.1, 2
LEADING_TOWN, RIVAL_WITHIN, DEAREST = 0.8, 0.6, 7
# Two readings this close are one place.
_SAME_KM = {"house": 0.05, "place": 0.15, "street": 1.5, "town": 1.0}
_SITE_KM = 0.25  # a works or a campus with one address
_POSTCODE_KM = 1.5
_LACKS_HOUSE, _LACKS_NUMBER = "the map does not have this house number", "the map has the street but not the number"
_MOST_WORDS, _LONGEST_NAME, _MOST_NAMES, _MOST_SPOTS = 16, 9, 12, 400
_COUNTRIES = """germany deutschland portugal france monaco spain espana italy italia austria osterreich switzerland
    schweiz suisse netherlands nederland belgium belgique belgie poland polska denmark danmark sweden sverige norway
    norge ireland england scotland wales united kingdom states usa canada australia brazil brasil mexico
    de pt fr mc es it at ch nl be uk us cedex in"""
_HARMLESS = frozenset(words_in(f"{_COUNTRIES} the"))
# These may follow an address without being another town.
_INDOORS = frozenset(words_in("apt apartment flat floor suite unit etage stock hinterhaus esq dto andar piso loja"))
# What people may add to the name of a place of each category.
_KIND_WORDS = {
    "hotel": "hostel pension",
    "restaurant": "restaurante ristorante cafe",
    "museum": "museu musee museo",
    "place of worship": "church kirche igreja eglise iglesia chiesa cathedral",
    "station": "bahnhof gare estacao estacion stazione",
}
Towns = frozenset[tuple[str, float]]


class Spot(NamedTuple):
    name: int
    number: str
    kind: str  # house, street, place or town
    label: str
    x: float
    y: float
    street: str
    house: str
    postcode: str
    town: str
    category: str
    hours: str
    stay: float
    rating: float
    is_node: bool
    usual_hours: str
    charge: str
    fee: float | None
    shelter: str
    facts: str  # as JSON
    is_terminus: bool

    def place(self, town: str = "") -> Place:
        where = f"{self.postcode} {self.town or town}".strip()
        if self.kind == "house":
            return Place(name=f"{self.street} {self.house}", x=self.x, y=self.y, address=where)
        address = ", ".join(filter(None, [self.street and f"{self.street} {self.house}".strip(), where]))
        about = {name: getattr(self, name) for name in ("x", "y", "category", "hours", "stay", "rating")}
        about |= {"usual_hours": self.usual_hours, "charge": self.charge, "fee": self.fee}
        about |= {"shelter": self.shelter, "details": Details(json.loads(self.facts or "{}"))}
        about["is_terminus"] = bool(self.is_terminus)
        return Place(name=self.label, address=address if self.kind != "town" else "", **about)


@dataclass(frozen=True)
class _Reading:
    spot: Spot
    cost: float = 0
    doubts: tuple[str, ...] = ()
    usable: bool = True
    named: int = 0  # how many of the text's words are its name

    def doubted(self, cost: float, doubt: str) -> "_Reading":
        return replace(self, cost=self.cost + cost, doubts=(*self.doubts, doubt))

    @property
    def rank(self) -> tuple[float, bool, int]:
        fame = self.spot.rating / 10 + {"station": 0.3, "town": 0.4, "city": 0.55}.get(self.spot.category, 0)
        return round(self.cost - fame - 0.3 * self.named, 3), self.spot.is_node, len(self.spot.house)

    def rivals(self, best: "_Reading") -> bool:
        own_street = self.spot.kind == "street" != best.spot.kind and self.spot.name == best.spot.name
        close = self.cost <= best.cost + RIVAL_WITHIN and (self.named >= best.named or self.spot.kind == "house")
        # A street that exists as it was typed is no slip for another, even if the map lacks the house.
        if SPELLING in best.doubts and self.usable and self.doubts in ((_LACKS_HOUSE,), (_LACKS_NUMBER,)):
            close = True
        return close and not own_street and km_apart(self.spot, best.spot) > _SAME_KM["house"]


class _Text:
    """The words, each with the number of the part between commas that it stands in."""

    def __init__(self, text: str):
        text = re.sub(r"(?i)(?<![^\s,])[a-z]{1,2}-(?=[0-9]{4,5}\b)", "", text[:300])  # as in D-52064
        parts = [words_in(part) for part in re.split(r"[,;\n(]| - (?![0-9]{1,3}\b)", text)]
        self.words = [word for part in parts for word in part][:_MOST_WORDS]
        self.part = [k for k, part in enumerate(parts) for _ in part][:_MOST_WORDS]

    def spans(self) -> Iterator[range]:
        for start, size in product(range(len(self.words)), range(1, _LONGEST_NAME + 1)):
            if start + size <= len(self.words) and (not start or self.part[start] == self.part[start + size - 1]):
                if not all(map(str.isdigit, self.words[start : start + size])):
                    yield range(start, start + size)

    def of(self, span: range) -> list[str]:
        return self.words[span.start : span.stop]

    def is_addressee(self, words: list[int], street: range, number: range) -> bool:
        """Whether these words all stand on a line of their own above a street and its number."""
        return bool(number) and self.part[max(words)] < self.part[min(street.start, number.start)]

    def numbers_beside(self, span: range) -> list[range]:
        """What may be the house number, the longest first: after the name, then before it."""
        after = span.stop + (self.words[span.stop : span.stop + 1] in ([sign] for sign in NUMBER_SIGNS))
        runs = [range(after, after + size) for size in (3, 2, 1)] + [
            range(span.start - size, span.start) for size in (3, 2, 1)
        ]
        runs = [
            run
            for run in runs
            if 0 <= run.start < run.stop <= len(self.words)
            and self.words[run.start].isdigit()
            and self.part[run.start] == self.part[run.stop - 1]
            and all(word.isdigit() or len(word) == 1 or word in ("bis", "ter") for word in self.of(run))
        ]
        # Beside "Bergstraße 40", a number beyond a comma is a flat's or a firm's. A longer one may be a postcode.
        own = [run for run in runs if self.part[run.start] in (self.part[span.start], self.part[span.stop - 1])]
        if any(len(self.words[run.start]) < 4 for run in own):
            return own
        return runs


class Gazetteer:
    def __init__(self, database: sqlite3.Connection):
        self._database = database
        self._ids: dict[str, list[int]] = {}
        for name_id, *keys in database.execute("SELECT id, plain, short FROM names"):
            for key in set(keys):
                self._ids.setdefault(key, []).append(name_id)
        self._by_length: dict[int, list[str]] = {}
        for key in self._ids:
            self._by_length.setdefault(len(key), []).append(key)
        self._town_keys = {"".join(words_in(name)) for (name,) in database.execute("SELECT DISTINCT label FROM towns")}
        self._towns: dict[tuple[float, float], Towns] = {}
        self._postcodes: dict[tuple[float, float], frozenset[str]] = {}

    def look_up(self, typed: str) -> Match:
        readings = self._readings(_Text(typed), unfinished=False)
        if (bare := without_units(typed)) != typed and (not readings or readings[0].doubts):
            others = self._readings(_Text(bare), unfinished=False)
            # With only a town left, what looked like a unit was the place's name.
            if others and others[0].spot.kind != "town" and (not readings or _serves_as_well(others[0], readings[0])):
                readings = others
        if not readings:
            return Match(text=typed, doubt="the map has nothing like it")
        best = readings[0]
        if rivals := [other.spot for other in readings if other.rivals(best)]:
            # One address may stand on a building and on a shop in its yard.
            is_twice = all(s[:3] == (*best.spot[:2], "house") and km_apart(s, best.spot) < _SITE_KM for s in rivals)
            best = best.doubted(0, TWICE if is_twice else "several places fit")
        candidates = tuple(
            self.place_of(reading.spot) for reading in readings[:6] if reading.cost <= best.cost + STRANGE_WORD
        )
        return Match(
            text=typed,
            candidates=candidates,
            taken=candidates[0] if best.usable else None,
            doubt="; ".join(best.doubts),
        )

    def search(self, typed: str, most: int, near: Located | None) -> list[Place]:
        """For a text that is still being typed: what bears just that name, then all of such a kind, then the rest."""
        readings = self._readings(_Text(typed), unfinished=True)
        rows = rows_of_kind(self._database, categories_named(self._database, typed), near, most)
        spots = [reading.spot for reading in readings if rows and not reading.cost]
        spots += [spot for row in rows for spot in self._spots("rowid = ?", row)]
        spots += [reading.spot for reading in readings]
        return list(dict.fromkeys(map(self.place_of, spots)))[:most]

    def place_of(self, spot: Spot) -> Place:
        towns = [] if spot.town else sorted(self._towns_at(spot))
        return spot.place(max(towns, key=lambda town: town[1])[0] if towns else "")

    def _readings(self, text: _Text, unfinished: bool) -> list[_Reading]:
        """The cheapest first, one for each place. Looser ways of naming are tried only while they could still win."""
        readings: list[_Reading] = []
        for least, names_like in ((0, self._same), (SLIP, self._similar), (PART_OF_NAME, self._longer)):
            if unfinished or all(reading.cost + RIVAL_WITHIN >= least for reading in readings):
                for span in text.spans():
                    if not least or (_stands_apart(text, span) and not self._is_only_the_town(text, span)):
                        for name, cost, doubt in names_like(text.of(span), unfinished and span.stop == len(text.words)):
                            named = (
                                r.doubted(cost, doubt) if cost else r for r in self._read(text, span, name, unfinished)
                            )
                            readings += [reading for reading in named if reading.cost <= DEAREST]
        readings.sort(key=lambda reading: reading.rank)
        kept: list[_Reading] = []
        for reading in readings:
            if len(kept) < 20 and not any(_is_same(reading, other) for other in kept):
                kept.append(reading)
        return kept

    def _is_only_the_town(self, text: _Text, span: range) -> bool:
        """Half the places in a town have it in their names."""
        return len(span) < len(text.words) and "".join(text.of(span)) in self._town_keys

    def _same(self, words: list[str], unfinished: bool) -> list[tuple[int, float, str]]:
        keys = "".join(words), "".join(abbreviated(words))
        return [(name, 0, "") for name in {name for key in keys for name in self._ids.get(key, ())}]

    def _similar(self, words: list[str], unfinished: bool) -> list[tuple[int, float, str]]:
        slips: dict[int, float] = {}
        # A slip in a word such as "Santa" keeps it from being cut short as it is on the map.
        for k, word in enumerate(words):
            for meant in _long_forms_like(word):
                slips |= {name: 1 for name, *_ in self._same([*words[:k], meant, *words[k + 1 :]], unfinished)}
        for key in {"".join(words), "".join(abbreviated(words))}:
            most, digits = slips_allowed(key), re.findall("[0-9]", key)
            for length in range(len(key) - most, len(key) + most + 1) if most else ():
                known = self._by_length.get(length, [])
                for other, count, _ in process.extract(key, known, scorer=OSA.distance, score_cutoff=most, limit=8):
                    if re.findall("[0-9]", other) == digits:
                        slips |= {name: min(count, slips.get(name, most)) for name in self._ids[other]}
        return [(name, SLIP * count, SPELLING) for name, count in slips.items() if count]

    def _longer(self, words: list[str], unfinished: bool) -> list[tuple[int, float, str]]:
        """The names that hold all these words, and others."""
        short = abbreviated(words)
        if not any(len(word) > 2 - unfinished and not word.isdigit() for word in words):
            return []
        terms = [
            f'("{word}" OR "{cut}")' if len(cut := abbreviated([word])[0]) > 1 else f'"{word}"'
            for word in unlinked(words)
        ]
        query = " AND ".join(
            [*terms[: len(terms) - (words[-1] in unlinked(words))], f'"{words[-1]}"*'] if unfinished else terms
        )
        rows = self._database.execute(
            "SELECT id, size FROM names WHERE id IN (SELECT rowid FROM name_words WHERE name_words MATCH ? LIMIT 3000)"
            " ORDER BY size / 2.0 - weight LIMIT ?",
            (query, _MOST_NAMES),
        )
        return [
            (name, PART_OF_NAME + 0.05 * abs(size - len(short)), "the name is only partly the same")
            for name, size in rows
        ]

    def _spots(self, condition: str, *values: object) -> list[Spot]:
        return [
            Spot(*row)
            for row in self._database.execute(f"SELECT * FROM spots WHERE {condition} LIMIT {_MOST_SPOTS}", values)
        ]

    def _read(self, text: _Text, span: range, name: int, unfinished: bool) -> Iterator[_Reading]:
        def judged(reading: _Reading, number: range = range(0)) -> _Reading:
            return self._with_other_words(replace(reading, named=len(span)), text, span, number, unfinished)

        runs, houses = text.numbers_beside(span), []
        for run in runs:
            spots = self._spots("name = ? AND number = ?", name, number_key(text.of(run)))
            houses += [judged(_Reading(spot), run) for spot in spots]
        yield from houses
        named = self._spots("name = ? AND number = ''", name)
        yield from (
            r for spot in named if spot.kind != "street" if (r := judged(_Reading(spot))).usable or spot.kind != "town"
        )
        if any(not house.doubts for house in houses):
            return
        found = [house.spot for house in houses]
        nearly = self._nearly(text, runs, name, [spot for spot in named if spot.kind == "street"])
        for reading, number in nearly:
            if all(km_apart(reading.spot, spot) > _SAME_KM["street"] for spot in found):
                yield judged(reading, number)

    def _nearly(
        self, text: _Text, runs: list[range], name: int, pieces: list[Spot]
    ) -> Iterator[tuple[_Reading, range]]:
        """The houses with the nearest numbers, and the streets themselves; each with the words of the number."""
        number = next((run for run in runs if len(text.words[run.start]) < 5 and len(run) == 1), None)
        if number is not None:
            wanted = int(text.words[number.start])
            distance = "abs(CAST(number AS INTEGER) - ?1) + 7 * ((CAST(number AS INTEGER) + ?1) % 2)"
            for spot in self._spots(
                f"name = ?2 AND number != '' AND {distance} <= 30 ORDER BY {distance}", wanted, name
            )[:12]:
                gap = abs(int(re.sub(r"\D.*", "", spot.number) or 0) - wanted)
                yield _Reading(spot).doubted(OTHER_NUMBER + (gap + 7 * (gap % 2)) / 200, _LACKS_HOUSE), number
        for spot in _middles(pieces):
            if number is None:
                yield _Reading(spot).doubted(NO_NUMBER, "this is a whole street"), range(0)
            else:
                yield _Reading(spot).doubted(OTHER_NUMBER + 0.3, _LACKS_NUMBER), number

    def _with_other_words(
        self, reading: _Reading, text: _Text, span: range, number: range, unfinished: bool
    ) -> _Reading:
        spot, rest = reading.spot, [k for k in range(len(text.words)) if k not in span and k not in number]
        rest = [k for k in rest if not (text.words[k] in NUMBER_SIGNS and k + 1 in number)]
        if not rest:
            return reading
        towns = self._towns_at(spot)
        own = words_in(f"{spot.street} {spot.house} {spot.category}" if spot.kind == "place" else spot.house)
        known = {*own, *abbreviated(own), *_HARMLESS, *_KIND_WORDS.get(spot.category, "").split()}
        postcode, strange, confirming = words_in(spot.postcode), [], []
        cities = frozenset(town for town in towns if not 0 < town[1] < REACH_KM["town"])
        for k in rest:
            word, begun = text.words[k], unfinished and k == len(text.words) - 1
            # A district right before the name of a place is more likely a part of another's name.
            leads = k < span.start and text.part[k] == text.part[span.start]
            if _names_a_town(word, begun, spot.town, cities if leads and spot.kind == "place" else towns):
                confirming.append(k)
                # So may be any town before a street, as in "Burtscheider Markt". That name must get its chance.
                if leads and k + 1 == span.start and word not in words_in(self.place_of(spot).address):
                    reading = replace(reading, cost=reading.cost + LEADING_TOWN)
            elif word in postcode or word == "".join(postcode):
                confirming.append(k)
            elif (
                word in known
                or abbreviated([word])[0] in known
                or (begun and any(w.startswith(word) for w in postcode))
            ):
                continue
            elif word.isdigit() and (len(word) >= 4 or (k - 1 in rest and text.words[k - 1].isdigit())):
                if len(word) >= 4:
                    reading = self._with_postcode(reading, word)
            else:
                strange.append(k)
        words = [k for k in strange if (not number if text.words[k].isdigit() else len(text.words[k]) > 2)]
        words = [k for k in words if text.words[k] not in _INDOORS]
        cost = STRANGE_WORD * len(words) + STRANGE_SIGN * (len(strange) - len(words))
        if strange and text.is_addressee(strange, span, number) and any(k > span.start for k in confirming):
            reading = replace(reading, cost=reading.cost + cost)
        elif strange:
            reading = reading.doubted(cost, f"{' '.join(text.words[k] for k in strange)!r} does not fit it")
        # What stands before an address is a firm or a person. What stands after it may be another town.
        addressed = bool(number) and (bool(confirming) or (reading.usable and all(k < span.start for k in words)))
        return replace(reading, usable=addressed or (reading.usable and not words))

    def _with_postcode(self, reading: _Reading, typed: str) -> _Reading:
        """Many houses have no postcode on the map, so those around them stand in."""
        spot = reading.spot
        if own := words_in(spot.postcode):
            if typed.startswith(own[0]):
                return reading
            return replace(reading.doubted(OTHER_POSTCODE, f"its postcode is {spot.postcode}"), usable=False)
        around = self._postcodes_at(spot)
        if not around or any(typed.startswith(code) or code.startswith(typed) for code in around):
            return reading
        # The map may lack the right one, but a region's postcodes begin alike.
        usable = reading.usable and any(code[:2] == typed[:2] for code in around)
        return replace(reading.doubted(OTHER_POSTCODE, f"nothing near it has the postcode {typed}"), usable=usable)

    def _postcodes_at(self, spot: Spot) -> frozenset[str]:
        """The first run of digits in each."""
        cell = x, y = round(spot.x, 2), round(spot.y, 2)
        if cell not in self._postcodes:
            box = Box(x, y, x, y).widened(_POSTCODE_KM)
            query = "SELECT postcode FROM postcodes WHERE x >= ? AND y >= ? AND x <= ? AND y <= ?"
            runs = (re.search("[0-9]{3,}", code) for (code,) in self._database.execute(query, box))
            self._postcodes[cell] = frozenset(run[0] for run in runs if run)
        return self._postcodes[cell]

    def _towns_at(self, spot: Spot) -> Towns:
        """The names and reaches of the towns and districts that it may be said to lie in."""
        cell = x, y = round(spot.x, 2), round(spot.y, 2)
        if cell not in self._towns:
            span = 13 / KM_A_DEGREE
            rows = self._database.execute("SELECT * FROM towns WHERE y BETWEEN ? AND ?", (y - span, y + span))
            near = {(name, reach) for name, *at, reach in rows if km_between(x, y, *at) <= (reach or 1.5) + 0.7}
            self._towns[cell] = frozenset(near)
        return self._towns[cell]


@lru_cache(maxsize=1 << 12)
def _long_forms_like(word: str) -> tuple[str, ...]:
    return tuple(form for form in LONG_FORMS if slips_allowed(form) and OSA.distance(word, form) == 1)


def _stands_apart(text: _Text, span: range) -> bool:
    """Whether a comma, a number or an end of the text bounds it on a side, as a loosely read name must be."""
    sides = ((span.start - 1, span.start), (span.stop, span.stop - 1))
    return any(
        not 0 <= outer < len(text.words) or text.words[outer].isdigit() or text.part[outer] != text.part[inner]
        for outer, inner in sides
    )


@lru_cache(maxsize=1 << 14)
def _names_a_town(word: str, begun: bool, own: str, around: Towns) -> bool:
    """A house that names its `own` town may be in one of its districts, but not in the town next door."""
    names = [own, *(name for name, reach in around if not own or 0 < reach < REACH_KM["town"])]
    others = {other for name in names for other in words_in(name)}
    return any(o.startswith(word) if begun else OSA.distance(word, o) <= min(1, slips_allowed(o)) for o in others)


def _serves_as_well(one: _Reading, other: _Reading) -> bool:
    return one.usable or not other.usable


def _is_same(one: _Reading, other: _Reading) -> bool:
    a, b = one.spot, other.spot
    if a.kind == b.kind == "house" and a.name == b.name and min(one.cost, other.cost) >= OTHER_NUMBER:
        return km_apart(a, b) <= _SAME_KM["street"]
    if a.name != b.name and a.label != b.label:
        return False
    return km_apart(a, b) <= min(_SAME_KM[a.kind], _SAME_KM[b.kind])


def _middles(pieces: list[Spot]) -> Iterator[Spot]:
    """One piece from the middle of each street that bears the name."""
    while pieces:
        street = [piece for piece in pieces if km_apart(piece, pieces[0]) <= 3]
        pieces = [piece for piece in pieces if km_apart(piece, pieces[0]) > 3]
        x, y = (sum(values) / len(street) for values in zip(*((piece.x, piece.y) for piece in street), strict=True))
        yield min(street, key=lambda piece: km_between(piece.x, piece.y, x, y))
