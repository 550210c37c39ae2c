import csv
import json
import os
import signal
import statistics
import subprocess
import time
from pathlib import Path

import pytest

import ptptw
from ptptw.experiments.trials import run_trial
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
