"""Frame times of the real window while the search runs.

    python benchmarks/frames.py [--stops 1000] [--tours 20] [--frames 300] [--map CITY.osm.pbf]

It needs a display (`xvfb-run -a -s "-screen 0 1920x1080x24" python ...` will do), or QT_QPA_PLATFORM=offscreen.
A frame lasts from one mouse move until the map has been painted and every waiting event handled, the
search's own updates of the other panels included. Moves come 60 times a second, or as soon as the last is done.
"""

import argparse
import math
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import ptptw
from ptptw.editing.roster import with_day_added
from ptptw.formats.from_maps import (
    scenario_in,
    sleeping_at,
    with_few_museums,
    with_lunch_at_restaurants,
    with_suggested,
    without_times,
)
from ptptw.model.livable import refreshed
from ptptw.model.words import counted
from ptptw.solving.options import Options
from ptptw_gui.app import style
from ptptw_gui.app.main_window import MainWindow
from ptptw_resources import examples

LEFT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton


@contextmanager
def application_window(width: int, height: int) -> Iterator[MainWindow]:
    """The real window, with settings of its own and the solver ready."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["PTPTW_HOME"] = home
        style.dress(QApplication.instance() or QApplication([]))
        window = MainWindow()
        window.resize(width, height)
        window.show()
        window.start()
        try:
            run_until(lambda: window.document.can_time)
            yield window
        finally:
            window.close_without_asking()


def run_until(condition: Callable[[], object], seconds: float = 180) -> None:
    deadline = time.perf_counter() + seconds
    while True:
        QApplication.processEvents()
        if condition():
            return
        if time.perf_counter() > deadline:
            raise TimeoutError("the window did not get there")
        time.sleep(0.0005)


def run_for(seconds: float) -> None:
    end = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() >= end)


class Painted(QObject):
    """Counts the map's paints, and notes the plan in the last one."""

    def __init__(self, window: MainWindow):
        super().__init__(window)
        self.count, self.plan, self._document = 0, None, window.document
        window.workspace.map.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.count, self.plan = self.count + 1, self._document.plan
        return False


def start_search(window: MainWindow, scenario: ptptw.Scenario) -> None:
    window.document.open(scenario)
    window.solver.set_options(Options(time_limit=600))
    window.solver.solve()
    run_until(lambda: window.document.plan)
    run_for(1.5)


def weekend_on(area: ptptw.Area, hotel: str = "") -> ptptw.Scenario:
    """As the window's suggestions make it."""
    scenario = with_day_added(scenario_in(area))
    if hotel:
        scenario = sleeping_at(scenario, area.look_up(hotel).taken, None)
    for what, count in (("sights", 24), ("restaurants", 8)):
        scenario = with_suggested(scenario, area.suggest(what, scenario.places, count))
    scenario = refreshed(with_lunch_at_restaurants(with_few_museums(scenario)))
    return ptptw.fetch_road_times(scenario, area).scenario


def measure_map(window: MainWindow, area: ptptw.Area, frames: int) -> None:
    view, weekend = window.workspace.map, weekend_on(area)
    for name, scenario in (("without", without_times(weekend)), ("with", weekend)):
        start_search(window, scenario)
        for zoom in (1, 4):
            view.zoom(zoom)
            times, note = drag_frames(window, MIDDLE, view.rect().center(), frames, reach=4)
            report(f"panning {name} the map, zoom {zoom}", times, 25, note)
    waits = []
    for turn in range(10):
        spot = visited_pixel(window, turn) + QPoint(30, 20)
        window.document.move_places({view.selection[0]: view.point_at(spot.toTuple())})  # a drag would look around
        began = time.perf_counter()
        run_until(lambda: not window.document.scenario.roads_out_of_date)
        waits.append(1000 * (time.perf_counter() - began))
        run_until(lambda: window.document.plan)
    report("a drop to its road times", waits, 1000)


def visited_pixel(window: MainWindow, turn: int) -> QPoint:
    view, route = window.workspace.map, window.document.route
    stop = route[turn % len(route)]
    view.select([stop])
    view.reveal(stop)
    return QPoint(*view.pixel_of(stop).round().astype(int).tolist())


