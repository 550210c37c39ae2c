"""`table/` holds a table and what release 1.1.0 exported from it. The defaults that came later give way to those."""

import json
import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "table"
FLAGS = ("--start", "Hotel Sol", *"--date 2027-05-03 --speed walking".split())
PLANS = {"day": ("--day 09:00-19:00", ["6872534"]), "days": ("--day 09:00-15:00 --days 2", ["2378", "645"])}


@pytest.mark.parametrize("name", ["day.csv", "day.sol", "days.csv", "days.sol", "days.ics", "days.xlsx"])
def test_an_export_reads_back_beside_its_table_and_can_be_replaced(cli, name):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)
    hours, routes = PLANS[Path(name).stem]
    done = cli(f"evaluate table.csv {hours} --route {name} --json -o {name}", *FLAGS)
    assert done.code == 0, done.err
    plan = json.loads(done.out)
    found = ["".join(each["id"] for each in plan["visits"] if each["tour"] == tour["id"]) for tour in plan["tours"]]
    assert (found, plan["relaxed"]) == (routes, ["max_distance", "setup"])
