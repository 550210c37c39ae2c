import csv
import json
import os
import signal
import statistics
import subprocess
import time
from itertools import product
from pathlib import Path

import pytest
from scipy import stats

import ptptw
from ptptw.cli.reading import Reading
from ptptw.cli.sweeps import options_of
from ptptw.experiments.trials import run_trial
from ptptw.model.fields import SWITCH, declared
from tests.cli.samples import PTPTW


@pytest.fixture
def runs(monkeypatch):
    """Makes the runs in this process, and lists them."""
    made = []

    def run_here(trials, jobs):
        for trial in trials:
            made.append(trial)
            yield trial, run_trial(trial.case, trial.settings)

    monkeypatch.setattr("ptptw.experiments.local_pool.run_locally", run_here)
    return made


def rows(name="r.csv"):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_one_row_a_run_and_a_summary_of_them(cli, runs):
    scenario = ptptw.generate(40)
    ptptw.write(scenario, "forty.json")
    Path("known.csv").write_text("case,target\nforty,5000\ntwo,115\n")
    done = cli(
        "bench forty.json two.json --seeds 3 --method hlns,paper -Q 2,9 --iterations 5 -o r.csv --known known.csv"
    )
    assert len(rows()) == 2 * 3 * 3
    values = [ptptw.solve(scenario, method="paper", neighbours=2, iterations=5, seed=s).objective for s in (1, 2, 3)]
    assert [float(row["objective"]) for row in rows() if (row["case"], row["neighbours"]) == ("forty", "2")] == values
    cells = next(line.split() for line in done.out.splitlines() if line.split()[:3] == ["forty", "paper", "2"])
    mean = statistics.mean(values)
    expected = [3, max(values), mean, statistics.stdev(values)]
    assert list(map(float, cells[3:7])) == pytest.approx(expected, abs=0.006)
    assert float(cells[-2]) == pytest.approx((5000 - mean) / 50, abs=0.001)


def test_only_new_runs_are_made(cli, runs):
    cli("bench two.json --seeds 2 --iterations 5 -o r.csv")
    cli("bench two.json ./two.json --seeds 3 --iterations 5 -o r.csv")
    assert [trial.settings.seed for trial in runs] == [1, 2, 3]
    # Other data or other limits under the same name are other runs.
    cli("bench two.json --iterations 6 -o r.csv")
    cli("bench two.json --iterations 5 --rate 1 -o r.csv")
    assert len(runs) == len(rows()) == 5


def test_equal_names_are_told_apart_and_never_become_formulas(cli, runs):
    for folder, count in (("=a", 3), ("b", 4)):
        Path(folder).mkdir()
        ptptw.write(ptptw.generate(count), f"{folder}/x.json")
    cli("bench =a/x.json b/x.json --iterations 1 -o r.csv")
    assert [row["case"] for row in rows()] == ["'=a/x", "b/x"]


def test_a_case_without_a_plan_is_a_result(cli, runs):
    done = cli("bench two.json --min-stay 100 --max-stay 100 --method exact -o r.csv --json")
    [summary] = json.loads(done.out)["summary"]
    assert (done.code, summary["runs"], summary["plans"], summary["best"]) == (0, 1, 0, None)
    assert [(row["status"], row["objective"]) for row in rows()] == [("infeasible", "")]


def test_a_broken_run_is_reported_and_not_recorded(cli, runs, monkeypatch):
    monkeypatch.setattr(ptptw, "solve", lambda *args, **options: 1 / 0)
    done = cli("bench two.json -o r.csv")
    assert (done.code, rows()) == (1, [])
    assert "ZeroDivisionError" in done.err


def test_the_papers_tables(cli, runs, public_data):
    folder = public_data / "data/solomon"
    assert cli("paper", folder / "R102.txt").code == 2
    done = cli("paper --seeds 1 --time-limit 0 --mip-time-limit 0", folder / "R101.txt")
    assert (done.code, len(runs)) == (0, 21 * 5)
    assert [line.split()[2] for line in done.out.splitlines() if line.startswith("#")] == [
        f"5.{k}:" for k in range(2, 8)
    ]
    # The class means that the paper prints.
    assert all(f"| {mean} (" in done.out for mean in ("382.15", "542.90", "536.67", "751.50", "723.50"))


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_records_no_cut_run_and_the_batch_resumes(cli, runs):
    line = "bench two.json --method paper --seeds 6 --time-limit 0.2 -o r.csv"
    with subprocess.Popen([*PTPTW, *line.split()], stderr=subprocess.PIPE, text=True, start_new_session=True) as batch:
        while batch.poll() is None and not (Path("r.csv").exists() and rows()):
            time.sleep(0.01)
        os.killpg(batch.pid, signal.SIGINT)
        assert "Traceback" not in batch.stderr.read()
    before = rows()
    assert batch.returncode == 130
    assert 0 < len(before) < 6
    assert all(float(row["seconds"]) >= 0.2 for row in before)
    assert cli(line).code == 0
    assert (rows()[: len(before)], [row["seed"] for row in rows()]) == (before, list("123456"))


def options():
    return [json.loads(row["options"]) for row in rows()]


