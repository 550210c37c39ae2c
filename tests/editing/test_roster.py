"""Further days, other dates and days off respect who works when."""

import datetime
from dataclasses import replace

import pytest

import ptptw
from ptptw import InputError, LockedVisit, Pause, Traveller
from ptptw.editing.moving import with_first_date
from ptptw.editing.pauses import with_pause, with_usual_hours
from ptptw.editing.roster import people_of, with_day_added, with_day_off, with_traveller
from ptptw.editing.tours import with_tour, with_traveller_renamed
from ptptw.editing.ways import with_way
from tests.team import WEDNESDAY, days_of_each, write_list

LUNCH = Pause("lunch", opens=780, last_start=810, stay=45)


def longer(scenario, days):
    for _ in range(days):
        scenario = with_day_added(scenario)
    return scenario


def shifts(scenario):
    def shift(tour):
        home, speed = scenario.places[tour.start], scenario.travel_of(tour).speed
        visitors = [stop.id for stop in scenario.stops if stop.tours and tour.id in stop.tours]
        return tour.traveller, tour.date, tour.earliest_departure, tour.latest_return, (home.x, home.y), speed, visitors

    return sorted(map(shift, scenario.tour_rules))


@pytest.mark.parametrize("is_listed", [True, False])
def test_added_days_are_those_that_the_table_would_give(team, tmp_path, is_listed):
    """Without its list of travellers it is like a scenario that an earlier release saved."""
    grown = longer(team if is_listed else replace(team, travellers=()), 5)
    assert shifts(grown) == shifts(ptptw.read(tmp_path / "team.csv", date="2027-01-11", days=12, speed="driving"))
    assert days_of_each(grown)["Cleo"] == [12, 13, 14, 19, 20, 21]


@pytest.mark.parametrize("day", [7, 12, 13, 18])
def test_on_other_dates_people_work_as_the_table_says(team, tmp_path, day):
    rows = ["K3,Dairy,,52.47,13.39,,30,400,Cleo,,weekly,2027-01-06,333"]
    path, date = write_list(tmp_path / "dairy.csv", rows), datetime.date(2027, 1, day)
    moved = with_first_date(ptptw.read(path, date="2027-01-11", days=5), date)
    assert shifts(moved) == shifts(ptptw.read(path, date=str(date), days=5))


def test_the_option_days_gives_a_saved_team_its_working_days(team, tmp_path):
    ptptw.write(team, tmp_path / "team.json")
    assert days_of_each(ptptw.read(tmp_path / "team.json", days=10))["Cleo"] == [12, 13, 14, 19, 20]


def test_someone_who_is_off_in_the_whole_plan_comes_back_with_home_and_way(tmp_path):
    rows = ["K5,Wharf,,52.50,13.40,,20,200,,,,,555"]
    monday = ptptw.read(write_list(tmp_path / "monday.csv", rows), date="2027-01-11")
    assert "Cleo" not in days_of_each(monday)
    cycling = with_way(longer(monday, 1), 4, "cycling")
    ptptw.write(with_day_off(cycling, "Cleo", datetime.date(2027, 1, 12)), tmp_path / "off.json")
    back = longer(ptptw.read(tmp_path / "off.json"), 1)
    cleo = back.tour_rules[-1]
    assert (cleo.traveller, cleo.date, cleo.profile, back.places[cleo.start].y) == ("Cleo", WEDNESDAY, "cycling", 52.46)


def test_a_day_off_keeps_its_date_and_can_be_taken_back(team):
    off = with_day_off(team, "Cleo", WEDNESDAY)
    assert days_of_each(off)["Cleo"] == [12, 14]
    assert days_of_each(with_first_date(off, datetime.date(2027, 1, 12)))["Cleo"] == [12, 14]
    assert days_of_each(with_first_date(off, datetime.date(2027, 1, 18)))["Cleo"] == [19, 20, 21]
    assert shifts(with_day_off(off, "Cleo", WEDNESDAY, False)) == shifts(team)


def test_leave_and_new_hours_shape_the_days_to_come(team):
    ada, *_ = people_of(team)
    ada = replace(ada, hours="Mo,Tu 07:00-11:00,12:00-15:00", days_off=(datetime.date(2027, 1, 18),))
    changed = longer(with_traveller_renamed(with_traveller(team, ada), 0, "Adele"), 2)
    assert days_of_each(changed)["Adele"] == [11, 12, 19]
    [last] = (tour for tour in changed.tour_rules if (tour.traveller, tour.date.day) == ("Adele", 19))
    assert (last.earliest_departure, last.latest_return, [(p.opens, p.stay) for p in last.pauses]) == (
        420,
        900,
        [(660, 60)],
    )


def test_a_pause_that_does_not_fit_a_day_is_left_out_of_it(team, trip):
    fed = longer(with_pause(team, None, LUNCH), 2)
    assert {(tour.traveller, tour.pauses) for tour in fed.tour_rules} == {
        ("Ada", (LUNCH,)),
        ("Ben", (LUNCH,)),
        ("Cleo", ()),
    }
    mornings = with_day_added(with_usual_hours(trip, 540, 700))
    assert [tour.pauses for tour in mornings.tour_rules] == [()] * 3


def test_what_was_done_lies_behind_the_next_week(team):
    done = (LockedVisit("K2", 500, 30, done=True), LockedVisit("K5", 560, 20, done=True))
    later = with_first_date(with_tour(team, 0, locked=done, kept=True, latest_return=1100), datetime.date(2027, 1, 18))
    assert later.stop("K2").last_visit == datetime.date(2027, 1, 11) and later.stop("K5").excluded
    monday = later.tour_rules[0]
    assert (monday.locked, monday.kept, monday.latest_return) == ((), False, 1020)


@pytest.mark.parametrize(
    ("people", "words"),
    [
        ([Traveller("Ada", home="moon")], "no base has that id"),
        ([Traveller("Ada", profile="jet")], "not in profiles"),
        ([Traveller("Ada"), Traveller("Ada")], "that name too"),
    ],
)
def test_errors_name_the_traveller(team, people, words):
    with pytest.raises(InputError, match=f"traveller 'Ada': .*{words}"):
        replace(team, travellers=people)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Days off", "2027-01-12; 2027-01-14 to 2027-01-18"), ("Urlaub", "12.01.2027; 14.01.2027 - 18.01.2027")],
)
def test_a_tables_leave_holds_for_the_days_that_are_added_too(tmp_path, heading, cell):
    rows = [f"Name,Type,Lat,Lon,Working hours,{heading},Rep", f"Home,home,52.5,13.3,Mon-Fri 8-17,{cell},Ada"]
    (tmp_path / "leave.csv").write_text(
        "\n".join([*rows, "Flat,home,52.5,13.5,Mon-Fri 8-17,,Ben", "Mill,,52.5,13.4,,,"])
    )
    week = ptptw.read(tmp_path / "leave.csv", date="2027-01-11", days=5)
    assert days_of_each(longer(week, 2))["Ada"] == [11, 13, 19]


def test_a_tables_appointment_after_hours_stretches_that_day_and_says_so(tmp_path):
    path = write_list(tmp_path / "late.csv", ["K1,Mill,,52.46,13.39,,45,900,Cleo,2027-01-13 15:00,,,"])
    loaded = ptptw.load(path, ptptw.ReadOptions(date="2027-01-11", days=5, speed="driving"))
    assert loaded.warnings == ("Cleo, Wednesday 13 January now ends at 15:50, for the booking at Mill.",)
    assert ptptw.solve(loaded.scenario, iterations=10).visits[0].start == 900
