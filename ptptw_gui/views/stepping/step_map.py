"""The map of one frame: what leaves, what enters, and the paper's neighbours with their ΔOF."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from ptptw.solving.replay import Choice
from ptptw_gui.document import Document
from ptptw_gui.views.map.map_layout import Layout
from ptptw_gui.views.map.map_painting import Extras, framed, paint_places, paint_rings
from ptptw_gui.views.map.map_view import ZOOM_A_NOTCH
from ptptw_gui.views.map.scene import Places, Scene
from ptptw_gui.views.map.viewport import Viewport, projection_for
from ptptw_gui.views.stepping.frames import REPAIR, Frame
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.text import shortened
from ptptw_gui.widgets.theme import colors, theme
from ptptw_gui.widgets.wording import name_of, signed_amount

MOST_TAGS, MOST_PLANS = 60, 50


@guarded
class StepMap(QWidget):
    def __init__(self, document: Document):
        super().__init__()
        self._document, self._places = document, Places(document.scenario)
        self._frame: Frame | None = None
        self._choice: Choice | None = None
        self._held: np.ndarray | None = None
        # It shows where the run's plans go, and grows with the steps until the user looks elsewhere.
        improvements = document.history.trace.improvements[document.history.first :][-MOST_PLANS:]
        routes = (route for each in improvements for route in each.routes or ())
        self._framed = {*self._places.terminals, *(self._places.rows[id] for route in routes for id in route)}
        self._is_moved = False
        self.viewport = Viewport(self.width(), self.height(), projection=projection_for(document.scenario))
        self.setAccessibleName("Map")
        self.setMinimumSize(200, 120)
        for signal in (document.selection_changed, theme().changed):
            signal.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(520, 420)

    def show_frame(self, frame: Frame) -> None:
        self._frame, step = frame, frame.step
        rows = {self._places.rows[id] for solution in (step.before, step.ruined, step.rebuilt) for id in solution.ids}
        if not rows <= self._framed:
            self._framed |= rows
            if not (self._is_moved or self.viewport.shows(self.map_layout.pixels[list(rows)], margin=-12).all()):
                self._fit()
        self.update()

    def show_choice(self, choice: Choice | None) -> None:
        self._choice = choice
        self.update()

    @property
    def map_layout(self) -> Layout:
        scene, frame = Scene(places=self._places, selection=self._document.selection), self._frame
        if frame:
            baseline, tours = frame.earlier and frame.earlier.plan, tuple(range(len(frame.shown.routes)))
            scene = replace(scene, routes=frame.shown.routes, shown=tours, plan=frame.shown.plan, baseline=baseline)
        return Layout(scene, self.viewport)

    def paintEvent(self, event: QPaintEvent) -> None:
        layout, frame = self.map_layout, self._frame
        bare = replace(layout.scene, baseline=None)  # the legend would call the earlier legs a baseline
        with QPainter(self) as painter, framed(painter, bare, self.viewport, colors(), Extras()) as furniture:
            if frame and frame.phase == REPAIR:
                self._paint_neighbours(painter, layout, frame)
            paint_places(painter, layout, colors(), list(furniture.boxes))
            paint_rings(painter, layout, colors())
            if frame:
                self._paint_marks(painter, layout, frame)
                self._paint_tags(painter, layout, self._tags(frame))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = np.array(event.position().toTuple())
        place = self.map_layout.place_at(self._held)
        self._document.select([place] if isinstance(place, str) else [])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            pixel = np.array(event.position().toTuple())
            self.viewport, self._held = self.viewport.panned(pixel - self._held), pixel
            self._is_moved = True
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        pixel = np.array(event.position().toTuple())
        self.viewport = self.viewport.zoomed(ZOOM_A_NOTCH ** (event.angleDelta().y() / 120), pixel)
        self._is_moved = True
        self.update()

    def _fit(self) -> None:
        sized = replace(self.viewport, width=self.width(), height=self.height())
        self.viewport, self._is_moved = sized.fitted(self._document.scenario.positions[list(self._framed)]), False
        self.update()

    def _spot(self, layout: Layout, id: str | None) -> QPointF:
        """None is the start."""
        row = self._document.scenario.tour_rules[0].start if id is None else self._places.rows[id]
        return QPointF(*layout.pixels[row])

    def _paint_neighbours(self, painter: QPainter, layout: Layout, frame: Frame) -> None:
        neighbours, selection = frame.step.neighbours, self._document.selection
        pairs = [(id, near) for id in neighbours for near in neighbours[id] if near not in neighbours]
        painter.setPen(ink.pen(ink.faded(colors().muted, 0.35)))
        painter.drawLines([QLineF(self._spot(layout, id), self._spot(layout, near)) for id, near in pairs])
        painter.setPen(ink.pen(colors().selection, 1.4))
        for id in (id for id in selection if id in neighbours):
            painter.drawLines([QLineF(self._spot(layout, id), self._spot(layout, near)) for near in neighbours[id]])

    def _paint_marks(self, painter: QPainter, layout: Layout, frame: Frame) -> None:
        """A cross for what leaves and a ring for what enters, so that colour is not all that tells them apart."""
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(ink.pen(colors().entering, 2.6))
        for id in frame.entering:
            reach = layout.reaches[self._places.rows[id]] + 3
            painter.drawEllipse(self._spot(layout, id), reach, reach)
        painter.setPen(ink.pen(colors().danger, 2.6))
        for at in (self._spot(layout, id) for id in frame.leaving):
            painter.drawLines([QLineF(at + QPointF(-6, dy), at + QPointF(6, -dy)) for dy in (-6, 6)])

    def _tags(self, frame: Frame) -> list[tuple[str, str, str | None]]:
        """Each stop with its text and its colour, the most telling first. The markers' numbers only give the order."""
        scenario, choice, shades = self._document.scenario, self._choice, colors()
        scores = choice.scores if choice else {}
        marked = dict.fromkeys(frame.leaving, shades.danger) | dict.fromkeys(frame.entering, shades.entering)
        tags: list[tuple[str, str, str | None]] = []
        if choice:
            drawn = f"{shortened(name_of(scenario.stop(choice.id)), 20)}: {signed_amount(scores[choice.id])}"
            tags.append((choice.id, drawn, shades.selection))
        tags += [(id, shortened(name_of(scenario.stop(id)), 20), color) for id, color in marked.items()][:MOST_TAGS]
        return tags + [(id, signed_amount(score), None) for id, score in scores.items()][:MOST_TAGS]

    def _paint_tags(self, painter: QPainter, layout: Layout, tags: list[tuple[str, str, str | None]]) -> None:
        """Wherever there is room."""
        painter.setFont(ink.font(10, bold=True))
        taken: list[QRectF] = []
        for id, text, color in tags:
            at, width = self._spot(layout, id), ink.width_of(text, painter.font()) + 6
            box = QRectF(at.x() - width / 2, at.y() - layout.reaches[self._places.rows[id]] - 18, width, 13)
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                ink.fill_rounded(painter, box, color or ink.faded(colors().window, 0.9), 3)
                painter.setPen(QColor(colors().surface if color else colors().muted))
                ink.write(painter, box.center().x(), box.center().y(), text, ink.CENTRE)
