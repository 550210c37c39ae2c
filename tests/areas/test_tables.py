"""Tables of names and addresses, from the file to the exports."""

import csv
import io
import json
import re
import zipfile

import pytest

import ptptw
from ptptw import InputError
from ptptw.cli.app import run
from tests.formats.samples import periods
from tests.town import at, house, metres, write_town

A, B = house("Bergstraße", 7), house("Müllerweg", 3)
TABLES = {
    "one column": 'Customer,Address,Duration\nAda,"Bergstr. 7, Flußbach",20\nBob,Müllerweg 3,30\n',
    "parts": "Kunde;Straße;Nr;PLZ;Ort\nAda;Bergstr.;7;12345;Flußbach\nBob;Müllerweg;3.0;12345;Flußbach\n",
    "no name": "street,house number,zip,city,country\nBergstr.,7,12345,Flußbach,Germany\nMüllerweg,3,,,\n",
    "list": "Bergstr. 7, Flußbach\nMüllerweg 3\n",
    "list with commas": "Bergstr. 7, 12345 Flußbach\nMüllerweg 3, 12345 Flußbach\n",
    "titled list": "Address\nBergstr. 7\nMüllerweg 3\n",
    "gaps": f"name,lat,lon,address\nAda,{A.y},{A.x},Burgstr. 1\nBob,,,Müllerweg 3\n",
    "one of two cells": "name,address\nAda,Bergstr. 7\nMüllerweg 3,\n",
    "no header": 'Ada,"Bergstr. 7, Flußbach"\nBob Ray,Müllerweg 3\n',
    "longer header": "Name,Home address,Duration\nAda,Bergstr. 7,20\nBob,Müllerweg 3,30\n",
    "records": json.dumps([{"name": "Ada", "address": "Bergstr. 7"}, {"name": "Bob", "address": "Müllerweg 3"}]),
}


@pytest.fixture
def load(town, tmp_path):
    def loaded(text, **options):
        (path := tmp_path / "places.csv").write_text(text, encoding="utf-8")
        return ptptw.load(path, ptptw.ReadOptions(**{"map": town.key, "start": "Hotel zur Brücke"} | options))

    return loaded


@pytest.fixture
def command(capsys):
    def ran(*arguments):
        with pytest.raises(SystemExit) as ended:
            run(list(map(str, arguments)))
        return ended.value.code or 0, *capsys.readouterr()

    return ran


@pytest.mark.parametrize("form", TABLES)
def test_rows_are_looked_up(load, form):
    loaded = load(TABLES[form])
    assert not loaded.warnings
    assert [round(metres(*pair)) for pair in zip(loaded.scenario.stops, (A, B), strict=True)] == [0, 0]
    assert loaded.scenario.start == ptptw.Point(round(at(3.2, 1.2).x, 6), round(at(3.2, 1.2).y, 6))
    assert loaded.scenario.travel.distances.values[1, 2] > 1.05


def test_the_place_that_was_found_decides_the_holidays(load):
    table = "name,address,opening hours\nAda,Bergstr. 7,Mo-Su 09:00-17:00; PH off\nBob,Müllerweg 3,\n"
    loaded = load(table, date="2027-10-03")  # the Day of German Unity
    assert (loaded.scenario.clock.country, periods(loaded)) == (None, [])
    assert not any("holidays are unknown" in warning for warning in loaded.warnings)
    assert periods(load(table, date="2027-10-03", country="PT"))[-1][1] == 17 * 60


def test_a_customer_keeps_the_name_and_shows_the_address(load):
    stop = load(TABLES["parts"]).scenario.stops[0]
    assert (stop.name, stop.details["address"]) == ("Ada", "Bergstr. 7, 12345 Flußbach")


def test_every_doubt_names_its_row_and_candidates(load):
    rows = "".join(f"n{k},Hauptstr. 2\n" for k in range(80))
    loaded = load(f"name,address\n{rows}far,Bergstr. 7 Köln\nAda,Bergstr. 7\n")
    assert (len(loaded.scenario.stops), len(loaded.scenario.set_aside)) == (1, 81)
    notes = [note for note in loaded.notes if "set aside" in note]
    for line, note in zip(range(2, 82), notes[:80], strict=True):
        assert re.match(f"line {line}: set aside, since 'Hauptstr. 2' is in doubt.*Flußbach.*Oberdorf", note)
    assert re.match("line 82: .*not found.*Candidates: Bergstraße 7", notes[80])


DOUBTS = "Ada,Bergstr. 22,{0}\nBob,Pizza Pronto,{0}\nCy,Bregstraße 7,{0}\nDi,Nirgendweg 4,{0}\nEd,Strandweg,{0}\n"