def test_a_sweep_runs_every_combination_as_the_plain_flags_would(cli, runs):
    ptptw.write(ptptw.generate(12), "twelve.json")
    line = "bench twelve.json --method exact --rate 3 -o r.csv"
    done = cli(line, "--vary", "day=0-100, 0-150", "--vary", "pause=none;30-50,10", "--vary", "min-stay=1,1.0,2")
    combinations = product(["0-100", "0-150"], [["none"], ["30-50,10"]], [1, 2])
    assert options() == [{"day": day, "pause": pause, "min_stay": stay, "rate": 3} for day, pause, stay in combinations]
    for row, given in zip(rows(), options(), strict=True):
        assert float(row["objective"]) == pytest.approx(ptptw.solve(ptptw.read("twelve.json", **given)).objective)
    assert "twelve  day=0-150 pause=30-50,10 min-stay=2  exact" in done.out
    cli(line, *"--day 0-150 --pause 30-50,10 --min-stay 2".split())
    assert len(runs) == 8


def test_settings_that_read_alike_each_get_their_rows_once(cli, runs):
    for more in ("", "--vary encoding=utf-8", "--vary encoding=cp1252,utf-8,latin-1", "--encoding cp1252", ""):
        assert cli(f"bench two.json --iterations 1 -o r.csv {more}").code == 0
    assert [each.get("encoding") for each in options()] == [None, "utf-8", "cp1252", "latin-1"]


def test_every_reading_option_can_be_varied_and_is_recorded_as_its_flag_is(cli, monkeypatch):
    def note(reading, file, **more):
        seen.append(json.dumps(options_of(reading)))
        raise ptptw.InputError("enough")

    monkeypatch.setattr(Reading, "load", note)
    texts = {"country": "pt", "date": "2027-05-03", "capacity": "inf"}
    for key, field in declared(ptptw.ReadOptions).items():
        if key != "found":
            seen, name = [], key.replace("_", "-")
            text = texts.get(key) or next(iter(getattr(field.about.kind, "words", "2")))
            is_switch = field.about.kind is SWITCH
            flag = [f"--no-{name}"] if is_switch else [f"--{name}", text]
            cli("bench two.json -o r.csv", *flag)
            cli("bench two.json -o r.csv --vary", f"{name}={'no' if is_switch else text}")
            assert len(seen) == 2 and seen[0] == seen[1] and list(json.loads(seen[0])) == [key]


def test_rows_tell_the_first_route_and_no_password(cli, runs):
    stop = ptptw.read("two.json").stops[0].id
    cli(f"bench two.json --iterations 1 -o r.csv --start-from {stop}")
    assert options() == [{"start_from": [stop]}]
    reading = Reading(osrm="https://ada:secret@roads.invalid/car?key=secret")
    assert options_of(reading) == {"osrm": "https://roads.invalid/car"}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("--vary day", "such as day="),
        ("--vary seed=1,2", "'seed' is no option that reads a file"),
        ("--vary day=0-9,", "an empty value"),
        ("--vary day=", "an empty value"),
        ('--vary day="0-9', "quotes"),
        ("--vary rate=1,much", "rate must be a number, not 'much'"),
        ("--vary days=1,1.5", "whole number"),
        ("--vary pace=brisk,slow", "not 'slow'"),
        ("--vary meals=maybe", "yes or no"),
        ("--vary rate=1,2 --rate 3", "given twice"),
        ("--vary rate=1,2 --vary rate=3", "given twice"),
        ("--vary pause=30-50,10", "semicolons"),
        ("--vary day=0-100,soon", "with --vary day=soon"),
        (" --vary most=a=1,a=2" * 10, "1,024 settings"),
        ("--vary rate=1,2 --seeds 600000", "1,000,000 runs"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(cli, runs, more, words):
    done = cli(f"bench two.json -o r.csv {more}")
    assert (done.code, runs, Path("r.csv").exists()) == (2, [], False)
    assert words in done.err


def test_a_varied_file_is_an_input(cli):
    Path("times.csv").write_text("0,1\n1,0\n")
    assert "is being read" in cli("bench two.json --vary travel-times=a.csv,times.csv -o times.csv --overwrite").err


def test_a_known_value_holds_for_its_own_setting_alone(cli, runs):
    Path("known.csv").write_text("case,target\ntwo_1-2,115\ntwo_1-2 rate=2,7\n")
    done = cli("bench two.json --vary customers=1-2 --vary rate=1,2 --iterations 1 --known known.csv -o r.csv --json")
    found = [(row["case"], row["setting"], row["known"]) for row in json.loads(done.out)["summary"]]
    assert found == [("two_1-2", "rate=1", None), ("two_1-2", "rate=2", 7)]


def test_methods_are_compared_over_the_rows_that_share_file_setting_and_seed(cli, runs):
    for name, seed in (("a", 1), ("b", 2)):
        ptptw.write(ptptw.generate(40, seed=seed), f"{name}.json")
    line = "bench a.json b.json --method hlns,paper --vary day=0-300,0-480 --iterations 3 --no-bound -o r.csv"
    assert cli(line, "--seeds", 2).out.count("none: under 5 pairs") == 2
    comparisons = json.loads(cli(line, "--seeds", 4, "--json").out)["comparisons"]
    for day, found in zip(("0-300", "0-480"), comparisons, strict=True):
        chosen = sorted((row for row in rows() if day in row["options"]), key=lambda row: (row["case"], row["seed"]))
        values = [[float(row["objective"]) for row in chosen if row["method"] == name] for name in ("hlns", "paper")]
        assert (found["setting"], found["pairs"], found["first"]["method"]) == (f"day={day}", 8, "hlns")
        assert found["interval"] == pytest.approx(list(stats.ttest_rel(*values).confidence_interval()), abs=1e-5)
