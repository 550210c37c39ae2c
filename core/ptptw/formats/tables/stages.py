"""The parts of a trip between its flights and trains, and which places lie in each."""

from dataclasses import replace
from typing import NamedTuple

from ptptw.formats.tables.entries import Entry
from ptptw.formats.tables.journeys import BETWEEN_HOTELS, leaving_at
from ptptw.formats.tables.leeway import Way
from ptptw.formats.tour_options import Shift
from ptptw.model.clock import MINUTES_A_DAY, day_name
from ptptw.model.tours import Tour
from ptptw.model.travel import Point

_TOO_LATE_TO_GO_OUT = 21 * 60
_AS_NEAR = 2  # a place may be visited from a base that is at most so many times as far as the nearest


class Duty(NamedTuple):
    """A tour, and the rows of its start, its end and its hours.

    Before a journey it is `due` at that row's time. After one it is `ready` to set out then, and in a later `stage`.
    """

    tour: Tour
    start: Entry | None
    end: Entry | None
    timed: Entry | None
    due: Entry | None = None
    ready: float | None = None
    stage: int = 0


def with_journeys(working: dict[Shift, Duty], bases: list[Entry], way: Way) -> dict[Shift, Duty]:
    """A day with a flight or a train between two hotels has a tour before it and, unless it is too late, one after."""
    duties: dict[Shift, Duty] = {}
    latest: dict[str, Duty] = {}  # by traveller
    for shift, duty in working.items():
        if previous := latest.get(shift.traveller):
            overnight = previous.ready - MINUTES_A_DAY if previous.ready and previous.ready > MINUTES_A_DAY else None
            duty = duty._replace(stage=previous.stage, ready=overnight)
        rides = [row for row in bases if row.kind == BETWEEN_HOTELS and row.is_for(shift)]
        if rides and previous and previous.end and duty.end:
            label = ", ".join(
                filter(None, [shift.traveller, day_name(shift.date) if shift.date else f"Day {shift.day}"])
            )
            duties[shift._replace(is_cut_short=True)], duty = _split_by(rides, duty, previous.end, label, way)
        latest[shift.traveller] = duty
        if (duty.ready or 0) < (MINUTES_A_DAY if duty.start is not duty.end else _TOO_LATE_TO_GO_OUT):
            duties[shift] = duty
    return duties


def _split_by(rides: list[Entry], duty: Duty, slept: Entry, label: str, way: Way) -> tuple[Duty, Duty]:
    """A ride's position is the station at either end of it. A start for that day is the one where it arrives.

    Several rides of one day are one journey, with changes.
    """
    ride, hotel = min(rides, key=lambda ride: ride.fields["last_start"]), duty.end
    assert ride.journey is not None and hotel is not None
    journey = ride.journey._replace(ready=max(each.journey.ready for each in rides if each.journey))
    to_old, to_new = way.minutes(ride.point, [slept.point, hotel.point])
    leaves = ride if ride.placed and to_old <= to_new else None
    arrives = duty.start if duty.start is not slept else ride if ride.placed and not leaves else None
    before, after = (
        replace(duty.tour, id=f"{duty.tour.id}{letter}", name=f"{label}, {word} the {journey.noun}")
        for letter, word in (("a", "before"), ("b", "after"))
    )
    due = leaving_at(ride, journey.by if leaves else journey.by - journey.transfer)
    ready = journey.ready if arrives else journey.ready + journey.transfer
    timed = duty.timed if duty.start is slept else None
    return (
        Duty(before, slept, leaves or slept, timed, due=due, ready=duty.ready, stage=duty.stage),
        Duty(after, arrives or hotel, hotel, duty.timed, ready=ready, stage=duty.stage + 1),
    )


def stages_near(place: Point, duties: list[Duty], way: Way) -> set[int]:
    bases = list({(row.point, d.stage) for d in duties for row in (d.start, d.end) if row and row.placed})
    if not bases:
        return {duty.stage for duty in duties}
    minutes = way.minutes(place, [point for point, _ in bases])
    return {stage for (_, stage), own in zip(bases, minutes, strict=True) if own <= _AS_NEAR * minutes.min()}
