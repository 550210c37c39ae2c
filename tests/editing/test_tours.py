import datetime
import random
from contextlib import suppress
from dataclasses import replace

from ptptw import InputError, Matrix, Pause, Point, Scenario, Stop, Tour, Travel
from ptptw.editing.moving import with_first_date
from ptptw.editing.pauses import with_pause
from ptptw.editing.places import with_end, with_new_base, with_start
from ptptw.editing.roster import with_day_added
from ptptw.editing.stops import with_renamed
from ptptw.editing.tours import with_traveller_added, without_tours
from ptptw.model.travel import Span
from tests import trips


def test_edits_of_a_trip_lose_no_stop_and_no_leg():
    made = 0
    for seed in range(30):
        rng, first = random.Random(seed), trips.random_trip(seed)
        scenario = first
        for _ in range(12):
            tour = rng.randrange(len(scenario.tours))
            based = with_new_base(scenario, "Hotel", Point(3, 4))
            change, *arguments = rng.choice(
                [
                    (with_day_added, scenario),
                    (with_traveller_added, scenario),
                    (without_tours, scenario, [tour]),
                    (with_first_date, scenario, datetime.date(2030, 1, rng.randint(1, 9))),
                    (with_start, based, [tour], based.bases[-1].id),
                    (with_end, based, [tour], based.bases[-1].id),
                    (with_pause, scenario, next(iter(scenario.pauses), None), None),
                    (with_pause, scenario, None, Pause(f"p{made}", opens=9, last_start=30, stay=5)),
                ]
            )
            with suppress(InputError):
                scenario = change(*arguments)
                made += 1
        count, times = len(first.stops) + 1, scenario.travel.times
        assert scenario.place_numbers == first.place_numbers
        assert times is None or (times.values[:count, :count] == first.travel.times.values[:count, :count]).all()
    assert made > 300


def test_a_stop_pinned_to_a_person_is_theirs_on_a_new_day_too(trip):
    two = with_traveller_added(trip)
    pinned = replace(two.stops[2], tours=("mon", "tue"))
    longer = with_day_added(replace(two, stops=[pinned]))
    assert [tour.traveller for tour in longer.tours if tour.id in longer.stops[0].tours] == ["Traveller 1"] * 3


def test_a_new_day_has_what_all_days_of_its_traveller_share(trip):
    tours = [replace(tour, capacity=7, latest_return=end) for tour, end in zip(trip.tours, (900, 1000), strict=True)]
    new = with_day_added(trip.with_tours(tours)).tours[-1]
    assert (new.capacity, new.latest_return, new.start) == (7, None, "pier")


def test_lunch_goes_only_to_the_tours_that_run_past_its_latest_start():
    tours = [Tour("long"), Tour("morning", latest_return=800)]
    trip = Scenario(start=Point(0, 0), earliest_departure=540, latest_return=1080, tours=tours)
    lunch = Pause("lunch", opens=720, last_start=810, stay=45)
    assert [tour.pauses for tour in with_pause(trip, None, lunch).tour_rules] == [(lunch,), ()]
    assert [tour.pauses for tour in with_pause(trip, None, lunch, 1).tour_rules] == [(), (lunch,)]


def test_a_stop_with_a_new_id_is_still_cut_off_when_its_ferry_rests():
    travel = Travel(
        times=Matrix([[0, 5], [5, 0]]), measured_at=[Point(0, 0), Point(1, 1)], reachable=[Span(600, 700, stop="isle")]
    )
    day = Scenario(start=Point(0, 0), latest_return=1080, stops=[Stop("isle", 1, 1)], travel=travel)
    renamed = with_renamed(day, "isle", "island")
    assert renamed.open_periods(renamed.stop("island"), renamed.tour_rules[0]) == [(600, 700)]
