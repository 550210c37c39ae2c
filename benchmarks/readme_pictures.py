"""Remakes docs/images/window.png and docs/images/search.gif from bundled examples, in the real window.

    xvfb-run -a -s "-screen 0 3000x2000x24" python benchmarks/readme_pictures.py

The search needs only a moment for its example, so the animation plays a recorded run back slowly.
"""

import os
from pathlib import Path

from frames import application_window, run_for, run_until
from PIL import Image
from PySide6.QtWidgets import QWidget

import ptptw
from ptptw_gui.main_window import MainWindow
from ptptw_gui.theme import theme
from ptptw_resources import examples

FOLDER = Path(__file__).parents[1] / "docs" / "images"
MOST_FRAMES = 24


def example(name: str) -> ptptw.Scenario:
    return ptptw.load(next(entry.path for entry in examples() if entry.path.name == name)).scenario


def picture_of(widget: QWidget) -> Image.Image:
    run_for(0.1)
    image = widget.grab().toImage()
    image.convertTo(image.Format.Format_RGBX8888)
    return Image.frombytes("RGBX", image.size().toTuple(), bytes(image.constBits())).convert("RGB")


def screenshot(window: MainWindow) -> None:
    window.document.open(example("sales-round.json"))
    window.solver.solve()
    run_until(lambda: not window.solver.running)
    plan = window.document.plan

    def room_either_way(visit: ptptw.Visit) -> float:
        stop = plan.scenario.stop(visit.id)
        return min(visit.stay - stop.min_stay, stop.max_stay - visit.stay)

    window.document.select([max(plan.visits, key=room_either_way).id])
    run_for(3)  # the explanation is worked out in the background
    window.statusBar().clearMessage()
    picture_of(window).save(FOLDER / "window.png", optimize=True)


def recorded_run(scenario: ptptw.Scenario) -> list[ptptw.Progress]:
    """The reports that brought a better plan or bound, thinned to what a short animation holds."""
    reports: list[ptptw.Progress] = []
    ptptw.solve(scenario, on_progress=reports.append)
    news = {
        (report.plan.objective, report.bound, report.plan.status): report for report in reversed(reports) if report.plan
    }
    run = sorted(news.values(), key=lambda report: report.seconds)
    return [run[k] for k in sorted({round(k * (len(run) - 1) / (MOST_FRAMES - 1)) for k in range(MOST_FRAMES)})]


def animation(window: MainWindow) -> None:
    scenario, workspace = example("hundred.txt"), window.workspace
    window.resize(1180, 780)
    window.document.open(scenario)
    workspace.go_to("Search progress")
    workspace.map.setFocus()
    frames = [picture_of(workspace.left)]
    for report in recorded_run(scenario):
        window.document.report_progress(report)
        frames.append(picture_of(workspace.left))
    workspace.go_to("Timeline")
    workspace.map.setFocus()
    frames.append(picture_of(workspace.left))
    frames = [frame.resize(workspace.left.size().toTuple(), Image.Resampling.LANCZOS) for frame in frames]
    palette = frames[-1].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [600, *[450] * (len(frames) - 3), 1800, 3000]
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
