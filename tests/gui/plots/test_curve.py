import random

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu
from scipy.optimize import linprog

from ptptw import Stop
from ptptw_gui.views.plots import CurvePlot
from ptptw_gui.views.plots.curve_shaping import concave_cover, handles_of, reshaped
from ptptw_gui.widgets.theme import colors
from tests.gui.edits import change_stops
from tests.gui.pointer import RIGHT, click, drag, hold, matching, pixels_of, release, shown


@pytest.fixture
def plot(qtbot, document):
    document.select(["park"])  # stays of 20 to 60 earn 40 to 80
    return shown(qtbot, CurvePlot(document), 420, 260)


def test_the_chosen_stay_is_marked(plot, document):
    assert not matching(pixels_of(plot), colors().selection).any()
    change_stops(document, ["park"], closes=610)
    document.set_route(["park"])
    visit = document.plan.visits[0]
    mark = plot.to_pixel(visit.stay, visit.profit).toPoint()
    assert 20 < visit.stay < 40 and matching(pixels_of(plot), colors().selection)[mark.y(), mark.x()]


def test_the_line_is_drawn_where_the_handles_are(plot, document):
    on_curve = plot.to_pixel(30, 57.5).toPoint()
    near = pixels_of(plot)[on_curve.y() - 1 : on_curve.y() + 2, on_curve.x()]
    assert matching(near, colors().accent, 50).any()


def test_dragging_the_far_end_keeps_the_formula(plot, document):
    drag(plot, plot.to_pixel(60, 80), plot.to_pixel(50, 91))
    stop = document.scenario.stop("park")
    assert (stop.min_stay, stop.max_stay, stop.points) == (20, 50, None)
    assert stop.curve().profit(50) == pytest.approx(91, abs=1)
    assert len(document.steps.past) == 1


def test_a_bend_makes_a_point_and_pressing_it_flat_removes_it(plot, document):
    drag(plot, plot.to_pixel(40, 70), plot.to_pixel(30, 75))
    assert np.array(document.scenario.stop("park").points) == pytest.approx(
        np.array([(20, 40), (30, 75), (60, 80)]), abs=1
    )
    drag(plot, plot.to_pixel(30, 75), plot.to_pixel(40, 20))
    assert document.scenario.stop("park").points == ((20, 40), (60, 80))


def test_escape_and_clicks_change_nothing_and_open_no_menu(plot, document, scenario):
    hold(plot, plot.to_pixel(60, 80), plot.to_pixel(50, 60))
    assert plot.stop.max_stay == 50
    QTest.keyClick(plot, Qt.Key.Key_Escape)
    release(plot, plot.to_pixel(50, 60))
    click(plot, plot.to_pixel(40, 70))
    click(plot, plot.to_pixel(40, 30), button=RIGHT)
    assert document.scenario is scenario
    assert QApplication.activePopupWidget() is None and not plot.findChildren(QMenu)


def test_keys_move_a_handle(plot, document):
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_PageDown, Qt.Key.Key_Left):
        QTest.keyClick(plot, key)
    stop = document.scenario.stop("park")
    assert (stop.min_stay, stop.max_stay) == (19, 62)


@pytest.mark.parametrize(
    "fields",
    [
        {"min_stay": 5, "max_stay": 15, "rate": 10, "fixed_stay": 14},
        {"min_stay": 0, "max_stay": 30, "rate": 3, "decay": 0.2, "prize": -4},
        {"min_stay": 10, "max_stay": 10, "prize": 80},
        {},
        {"points": [(2, 1)]},
        {"points": [(d, d**0.5) for d in range(200)]},
    ],
)
def test_any_run_of_drags_gives_curves_that_the_model_accepts(fields):
    chance, seen = random.Random(3), set()
    for _ in range(30):
        stop = Stop("a", 0, 0, **fields)
        for _ in range(8):
            target = round(chance.uniform(-5, 40), 1), round(chance.uniform(-20, 120), 1)
            stop = reshaped(stop, 1, chance.choice(handles_of(stop, 1)), target)
            seen.add(stop)
    assert len(seen) > 50


def test_the_cover_is_the_lowest_concave_rising_curve():
    for seed in range(8):
        heights = np.random.default_rng(seed).uniform(0, 10, 7)
        rules = np.vstack([np.diff(np.eye(7), 2, axis=0), -np.diff(np.eye(7), axis=0)])
        lowest = linprog(np.ones(7), rules, np.zeros(len(rules)), bounds=[(h, None) for h in heights]).x
        stays, profits = np.transpose(concave_cover(list(enumerate(heights))))
        assert np.interp(range(7), stays, profits) == pytest.approx(lowest)
