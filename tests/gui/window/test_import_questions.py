"""The import dialog's questions, answered with the mouse and the keys, and what it remembers of them."""

import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from ptptw_gui.tasks.importing.answers import Answer
from ptptw_gui.tasks.importing.import_dialog import ImportDialog
from ptptw_gui.tasks.importing.remembering import MOST_KINDS, SETTING, recall_answers, remember_answers
from ptptw_gui.widgets.preferences import recall, remember, settings_folder
from ptptw_gui.widgets.remarks import without_flags

ROUND = """Name,Type,Lat,Lon,Duration,Priority,Skills,Must visit
Home,start,50.775,6.083,,,,
Urgent,,50.776,6.085,60,1,insulin,
Whenever,,50.777,6.086,60,3,insulin,
<b>Jones</b>,,,,30,2,,yes
"""
FEES = """Name,Type,Lat,Lon,Duration,Rating,Entrance fee
Home,start,50.775,6.083,,,
Gallery,,50.776,6.085,30,4,€10
Castle,,50.777,6.086,30,5,250 CZK
Tower,,50.778,6.086,30,5,$8
"""
WEEKLY = """Name,Lat,Lon,Opening hours,Rating
Inn,50.775,6.083,,
Gallery,50.776,6.085,Tu-Su 10:00-17:00,4
Studio,50.777,6.086,by appointment only,5
"""
VROOM = {
    "vehicles": [
        {"id": 1, "start": [6.083, 50.775], "time_window": [28800, 61200], "steps": [{"type": "job", "id": 1}]}
    ],
    "jobs": [{"id": 1, "location": [6.085, 50.776], "service": 300}],
}
VRPLIB = """NAME : two
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 20 0
3 -20 0
DEPOT_SECTION
1
-1
"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="places.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def take_back(user, words):
    links = (link for link in user.dialog.findChildren(QAbstractButton) if link.text() == "Take back")
    (link,) = (link for link in links if link.isVisible() and words in link.accessibleDescription())
    user.click(link)


def choose_from_open_list(words):
    items = QApplication.activePopupWidget().focusWidget()
    QTest.keyClicks(items, words)
    QTest.keyClick(items, Qt.Key.Key_Return)


def answer_round(user):
    for words in ("1 comes first", "Plan without this column", "Plan without it"):
        assert not user.dialog.open_button.isEnabled()
        user.push(words)


def give_rates(user):
    user.type("0,04")
    user.press("Tab")
    user.type("0.9")
    user.press("Return")


def worth(user, name):
    return next(stop for stop in user.document.scenario.stops if stop.name == name).curve().profits[-1]


def test_all_questions_show_at_once_and_each_takes_one_click(launch, write):
    user = launch(write(ROUND))
    words = user.reads()
    assert "3 questions" in words and "'<b>Jones</b>' (line 5) must be visited" in words and "--" not in words
    answer_round(user)
    assert "“Priority”: Rank (1 comes first)" in user.reads() and "Planned without “Skills”" in user.reads()
    user.push("Open")
    assert worth(user, "Urgent") > worth(user, "Whenever")
    assert [item.name for item in user.document.scenario.set_aside] == ["<b>Jones</b>"]


def test_the_keys_go_from_one_question_to_the_next(launch, write):
    user = launch(write(ROUND))
    user.press("Tab", "Space", "Return", "Return")
    assert "Ready to open" in user.reads()
    user.press("Return")
    assert worth(user, "Urgent") < worth(user, "Whenever")


def test_an_answer_that_is_taken_back_is_asked_for_again(launch, write):
    user = launch(write(ROUND))
    answer_round(user)
    take_back(user, "Priority")
    assert "1 question " in user.reads() and not user.dialog.open_button.isEnabled()
    user.push("The highest comes first")
    user.push("Open")
    assert worth(user, "Urgent") < worth(user, "Whenever")


def test_changing_a_column_answers_only_its_own_question(launch, write):
    user = launch(write(ROUND))
    user.push("Say what it holds…")
    choose_from_open_list("Note")
    assert "2 questions" in user.reads() and "“Skills”: Note" in user.reads()
    assert user.dialog.preview.options.columns == "Skills=note"


def test_a_corrected_file_can_be_read_again(launch, write):
    user = launch(write(ROUND))
    write(ROUND.replace(",,,,30", ",,50.779,6.08,30"))
    user.push("Read the file again")
    assert "2 questions" in user.reads() and "Jones" not in user.reads()


def test_the_start_and_the_date_are_given_beside_their_questions(launch, write):
    user = launch(write(WEEKLY))
    dialog = user.dialog
    for option, text in (("start", "50.77, 6.08"), ("date", "2027-05-04")):
        assert dialog.card.isAncestorOf(dialog.choices[option]) and not dialog.open_button.isEnabled()
        user.click(dialog.choices[option].text_editor)
        user.type(text)
        user.press("Tab")
    assert "✓ Where does the day start?" in user.reads() and dialog.open_button.isEnabled()
    take_back(user, "which date")
    assert dialog.choices["date"].line.text() == "" and not dialog.open_button.isEnabled()
    user.click(dialog.choices["date"].line)
    user.type("2027-05-05")
    user.press("Return")
    user.push("Open")
    assert user.document.scenario.tour_rules[0].date.day == 5
    assert not recall(SETTING, [])


def test_rates_count_once_each_is_a_number(launch, write):
    user = launch(write(FEES))
    user.type("0,04")
    user.press("Return")
    user.type("0")
    user.press("Return")
    assert user.dialog.focusWidget().property("wrong") and not user.dialog.open_button.isEnabled()
    user.type(".9")
    user.press("Return")
    assert "1 CZK = 0.04 EUR, 1 USD = 0.9 EUR" in user.reads()
    user.push("Open")
    assert [stop.fee for stop in user.document.scenario.stops] == pytest.approx([10, 10, 7.2])


def test_the_outcome_is_short_and_the_notes_show_on_request(launch, write):
    user = launch(write(WEEKLY.replace("Inn", "Start").replace("Tu-Su ", "")))
    outcome = user.dialog.outcome
    summary, aside, assumed = user.reads(outcome).splitlines()
    assert summary.startswith("Read 2 stops; 1 set aside") and "Studio" in aside and "by appointment only" in aside
    assert "30 % shorter" in assumed and not outcome.notes.isVisible()
    user.push("Show all notes")
    assert outcome.notes.isVisible() and "Columns used" in outcome.notes.toPlainText()
    user.click(user.dialog.choices["pace"].box)
    choose_from_open_list("Exact")
    assert "30 % shorter" not in user.reads(outcome)
    user.push("Open")
    assert all(stop.min_stay == stop.max_stay for stop in user.document.scenario.stops)


@pytest.mark.parametrize("way", ["argument", "open", "drop", "recent"])
def test_a_file_that_is_no_table_is_asked_about_however_it_comes(launch, write, way):
    path = write(json.dumps(VROOM), "jobs.json")
    remember("recent", [str(path)])
    user = launch(path if way == "argument" else None)
    if way == "open":
        user.open(path)
    elif way == "drop":
        user.drop(path)
    elif way == "recent":
        user.push(path.name)
    assert "steps" in user.reads() and not user.dialog.table.isVisible()
    user.push("Plan without this rule")
    user.push("Open")
    assert len(user.document.scenario.stops) == 1
    user.open(path)
    assert "Remembered" in user.reads() and user.dialog.open_button.isEnabled()


def test_reading_a_benchmark_afresh_asks_what_is_new_in_it(launch, write):
    user = launch(write(VRPLIB, "two.vrp"))
    write(VRPLIB + "BACKHAUL_SECTION\n3\n-1\n", "two.vrp")
    user.fill(user.workspace.scenario.solomon, "customers", "2")
    assert isinstance(user.dialog, ImportDialog) and "BACKHAUL" in user.reads()
    user.push("Plan without this rule")
    user.push("Open")
    assert [stop.x for stop in user.document.scenario.stops] == [-20]


def test_answers_on_the_headings_are_remembered_until_forgotten(launch, write):
    user = launch(write(ROUND))
    answer_round(user)
    user.push("Open")
    stored = (settings_folder() / "settings.json").read_text()
    assert "Priority" in stored and not any(cell in stored for cell in ("Jones", "insulin", "Urgent"))
    later = launch(next_week := write(ROUND.replace("Urgent", "Soon"), "next week.csv"))
    assert "Remembered" in later.reads() and "1 question " in later.reads() and "Jones" in later.reads()
    later.push("Forget them")
    assert "3 questions" in later.reads() and "Remembered" not in later.reads()
    later.push("Cancel")
    later.open(next_week)
    assert "3 questions" in later.reads()


def test_nothing_is_remembered_for_other_headings_or_after_cancel(launch, write):
    user = launch(path := write(ROUND))
    answer_round(user)
    user.push("Cancel")
    user.open(path)
    answer_round(user)
    user.push("Open")
    assert "3 questions" in launch(write(ROUND.replace("Duration", "Stay"), "other.csv")).reads()


def test_remembered_rates_hold_only_for_the_same_currency(launch, write):
    user = launch(path := write(FEES))
    give_rates(user)
    user.push("Open")
    user.open(write(FEES.replace("€10", "90 CZK").replace("$8", "80 CZK"), "crowns.csv"))
    user.push("Open")
    assert [stop.fee for stop in user.document.scenario.stops] == [90, 250, 80]
    user.open(path)
    assert "1 CZK = 0.04 EUR" in user.reads() and user.dialog.open_button.isEnabled()


def test_damaged_memories_are_passed_over(launch, write):
    user = launch(path := write(ROUND))
    answer_round(user)
    user.push("Open")
    (kind,) = recall(SETTING, [])
    kind["answers"] += [3, ["columns"], ["date_order", "sideways", ""], ["start", "Urgent", ""], ["new", "x", ""]]
    remember(SETTING, [None, {"headings": 1}, kind])
    user.open(path)
    user.push("Plan without it")
    assert user.dialog.preview.loaded.scenario.start.y == 50.775


def test_the_oldest_headings_make_room():
    for number in range(MOST_KINDS + 1):
        remember_answers(str(number), [Answer("date_order", "dmy")])
    assert not recall_answers("0") and recall_answers("1") and len(recall(SETTING, [])) == MOST_KINDS


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("How many days are to be planned, from which --date?", "How many days are to be planned, from which date?"),
        ("The file's fleet is not used; --travellers and --capacity set one.", "The file's fleet is not used."),
        ("They are looked up only on a map (--map).", "They are looked up only on a map."),
        ("The file's row '--old' needs a --time-zone.", "The file's row '--old' needs a time zone."),
    ],
)
def test_flags_become_words(text, plain):
    assert without_flags(text) == plain
