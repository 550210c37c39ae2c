"""Bookings, hand-made orders, days off and updates, in the window."""

import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import ptptw
from ptptw import Booking, Slot
from ptptw.editing.stops import with_replaced
from ptptw.editing.tours import with_tour
from ptptw.editing.worth import full_value
from ptptw.model.pace import usual_stay
from ptptw.solving.options import Options
from tests.cli.test_update import NEXT_WEEK
from tests.team import days_of_each, visits, write_list


@pytest.fixture
def begin(launch, tmp_path):
    def start(scenario):
        ptptw.write(scenario, tmp_path / "open.json")
        user = launch(tmp_path / "open.json")
        user.window.solver.set_options(Options(time_limit=0.3, prove=False))
        user.press("F5")
        user.settle()
        return user

    return start


@pytest.fixture
def booked(trip):
    zoo = replace(trip.stop("zoo"), mandatory=True, slots=[Slot(opens=900, last_start=900, tours=["tue"])])
    return with_replaced(trip, [zoo])


def set_date(user, text):
    user.press("Alt+6")
    user.fill(user.workspace.scenario.form, "date", text)


def test_a_new_date_leaves_a_booking_where_it_is_or_asks(begin, booked):
    user = begin(booked)
    set_date(user, "2027-05-04")
    user.settle()
    assert user.dialog is None and visits(user.document.plan, "zoo") == [("", 4, 900)]
    before = user.document.scenario
    set_date(user, "2027-05-11")
    user.press("Return")
    assert user.document.scenario is before and "2027-05-04" in user.workspace.scenario.form.rows["date"].editor.text()
    set_date(user, "2027-05-11")
    user.push("Move all bookings 7 days later")
    user.settle()
    assert visits(user.document.plan, "zoo") == [("", 11, 900)]
    user.press("Ctrl+Z")
    assert user.document.scenario is before


def test_a_time_booked_in_a_plan_of_one_date_stays_on_it_when_a_day_is_added(begin, trip):
    user = begin(trip.with_tours(trip.tours[:1]))
    user.select("zoo")
    user.fill(user.workspace.inspector.form, "slots", "15:00")
    user.choose("add_day")
    assert [
        tour.date.day for tour in user.document.scenario.tour_rules if user.document.scenario.stop("zoo").slots_on(tour)
    ] == [3]


def test_a_booked_dinner_gets_its_evening_and_the_window_says_so(begin, trip):
    user = begin(trip)
    user.select("inn")
    user.fill(user.workspace.inspector.form, "slots", "19:30 on Mon")
    user.settle()
    assert visits(user.document.plan, "inn") == [("", 3, 1170)]
    assert "now ends at 21:30 and has dinner at 19:30" in user.reads(user.window.notices)


def test_off_on_wednesday_is_one_action_and_asks_who_keeps_the_appointment(begin, team):
    user = begin(team)
    user.press("Alt+T")
    user.from_menu("Day off", "Ben", "Wed 13 Jan")
    assert "Mill is booked for Wednesday 13 January at 15:00" in user.reads()
    user.push("Send Ada")
    user.settle()
    assert visits(user.document.plan, "K1") == [("Ada", 13, 900)]
    assert days_of_each(user.document.scenario)["Ben"] == [11, 12, 14, 15]


def test_working_days_and_days_off_are_typed_on_the_tour_tab(begin, team):
    user = begin(team)
    user.press("Alt+8")
    form = user.workspace.tour.form
    user.fill(form, "days_off", "Tue; 2027-01-18 to 2027-01-19")
    user.fill(form, "hours", "Mon-Thu 7-15")
    for _ in range(3):
        user.choose("add_day")
    assert days_of_each(user.document.scenario)["Ada"] == [11, 13, 14, 20]
    assert form.rows["days_off"].editor.text() == "2027-01-12; 2027-01-18 to 2027-01-19"


def test_a_shortened_day_leaves_the_other_its_times_and_its_hand_made_order(traveller):
    user, document = traveller, traveller.document
    user.select("gallery")
    user.press("Alt+Up")
    user.select("tower")
    user.press("Alt+Up", "Alt+Down")
    monday = document.plan.tours[0]
    user.press("F5")
    assert "Every tour has your own order" in user.reads(user.window.notices) and document.plan.tours[0] == monday
    user.press("Alt+Left", "Alt+8")
    user.fill(user.workspace.tour.form, "latest_return", "14:00")
    user.settle()
    assert document.plan is None and document.itineraries[0].tour == monday and document.itineraries[1] is None
    user.press("Alt+Right", "Alt+2")
    cells = [line.cells for line in user.workspace.itinerary.rows.lines if line.id == monday.visits[0].id]
    assert cells[0][6] == document.scenario.format_time(monday.visits[0].departure)
    user.press("F5")
    user.settle()
    assert document.plan.tours[0] == monday and document.plan.tours[1].return_time <= 840
    assert user.workspace.headline.verdict.text() == "Your own order on Mon 3 May"
    document.select([])
    user.press("Ctrl+K")
    assert not document.snapshot.own_tours


