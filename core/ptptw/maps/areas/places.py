"""What a look-up or a suggestion gives."""

from collections.abc import Mapping
from dataclasses import dataclass

from ptptw.model.details import Details
from ptptw.model.travel import Point

PAID = "yes"


@dataclass(frozen=True, kw_only=True)
class Place:
    """Something on the map. `stay` (minutes) and `rating` (1 to 5) are first guesses, and 0 where it is no sight.

    `hours` are the map's, and `usual_hours` a guess by its kind. `charge` is the price in the map's words, or "yes" if
    it names none. `fee` is what an adult pays, in the currency of the area's country, and None if that is not known.
    `details` may have a "phone", "website", "wikipedia", "wheelchair" and "description".
    A sight's `shelter` is "indoors" or "outdoors". Trains, flights or ferries leave from one that `is_terminus`.
    """

    name: str
    x: float
    y: float
    address: str = ""
    category: str = ""
    hours: str = ""
    stay: float = 0.0
    rating: float = 0.0
    usual_hours: str = ""
    charge: str = ""
    fee: float | None = None
    shelter: str = ""
    is_terminus: bool = False
    details: Mapping[str, str] = Details()

    @property
    def point(self) -> Point:
        return Point(self.x, self.y, name=self.name)

    @property
    def description(self) -> str:
        return ", ".join(filter(None, [self.name + f" ({self.category})" * bool(self.category), self.address]))


@dataclass(frozen=True, kw_only=True)
class Match:
    """The `candidates` for a text, best first. `taken` is None if none will do; `doubt` is empty if it is sure."""

    text: str
    candidates: tuple[Place, ...] = ()
    taken: Place | None = None
    doubt: str = ""

    @property
    def verdict(self) -> str:
        """The doubt and the candidates, for a warning."""
        others = [f"{p.description} at {p.y:.5f},{p.x:.5f}" for p in self.candidates if p != self.taken]
        others = others[: 3 * bool(self.doubt)]
        head = f"was taken as {self.taken.description}" if self.taken else "was not found"
        rest = f" {'Other candidates' if self.taken else 'Candidates'}: {'; '.join(others)}." if others else ""
        return f"{head}{f': {self.doubt}' if self.doubt else ''}.{rest}"
