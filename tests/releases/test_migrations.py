"""What version 3 makes of older scenarios. Release 1.1.0 wrote `weekly.json`; its Tower's first day was then edited."""

import datetime
import json
from dataclasses import replace

import pytest

import ptptw
from tests.releases.samples import RELEASES, frozen

WEEKLY = RELEASES[1] / "weekly.json"


def periods(scenario, name):
    stop = next(stop for stop in scenario.stops if stop.name == name)
    return [scenario.open_periods(stop, tour) for tour in scenario.tour_rules]


@pytest.fixture
def with_tower(tmp_path):
    def read(**changes):
        document = frozen(WEEKLY)
        tower = document["stops"][5] | changes
        document["stops"] = [{key: value for key, value in tower.items() if value is not None}]
        del document["tours"][0]["locked"]
        (tmp_path / "old.json").write_text(json.dumps(document))
        return ptptw.read(tmp_path / "old.json")

    return read


def test_what_was_filled_in_is_dropped_and_what_was_edited_becomes_a_rule():
    loaded = ptptw.load(WEEKLY)
    scenario = loaded.scenario
    assert loaded.warnings == ()
    assert all((stop.opens, stop.closes) == (None, None) for stop in scenario.stops if stop.hours)
    assert periods(scenario, "Gallery") == [[], [(600, 1080)]]  # that release did not know of Corpus Christi
    assert periods(scenario, "Archive") == [[], []]
    assert periods(scenario, "Baths") == [[(540, 720), (840, 1200)]] * 2
    assert periods(scenario, "Tower") == [[(600, 720)], [(600, 1020)]]
    assert scenario.stop("7").hours == "Tu-Su 10:00-17:00; 2027 May 27 10:00-12:00"


@pytest.mark.parametrize(
    ("changes", "first_day"),
    [
        ({"opens": 0, "closes": 0}, []),
        ({"opens": None, "closes": None}, [(0, 1440)]),
        ({"opens": 1200, "closes": 1560}, [(1200, 1560)]),
        ({"closes": 1020, "breaks": [[720, 780]]}, [(600, 720), (780, 1020)]),
    ],
)
def test_any_edit_of_the_first_day_still_holds(with_tower, changes, first_day):
    assert periods(with_tower(**changes), "Tower") == [first_day, [(600, 1020)]]


@pytest.mark.parametrize(
    ("hours", "first_day", "second_day"),
    [
        ("20:00-11:00", (600, 720), [(0, 660), (1200, 2100)]),
        ("10:00-17:00", (1200, 2100), [(600, 1020)]),
    ],
)
def test_an_edit_of_the_first_day_leaves_the_next_morning_as_it_was(with_tower, hours, first_day, second_day):
    scenario = with_tower(hours=hours, opens=first_day[0], closes=first_day[1])
    assert periods(scenario, "Tower") == [[first_day], second_day]


def test_an_edit_of_the_hours_now_holds_on_the_first_date_too(tmp_path):
    scenario = ptptw.read(WEEKLY)
    ptptw.write(scenario, path := tmp_path / "new.json")
    path.write_text(path.read_text().replace("Mo-We 09:00-16:00", "Th 11:00-12:00"))
    assert periods(ptptw.read(path), "Archive") == [[(660, 720)], []]
    later = replace(scenario, tours=[replace(tour, date=datetime.date(2027, 6, 2)) for tour in scenario.tours])
    assert periods(later, "Tower")[0] == [(600, 1020)]


def test_what_the_window_guessed_is_stored():
    scenario = ptptw.read(WEEKLY)
    assert scenario.rated and not ptptw.read(RELEASES[0] / "trip.json").rated
    assert [(stop.id, stop.note) for stop in scenario.stops if stop.here] == [("here", "")]


def test_an_order_counts_as_the_users_where_its_file_could_not_say():
    assert ptptw.load(RELEASES[0] / "trip.json").hand_made
    assert not ptptw.load(RELEASES[1] / "weekend.json").hand_made
