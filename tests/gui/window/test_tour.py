from dataclasses import replace
from itertools import permutations

import pytest

import ptptw
from ptptw_gui.views.panels.itinerary_table import STAY
from ptptw_gui.widgets.wording import amount
from tests.gui.edits import change_stops


def best_worth(scenario):
    worths = []
    for length in range(len(scenario.stops) + 1):
        for route in permutations(scenario.place_numbers, length):
            try:
                worths.append(ptptw.evaluate(scenario, route).objective)
            except ptptw.RouteError:
                pass
    return max(worths)


def column(table, number):
    return [table.model().index(row, number).data() for row in range(table.model().rowCount())]


def test_one_selection_is_shared_by_map_tables_and_inspector(user):
    itinerary, stops, second = user.workspace.itinerary, user.workspace.stops, user.document.route[1]
    user.press("Alt+2")
    user.select(second)
    assert [index.row() for index in itinerary.selectionModel().selectedRows()] == [2]
    user.click(itinerary.viewport(), user.cell(itinerary, 1, 1))
    first = user.document.scenario.stop(user.document.route[0])
    assert user.workspace.map.selection == (first.id,)
    assert user.workspace.inspector.title.text() == first.name
    user.press("Alt+3")
    assert [stops.rows.ids[index.row()] for index in stops.selectionModel().selectedRows()] == [first.id]


def test_dragging_a_row_reorders_in_one_step_and_escape_calls_it_off(user):
    table, document = user.workspace.itinerary, user.document
    a, b, c, d = document.route
    user.press("Alt+2")
    path = [user.cell(table, row, 1) for row in (1, 2, 3)]
    user.drag(table.viewport(), path, release=False)
    assert document.route == (b, c, a, d)
    user.press("Esc")
    user.release(table.viewport(), path[-1])
    assert (document.route, document.steps.past) == ((a, b, c, d), [])
    user.drag(table.viewport(), path)
    user.settle()
    assert document.route == (b, c, a, d)
    user.press("Ctrl+Z")
    assert document.route == (a, b, c, d)


def test_an_order_that_cannot_be_driven_shows_where_and_by_how_much(user):
    user.press("Alt+2")
    user.select("lighthouse")
    user.press("Ctrl+T")
    error = user.document.route_error
    assert (user.document.plan, error.stop_id) == (None, "lighthouse")
    assert column(user.workspace.itinerary, 2)[user.document.route.index("lighthouse") + 1] == f"⚠ {error}"
    user.press("Ctrl+Shift+T")
    assert len(user.document.plan.visits) == 4


def test_a_dropped_visit_is_worth_adding_and_goes_back_to_its_best_place(user):
    worth = user.document.plan.objective
    user.select("park")
    user.press("Ctrl+Shift+T")
    user.settle()
    assert user.workspace.inspector.why.verdict.text() == "Left out: worth adding"
    user.press("Ctrl+T")
    assert user.document.plan.objective == pytest.approx(worth)


def test_a_stay_is_fixed_in_the_itinerary_and_freed_again(user):
    table, first = user.workspace.itinerary, user.document.route[0]
    user.press("Alt+2")
    user.edit_cell(table, 1, STAY, "a while")
    assert "not a duration" in table.complaint.text()
    user.edit_cell(table, 1, STAY, "25 min")
    user.settle()
    assert {visit.id: visit.stay for visit in user.document.plan.visits}[first] == 25
    user.choose("fix_stay")
    assert user.document.scenario.stop(first).fixed_stay is None


def test_locked_visits_stay_as_they_were_while_the_rest_is_planned(user):
    made = user.document.plan.visits[:2]
    user.select(made[1].id)
    user.press("Ctrl+L", "Alt+Down")
    assert "unlock" in user.window.statusBar().currentMessage()
    user.press("Alt+6")
    user.fill(user.workspace.scenario.form, "latest_return", user.document.scenario.format_time(made[1].departure + 60))
    user.settle()
    locked = zip(user.document.plan.visits[:2], made, strict=True)
    assert tuple(replace(visit, leave_by=then.leave_by) for visit, then in locked) == made  # the day now ends sooner
    assert len(user.document.route) < 4


def test_visit_it_anyway_quotes_the_true_price(user, scenario):
    far = replace(scenario.stop("lighthouse"), closes=None, rate=0.01)
    user.document.replace_stops([far])
    user.settle()
    before = best_worth(user.document.scenario)
    user.select("lighthouse")
    user.settle()
    assert user.workspace.inspector.why.verdict.text() == "Left out: not worth it"
    user.click(user.workspace.inspector.why.anyway)
    user.settle()
    assert f"Visiting Lighthouse costs {amount(before - best_worth(user.document.scenario))}" in user.reads(user.window)
    user.push("Undo", user.window.notices)
    assert user.document.scenario.stop("lighthouse") == far
    assert user.document.plan.objective == pytest.approx(before)


def test_stops_that_conflict_are_marked_and_named(user):
    change_stops(user.document, ["market", "park"], last_start=585, mandatory=True)
    change_stops(user.document, ["tower"], mandatory=True)
    user.settle()
    assert user.document.plan is None
    assert set(user.document.conflict) == {"market", "park"}
    assert "Market" in user.workspace.headline.summary.text()
    user.select("park")
    user.press("Ctrl+Shift+M")
    user.settle()
    assert user.document.conflict == ()
    assert "market" in user.document.plan.route


def test_the_baseline_is_compared_in_figures(user):
    before = user.document.plan
    user.press("Ctrl+B")
    user.select("park")
    user.press("Del")
    user.settle()
    cells = user.workspace.comparison.cells
    assert [cell.text() for cell in cells["Visits"]] == ["Visits", "4", "3", "−1"]
    assert cells["Worth"][3].text() == amount(user.document.plan.objective - before.objective)
    assert user.workspace.comparison.changes.text() == "Dropped: Park."


def test_with_ratings_the_worth_of_more_time_is_given_as_a_rating(user):
    why = user.workspace.inspector.why
    user.document.set_route(["park"])
    user.fill(user.workspace.scenario.form, "latest_return", "10:50")
    user.settle()
    # The way takes 2 × 36.4 minutes, which leaves 37.2 of a stay whose rate falls from 2 at 20 to 0 at 60.
    for given, day, stay in (
        ("A rating", "The extra time would rate 1.1.", "spare the time. More time here would rate 1.1, down from 2."),
        ("A value", "would add 1.12 to this tour.", "spare the time. One more minute here would earn 1.12."),
    ):
        user.press("Alt+6")
        user.pick(user.workspace.scenario.form, "rated", given)
        user.select("park")
        user.settle()
        assert why.reason.text().endswith(stay)
        user.press("Esc")
        assert why.reason.text().endswith(day)


@pytest.mark.parametrize("hand_made", [True, False])
def test_a_saved_order_is_kept_if_the_file_says_that_it_is_the_users(launch, scenario, tmp_path, hand_made):
    ptptw.write(scenario, path := tmp_path / "day.json", route=("park", "museum"), hand_made=hand_made)
    user = launch(path)
    assert not user.window.files.modified
    user.select("lighthouse")
    user.fill(user.workspace.inspector.form, "closes", "18:00")
    user.settle()
    assert (user.document.route == ("park", "museum")) == hand_made
    assert (user.workspace.headline.verdict.text() == "Your own order") == hand_made
