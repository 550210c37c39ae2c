"""A script written for any release still runs, and finds in the output what it found then."""

import json
import pkgutil
from pathlib import Path

import pytest

import launcher.commands
import ptptw
from ptptw_gui import app as window
from tests.releases import interface
from tests.releases.comparing import csv_rows, first_columns, lost_values
from tests.releases.samples import BENCH, PRINTED, frozen


def test_commands_keep_their_arguments_and_flags(release):
    then, now = frozen(release / "command_line.json"), interface.command_line()
    assert [name for name in then if name not in now] == []
    for name, old in then.items():
        assert set(old["takes"]) <= set(now[name]["takes"]), name
        assert now[name].get("default") == old.get("default"), name
    commands = {name.split()[0] for name in then}
    required = [name for name, new in now.items() if new.get("required") and name.split()[0] in commands]
    assert [name for name in required if not then.get(name, {}).get("required")] == []
    assert commands - {"ptptw"} <= set(launcher.commands.COMMANDS)


def test_entry_points_lead_where_they_did(release):
    then = frozen(release / "entry_points.json")
    assert lost_values(then, interface.entry_points()) == []
    assert all(callable(pkgutil.resolve_name(target)) for group in then.values() for target in group.values())


def test_the_window_takes_a_file_and_solve(capsys):
    with pytest.raises(SystemExit):
        window.main(["--help"])
    usage = capsys.readouterr().out
    assert "[--solve]" in usage and "[FILE]" in usage


@pytest.mark.parametrize("name", PRINTED)
def test_printed_json_keeps_its_keys_and_values(cli, release, saved, name):
    done = cli(PRINTED[name])
    assert done.code == 0
    assert lost_values(frozen(release / name), json.loads(done.out)) == []


def test_an_old_batch_resumes_without_repeating_a_run(cli, release, saved):
    old = csv_rows((release / "runs.csv").read_bytes())
    assert cli(BENCH.replace("--seeds 2", "--seeds 3")).code == 0
    new = first_columns(csv_rows(Path("runs.csv").read_bytes()), old)
    assert new[: len(old)] == old
    assert [row[old[0].index("seed")] for row in new[len(old) :]] == ["3", "3"]


def test_a_new_batch_begins_with_the_old_columns(cli, release, saved):
    old = csv_rows((release / "runs.csv").read_bytes())
    assert cli("bench plane.json --iterations 1 -o new.csv").code == 0
    assert first_columns(csv_rows(Path("new.csv").read_bytes()), old)[0] == old[0]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("evaluate plane.json", 0),
        ("solve missing.json", 2),
        ("solve plane.json --no-such-flag", 2),
        ("evaluate plane.json -o missing/plan.csv", 2),
        ("evaluate plane.json --route cave", 3),
        ("solve trip.json --capacity 1", 3),
    ],
)
def test_exit_codes(cli, saved, line, code):
    assert cli(line).code == code


def test_a_batch_with_a_failed_run_exits_with_1(cli, saved):
    cli("generate 1001 --window-width 1 -o beyond-the-mip.json")
    assert cli("bench beyond-the-mip.json --method mip --time-limit 1 -o new.csv").code == 1


def test_an_interruption_with_nothing_to_show_exits_with_130(cli, saved, monkeypatch):
    def interrupt(*_, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(ptptw, "load", interrupt)
    assert cli("solve plane.json").code == 130
