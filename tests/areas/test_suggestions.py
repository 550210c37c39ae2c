"""What is suggested, with which hours and at what fee."""

import pytest

import ptptw
from ptptw.editing.roster import with_day_added
from ptptw.formats.from_maps import ending_at, scenario_in, with_suggested
from ptptw.maps.areas.admission import fee_in
from ptptw.maps.areas.categories import kind_of
from ptptw.model.livable import refreshed
from tests.town import at, write_town

MUSEUM = {"tourism": "museum"}


@pytest.mark.parametrize(
    "tags",
    [
        *(MUSEUM | {"access": who} for who in ("private", "customers", "members", "private;customers")),
        *(MUSEUM | {stage: "yes"} for stage in ("disused", "abandoned", "demolished", "closed")),
        *(MUSEUM | {"opening_hours": hours} for hours in ("off", 'closed "renovation"', "Mo-Su off")),
        MUSEUM | {"end_date": "2019-05"},
        MUSEUM | {"opening_date": "2999"},
        MUSEUM | {"name": "Mill (permanently closed)"},
        MUSEUM | {"disused:tourism": "museum"},
        {"building": "cathedral", "abandoned:amenity": "place_of_worship"},
        {"tourism": "attraction", "demolished:building": "yes"},
        {"tourism": "attraction", "attraction": "animal"},
        {"leisure": "garden", "garden:type": "residential"},
    ],
    ids=str,
)
def test_what_is_private_or_gone_is_no_sight(tags):
    assert kind_of(tags).rating == 0


@pytest.mark.parametrize(
    "tags",
    [
        MUSEUM | {"access": "permissive", "disused": "no", "toilets:access": "customers"},
        MUSEUM | {"disused:amenity": "place_of_worship", "was:name": "St Anne"},
        MUSEUM | {"end_date": "2999-12-31", "opening_date": "1999"},
        MUSEUM | {"opening_hours": "Mo off"},
        {"historic": "castle", "ruins": "yes"},
    ],
    ids=str,
)
def test_what_only_looks_so_is_one(tags):
    assert kind_of(tags).rating > 0


@pytest.mark.parametrize(
    ("charge", "currency", "fee"),
    [
        ("7.2EUR", "EUR", 7.2),
        ("€ 12,50", "EUR", 12.5),
        ("EUR 8", "EUR", 8),
        ("5", "EUR", 5),
        ("5,- €", "EUR", 5),
        ("10€;student, senior: 6.5€;<12years old: free", "EUR", 10),
        ("4 EUR/child; 9 EUR/adult; 22 EUR/family", "EUR", 9),
        ("0 EUR @ age < 4; 19 EUR @ age >= 18", "EUR", 19),
        ("15 CHF; 14 EUR", "EUR", 14),
        ("£8.50", "GBP", 8.5),
        ("1,500 JPY", "JPY", 1500),
        ("2 400 Ft", "HUF", 2400),
        ("15 USD", "EUR", None),
        ("US$ 15", "MXN", None),
        ("3 EUR/child", "EUR", None),
        ("yes", "EUR", None),
        ("see https://example.org/2027", "EUR", None),
    ],
)
def test_an_adults_fee(charge, currency, fee):
    assert fee_in(charge, currency, is_local=True) == fee


def test_a_bare_number_across_a_border_is_in_another_currency():
    assert fee_in("15", "EUR", is_local=False) is None


NAMED = {
    (1, 1): MUSEUM | {"name": "Priced", "fee": "yes", "charge": "7,50 €", "opening_hours": "09:00-21:00"},
    (3, 1): MUSEUM | {"name": "Paid", "fee": "yes"},
    (5, 1): MUSEUM | {"name": "Foreign", "charge": "9 USD", "opening_hours": "Sa,Su"},
    (7, 1): MUSEUM | {"name": "Free", "fee": "no", "opening_hours": "when the flag is up"},
    (9, 1): {"name": "Cellar", "tourism": "attraction", "amenity": "nightclub"},
    (1, 8): {"name": "Monkey House", "tourism": "attraction"},
    (5, 8): {"name": "Folly", "historic": "monument"},
}
GROUNDS = [
    ((0.5, 7.5, 2.5, 9.5), {"name": "Zoo", "tourism": "zoo"}),
    ((4.5, 7.5, 6.5, 9.5), {"leisure": "garden", "access": "private"}),
]


@pytest.fixture(scope="module")
def sights(tmp_path_factory, private_areas):
    area = ptptw.open_area(write_town(tmp_path_factory.mktemp("sights") / "sights.osm.pbf", NAMED, GROUNDS))
    return {place.name: place for place in area.suggest("sights")}


