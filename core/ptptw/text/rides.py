"""Rides in words."""

import math
from collections.abc import Sequence

from ptptw.model.clock import time_of_day
from ptptw.model.scenario import Scenario
from ptptw.model.transit import Ride


def line_words(ride: Ride) -> str:
    """Such as "bus 500"."""
    return " ".join(filter(None, [ride.mode, ride.line])) or "ride"


def leaves_at(minutes: float) -> str:
    """A vehicle that leaves at 10:05:40 is missed by someone who comes at 10:06."""
    return time_of_day(math.floor(minutes + 1e-6))


def rides_in_brief(rides: Sequence[Ride]) -> str:
    """Such as "bus 500 at 10:05, then metro D at 10:22"."""
    return ", then ".join(f"{line_words(ride)} at {leaves_at(ride.departure)}" for ride in rides)


def ride_sentence(ride: Ride) -> str:
    line, toward = line_words(ride), f" to {ride.direction}" if ride.direction else ""
    way = f"{leaves_at(ride.departure)} from {ride.from_name}, off at {ride.to_name} {time_of_day(ride.arrival)}"
    following = "No later one is known" if ride.next_departure is None else f"Next: {leaves_at(ride.next_departure)}"
    return f"{line[0].upper()}{line[1:]}{toward}: {way}. {following}."


def timetable_credit(scenario: Scenario) -> str:
    """Empty without a timetable."""
    names = dict.fromkeys(feed.agencies or feed.name for feed in scenario.feeds)
    return f"Timetables: {'; '.join(names)}" if names else ""
