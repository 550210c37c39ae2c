"""Tours, bases, pauses, limits and slots: what they mean, what is refused and what is doubted."""

import datetime
import math
from dataclasses import replace

import pytest

import ptptw
from ptptw import Base, Clock, InputError, Limit, LockedVisit, Matrix, Pause, Point, Scenario, Slot, Stop, Tour, Travel

MONDAY = datetime.date(2027, 5, 3)
LUNCH = Pause("lunch", opens=720, last_start=810, stay=45)
HOME = Base("home", 5, 5)


def trip(*stops, **values):
    day = {"start": Point(0, 0), "earliest_departure": 540, "latest_return": 1080}
    return Scenario(stops=stops or [Stop("a", 1, 1), Stop("b", 2, 2)], **day | values)


def test_a_tour_takes_from_the_scenario_what_it_does_not_say():
    own = Tour("b", date=MONDAY, earliest_departure=0, latest_return=0, capacity=math.inf, pauses=())
    tours = [Tour("a"), own, Tour("c", capacity=0)]
    scenario = trip(tours=tours, capacity=9, pauses=[LUNCH], clock=Clock(date=MONDAY.replace(day=1)))
    assert [(t.date.day, t.earliest_departure, t.latest_return, t.capacity, t.pauses) for t in scenario.tour_rules] == [
        (1, 540, 1080, 9, (LUNCH,)),
        (3, 0, 0, None, ()),
        (1, 540, 1080, 0, (LUNCH,)),
    ]


@pytest.mark.parametrize(
    ("end", "own_end", "rows"),
    [
        (None, None, (3, 3)),
        (None, "start", (3, 0)),
        ("anywhere", None, (3, None)),
        ("anywhere", "home", (3, 3)),
        (Point(9, 9), None, (4, 3)),
        (Point(9, 9), "anywhere", (4, None)),
    ],
)
def test_where_a_tour_from_a_base_ends(end, own_end, rows):
    (tour,) = trip(end=end, bases=[HOME], tours=[Tour("t", start="home", end=own_end)]).tour_rules
    assert (tour.start, tour.end) == rows


def test_labels_tell_tours_apart():
    tours = [Tour("1", date=MONDAY, traveller="Ann"), Tour("2"), Tour("3", name="Coast"), Tour("x", name="Coast")]
    assert [t.label for t in trip(tours=tours).tour_rules] == [
        "Ann, Monday 3 May",
        "Tour 2",
        "Tour 3 (Coast)",
        "x (Coast)",
    ]


def test_other_places_keep_the_legs_of_bases_and_each_tours_locks():
    times = Matrix([[10 * row + column for column in range(4)] for row in range(4)])
    tours = [Tour("1"), Tour("2", locked=[LockedVisit("b", 600, 0), LockedVisit("a", 700, 0)])]
    scenario = trip(bases=[HOME], tours=tours, travel=Travel(times=times))
    fewer = scenario.with_places(scenario.stops[1:], None)
    assert fewer.travel.times == Matrix([[0, 2, 3], [20, 22, 23], [30, 32, 33]])
    assert fewer.tours[1].locked == (LockedVisit("b", 600, 0),)