def test_where_no_plan_exists_the_days_that_fit_keep_their_times(begin, booked):
    user = begin(with_tour(booked, 1, end=None))
    monday = user.document.plan.tours[0]
    user.press("Alt+Left", "Alt+8")
    user.fill(user.workspace.tour.form, "latest_return", "15:30")
    user.settle()
    assert user.document.plan is None and user.document.itineraries[0].tour == monday and user.document.fault_of(1)
    user.push("Make room for it")
    user.settle()
    assert visits(user.document.plan, "zoo") == [("", 4, 900)]


def test_from_now_says_to_go_now_and_asks_before_it_misses_a_train(begin, trip):
    zoo = replace(trip.stop("zoo"), bookings=[Booking(datetime.date(2027, 5, 3), 600, 600)])
    user = begin(with_replaced(trip, [zoo]))
    user.press("Ctrl+R")
    user.fill(user.dialog.form, "now", "9:19")
    user.push("Plan the rest")
    user.settle()
    assert "Go now: you will be 2 min late for Zoo." in user.reads(user.window.notices)
    assert user.document.plan.visits[0].id == "zoo"
    user.press("Ctrl+R")
    dialog = user.dialog
    user.pick(dialog.form, "day", "Tue")
    user.fill(dialog.form, "now", "17:59")
    user.push("Plan the rest")
    assert "Even if you go now, you reach Pier" in user.reads()
    user.push("Plan to arrive late")
    user.settle()
    assert user.dialog is None and "cannot end before" in user.reads(user.window.notices)


def test_an_update_shows_what_differs_keeps_the_users_work_and_is_one_undo_step(begin, team, tmp_path):
    user = begin(team)
    user.select("K2")
    user.fill(user.workspace.inspector.form, "usual_stay", "90")
    user.settle()
    before, plan = user.document.scenario, user.document.plan
    user.choose("update")
    user.name_file(write_list(tmp_path / "next.csv", NEXT_WEEK))
    tree = user.dialog.tree
    groups = {tree.topLevelItem(k).text(0): tree.topLevelItem(k) for k in range(tree.topLevelItemCount())}
    assert {"New (1)", "Gone (2)", "Changed: last visit (3)", "Kept as you set it (1)"} <= groups.keys()
    tree.setFocus()
    tree.setCurrentItem(groups["Gone (2)"].child(1))
    user.press("Space")
    assert groups["Gone (2)"].checkState(0) == Qt.CheckState.PartiallyChecked
    user.push("Update")
    user.settle()
    scenario = user.document.scenario
    assert scenario.place_numbers.keys() == {"K2", "K3", "K4", "K5", "K6"}
    assert (usual_stay(scenario.stop("K2")), round(full_value(scenario.stop("K2")))) == (90, 800)
    assert [visit[1:] for visit in visits(user.document.plan, "K2")] == [(19, 600)]
    user.press("Ctrl+Z")
    assert user.document.scenario is before and user.document.plan.visits == plan.visits


def test_pasted_rows_with_known_ids_change_only_their_columns(begin, team):
    user = begin(team)
    QApplication.clipboard().setText("Customer No\tRevenue\nK2\t50\nK5\t70")
    user.press("Ctrl+V")
    scenario = user.document.scenario
    assert [round(full_value(stop)) for stop in scenario.stops] == [900, 50, 400, 300, 70]
    assert [replace(stop, rate=0, prize=0) for stop in scenario.stops] == [
        replace(s, rate=0, prize=0) for s in team.stops
    ]


def test_of_many_notices_the_warning_and_the_latest_show_and_the_rest_on_a_click(user):
    notices = user.window.notices
    notices.post("a", "Go now", warning=True)
    for text in ("Old", "New"):
        notices.post(text, text)
    notices.post("d", "Trifle", minor=True)
    assert user.reads(notices).split("\n") == ["⚠ Go now", "New"]
    user.push("2 more notices")
    assert len(user.reads(notices).split("\n")) == 4


def test_whoever_is_on_the_way_to_a_booking_is_not_late(begin, trip):
    zoo = replace(trip.stop("zoo"), bookings=[Booking(datetime.date(2027, 5, 3), 900, 900)])
    user = begin(with_replaced(trip, [zoo]))
    user.press("Ctrl+R")
    user.fill(user.dialog.form, "now", "14:58")
    user.dialog.reports[0].here.setFocus()
    user.press("Down")
    user.push("Plan the rest")
    user.settle()
    assert visits(user.document.plan, "zoo") == [("", 3, 900)] and "late" not in user.reads(user.window.notices)
