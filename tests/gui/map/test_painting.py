from dataclasses import replace
from itertools import combinations

import numpy as np
import PySide6
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QTextDocument

import ptptw
from ptptw_gui.views.map import stamping
from ptptw_gui.views.map.labels import place_labels
from ptptw_gui.views.map.markers import Marker, sprite
from ptptw_gui.views.map.routes import Trace
from ptptw_gui.views.map.scene import place_tooltip
from ptptw_gui.widgets.theme import LIGHT, colors, theme
from tests.gui.edits import change_stops
from tests.gui.pointer import LEFT, MIDDLE, drag, hold, matching, pixels_of, release, wheel


def labels_of(view):
    return place_labels(view.map_layout, [], Trace(view.scene.legs, {}, view.viewport))


def has_color(pixels, at, color, reach=8):
    x, y = np.round(at).astype(int)
    return matching(pixels[y - reach : y + reach, x - reach : x + reach], color).any()


def between(view, first, second):
    return (view.pixel_of(first) + view.pixel_of(second)) / 2


@pytest.mark.parametrize(("count", "seed"), [(12, 1), (40, 2), (150, 3), (600, 4)])
def test_a_label_overlaps_nothing_and_is_nearest_to_its_own_marker_or_has_a_leader(view, document, count, seed):
    scenario = ptptw.generate(count, clustering=0.8, window_width=1, seed=seed)
    stops = [replace(stop, name="Place " + "long " * (k % 9)) for k, stop in enumerate(scenario.stops)]
    document.open(replace(scenario, stops=stops, latest_return=1e5), [stop.id for stop in stops[:25]])
    layout, labels = view.map_layout, labels_of(view)
    assert len(labels) >= 8
    assert not any(a.box.intersects(b.box) for a, b in combinations(labels, 2))
    for label in labels:
        assert QRectF(view.rect()).contains(label.box)
        nearest = np.clip(layout.pixels, label.box.getCoords()[:2], label.box.getCoords()[2:])
        assert (np.hypot(*(layout.pixels - nearest).T) >= layout.reaches).all()
        apart = np.hypot(*(layout.pixels - nearest).T) - layout.reaches
        assert label.far or apart.argmin() == label.row
    numbered = [row for row, marker in layout.prominent.items() if marker.number]
    assert all(np.hypot(*(layout.pixels[a] - layout.pixels[b])) >= 12 for a, b in combinations(numbered, 2))


def test_visits_in_one_spot_all_keep_their_numbers(view, document):
    change_stops(document, ["museum", "market", "park"], x=10, y=20)
    document.set_route(["market", "museum", "park"])
    in_markers = {marker.number for marker in view.map_layout.prominent.values() if marker.number}
    assert in_markers | {int(label.number) for label in labels_of(view) if label.number} == {1, 2, 3}


@pytest.mark.parametrize("visited", [False, True])
def test_kinds_of_stop_differ_in_shape_alone(qapp, visited):
    def silhouette(kind):
        image = sprite(Marker(kind, 8, visited), LIGHT, 1.0)
        middle = image.width() // 2
        return np.array(
            [image.pixelColor(middle + x, middle + y).alpha() > 60 for x in range(-11, 11) for y in range(-11, 11)]
        )

    kinds = ("optional", "mandatory", "locked" if visited else "excluded")
    assert all((silhouette(a) != silhouette(b)).sum() > 20 for a, b in combinations(kinds, 2))


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_the_tour_and_the_baseline_are_both_drawn(view, document, mode):
    theme().set_mode(mode)
    document.set_route(["tower", "park"])
    document.set_baseline(document.plan)
    document.set_route(["market", "park"])
    pixels = pixels_of(view)
    assert has_color(pixels, between(view, "market", "park"), colors().accent)
    assert has_color(pixels, between(view, "tower", "park"), colors().baseline, reach=14)
    assert matching(pixels, colors().surface, 0).mean() > 0.8


def test_a_broken_order_shows_its_leg_and_by_how_much(view, document):
    document.set_route(["park", "lighthouse", "museum"])
    pixels = pixels_of(view)
    assert has_color(pixels, between(view, "park", "lighthouse"), colors().danger)
    assert not has_color(pixels, between(view, "lighthouse", "museum"), colors().danger)
    # Park is 36.4 away and keeps 20; the lighthouse, 74.3 further, keeps 20 and closes 30 after the day begins.
    assert "Lighthouse: 2 h 1 min too late" in [label.text for label in labels_of(view)]


def test_conflicting_stops_are_marked(view, document):
    document.mark_conflict(["lighthouse"])
    pixels = pixels_of(view)
    assert has_color(pixels, view.pixel_of("lighthouse"), colors().danger, reach=16)
    assert not has_color(pixels, view.pixel_of("park"), colors().danger, reach=16)


def test_the_kept_picture_of_dots_looks_like_a_fresh_one(view, document, monkeypatch):
    document.open(ptptw.generate(900, seed=5))
    for move in (
        lambda: drag(view, (300, 300), (330, 280), MIDDLE),
        lambda: wheel(view, (400, 300), 2),
        lambda: drag(view, (300, 400), (340, 150), MIDDLE),
        lambda: document.delete_stops([stop.id for stop in document.scenario.stops[:100]]),
        lambda: theme().set_mode("dark"),
    ):
        move()
        kept = pixels_of(view)
        with monkeypatch.context() as patch:
            patch.setattr(stamping, "MOST_DOTS_AFRESH", 10_000)
            assert (np.abs(pixels_of(view) - kept) > 30).any(axis=-1).mean() < 0.002


@pytest.mark.skipif(PySide6.__version__ == "6.8.3", reason="it loses the error in a nested event loop, as in a test")
def test_a_fault_while_painting_reaches_the_exception_hook(qtbot, view, monkeypatch):
    with qtbot.captureExceptions() as caught, monkeypatch.context() as patch:
        patch.setattr(view, "notice", [].pop)
        view.update()
        qtbot.waitUntil(lambda: bool(caught))
    assert caught[0][0] is IndexError


def test_a_tiny_worth_can_be_described(view, document):
    change_stops(document, ["park"], rate=1e-5)
    assert "worth up to 0.0004" in place_tooltip(view.scene, "park")


def test_a_tooltip_gives_figures_and_keeps_a_name_as_text(view, document):
    change_stops(document, ["museum"], name="<img src=x> & <b>co")
    document.set_route(["museum"])
    page = QTextDocument()
    page.setHtml(place_tooltip(view.scene, "museum"))
    assert "1. <img src=x> & <b>co" in page.toPlainText()
    assert "Opens 10:00, closes 17:00" in page.toPlainText() and "Earns 80" in page.toPlainText()


def test_a_crowd_looks_the_same_in_mid_drag_as_after_it(view, document):
    scenario = ptptw.generate(300, window_width=1, seed=5)
    ids = list(scenario.place_numbers)
    document.open(replace(scenario, latest_return=1e5, tours=[ptptw.Tour("a"), ptptw.Tour("b")]), [ids[:8], ids[8:16]])
    view.select([ids[9]])
    for button, shift in ((MIDDLE, (30, -20)), (LEFT, (90, 40))):
        start = view.pixel_of(ids[9])
        hold(view, start, start + shift, button)
        during = pixels_of(view)
        release(view, start + shift, button)
        assert (np.abs(pixels_of(view) - during) > 60).any(axis=-1).mean() < 0.004
        assert has_color(during, between(view, ids[9], ids[10]), colors().tour(1), reach=3)
