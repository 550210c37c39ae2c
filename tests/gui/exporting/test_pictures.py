import csv
import io
import os
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from defusedxml import ElementTree
from PIL import Image
from pypdf import PdfReader
from PySide6.QtGui import QGuiApplication, QTextDocument

import ptptw
from ptptw import InputError, Point, Scenario, Stop
from ptptw_gui.tasks.exporting import pictures
from ptptw_gui.tasks.exporting.picture_output import copy_picture, save_picture
from ptptw_gui.views.map import MapView
from ptptw_gui.widgets.theme import LIGHT, theme
from tests.gui.edits import change_stops
from tests.gui.pointer import matching, shown
from tests.gui.reports import save_pdf

NAME = "=1+1 <b>&\x07é"


@pytest.fixture
def view(qtbot, document):
    change_stops(document, ["market"], name=NAME)
    document.set_route(["market", "museum", "tower"])
    yield shown(qtbot, MapView(document), 700, 500)
    QGuiApplication.clipboard().clear()


def test_the_map_as_png_is_light_at_twice_the_size_and_without_the_selection(view, document, tmp_path):
    theme().set_mode("dark")
    document.select(["museum"])
    save_picture("map", tmp_path / "map.png", view)
    with Image.open(tmp_path / "map.png") as image:
        pixels = np.array(image.convert("RGB")).astype(int)
    x, y = (view.pixel_of("market") + view.pixel_of("museum")).round().astype(int)
    assert pixels.shape == (1000, 1400, 3) and matching(pixels, LIGHT.accent)[y, x]
    assert matching(pixels, LIGHT.surface).mean() > 0.8 and not matching(pixels, LIGHT.selection).any()


@pytest.mark.parametrize("subject", ["map", "timeline"])
def test_an_svg_is_well_formed_vectors_with_names_as_text(view, tmp_path, subject):
    save_picture(subject, tmp_path / "picture.svg", view)
    elements = list(ElementTree.parse(tmp_path / "picture.svg").iter())
    texts = {element.text for element in elements if element.tag.endswith("}text")}
    assert {"=1+1 <b>& é", "Museum", "Tower", "1", "2", "3"} <= texts
    assert all(element.get("font-family", "sans-serif").endswith("sans-serif") for element in elements)
    assert not [element for element in elements if element.tag.endswith(("}image", "}b"))]


def test_the_report_holds_the_figures_of_every_visit(view, document, tmp_path):
    save_pdf(tmp_path / "day.pdf", view)
    reader = PdfReader(tmp_path / "day.pdf")
    text = "".join("".join(page.extract_text() for page in reader.pages).split())
    assert reader.metadata.title == "A day out" and "=1+1<b>&é" in text
    itinerary = text[text.index("Itinerary") :]
    for visit in document.plan.visits:
        assert document.scenario.format_time(visit.start) in itinerary
    assert text.count("Museum") == 3  # on the map, in the timeline and in the itinerary


def test_a_long_tour_is_exported_whole(view, document, tmp_path):
    stops = [Stop(f"n{k}x", k % 12, k // 12, min_stay=1, max_stay=2, rate=9) for k in range(120)]
    document.open(Scenario(start=Point(0, 0), latest_return=900, stops=stops), [stop.id for stop in stops])
    save_pdf(tmp_path / "day.pdf", view)
    text = "".join("".join(page.extract_text() for page in PdfReader(tmp_path / "day.pdf").pages).split())
    itinerary, timeline = text[text.index("Itinerary") :].split("Timeline")
    assert all(timeline.count(stop.id) == itinerary.count(stop.id) == 1 for stop in stops)
    save_picture("timeline", tmp_path / "day.png", view)
    with Image.open(tmp_path / "day.png") as image:
        assert image.height > 120 * 40


def test_the_clipboard_gets_pictures_and_a_table_without_formulas(view, document):
    clipboard = QGuiApplication.clipboard()
    copy_picture("map", view)
    assert clipboard.image().size().toTuple() == (1400, 1000)
    copy_picture("itinerary", view)
    rows = list(csv.DictReader(io.StringIO(clipboard.text()), delimiter="\t"))
    assert [row["Stop"] for row in rows] == ["Start", "'" + NAME, "Museum", "Tower", "Back at the start"]
    assert sum(float(row["Value"] or 0) for row in rows) == pytest.approx(document.plan.profit, abs=0.02)
    page = QTextDocument()
    page.setHtml(clipboard.mimeData().html())
    assert "'=1+1 <b>&" in page.toPlainText()


@pytest.mark.parametrize(("subject", "name"), [("timeline", "a.png"), ("report", "a.pdf"), ("map", "a.jpg")])
def test_no_plan_or_a_wrong_extension_writes_nothing(view, document, tmp_path, subject, name):
    document.apply(replace(document.scenario, latest_return=550), "Shorten the day")
    with pytest.raises(InputError, match=r"no plan|\.png or \.svg"):
        (save_pdf if subject == "report" else partial(save_picture, subject))(tmp_path / name, view)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_keeps_the_old_file(view, tmp_path, monkeypatch):
    def full_disk(*arguments):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "map.png").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"map\.png"):
        save_picture("map", path, view)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_one_days_itinerary_is_on_the_first_page(view, document, tmp_path):
    stops = [Stop(f"n{k}x", k % 5, k // 5, min_stay=1, max_stay=2, rate=9) for k in range(25)]
    document.open(Scenario(start=Point(0, 0), latest_return=900, stops=stops), [stop.id for stop in stops])
    save_pdf(tmp_path / "day.pdf", view)
    first_page = "".join(PdfReader(tmp_path / "day.pdf").pages[0].extract_text().split())
    assert "Backatthestart" in first_page.split("Itinerary")[1]


def test_a_timelines_credit_covers_nothing(scenario):
    plain = ptptw.evaluate(scenario, ["museum"])
    credited = replace(plain, scenario=replace(scenario, note=ptptw.OSM_CREDIT))
    images = [pictures.to_image(pictures.timeline_picture(pictures.chart_of(p, [0]), LIGHT)) for p in (plain, credited)]
    without, with_credit = (np.array(image.constBits()).reshape(image.height(), -1, 4) for image in images)
    rows, columns = np.nonzero((without != with_credit).any(axis=2))
    assert (without[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1] == 255).all()
