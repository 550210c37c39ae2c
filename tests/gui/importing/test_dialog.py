import json

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from ptptw import Point
from ptptw_gui.tasks.importing.import_dialog import ImportDialog
from tests.gui.pointer import LEFT, shown

PLACES = """Name,Latitude,Longitude,Visit duration,Rating,Steps
Old mill,47.371,8.541,40,4,12
<b>Harbour</b>,47.366,8.546,60,5,0
Clock tower,47.375,8.537,20,3,180
"""


@pytest.fixture
def importing(qtbot, tmp_path):
    def start(text=PLACES, name="places.csv"):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        return shown(qtbot, ImportDialog(tmp_path / name), 1000, 700)

    return start


def type_into(dialog, option, text):
    field = dialog.choices[option].focusProxy()
    field.setFocus()
    QTest.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(field, text)
    if completer := getattr(field, "completer", lambda: None)():
        completer.popup().hide()
    QTest.keyClick(field, Qt.Key.Key_Return)


def pick(box, words):
    assert box.findText(words) >= 0
    box.showPopup()
    items = box.view()
    items.setCurrentIndex(box.model().index(box.findText(words), 0))
    QTest.keyClick(items, Qt.Key.Key_Return)


def said(dialog):
    return "\n".join(label.text() for label in dialog.card.findChildren(QLabel) if label.isVisible())