def test_only_a_correction_of_spelling_is_taken_and_other_rows_are_set_aside(load):
    scenario = load("name,address,must visit\n" + DOUBTS.format("no")).scenario
    assert [(stop.id, stop.name) for stop in scenario.stops] == [("3", "Cy")] and metres(scenario.stops[0], A) < 1
    reasons = {"Ada": "house number", "Bob": "several places", "Di": "not found", "Ed": "whole street"}
    assert [(item.name, item.place[-1]) for item in scenario.set_aside] == list(zip(reasons, "2356", strict=True))
    assert all(reasons[item.name] in item.reason for item in scenario.set_aside)


@pytest.mark.parametrize(("column", "cell"), [("must visit", "yes"), ("appointment", "14:00")])
def test_all_doubts_of_musts_and_of_the_ends_are_asked_at_once(town, tmp_path, command, column, cell):
    (path := tmp_path / "t.csv").write_text(f"name,address,{column}\n" + DOUBTS.format(cell), encoding="utf-8")
    code, out, err = command("solve", path, "--map", town.key, "--start", "Hauptstr. 2", "--end", "Burgstr. 99")
    assert (code, out) == (2, "")
    assert re.findall(r"(the \w+|line \d):? '", err) == ["the start", "the end", *(f"line {k}" for k in "2356")]
    assert f"{at(9.2, 4.2).y:.5f},{at(9.2, 4.2).x:.5f}" in err and "LATITUDE,LONGITUDE" in err


def test_a_name_without_its_address_is_not_corrected_to_a_place(load):
    scenario = load("name,address\nAda,Bergstr. 7\nGrashaut,\n").scenario
    assert [item.name for item in scenario.set_aside] == ["Grashaut"]
    assert metres(load("name\nGrashaut\n").scenario.stops[0], at(7.2, 1.2)) < 1


def test_a_town_before_the_street_is_no_name(load):
    scenario = load("Köln, Bergstr. 7\nFlußbach, Müllerweg 3\n").scenario
    assert [item.name for item in scenario.set_aside] == ["Köln, Bergstr. 7"]


def test_a_candidates_position_in_place_of_the_address_settles_it(load):
    loaded = load(f'name,address,must visit\nAda,"{A.y:.5f},{A.x:.5f}",yes\n')
    assert metres(loaded.scenario.stops[0], A) < 2 and not loaded.warnings


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("Depot,Hauptstr. 2,,", {"start": None}),
        ("Yard,Hauptstr. 2,start,", {"start": None}),
        ("Yard,Hauptstr. 2,end,", {}),
        ("Inn,Hauptstr. 2,hotel,1", {}),
        ("Old Yard,Hauptstr. 2,,", {"start": "yard"}),
        ("Yard,Hauptstr. 2,,", {"end": "2"}),
    ],
)
def test_a_row_where_a_tour_starts_or_ends_is_never_set_aside(load, row, options):
    with pytest.raises(InputError, match=r"line 3: 'Hauptstr\. 2' is in doubt"):
        load(f"name,address,type,day\nAda,Bergstr. 7,,\n{row}\n", **options)


@pytest.mark.parametrize(("first", "start"), [("", "Dom"), ("Depot,Bergstr. 7\n", None)])
def test_it_stops_if_every_place_would_be_set_aside(load, first, start):
    with pytest.raises(InputError, match=r"(?s)no place to visit.*Hauptstr\. 2.*Nirgendweg 4"):
        load(f"name,address\n{first}Ada,Hauptstr. 2\nBob,Nirgendweg 4\n", start=start)


@pytest.mark.parametrize(
    "link",
    [
        "https://www.google.com/maps/search/{y},{x}",
        "https://www.google.com/maps/place/Dom/@50.1,9.1,17z/data=!3m1!3d50.2!4d9.2!4m5!8m2!3d{y}!4d{x}",
        "https://www.google.com/maps/dir/?api=1&destination={y}%2C{x}",
        "https://maps.apple.com/?sll=50.1,9.1&ll={y},{x}&q=Pin",
        "https://www.openstreetmap.org/?mlat={y}&mlon={x}#map=17/50.1/9.1",
        "https://www.openstreetmap.org/#map=19/{y}/{x}",
        "geo:0,0?q={y},{x}(Pin)",
    ],
)
def test_the_position_in_a_link_is_used(load, link):
    link = link.format(x=B.x, y=B.y)
    others = 'Dom,https://www.google.com/maps/place/Dom/data=!4m2\nGrashaus,"https://example.org/?q=1,2"\n'
    stops = load(f'Title,URL\n{others}Dropped pin,"{link}"\n').scenario.stops
    assert [round(metres(*pair)) for pair in zip(stops, (at(4.2, 8.2), at(7.2, 1.2), B), strict=True)] == [0, 0, 0]
    without_map = load(f'name,lat,lon,link\nAda,{A.y},{A.x},\nPin,,,"{link}"\n', map=None, start="50,9")
    assert metres(without_map.scenario.stops[1], B) < 1