LOCK = LockedVisit("a", 730, 0, pause="lunch")
REFUSED = {
    "duplicate id: 2 tours have the id 'x'": lambda: trip(tours=[Tour("x"), Tour("x")]),
    "duplicate id: 2 bases have the id 'home'": lambda: trip(bases=[HOME, HOME]),
    "duplicate id: 2 pauses have the id 'lunch'": lambda: trip(pauses=[LUNCH, LUNCH]),
    "tour 'x': duplicate id: 2 pauses": lambda: Tour("x", pauses=[LUNCH, LUNCH]),
    **{
        f"base '{name}': a base cannot be called": lambda name=name: Base(name, 0, 0)
        for name in ("start", "end", "anywhere")
    },
    "base 'home': latitude 95 lies outside": lambda: trip(earth=True, bases=[Base("home", 0, 95)]),
    "tours must not be empty": lambda: trip(tours=[]),
    "stop 'a': tours must not be empty": lambda: Stop("a", 0, 0, tours=[]),
    "stop 'a': slots must not be empty": lambda: Stop("a", 0, 0, slots=[]),
    "a slot's last_start 1 is before its opens 2": lambda: Slot(opens=2, last_start=1),
    "stop 'a': tours names 'x', but no tour has that id": lambda: trip(Stop("a", 0, 0, tours=["x"])),
    "stop 'a': tours names 'y'": lambda: trip(Stop("a", 0, 0, slots=[Slot(tours=["y"])])),
    "stop 'a': tags must be a list": lambda: Stop("a", 0, 0, tags="museum"),
    "stop 'a': fee must be at least 0": lambda: Stop("a", 0, 0, fee=-1),
    "tour 'x': its end is 'end', but the scenario has no end place": lambda: trip(tours=[Tour("x", end="end")]),
    "tour 'x': its start is 'hom', but no base has that id": lambda: trip(bases=[HOME], tours=[Tour("x", start="hom")]),
    "tour 'x': its end is 'inn', but no base has that id": lambda: trip(tours=[Tour("x", end="inn")]),
    "tour 'x': latest_return 500 is before": lambda: trip(tours=[Tour("x", latest_return=500)]),
    "tour 'x': capacity must be at least 0": lambda: Tour("x", capacity=-1),
    "tour 'x': the pause 'lunch' .* cannot fit .*\"pauses\": \\[\\]": lambda: trip(
        pauses=[LUNCH], tours=[Tour("x", latest_return=764)]
    ),
    "tour '1': the pause 'lunch' .* cannot fit": lambda: trip(pauses=[LUNCH], earliest_departure=811),
    "pause 'p': last_start 1 is before opens 2": lambda: Pause("p", opens=2, last_start=1, stay=1),
    "pause 'p': stay must be at least 0": lambda: Pause("p", opens=1, last_start=1, stay=-1),
    "tour '1': locked names the pause 'lunch'": lambda: trip(locked=[LOCK]),
    "tour 'x': locked names 'a', which is no stop or is locked twice": lambda: trip(
        pauses=[LUNCH], locked=[LOCK], tours=[Tour("1"), Tour("x", locked=[LOCK])]
    ),
    "limit on 'inn': most must be a whole number": lambda: Limit("inn", 1.5),
    "limit on 'inn': per must be": lambda: Limit("inn", 1, "day"),
    "budget must be at least 0": lambda: trip(budget=-1),
    "'UK' is not a country's code": lambda: Clock(country="UK"),
    "travel: times has 3 rows, but .* the bases make 4": lambda: trip(
        bases=[HOME], travel=Travel(times=Matrix([[0] * 3] * 3))
    ),
    "there are 201 tours; the limit is 200": lambda: trip(tours=[Tour(str(k)) for k in range(201)]),
    "tour 'x': there are 11 pauses; the limit is 10": lambda: Tour("x", pauses=[LUNCH] * 11),
    "there are 51 limits; the limit is 50": lambda: trip(limits=[Limit("inn", 1)] * 51),
    "stop 'a': there are 101 slots; the limit is 100": lambda: Stop("a", 0, 0, slots=[Slot()] * 101),
}


@pytest.mark.parametrize("message", REFUSED)
def test_an_error_names_its_place_and_cause(message):
    with pytest.raises(InputError, match=f"^{message}"):
        REFUSED[message]()


def test_the_limits_themselves_and_a_pause_that_just_fits_are_legal():
    pauses = [Pause(str(k), opens=720, last_start=810, stay=45) for k in range(10)]
    tours = [Tour(str(k), latest_return=765) for k in range(200)]
    scenario = trip(Stop("a", 0, 0, slots=[Slot()] * 100), tours=tours, pauses=pauses, limits=[Limit("inn", 0)] * 50)
    assert len(scenario.tour_rules) == 200


def weekly(hours, country=None, date=MONDAY, **values):
    return trip(Stop("a", 1, 1, name="Abbey", hours=hours), clock=Clock(date=date, country=country), **values)