def opened(dialog):
    QTest.mouseClick(dialog.open_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    return dialog.loaded.scenario


def test_it_asks_for_the_start_and_then_says_what_was_assumed(importing):
    dialog = importing()
    assert "Where does the day start?" in said(dialog) and not dialog.open_button.isEnabled()
    assert [box.currentData() for box in dialog.table.lists] == [
        "name",
        "latitude",
        "longitude",
        "duration",
        "rating",
        "-",
    ]
    assert dialog.table.body.item(1, 0).text() == "<b>Harbour</b>"
    pick(dialog.choices["start"].box, "Clock tower")
    assert "09:00" in dialog.outcome.assumed.text() and "Clock tower" in dialog.outcome.notes.toPlainText()
    scenario = opened(dialog)
    assert scenario.start == Point(8.537, 47.375) and scenario.earth and scenario.clock


def test_typed_settings_count_and_enter_first_shows_their_effect(importing):
    dialog = importing()
    type_into(dialog, "start", "47.37, 8.54")
    type_into(dialog, "day", "8:30-13:00")
    type_into(dialog, "speed", "12")
    assert dialog.isVisible()
    scenario = opened(dialog)
    assert (scenario.start, scenario.earliest_departure, scenario.latest_return) == (Point(8.54, 47.37), 510, 780)
    assert scenario.travel.speed == pytest.approx(12 / 60)


def test_enter_opens_once_the_question_is_answered(importing):
    dialog = importing()
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    assert dialog.isVisible()
    pick(dialog.choices["start"].box, "Old mill")
    QApplication.processEvents()
    QTest.keyClick(dialog.choices["start"].box, Qt.Key.Key_Return)
    assert dialog.result() == QDialog.DialogCode.Accepted


def test_a_wrong_setting_is_explained_and_can_be_mended(importing):
    dialog = importing()
    type_into(dialog, "start", "Old mill")
    type_into(dialog, "day", "whenever")
    assert "whenever" in said(dialog) and not dialog.open_button.isEnabled()
    assert dialog.choices["day"].line.property("wrong")
    type_into(dialog, "day", "10:00-12:00")
    assert opened(dialog).latest_return == 720


def test_a_role_moves_to_another_column_and_units_can_be_changed(importing):
    dialog = importing()
    pick(dialog.choices["start"].box, "Old mill")
    pick(dialog.table.lists[3], "Not used")
    pick(dialog.table.lists[4], "Usual stay")
    pick(dialog.table.lists[3], "Score (higher is better)")
    pick(dialog.table.lists[5], "Score (higher is better)")
    pick(dialog.choices["duration_unit"].box, "Hours")
    assert [box.currentData() for box in dialog.table.lists[3:]] == ["-", "duration", "score"]
    tower = next(stop for stop in opened(dialog).stops if stop.label == "Clock tower")
    assert (tower.min_stay, tower.max_stay) == (126, 234) and tower.curve().profits[-1] == pytest.approx(180, rel=1e-3)


def test_a_table_with_no_header_waits_for_its_columns(importing):
    dialog = importing("7,100,250\n3,140,210\n9,170,260\n")
    assert not dialog.open_button.isEnabled() and "--" not in said(dialog)
    for box, role in zip(dialog.table.lists, ("Score (higher is better)", "X", "Y"), strict=True):
        pick(box, role)
    type_into(dialog, "start", "0, 0")
    assert [(stop.x, stop.y) for stop in opened(dialog).stops] == [(100, 250), (140, 210), (170, 260)]


def test_travel_times_can_come_from_another_file(importing, tmp_path):
    (tmp_path / "times.csv").write_text(",Inn,Mill\nInn,0,7\nMill,9,0\n")
    dialog = importing("Name,Lat,Lon,Score\nInn,47.37,8.54,0\nMill,47.38,8.55,5\n")
    type_into(dialog, "start", "Inn")
    QTest.keyClick(dialog.more, Qt.Key.Key_Space)
    type_into(dialog, "travel_times", str(tmp_path / "times.csv"))
    pick(dialog.choices["travel_time_unit"].box, "Hours")
    assert opened(dialog).travel.times.values.tolist() == [[0, 420], [540, 0]]


def test_the_sheet_can_be_chosen(importing, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "trip.xlsx") as book:
        for name, shift in (("Monday", 0), ("Tuesday", 1)):
            sheet = book.add_worksheet(name)
            for row, cells in enumerate([("Name", "Lat", "Lon"), ("Inn", 40 + shift, 5), (name, 40.01 + shift, 5)]):
                sheet.write_row(row, 0, cells)
    dialog = importing(None, "trip.xlsx")
    pick(dialog.choices["sheet"].box, "Tuesday")
    type_into(dialog, "start", "Inn")
    assert opened(dialog).start == Point(5, 41)


def test_a_file_that_goes_away_is_an_error_and_not_a_crash(importing, tmp_path):
    dialog = importing()
    (tmp_path / "places.csv").unlink()
    pick(dialog.choices["start"].box, "Old mill")
    assert said(dialog).startswith("Cannot be read") and not dialog.open_button.isEnabled()


def test_days_travellers_and_lunch_are_offered(importing):
    dialog = importing("Name,Latitude,Longitude,Category\nOld mill,47.371,8.541,hotel\nInn,47.366,8.546,restaurant\n")
    type_into(dialog, "start", "Old mill")
    type_into(dialog, "date", "2027-05-03")
    for option, words in (
        ("days", "3 days"),
        ("travellers", "2 travellers"),
        ("pause", "12:00 to 13:30, at a restaurant"),
    ):
        assert dialog.choices[option].isVisible()
        pick(dialog.choices[option].box, words)
    scenario = opened(dialog)
    assert [tour.date.day for tour in scenario.tour_rules] == [3, 3, 4, 4, 5, 5]
    assert [(pause.opens, pause.at) for pause in scenario.pauses] == [(720, "restaurant")]


def test_a_tables_own_days_and_travellers_are_shown(importing):
    rows = "Inn,start,47.37,8.54,,\nMill,,47.371,8.541,3,Ida\nPier,,47.366,8.546,1,Uwe\n"
    dialog = importing("Name,Type,Latitude,Longitude,Visit day,Traveller\n" + rows)
    assert [dialog.choices[option].box.currentText() for option in ("days", "travellers")] == ["3 days", "2 travellers"]
    assert len(opened(dialog).tours) == 6


def test_of_two_lists_of_places_one_is_chosen(importing):
    lists = {
        kind: [{"name": f"{kind} {k}", "lat": 47 + k / 100, "lon": 8} for k in (1, 2)] for kind in ("art", "parks")
    }
    dialog = importing(json.dumps(lists), "places.json")
    pick(dialog.choices["sheet"].box, "parks")
    pick(dialog.choices["start"].box, "parks 1")
    assert [stop.name for stop in opened(dialog).stops] == ["parks 2"]


@pytest.mark.parametrize(("choice", "km"), [("Room in the day", 10), ("None: fill every minute", None)])
def test_the_defaults_can_be_turned_off(importing, choice, km):
    dialog = importing()
    pick(dialog.choices["start"].box, "Clock tower")
    pick(dialog.choices["defaults"].box, choice)
    assert dialog.choices["defaults"].box.currentText() == choice
    scenario = opened(dialog)
    assert (scenario.max_distance, bool(scenario.duration_costs)) == (km, bool(km))
