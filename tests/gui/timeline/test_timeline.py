from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest

import ptptw
from ptptw import Point, Scenario, Stop
from ptptw_gui.views.timeline import TimelineView
from ptptw_gui.widgets.theme import colors, theme
from tests.gui.edits import change_stops
from tests.gui.pointer import CTRL, SHIFT, click, drag, hold, matching, pixels_of, release, shown, wheel

Key = Qt.Key
ROUTE = ["market", "museum", "tower"]


@pytest.fixture
def view(qtbot, document):
    document.set_route(ROUTE)
    return shown(qtbot, TimelineView(document), 1100, 240)


def at(view, row, time):
    return view.chart.x(time), view.chart.top(row) + view.chart.row_height / 2


def long_tour(count):
    stops = [Stop(str(k), k, 0, min_stay=2, max_stay=6, rate=9) for k in range(1, count + 1)]
    return Scenario(start=Point(0, 0), latest_return=8 * count, stops=stops), [stop.id for stop in stops]


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_each_part_of_a_visit_lies_at_its_time(view, document, mode):
    theme().set_mode(mode)
    change_stops(document, ["museum"], opens=900, closes=1000)
    pixels, visit = pixels_of(view.viewport()), document.plan.visits[1]
    assert visit.wait > 30 and visit.stay > 30

    def times_in(color, rise=0):
        line = pixels[round(at(view, 1, 0)[1]) - rise, int(view.chart.gutter) :]
        found = np.flatnonzero(matching(line, color, 6)) + view.chart.gutter
        return [view.chart.time_at(x) for x in found]

    assert (min(times_in(colors().accent_wash, 11)), max(times_in(colors().accent_wash, 11))) == pytest.approx(
        (900, 1000), abs=2
    )
    assert min(times_in(colors().accent)) == pytest.approx(visit.start, abs=2)
    extra = [time for time in times_in(colors().accent_soft) if 903 < time < 997]
    assert (min(extra), max(extra)) == pytest.approx((visit.start + 20, visit.departure), abs=2)
    line = pixels[round(at(view, 1, 0)[1])]
    for begin, end, least, most in ((-visit.travel + 2, -2, 0.99, 1), (2, visit.wait - 2, 0.2, 0.8)):
        part = line[round(view.chart.x(visit.arrival + begin)) : round(view.chart.x(visit.arrival + end))]
        assert least <= matching(part, colors().muted, 70).mean() <= most  # travel is solid, waiting dotted


@pytest.mark.parametrize(
    ("row", "grabbed", "dropped", "field", "value"),
    [
        (1, 600, 661, "opens", 660),
        (1, 1020, 899, "closes", 900),
        (0, 540, 570, "opens", 570),
        (2, 1080, 1000, "closes", 1000),
        (2, 720, 700, "breaks", ((700, 840),)),
        (2, 840, 600, "breaks", ((720, 720),)),
        (0, 540, 900, "opens", 780),
    ],
)
def test_dragging_an_edge_changes_that_limit_in_one_step(view, document, row, grabbed, dropped, field, value):
    before, steps = document.scenario.stop(ROUTE[row]), len(document.steps.past)
    drag(view.viewport(), at(view, row, grabbed), at(view, row, dropped))
    assert document.scenario.stop(ROUTE[row]) == replace(before, **{field: value})
    assert len(document.steps.past) == steps + 1


def test_a_window_on_the_start_is_dragged_as_such(view, document):
    change_stops(document, ["market"], closes=None, last_start=700)
    drag(view.viewport(), at(view, 0, 700), at(view, 0, 750))
    assert (document.scenario.stop("market").last_start, document.scenario.stop("market").closes) == (750, None)


def test_escape_and_a_mere_click_change_nothing(view, document, scenario):
    hold(view.viewport(), at(view, 1, 600), at(view, 1, 700))
    assert view.chart.rows[1].stop.opens == 700
    QTest.keyClick(view, Key.Key_Escape)
    release(view.viewport(), at(view, 1, 700))
    click(view.viewport(), at(view, 0, 540))
    assert document.scenario is scenario and view.chart.rows[1].stop.opens == 600


