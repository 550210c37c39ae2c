"""Remakes docs/images/window.png and docs/images/search.gif in the real window.

    xvfb-run -a -s "-screen 0 3000x2000x24" python benchmarks/readme_pictures.py PORTO.osm.pbf

The animation shows some of a run's own iterations, at a pace of its own.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from frames import application_window, run_for, run_until, weekend_on
from PIL import Image
from PySide6.QtWidgets import QWidget

import ptptw
from ptptw.solving.options import Options
from ptptw_gui.app.main_window import MainWindow
from ptptw_gui.tasks.stepping.window import StepWindow
from ptptw_gui.widgets.theme import theme

FOLDER = Path(__file__).parents[1] / "docs" / "images"
ITERATIONS_SHOWN = 3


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


def search_frames(steps: StepWindow) -> Iterator[tuple[Image.Image, int]]:
    """Pictures with their milliseconds: the first improvements that both remove and insert several visits."""
    stepper, shown = steps.stepper, 0
    while shown < ITERATIONS_SHOWN and (iteration := stepper.next_improvement):
        stepper.go_to(iteration)
        run_until(lambda: not stepper.busy)
        step = stepper.frame.step
        if min(len(step.removed), len(step.inserted)) >= 3:
            shown += 1
            for phase, milliseconds in enumerate((2400, 2400, 2000, 2000)):
                stepper.go_to(iteration, phase)
                yield picture_of(steps), milliseconds


def animation(window: MainWindow) -> None:
    window.document.open(ptptw.generate(60, window_width=0.4, seed=3))
    window.solver.set_options(Options(iterations=3000, prove=False))
    window.solver.solve()
    run_until(lambda: not window.solver.running)
    window.step_through()
    steps = window.findChild(StepWindow)
    steps.resize(1200, 680)
    run_for(1)
    frames, durations = zip(*search_frames(steps), strict=True)
    frames = [frame.resize(steps.size().toTuple(), Image.Resampling.BOX) for frame in frames]
    first, *rest = (frame.quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=2) for frame in frames)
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
