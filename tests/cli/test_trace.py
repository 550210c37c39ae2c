"""`solve --trace` and `--without`."""

import csv
import json
from pathlib import Path

import pytest

import ptptw


@pytest.fixture
def day(cli):
    ptptw.write(ptptw.generate(30, seed=2), "day.json")


def test_the_trace_has_the_best_of_each_moment_and_the_plan_file_its_improvements(cli, day):
    done = cli("solve day.json --method paper --iterations 300 --trace run.csv --json")
    plan, rows = json.loads(done.out), list(csv.DictReader(Path("run.csv").read_text().splitlines()))
    assert list(rows[0])[:3] == ["iteration", "seconds", "best"]
    for column in ("iteration", "seconds", "best"):
        values = [float(row[column]) for row in rows]
        assert values == sorted(values)
    assert float(rows[-1]["best"]) == pytest.approx(plan["objective"])
    bests = [(int(row["iteration"]), pytest.approx(float(row["best"]))) for row in rows if row["event"] == "best"]
    assert [(each["iteration"], each["best"]) for each in plan["run"]["trace"]] == bests
    samples = [row for row in rows if row["event"] == "sample"]
    assert samples and all(row["destroy_tries"] == row["iteration"] for row in samples)
    assert all(float(row["current"]) <= float(row["best"]) + 1e-6 for row in samples)


def test_a_trace_replaces_only_an_earlier_trace(cli, day):
    line = "solve day.json --iterations 20 --no-bound --trace"
    assert [cli(line, "run.csv").code for _ in range(2)] == [0, 0]
    Path("mine.csv").write_text("name,x,y\n")
    assert cli(line, "plan.csv", "-o", "plan.csv").code == cli(line, "nowhere/run.csv").code == 2
    assert cli(line, "mine.csv").code == cli(line, "day.json", "--overwrite").code == 2
    assert Path("mine.csv").read_text() == "name,x,y\n"
    assert "holds a trace, not a plan" in cli("solve day.json -o run.csv").err


def test_parts_are_switched_off_by_name(cli, day):
    run = json.loads(cli("solve day.json --iterations 20 --without forcing --without reordering --json").out)["run"]
    assert run["without"] == ["forcing", "reordering"]
    done = cli("solve day.json --without magic")
    assert done.code == 2 and "relinking" in done.err


def test_a_batch_tells_runs_without_a_part_from_the_others(cli, day):
    line = "bench day.json --iterations 3 --no-bound -o runs.csv"
    assert cli(line).code == cli(line, "--without", "forcing").code == 0
    rows = list(csv.DictReader(Path("runs.csv").read_text().splitlines()))
    assert [json.loads(row["options"]) for row in rows] == [{}, {"without": ["forcing"]}]
    assert cli(line, "--without", "forcing", "--method", "hlns,paper").code == 2
