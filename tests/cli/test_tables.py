import json
from pathlib import Path

from tests.formats.test_first_plans import TOWN


def test_a_route_through_two_restaurants_still_reads_back(cli):
    Path("town.csv").write_text(TOWN)
    done = cli("evaluate town.csv --route 4,5,2 --json")
    assert [visit["id"] for visit in json.loads(done.out)["visits"]] == ["4", "5", "2"]
    assert "no meals" in done.err and "Lunch: " in cli("solve town.csv --iterations 20 --no-bound").out
    assert "Lunch: Lotus" in cli("evaluate town.csv --route 2,5 --meals").out


def test_an_ordinary_table_gets_few_words_and_verbose_the_rest(cli):
    Path("town.csv").write_text(TOWN + "Lost\n")
    read, assumed, aside, wrote = cli("convert town.csv -o a.json").err.splitlines()
    assert read.endswith("6 stops.") and "walking" in assumed and "(--speed)" in assumed and "Lost" in aside
    assert wrote.startswith("Wrote") and "Columns used" in cli("convert town.csv -o b.json --verbose").err


def test_questions_come_together_and_their_flags_may_be_repeated(cli):
    Path("t.csv").write_text("name,lat,lon,prio,skills,after\nMill,50,8,1,x,Kiln\nKiln,50,8,2,y,\n")
    asked = cli("convert t.csv -o t.json")
    assert asked.code == 2 and "3 questions" in asked.err and not Path("t.json").exists()
    answers = "--start 50,8 --columns prio=rank --ignore skills"
    assert cli(f"convert t.csv -o t.json {answers}").code == 0


def test_the_template_plans_a_weekend_and_replaces_no_file(cli):
    assert (cli("template trip.xlsx").code, cli("template trip.xlsx").code, cli("template trip.csv").code) == (0, 2, 2)
    done = cli("solve trip.xlsx --date 2027-05-08 --iterations 50 --no-bound --json")
    visits = {visit["name"]: visit for visit in json.loads(done.out)["visits"]}
    assert (visits["Boat Trip"]["tour"], visits["Boat Trip"]["start"]) == ("2", 840) and "Warning" not in done.err
    assert sum("pause" in visit for visit in visits.values()) == 2
