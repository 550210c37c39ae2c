"""The map as a widget: it draws the document and offers what mouse and keyboard can do there."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QGuiApplication, QHideEvent, QPainter, QPaintEvent, QRegion, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from ptptw import Point
from ptptw.replanning.routes import failing_tour, route_rows
from ptptw_gui.document import Document
from ptptw_gui.document.open_area import OpenArea
from ptptw_gui.views.map.map_layout import Layout
from ptptw_gui.views.map.map_painting import Extras, paint_map
from ptptw_gui.views.map.road_shapes import RoadShapes
from ptptw_gui.views.map.scene import Place, Places, Scene
from ptptw_gui.views.map.stamping import DotLayer
from ptptw_gui.views.map.still import CROWD, CROWD_IN_A_PAN, Still
from ptptw_gui.views.map.streets.backdrop import Backdrop
from ptptw_gui.views.map.streets.street_layer import Streets
from ptptw_gui.views.map.viewport import Points, Viewport, projection_for
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.theme import colors, theme

DUPLICATE_OFFSET = 18, 18
TOWN_DEGREES = 0.006  # what an empty scenario shows of its area, to each side
# How much larger a tour must get to be worth leaving other stops out of view. Real places need room for names.
GAIN_ON_EARTH, GAIN_ON_PLANE = 1.5, 6


class SpotRequest(NamedTuple):
    """The map waits to be told where something is."""

    name: str
    take: Callable[[Point], None]


@guarded
class MapCanvas(QWidget):
    edit_requested = Signal()
    here_chosen = Signal(object)  # the Point at which the user says they are now
    request_changed = Signal()  # a spot is asked for, or no longer
    name_requested = Signal(str)  # what was typed of a new stop's name

    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(parent)
        self.document = document
        self.streets = Streets(self)
        self.open_area, self.backdrop = OpenArea.of(document), Backdrop(self)
        self.spot: Point | None = None  # what a search has found
        self.request: SpotRequest | None = None
        self.roads = RoadShapes.of(document)
        self.viewport = Viewport(self.width(), self.height())
        self.credit_box = QRectF()
        self.dragging = False
        self._dots, self._still = DotLayer(), Still()
        self._framed: Points | None = None  # the places that a resized map shows again, until the user looks elsewhere
        self._seeks_tour, self._tour_count = False, len(document.scenario.tours)
        self._terminals: tuple[Place, ...] = ()  # selected here only: the document selects stops
        self._preview: dict[str, Any] = {}
        self._places = Places(document.scenario)
        self._scene: Scene | None = None
        self._layout: Layout | None = None
        self._selecting = False
        self.just_added: str | None = None
        for signal in (document.plan_changed, document.baseline_changed, document.conflict_changed, self.roads.changed):
            signal.connect(self._refresh)
        document.played_changed.connect(self._refresh)
        document.focus_changed.connect(self._follow_focus)
        document.plan_changed.connect(self._seek_tour)
        document.scenario_changed.connect(self._follow_scenario)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self._start_afresh)
        theme().changed.connect(self._refresh)
        for signal in (self.streets.changed, self.backdrop.changed, self.open_area.changed):
            signal.connect(self.update)
        self.fit()

    @property
    def selection(self) -> tuple[Place, ...]:
        present = Places(self.document.scenario).rows if self._terminals else {}
        return (*self.document.selection, *(name for name in self._terminals if name in present))

    @property
    def scene(self) -> Scene:
        document = self.document
        if self._places.scenario is not document.scenario:
            self._places, self._scene = Places(document.scenario), None
        if self._scene is None:
            scene = Scene(
                places=self._places,
                routes=document.routes if any(document.routes) or document.plan or document.route_error else None,
                shown=document.shown_tours,
                failing=failing_tour(document.scenario, document.routes, document.route_error),
                plan=document.plan,
                error=document.route_error,
                baseline=document.baseline,
                selection=self.selection,
                conflict=document.conflict,
                roads=self.roads.known,
            )
            if (played := document.shown_plan) and played is not scene.plan:
                scene = replace(scene, routes=played.routes, plan=played)
            self._scene = replace(scene, **self._preview)
        return self._scene

    @property
    def map_layout(self) -> Layout:
        scene = self.scene
        if self._layout is None or self._layout.scene is not scene or self._layout.viewport is not self.viewport:
            self._layout = Layout(scene, self.viewport)
        return self._layout

    def pixel_of(self, place: Place) -> Points:
        return self.map_layout.pixels[self.scene.places.rows[place]]

    def look_at(self, viewport: Viewport) -> None:
        self.viewport, self._framed, self._seeks_tour = viewport, None, False
        self._redraw()

    def fit(self) -> None:
        places = self.document.scenario.positions
        town = self.open_area.area and not self.document.scenario.stops
        self._frame(np.concatenate([places - TOWN_DEGREES, places + TOWN_DEGREES]) if town else places)

    def fit_tour(self) -> None:
        self._frame(self.passed_places())

    def passed_places(self) -> Points:
        """Where the tours in view go; if they go nowhere, all places."""
        scenario, routes = self.document.scenario, self.document.routes
        paths = [route_rows(scenario, routes[tour], tour) for tour in self.document.shown_tours if routes[tour]]
        return scenario.positions[np.concatenate(paths)] if paths else scenario.positions

    def zoom(self, factor: float, anchor: ArrayLike | None = None) -> None:
        """Zoom at a pixel, else at the selection if it is in view, else at the middle."""
        if anchor is None:
            shown = [pixel for pixel in map(self.pixel_of, self.selection[-1:]) if self.viewport.shows(pixel)]
            anchor = shown[0] if shown else self.viewport.size / 2
        self.look_at(self.viewport.zoomed(factor, anchor))

    def reveal(self, place: Place) -> None:
        if not self.viewport.shows(self.pixel_of(place), margin=-10):
            self.look_at(self.viewport.revealing(self.pixel_of(place)))

    def point_at_spot(self, spot: Point | None) -> None:
        """Mark it, in the right half, where the list of what was found does not cover it. None looks back."""
        if self.spot is None:
            self._before_spot = self.viewport, self._framed
        self.spot = spot
        if spot is None:
            view, self._framed = self._before_spot
            self.viewport = replace(view, width=self.width(), height=self.height())
        else:
            pixel = self.viewport.to_pixels((spot.x, spot.y))
            if not self.viewport.shows(pixel, margin=-30) or pixel[0] < 0.62 * self.width():
                self.look_at(self.viewport.panned(self.viewport.size * (0.76, 0.5) - pixel))
        self.update()

    def preview(self, **changes: Any) -> None:
        """Show the scene with these fields changed, until called with none."""
        self._preview = changes
        self._refresh()

    def select(self, places: Iterable[Place]) -> None:
        places = tuple(places)
        self._selecting = True
        self.document.select(place for place in places if isinstance(place, str))
        self._selecting = False
        self._terminals = tuple(place for place in places if not isinstance(place, str))
        self._refresh()

    def toggle(self, place: Place) -> None:
        others = [other for other in self.selection if other != place]
        self.select(others if place in self.selection else [*others, place])

    def point_at(self, pixel: ArrayLike) -> Point:
        return Point(*self.viewport.to_places(pixel).tolist())

    def add_stop_at(self, pixel: ArrayLike) -> None:
        point = self.point_at(pixel)
        with self.document.reporting():
            self.just_added = self.document.add_stop(point.x, point.y)

    def ask_for_spot(self, request: SpotRequest | None) -> None:
        """None calls it off."""
        if request is not self.request:
            self.request = request
            self.request_changed.emit()

    def give_spot(self, spot: Point) -> None:
        if request := self.request:
            self.ask_for_spot(None)
            request.take(spot)

    def give_spot_at(self, pixel: ArrayLike) -> None:
        self.give_spot(self.point_at(pixel))

    def nudge(self, shift: ArrayLike) -> None:
        """Move the selection by some pixels. A run of nudges is one undo step."""
        selection = self.selection
        with self.document.reporting():
            self.document.move_places(dict(zip(selection, self._shifted(selection, shift), strict=True)), merge=True)
        self.reveal(selection[-1])

    def duplicate(self) -> None:
        stops = self.document.selected_stops
        points = self._shifted(self.document.selection, DUPLICATE_OFFSET)
        copies = [replace(stop, x=point.x, y=point.y) for stop, point in zip(stops, points, strict=True)]
        if copies:
            with self.document.reporting():
                self.document.add_stops(copies, "Duplicate")

    def notice(self) -> str:
        if self.document.played:
            return self.document.played.words
        return self.streets.trouble or self.roads.trouble

    def paintEvent(self, event: QPaintEvent) -> None:
        tiles = self.streets.loader_for(self.viewport, self.devicePixelRatioF())
        area = self.open_area.area
        backdrop = partial(self.backdrop.paint, viewport=self.viewport, area=area, colors=colors()) if area else None
        extras = Extras(tiles, self.notice(), QRectF(self.childrenRect()), self._dots, backdrop)
        with self.backdrop.giving_way(), QPainter(self) as painter:
            most = CROWD if self.scene.dragged else CROWD_IN_A_PAN
            if self.dragging and len(self.scene.scenario.stops) > most and self.scene.error is None:
                self.credit_box = self._still.paint(painter, self.scene, self.viewport, colors(), extras).credit_box
            else:
                self.credit_box = paint_map(painter, self.map_layout, colors(), extras).credit_box
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_overlay(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        """Draw what belongs to the pointer and the keyboard, and to no exported picture."""

    def showEvent(self, event: QShowEvent) -> None:
        self.roads.set_paused(False)

    def hideEvent(self, event: QHideEvent) -> None:
        if isValid(self.roads):  # as the application ends, the document may go first
            self.roads.set_paused(True)
        self.streets.release()
        self.backdrop.release()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._framed is not None:
            self.viewport = replace(self.viewport, width=self.width(), height=self.height()).fitted(self._framed)
        else:
            self.viewport = replace(self.viewport, width=self.width(), height=self.height())

    def _frame(self, places: Points) -> None:
        blank = Viewport(self.width(), self.height(), projection=projection_for(self.document.scenario))
        self.look_at(blank.fitted(places))
        self._framed = places

    def _seek_tour(self) -> None:
        """In a trip just opened or made longer, show all of it, but go close to a tour that would be a mere speck."""
        if not (self._seeks_tour and self.document.route) or QGuiApplication.mouseButtons():
            return
        scenario = self.document.scenario
        tour = self.passed_places()
        gain = self.viewport.fitted(tour).scale / self.viewport.fitted(scenario.positions).scale
        if gain > (GAIN_ON_EARTH if scenario.earth else GAIN_ON_PLANE):
            self.fit_tour()
        elif self._framed is not scenario.positions:
            self.fit()
        self._seeks_tour = True

    def _shifted(self, places: tuple[Place, ...], shift: ArrayLike) -> list[Point]:
        rows = self.scene.rows_of(places)
        moved = self.viewport.to_places(self.map_layout.pixels[rows] + np.asarray(shift))
        # Rounding must not disturb the coordinate that was not meant to change.
        moved = np.where(np.asarray(shift) == 0, self.scene.positions[rows], moved)
        return [Point(x, y) for x, y in moved.tolist()]

    def _redraw(self) -> None:
        """All but the inside of the buttons' panel, whose icons are slow to paint."""
        self.update(QRegion(self.rect()) - QRegion(self.childrenRect().adjusted(2, 2, -2, -2)))

    def _refresh(self) -> None:
        self._scene = None
        self._redraw()

    def _start_afresh(self) -> None:
        self._terminals, self._preview = (), {}
        self.ask_for_spot(None)
        self._refresh()
        self.fit()
        self._seeks_tour = True
        self._seek_tour()

    def _follow_scenario(self) -> None:
        self.look_at(self.viewport)  # from the first edit on, the map stays where the user is working
        self._seeks_tour = len(self.document.scenario.tours) != self._tour_count  # but a new day goes elsewhere
        self._tour_count = len(self.document.scenario.tours)
        self._refresh()
        if type(projection_for(self.document.scenario)) is not type(self.viewport.projection):
            self.fit()

    def _follow_focus(self) -> None:
        self._refresh()
        if not self._selecting:
            self.fit_tour()

    def _follow_selection(self) -> None:
        self._terminals, self.just_added = (), None
        self._refresh()
        if len(self.document.selection) == 1 and not self._selecting:
            self.reveal(self.document.selection[0])