def test_rows_select_by_mouse_and_keys(view, document):
    click(view.viewport(), (40, at(view, 1, 0)[1]))
    click(view.viewport(), at(view, 0, 700), SHIFT)
    assert document.selection == ("museum", "market")
    QTest.keyClick(view, Key.Key_Down)
    assert document.selection == ("museum",)
    QTest.keyClick(view, Key.Key_Right, SHIFT)
    QTest.keyClick(view, Key.Key_Left, CTRL)
    stop = document.scenario.stop("museum")
    assert (stop.opens, stop.closes) == (605, 1015)


def test_a_selected_stop_that_is_left_out_gets_a_row(view, document):
    document.select(["lighthouse"])
    drag(view.viewport(), at(view, 4, 570), at(view, 4, 900))
    assert document.scenario.stop("lighthouse").closes == 900


def test_the_wheel_zooms_at_the_pointer_and_home_goes_back(view):
    x, y = at(view, 0, 700)
    wheel(view.viewport(), (x, y), 4, CTRL)
    assert np.ptp(view.chart.span) == pytest.approx(540 / 1.3**4)
    assert view.chart.x(700) == pytest.approx(x, abs=2)
    QTest.keyClick(view, Key.Key_Home)
    assert view.chart.span == (540, 1080)


def test_hover_gives_the_figures_as_plain_text(view, document):
    change_stops(document, ["market"], name="<i>Market")
    page, visit = QTextDocument(), document.plan.visits[0]
    page.setHtml(view.tooltip_at(QPointF(*at(view, 0, 700))))
    assert page.toPlainText().startswith("<i>Market")
    assert "1 h (20 min minimum + 40 min extra)" in page.toPlainText()
    assert document.scenario.format_time(visit.departure) in page.toPlainText()


def test_an_order_that_fails_shows_no_times(view, document):
    document.set_route(["park", "lighthouse"])
    pixels = pixels_of(view.viewport())[40:-30, int(view.chart.gutter) :]
    assert matching(pixels, colors().danger).any() and not matching(pixels, colors().accent).any()


def test_three_hundred_visits_stay_in_view_while_zooming_scrolling_and_selecting(view, document):
    def starts_in_view():
        chart = view.chart
        visits = [chart.rows[k].visit for k in chart.shown_rows()]
        return [visit.id for visit in visits if visit and chart.span[0] <= visit.start <= chart.span[1]]

    document.open(*long_tour(300))
    wheel(view.viewport(), (700, 100), 10, CTRL)
    assert len(starts_in_view()) >= 5
    wheel(view.viewport(), (700, 100), -20)
    assert len(starts_in_view()) >= 5
    document.select(["7"])
    assert "7" in starts_in_view()


@pytest.mark.parametrize("day", [(0, 0), (-5e11, 1e12), (1e12 - 1, 1e12), (0, 1e-5), (1380, 5000)])
def test_any_day_can_be_drawn_and_zoomed(view, document, scenario, day):
    document.open(replace(scenario, earliest_departure=day[0], latest_return=day[1]))
    document.show_plan(ptptw.evaluate(document.scenario, []))
    document.select(["tower"])
    for notches in (60, -200):
        wheel(view.viewport(), (600, 100), notches, CTRL)
        view.viewport().repaint()
        assert view.chart.span[0] < view.chart.span[1]


@pytest.mark.parametrize("stay", [35, 90])
def test_dragging_the_end_of_a_stay_fixes_it(view, document, stay):
    visit = document.plan.visits[1]
    drag(view.viewport(), at(view, 1, visit.departure), at(view, 1, visit.start + stay))
    assert document.plan.visits[1].stay == document.scenario.stop("museum").fixed_stay == stay
