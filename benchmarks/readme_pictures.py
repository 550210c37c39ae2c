"""Remakes docs/images/window.png and docs/images/search.gif in the real window.

    xvfb-run -a -s "-screen 0 3000x2000x24" python benchmarks/readme_pictures.py PORTO.osm.pbf

Every plan shown is one that the search found, but the animation keeps its own pace.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from frames import LEFT, application_window, run_for, run_until, weekend_on
from PIL import Image, ImageDraw
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

import ptptw
from ptptw_gui.app.main_window import MainWindow
from ptptw_gui.widgets.theme import theme
from ptptw_resources import examples

FOLDER = Path(__file__).parents[1] / "docs" / "images"
DRAG_STEPS = 10
POINTER = (0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)


def example() -> ptptw.Scenario:
    return ptptw.load(next(entry.path for entry in examples() if entry.path.name == "sales-round.json")).scenario


def picture_of(widget: QWidget) -> Image.Image:
    run_for(0)
    image = widget.grab().toImage()
    image.convertTo(image.Format.Format_RGBX8888)
    return Image.frombytes("RGBX", image.size().toTuple(), bytes(image.constBits())).convert("RGB")


def screenshot(window: MainWindow) -> None:
    window.document.open(weekend_on(ptptw.open_area(sys.argv[1]), "Hotel Infante Sagres"))
    window.solver.solve()
    run_until(lambda: not window.solver.running)
    window.workspace.map.fit_tour()
    plan = window.document.plan

    def room_either_way(visit: ptptw.Visit) -> float:
        stop = plan.scenario.stop(visit.id)
        return min(visit.stay - stop.min_stay, stop.max_stay - visit.stay) * bool(stop.hours)

    window.document.select([max(plan.visits, key=room_either_way).id])
    run_for(3)  # the explanation is worked out in the background
    window.statusBar().clearMessage()
    picture_of(window).quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(FOLDER / "window.png", optimize=True)


def with_pointer(frame: Image.Image, at: QPoint) -> Image.Image:
    """A grabbed picture lacks the mouse pointer."""
    corners = [(2 * (at.x() + x), 2 * (at.y() + y)) for x, y in POINTER]
    ImageDraw.Draw(frame).polygon(corners, fill="white", outline="black", width=3)
    return frame


def drag_frames(window: MainWindow, stop: str, shift: tuple[int, int]) -> Iterator[tuple[Image.Image, int]]:
    view, panel = window.workspace.map, window.workspace.left
    origin = QPointF(*view.pixel_of(stop)).toPoint()
    QTest.mousePress(view, LEFT, pos=origin)
    for step in range(DRAG_STEPS + 1):
        position = origin + QPoint(*shift) * (step / DRAG_STEPS)
        QTest.mouseMove(view, position)
        run_for(0.6)
        yield with_pointer(picture_of(panel), view.mapTo(panel, position)), 160 if step else 500
    QTest.mouseRelease(view, LEFT, pos=position)
    run_until(lambda: not window.solver.running)
    yield picture_of(panel), 1400


def search_frames(window: MainWindow) -> Iterator[tuple[Image.Image, int]]:
    """Pictures with their milliseconds: the plans of a first search, then the search following two drags."""
    document, panel = window.document, window.workspace.left
    document.open(example())
    yield picture_of(panel), 700
    window.solver.solve()
    while window.solver.running:
        route = document.route
        run_until(lambda route=route: document.route != route or not window.solver.running)
        yield picture_of(panel), 600
    yield picture_of(panel), 900
    yield from drag_frames(window, "kestrel", (150, 110))
    yield from drag_frames(window, "birch", (-110, -120))


def animation(window: MainWindow) -> None:
    window.resize(1200, 800)
    window.workspace.left.setSizes([430, 270])
    frames, durations = zip(*search_frames(window), strict=True)
    frames = [frame.resize(window.workspace.left.size().toTuple(), Image.Resampling.BOX) for frame in frames]
    palette = frames[-2].quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(FOLDER / "search.gif", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main() -> None:
    os.environ["QT_SCALE_FACTOR"] = "2"
    FOLDER.mkdir(parents=True, exist_ok=True)
    with application_window(1280, 860) as window:
        theme().set_mode("light")
        screenshot(window)
        animation(window)
    for path in (FOLDER / "window.png", FOLDER / "search.gif"):
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