def loaded(places, folder, **options):
    (path := folder / "sights.csv").write_text(ptptw.places_csv(places), encoding="utf-8")
    return ptptw.load(path, ptptw.ReadOptions(start=f"{at(0, 0).y},{at(0, 0).x}", day="09:00-21:00", **options))


def test_what_lies_within_a_zoo_or_private_grounds_is_left_out(sights):
    assert sights.keys() == {"Priced", "Paid", "Foreign", "Free", "Cellar", "Zoo", "Stadtpark"}


def test_fees_reach_the_table_and_an_unknown_one_is_not_taken_for_free(sights, tmp_path):
    assert [sights[name].fee for name in ("Priced", "Free", "Paid", "Foreign")] == [7.5, 0, None, None]
    stops = {stop.name: stop for stop in loaded(sights.values(), tmp_path, date="2027-05-05").scenario.stops}
    assert stops["Priced"].fee == 7.5
    assert {name for name, stop in stops.items() if "not free" in stop.note} == {"Paid", "Foreign"}
    within = loaded([sights["Paid"], sights["Priced"]], tmp_path, date="2027-05-05", budget=5).scenario
    assert [(item.name, "not free" in item.reason) for item in within.set_aside] == [("Paid", True)]


def test_missing_hours_are_those_of_its_kind_and_marked(sights, tmp_path):
    scenario = loaded(sights.values(), tmp_path, date="2027-05-07").scenario  # a Friday
    periods = {stop.name: scenario.open_periods(stop, scenario.tour_rules[0]) for stop in scenario.stops}
    assert periods["Priced"] == [(540, 1260)]
    assert periods["Paid"] == periods["Free"] == [(600, 1020)]
    assert periods["Cellar"][0][0] >= 21 * 60
    assert all(begin == end for begin, end in periods["Foreign"])
    assert [stop.name for stop in scenario.stops if "guessed hours" not in stop.tags] == ["Priced"]


TOLD = {
    (1, 1): MUSEUM
    | {"name": "Told", "addr:street": "Bergstraße", "addr:housenumber": "3", "addr:city": "Flußbach"}
    | {"contact:phone": "+49 241 123", "website": "https://told.example", "wikipedia": "de:Haus (Flußbach)"}
    | {"wheelchair": "limited", "description": "Looms & dyes"},
    (3, 3): {"name": "Belvedere", "tourism": "viewpoint"},
    (5, 1): {"tourism": "viewpoint"},
    (9, 9): {"tourism": "viewpoint"},
    (7, 2): {"name": "Old Station", "tourism": "attraction", "railway": "station"},
}


@pytest.fixture(scope="module")
def told(tmp_path_factory, private_areas):
    return ptptw.open_area(write_town(tmp_path_factory.mktemp("told") / "told.osm.pbf", TOLD))


def test_a_stop_keeps_what_the_map_knows_of_it(told, tmp_path):
    places = told.suggest("sights")
    for scenario in (loaded(places, tmp_path, date="2027-05-07").scenario, with_suggested(scenario_in(told), places)):
        stops = {stop.name: stop for stop in scenario.stops}
        assert dict(stops["Told"].details) == {
            "address": "Bergstraße 3, Flußbach",
            "phone": "+49 241 123",
            "website": "https://told.example",
            "wikipedia": "https://de.wikipedia.org/wiki/Haus_%28Flu%C3%9Fbach%29",
            "wheelchair": "limited",
            "source": ptptw.OSM_CREDIT,
        }
        assert stops["Told"].note == "Looms & dyes" and ptptw.credit_for(scenario)
        assert {name for name, stop in stops.items() if stop.has_tag("indoors")} == {"Told"}
        assert stops["Belvedere"].has_tag("outdoors") and not any("near" in name for name in stops)


@pytest.mark.parametrize("text", ["viewpoint", "Viewpoints", "viewp", "lookout"])
def test_a_search_finds_all_of_a_kind_even_without_names(told, text):
    names = [place.name for place in told.search(text, near=at(9, 9))]
    assert sorted(names) == ["Belvedere", "Viewpoint near Bergstraße", "Viewpoint near High Street"]
    assert names[0] == "Viewpoint near High Street"


def test_ending_at_a_station_leaves_time_to_spare_on_the_last_day(told):
    trip = with_day_added(scenario_in(told))
    trip = refreshed(ending_at(trip, told.search("Old Station")[0], None))
    assert [(trip.places[tour.end].name, tour.margin > 0) for tour in trip.tour_rules] == [
        ("", False),
        ("Old Station", True),
    ]