MEAL = Pause("lunch", opens=720, last_start=810, stay=45, at="Restaurants")
INN = Stop("a", 1, 1, tags=["restaurant"], fee=3)


@pytest.mark.parametrize(
    ("scenario", "warning"),
    [
        (trip(INN, tours=[Tour("x", pauses=[MEAL])]), "always taken on the way. Is 'restaurant' meant?"),
        (trip(INN, limits=[Limit("zoo", 1)]), "No stop has the tag 'zoo', so its limit has no effect."),
        (trip(budget=5), "No stop has a fee"),
        (weekly("10:00-18:00; PH off"), "since no country is given. The hours of 'Abbey'"),
        (weekly("10:00-18:00; PH off", "BV"), "Public holidays are unknown for BV in 2027"),
        (weekly("Su,PH 10:00-18:00", "HM"), "Public holidays are unknown for HM"),
        (weekly("10:00-18:00; PH off", "DE", MONDAY.replace(year=2300)), "unknown for DE in 2300"),
        (weekly("10:00-18:00; SH off", "DE"), "never say for sure"),
        (weekly("Tu-Su 10:00-18:00", date=None), "No date is given, so the plan is for any day on which these open"),
        (weekly("Mo off", date=None, tours=[Tour("x", date=MONDAY), Tour("y")]), "The tour 'y' has no date"),
        (weekly('"call us"'), "never say for sure"),
        (weekly("sunrise-sunset"), "follow the sun"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubt_is_a_warning_when_the_file_is_read(scenario, warning, tmp_path):
    (found,) = ptptw.scenario_warnings(scenario)
    assert warning in found
    ptptw.write(scenario, tmp_path / "s.json")
    assert ptptw.load(tmp_path / "s.json").warnings == (found,)


def test_nothing_is_doubted_without_cause():
    assert ptptw.scenario_warnings(trip(INN, limits=[Limit("RESTAURANT", 1)], budget=5)) == ()
    assert ptptw.scenario_warnings(weekly("10:00-18:00; PH off", "FR")) == ()
    assert ptptw.scenario_warnings(weekly('Mo 10:00-18:00 "PHARMACY, until sunset"')) == ()


@pytest.mark.parametrize(
    ("hours", "sure", "on_trust"),
    [
        ("Tu-Su 10:00-17:00; SH Mo 10:00-17:00; We off", [], []),
        ("Mo-Fr 10:00-16:00; SH Mo-Su 09:00-15:00", [(600, 900)], [(600, 900)]),
        ("Mo-Fr 10:00-16:00; SH Sa 09:00-15:00", [(600, 960)], [(600, 960)]),
        ("Mo-Fr 10:00-16:00; Sa,SH 12:00-18:00", [(720, 960)], [(720, 960)]),
        ("Mo-Fr 10:00-16:00; SH Mo-Fr off", [], [(600, 960)]),
        ("10:00-16:00; Mo,SH off", [], []),
        ("SH 10:00-18:00", [], [(600, 1080)]),
        ('"by appointment"', [], [(0, 1440)]),
        ('Tu "by appointment"', [], []),
    ],
)
def test_a_place_is_open_only_when_that_is_sure_unless_the_user_vouches_for_it(hours, sure, on_trust):
    scenario = weekly(hours, "DE")
    (stop,), (monday,) = scenario.stops, scenario.tour_rules
    assert scenario.open_periods(stop, monday) == sure
    for vouched in (replace(stop, mandatory=True), replace(stop, slots=[Slot(opens=700)])):
        assert scenario.open_periods(vouched, monday) == on_trust


def test_a_plan_says_why_a_place_is_not_sure_to_be_open():
    scenario = weekly("10:00-16:00; SH off", "DE")
    stop = replace(scenario.stops[0], prize=1000)
    plan = ptptw.solve(replace(scenario, stops=[stop, replace(stop, id="b", mandatory=True)]), iterations=20)
    assert plan.route == ("b",)
    assert "its hours depend on school holidays" in ptptw.explain(plan).about(stop.id).text
