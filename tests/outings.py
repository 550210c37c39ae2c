"""Fixtures that the tests of edits and of the window share."""

import datetime
from dataclasses import replace

import pytest

import ptptw
from ptptw import Base, Clock, Pause, Point, Scenario, SetAside, Stop, Tour, Travel
from tests.team import write_list


@pytest.fixture
def scenario():
    """A day with clock times, in which every stop but the lighthouse fits."""
    stays = {"min_stay": 20, "max_stay": 60, "rate": 2}
    stops = [
        Stop("museum", 10, 20, name="Museum", opens=600, closes=1020, **stays),
        Stop("market", 30, 25, name="Market", closes=780, **stays),
        Stop("park", 35, -10, name="Park", **stays),
        Stop("tower", -15, 10, name="Tower", breaks=[(720, 840)], **stays),
        Stop("lighthouse", 60, 60, name="Lighthouse", closes=570, **stays),
    ]
    day = {"earliest_departure": 540, "latest_return": 1080, "clock": Clock()}
    return Scenario(name="A day out", start=Point(0, 0), stops=stops, travel=Travel(cost_per_distance=0.1), **day)


@pytest.fixture
def trip(scenario):
    """Those stops and three more on a Monday and a Tuesday, with lunch. The museum is shut on Mondays."""
    monday, stays = datetime.date(2027, 5, 3), {"min_stay": 60, "max_stay": 120, "rate": 1}
    museum = replace(scenario.stops[0], hours="Tu-Su 10:00-17:00", tags=["museum"], fee=12)
    more = [
        Stop("gallery", -25, -20, name="Gallery", tags=["museum"], fee=8, **stays),
        Stop("inn", 5, -25, name="Inn", tags=["restaurant"], **stays),
        Stop("zoo", -35, 25, name="Zoo", **stays),
    ]
    return replace(
        scenario,
        stops=[museum, *scenario.stops[1:], *more],
        clock=Clock(date=monday),
        tours=[Tour("mon"), Tour("tue", date=monday + datetime.timedelta(1), end="pier")],
        bases=[Base("pier", 45, 5, name="Pier")],
        pauses=[Pause("lunch", opens=720, last_start=810, stay=45, at="restaurant")],
    )


@pytest.fixture
def troubled(scenario):
    """That day with a budget, and with four places set aside: for their hours, their fee, and two for no position."""
    museum, market, *others = scenario.stops
    details = {"Floor": "<b>2</b>", "phone": "+43 1 234", "address": "Ring 5"}
    stops = [replace(museum, excluded=True, details=details), replace(market, excluded=True, fee_unknown=True), *others]
    mill = Stop("park", 0, 0, name="Mill", opens=660, min_stay=30, max_stay=30, prize=70, details={"address": "Lane 1"})
    set_aside = [
        SetAside("Museum", "its hours 'ask Ann' cannot be read", "line 2", id="museum"),
        SetAside("Market", "its fee is not known", "line 3", id="market"),
        SetAside("Mill", "it has no position", "line 7", stop=mill),
        SetAside("Well", "its row cannot be read", "line 8"),
    ]
    return replace(scenario, stops=stops, set_aside=set_aside, budget=20)


@pytest.fixture
def team(tmp_path):
    """A week of three people, of whom Cleo works three mornings. Ben is booked at the mill on Wednesday."""
    return ptptw.read(write_list(tmp_path / "team.csv"), date="2027-01-11", days=5, speed="driving")