def drag_frames(
    window: MainWindow, button: Qt.MouseButton, origin: QPoint, frames: int, reach: int = 1
) -> tuple[list[float], str]:
    """Milliseconds for each frame of a drag round a figure of eight, and a note on the conditions."""
    view, painted, times, searching = window.workspace.map, Painted(window), [], 0
    QTest.mousePress(view, button, pos=origin)
    busy = []
    for frame in range(frames):
        began, cpu, count = time.perf_counter(), time.thread_time(), painted.count
        x, y = 90 * reach * math.sin(frame / 20), 50 * reach * math.sin(frame / 10)
        position = origin + QPoint(round(20 + x), round(y) + frame % 2)
        QTest.mouseMove(view, position)
        run_until(lambda count=count: painted.count > count, 5)
        busy.append(1000 * (time.thread_time() - cpu))
        # Waiting for the next move counts too where some other work makes it late.
        done = time.perf_counter()
        run_for(began + 1 / 60 - done)
        late = time.perf_counter() - began
        times.append(1000 * (late if late > 1 / 60 + 0.002 else done - began))
        searching += window.solver.running
    QTest.mouseRelease(view, button, pos=position)
    return times, f"; CPU at 95 %: {np.percentile(busy, 95):.1f} ms; searching {100 * searching / frames:.0f} %"


def replan_times(window: MainWindow, drags: int) -> tuple[list[float], list[float], list[float]]:
    """Milliseconds from the end of a drag until a plan of the moved scenario is painted: any, and the search's.

    The third list is the search's own time to that plan.
    """
    own = []
    view, document, painted, repaired, searched = window.workspace.map, window.document, Painted(window), [], []
    for turn in range(drags):
        origin, before = visited_pixel(window, turn), document.scenario
        target = origin + QPoint(round(40 * math.cos(turn)), round(40 * math.sin(turn)))
        run_for(0.25)
        QTest.mousePress(view, LEFT, pos=origin)
        began = time.perf_counter()
        QTest.mouseMove(view, target)
        QTest.mouseRelease(view, LEFT, pos=target)
        run_until(lambda before=before: painted.plan and painted.plan.scenario is document.scenario is not before)
        repaired.append(1000 * (time.perf_counter() - began))
        run_until(lambda: document.history.plan and document.history.plan.routes == painted.plan.routes)
        searched.append(1000 * (time.perf_counter() - began))
        own.append(1000 * document.history.now.seconds)
    return repaired, searched, own


def report(name: str, times: list[float], limit: float, note: str = "") -> None:
    median, high, worst = np.percentile(times, (50, 95, 100))
    under = 100 * np.mean(np.array(times) < limit)
    print(f"{name:<50}{median:7.1f}{high:7.1f}{worst:7.1f}{under:7.1f} % under {limit} ms{note}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--tours", type=int, default=20)
    parser.add_argument("--frames", type=int, default=300)
    parser.add_argument("--drags", type=int, default=20)
    parser.add_argument("--map", help="measure on this extract instead")
    arguments = parser.parse_args()
    with application_window(1440, 900) as window:
        view = window.workspace.map
        print(f"{QApplication.platformName()}, window 1440 x 900 at {100 * window.devicePixelRatioF():.0f} %")
        print(f"{'milliseconds':<50}{'median':>7}{'95 %':>7}{'worst':>7}")
        if arguments.map:
            return measure_map(window, ptptw.open_area(arguments.map), arguments.frames)
        long_day = replace(ptptw.generate(arguments.stops, window_width=1, seed=2), latest_return=4000)
        short_day = ptptw.generate(arguments.stops, seed=1)
        fleet = replace(short_day, tours=tuple(ptptw.Tour(str(number + 1)) for number in range(arguments.tours)))
        for scenario in (short_day, long_day, fleet):
            start_search(window, scenario)
            view.fit()
            for name, button in (("panning", MIDDLE), ("dragging a stop", LEFT)):
                origin = visited_pixel(window, 0) if button == LEFT else view.rect().center()
                title = f"{name}, {counted(len(scenario.tours), 'tour')}, {len(window.document.route)} visits"
                times, note = drag_frames(window, button, origin, arguments.frames)
                report(title, times, 33, note)
        week = next(entry.path for entry in examples() if entry.path.name == "sales-week.json")
        for name, scenario in (("100 stops", ptptw.generate(100, seed=1)), ("sales week", ptptw.read(week))):
            start_search(window, scenario)
            repaired, searched, own = replan_times(window, arguments.drags)
            report(f"drag to re-timed plan on screen, {name}", repaired, 100)
            report(f"drag to the search's plan on screen, {name}", searched, 100)
            report(f"the restarted search's first plan, {name}", own, 100)


if __name__ == "__main__":
    main()
