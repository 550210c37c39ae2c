"""A plan as every export sees it: each tour's itinerary in printable text, with a line for each leg."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from ptptw.errors import InputError
from ptptw.model.plan import Plan
from ptptw.model.travel import Point
from ptptw.text.itinerary import Itinerary, ItineraryRow, itineraries
from ptptw.text.phrases import OSM_CREDIT, OSM_LICENCE, credit_for, describe_fee
from ptptw.text.rule_notes import length_words, not_due_sentence, relaxed_sentence, visit_notes, way_words
from ptptw.text.set_aside import set_aside_lines
from ptptw.text.stop_notes import stop_notes

Shapes = Sequence[Sequence[Point]]
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that XML and calendars forbid."""
    return _UNPRINTABLE.sub(" ", text)


@dataclass(frozen=True)
class Export:
    """`shapes` has a line along the roads for each leg, tour by tour."""

    plan: Plan
    shapes: Shapes | None = None

    @property
    def several(self) -> bool:
        return len(self.plan.scenario.tours) > 1

    @cached_property
    def credit(self) -> str:
        """Road shapes always come from OpenStreetMap."""
        return OSM_CREDIT if self.shapes is not None else credit_for(self.plan.scenario)

    @property
    def attribution(self) -> str:
        return f"Map data {self.credit}, {OSM_LICENCE}" if self.credit else ""

    @cached_property
    def remarks(self) -> list[str]:
        """Sentences on the rules that gave way and on the stops that are not due."""
        return [printable(text) for text in (relaxed_sentence(self.plan), not_due_sentence(self.plan)) if text]

    @property
    def left_out(self) -> list[str]:
        """The remarks, and lines on the places that are set aside."""
        return self.remarks + [printable(line) for line in set_aside_lines(self.plan.scenario)]

    @property
    def description(self) -> str:
        """What a map file says of itself."""
        return "\n".join(filter(None, [*self.left_out, self.attribution]))

    @property
    def title(self) -> str:
        return printable(self.plan.scenario.name) or ("Trip" if self.several else "Tour")

    @cached_property
    def tours(self) -> list[Itinerary]:
        return [_printable(tour) for tour in itineraries(self.plan)]

    @cached_property
    def legs(self) -> dict[str, Shapes]:
        """By the tour's id, a line for each leg: along the roads where their shapes were given, else straight."""
        straight = {tour.rules.id: list(pairwise(row.position for row in tour.places)) for tour in self.tours}
        if self.shapes is None:
            return dict(straight)
        if len(self.shapes) != (count := sum(map(len, straight.values()))):
            whole = "tours" if self.several else "a tour"
            raise InputError(f"there are {len(self.shapes)} road shapes for {whole} of {count} legs")
        shapes = iter(self.shapes)
        return {tour_id: list(islice(shapes, len(legs))) for tour_id, legs in straight.items()}

    def line(self, tour: Itinerary) -> list[Point]:
        points = [point for leg in self.legs[tour.rules.id] for point in leg]
        return points[:1] + [point for before, point in pairwise(points) if point != before]

    def route_name(self, tour: Itinerary) -> str:
        return tour.title if self.several else self.title

    def about(self, tour: Itinerary) -> str:
        """Such as "by bicycle, lasts 7 h of at most 8 h"; mostly empty."""
        return "" if tour.idle else printable(", ".join(filter(None, [way_words(tour), length_words(tour)])))

    def note(self, row: ItineraryRow) -> str:
        return printable(stop_notes(self.plan.scenario.stop(row.visit.id))) if row.visit else ""

    def fee(self, row: ItineraryRow) -> float | None:
        """None if it is not known."""
        stop = self.plan.scenario.stop(row.visit.id) if row.visit else None
        return stop.fee if stop and not stop.fee_unknown else None

    def fee_words(self, row: ItineraryRow) -> str:
        return describe_fee(self.plan.scenario.stop(row.visit.id)) if row.visit else ""

    def described(self, tour: Itinerary) -> Iterator[tuple[ItineraryRow, str]]:
        """Each place with its times. A pause on the way is no place to navigate to, so the next place tells of it."""
        before = ""
        for row in tour.rows:
            text = f"{row.heading}, {self.when(row)}" if row.pause or row.booked else self.when(row)
            text = ", ".join(filter(None, [text, row.by_ferry, *visit_notes(tour, row).values()]))
            if row.kind == "pause":
                before += f". Before it: {text}"
            else:
                yield row, text + before
                before = ""

    def when(self, row: ItineraryRow) -> str:
        """Such as "10:00–11:15 (1 h 15 min)" or "Leave at 09:40"."""
        times = self.tours[0].times(row)
        if row.stay is not None:
            return f"{times['Start']}–{times['Leave']} ({'' if self.plan.scenario.clock else 'stay '}{times['Stay']})"
        return f"Leave at {times['Leave']}" if row.kind == "start" else f"Arrive at {times['Arrive']}"


def _printable(tour: Itinerary) -> Itinerary:
    rules = replace(tour.rules, label=printable(tour.rules.label), traveller=printable(tour.rules.traveller))
    return replace(tour, rules=rules, rows=tuple(map(_printable_row, tour.rows)))


def _printable_row(row: ItineraryRow) -> ItineraryRow:
    ferry = row.ferry and printable(row.ferry)
    return replace(row, name=printable(row.name), heading=printable(row.heading), ferry=ferry)
