from dataclasses import replace
from functools import partial
from math import log10 as position

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import ptptw
from ptptw import Progress, Trace
from ptptw.model.trace import Improvement, ProvedBound, Sample
from ptptw_gui.views.plots import ConvergencePlot
from ptptw_gui.widgets.theme import colors
from tests.gui.edits import change_stops
from tests.gui.pointer import drag, matching, pixels_of, shown

ROUTES = [("park",), ("market", "park"), ("museum", "market", "park")]


@pytest.fixture
def plot(qtbot, document):
    plot = shown(qtbot, ConvergencePlot(document), 800, 240)
    plans = [ptptw.evaluate(document.scenario, route) for route in ROUTES]
    moments = [(0, 0.01), (30, 0.1), (500, 1)]
    bests = (
        Improvement(*at, plan.objective, "", partial(tuple, plan.routes))
        for at, plan in zip(moments, plans, strict=True)
    )
    bounds = ProvedBound(9, 0.05, 1e9), ProvedBound(30, 0.1, 330), ProvedBound(99, 0.3, 300), ProvedBound(500, 1, 260)
    trace = Trace(tuple(bests), bounds, unpack=lambda: (Sample(1000, 2, plans[1].objective, False, 1, (), (), ()),))
    document.report_progress(Progress(seconds=4, iterations=2000, plan=plans[2], bound=260, trace=trace))
    return plot


def test_both_lines_are_drawn_and_a_loose_first_bound_does_not_flatten_them(plot, document):
    pixels = pixels_of(plot)
    best, bound = (plot.to_pixel(position(2), worth).toPoint() for worth in (document.plan.objective, 260))
    assert best.y() - bound.y() > 8 and plot.frame.top() < bound.y()
    assert matching(pixels[best.y() - 1 : best.y() + 2, best.x()], colors().accent, 40).any()
    assert matching(pixels[bound.y() - 1 : bound.y() + 2, bound.x() : bound.x() + 14], colors().baseline, 40).any()


@pytest.mark.parametrize(("seconds", "rank"), [(0.001, 0), (0.07, 0), (0.5, 1), (3, 2)])
def test_dragging_shows_the_plan_of_that_moment(plot, document, seconds, rank):
    drag(plot, plot.to_pixel(position(2), 100), plot.to_pixel(position(seconds), 100))
    assert document.plan.route == ROUTES[rank]
    assert (document.scrubbed is None) == (rank == 2) and not document.steps.past


def test_keys_step_through_the_plans(plot, document):
    seen = []
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Escape):
        QTest.keyClick(plot, key)
        seen.append(ROUTES.index(document.plan.route))
    assert seen == [1, 0, 0, 1, 2]


def test_an_edit_clears_the_plot(plot, document):
    change_stops(document, ["park"], rate=3)
    drag(plot, (700, 100), (100, 100))
    assert document.scrubbed is None and not matching(pixels_of(plot), colors().accent, 5).any()


def test_a_bound_that_tells_nothing_leaves_the_plot_to_the_plans(plot, document):
    trace = replace(document.history.trace, bounds=(ProvedBound(9, 0.05, 2 * document.plan.objective),))
    document.report_progress(Progress(seconds=5, iterations=1, plan=document.plan, bound=None, trace=trace))
    assert plot.ranges[1][1] < 1.15 * document.plan.objective


def test_earlier_runs_stay_on_the_plot_until_the_scenario_changes(plot, document):
    best, document.history.label = document.plan.objective, "hlns, seed 1"
    document.begin_run()
    document.report_progress(Progress(seconds=2, iterations=1, plan=ptptw.evaluate(document.scenario, []), bound=None))
    (run,) = document.earlier_runs
    assert (run.label, [moment.seconds for moment, _ in run.curve]) == ("hlns, seed 1", [0.01, 0.1, 1])
    at = plot.to_pixel(position(2), best).toPoint()
    assert matching(pixels_of(plot)[at.y() - 1 : at.y() + 2, at.x()], colors().tour(1), 80).any()
    change_stops(document, ["park"], rate=3)
    assert document.earlier_runs == []


@pytest.mark.parametrize(("by_iterations", "x"), [(False, 2), (True, 1000)])
def test_the_current_solution_lies_under_the_best_by_time_or_by_iteration(plot, document, by_iterations, x):
    plot.set_by_iterations(by_iterations)
    at = plot.to_pixel(position(x), document.history.trace.samples[0].current).toPoint()
    assert at.y() > plot.to_pixel(0, document.plan.objective).y()
    assert matching(pixels_of(plot)[at.y() - 1 : at.y() + 2, at.x() - 1 : at.x() + 2], colors().muted, 110).any()