def test_the_users_answers_hold(load):
    loaded = load("name\nPizza Pronto\nRathaus\nGrashaus\n", found={"Pizza Pronto": at(9, 4), "Rathaus": at(1, 1)})
    assert not loaded.warnings
    assert metres(loaded.scenario.stops[0], at(9, 4)) < 1 > metres(loaded.scenario.stops[1], at(1, 1))


def test_a_must_visit_that_is_not_found_is_an_error_and_no_pause(load):
    with pytest.raises(InputError, match=r"line 3: .*'Nirgendweg 4' was not found"):
        load("name,address,must visit,duration\nAda,Bergstr. 7,,20\nBob,Nirgendweg 4,yes,20\n")
    assert load("name,address,duration,window\nAda,Bergstr. 7,20,\nLunch,,30,12:00-13:00\n").scenario.pauses


def test_the_start_and_the_end_are_looked_up(load):
    scenario = load("address\nBergstr. 12\nBurgstr. 2\n", start="Bergstr. 1", end="Müllerweg 3, 12345").scenario
    assert metres(scenario.start, house("Bergstraße", 1)) < 1 > metres(scenario.end, B)
    with pytest.raises(InputError, match="the start 'Rathaus' was not found"):
        load(TABLES["list"], start="Rathaus")


def test_without_a_map_the_error_says_what_to_add(load):
    with pytest.raises(InputError, match="--map"):
        load(TABLES["parts"], map=None)
    with pytest.raises(InputError, match="none of the places is on the map"):
        load("name,address\nAda,10 Bayfront Avenue\n")


def test_a_files_own_times_and_a_plane_are_left_alone(load, tmp_path):
    (times := tmp_path / "times.csv").write_text(",Dom,Grashaus\nDom,0,7\nGrashaus,8,0\n")
    assert load("name\nDom\nGrashaus\n", start="Dom", travel_times=str(times)).scenario.travel.times.values.max() == 8
    assert "plane" in load("id,x,y\n0,0,0\n1,30,40\n", start="0").warnings[0]


def test_from_a_map_to_a_weekend_with_credit_in_every_export(town, town_file, tmp_path, command):
    sights = tmp_path / "sights.csv"
    assert command("places", "--map", town_file, "-o", sights)[0] == 0
    rows = list(csv.DictReader(io.StringIO(sights.read_text(encoding="utf-8-sig"))))
    assert len(rows) == 8 and all("suggested" in row["category"] for row in rows)
    assert "'=Turm <b>&" in [row["name"] for row in rows]
    paths = [tmp_path / f"plan{kind.extension}" for kind in ptptw.EXPORT_FORMATS if kind.extension != ".sol"]
    options = "--start", "hotel zur brucke", "--days", 2, "--date", "2027-05-09", "--iterations", 500, "--json"
    code, out, _ = command("solve", sights, "--map", town_file, *options, *(w for path in paths for w in ("-o", path)))
    visits = {visit["name"]: visit for visit in json.loads(out)["visits"]}
    assert code == 0
    assert visits["Stadtmuseum"]["tour"] == "1"  # it shuts on Mondays
    assert sum("pause" in visit for visit in visits.values()) <= 2
    scenario = ptptw.load(sights, ptptw.ReadOptions(start="Dom", days=2, date="2027-05-08")).scenario
    order = [visit["id"] for visit in json.loads(out)["visits"]]
    for path in paths:
        data = zipfile.ZipFile(path).read("xl/sharedStrings.xml") if path.suffix == ".xlsx" else path.read_bytes()
        assert "OpenStreetMap contributors" in data.decode().replace("\r\n ", ""), path.suffix
        assert [stop for route in ptptw.read_routes(path, scenario) for stop in route] == order
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert page.count("OpenStreetMap contributors") == 1
    assert '<path class="water" d="M' in page and "travelmode=walking" in page
    assert "<trk>" in (tmp_path / "plan.gpx").read_text(encoding="utf-8")


def test_the_areas_command_lists_and_deletes(no_areas, town_file, command):
    key = ptptw.open_area(town_file).key
    assert key in command("areas")[1]
    assert command("areas", "--delete", key)[0] == 0
    assert command("areas", "--delete", key)[0] == 2
    assert "--map" in command("solve", town_file)[2]


@pytest.mark.parametrize(("blocks", "taken"), [(1, True), (6, False)])
def test_one_address_on_two_spots_is_taken_if_they_are_close(town, load, tmp_path, blocks, taken):
    tags = {"addr:street": "Werkweg", "addr:housenumber": "8", "addr:postcode": "12345", "addr:city": "Flußbach"}
    write_town(path := tmp_path / "works.osm.pbf", {(1, 2): tags, (1 + blocks, 2): tags})
    assert (50 < metres(at(1, 2), at(1 + blocks, 2)) < 250) == taken
    loaded = load("Name,Address\nAda,Werkweg 8\nBob,Müllerweg 3\n", map=str(path), start=f"{A.y},{A.x}")
    assert [item.name for item in loaded.scenario.set_aside] == ([] if taken else ["Ada"]) and not loaded.warnings
