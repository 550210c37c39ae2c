"""A pyqtgraph plot in the application's colours, without pyqtgraph's own menus, buttons and mouse."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ptptw_gui.document import Document
from ptptw_gui.widgets import ink
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.theme import Colors, colors, theme
from ptptw_gui.widgets.ticks import multiples, round_step

CAPTION = 24  # the height of the line of text above the axes
Range = tuple[float, float]


@guarded
class _Graph(pg.GraphicsView):
    def __init__(self, annotate: Callable[[QPainter], None]):
        super().__init__()
        self._annotate = annotate
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setViewportUpdateMode(pg.GraphicsView.ViewportUpdateMode.FullViewportUpdate)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._annotate(painter)


@guarded
class Plot(QWidget):
    """Subclasses set their curves in `redraw`, and draw markers and words in `annotate`."""

    keys_help = ""

    def __init__(self, document: Document, parent: QWidget | None = None):
        super().__init__(parent)
        self.document = document
        self.ranges: tuple[Range, Range] = (0, 1), (0, 1)
        self._printed_in: Colors | None = None
        self._graph = _Graph(self.annotate)
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self._box.disableAutoRange()
        self._axes = [pg.AxisItem(side, linkView=self._box, maxTickLength=3) for side in ("bottom", "left")]
        self._axes[0].setHeight(20)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(2, CAPTION, 14, 2)
        grid.setSpacing(0)
        for item, row, column in ((self._axes[1], 0, 0), (self._box, 0, 1), (self._axes[0], 1, 1)):
            grid.addItem(item, row, column)
        self._graph.setCentralItem(grid)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._graph)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleDescription(self.keys_help)
        self.setMouseTracking(True)
        theme().changed.connect(self._restyle)
        self._restyle()

    @property
    def colors(self) -> Colors:
        return self._printed_in or colors()

    def prepare_for_print(self, size: QSize, shades: Colors) -> None:
        """For a plot that is never on the screen."""
        self._printed_in = shades
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(size)
        self.show()
        self._restyle()

    def print_on(self, painter: QPainter) -> None:
        whole = self._graph.viewport().rect()
        painter.fillRect(whole, QColor(self.colors.surface))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._graph.render(painter, QRectF(whole), whole)
        self.annotate(painter)

    def redraw(self) -> None: ...

    def annotate(self, painter: QPainter) -> None: ...

    def tick_text(self, value: float) -> str:
        return f"{value + 0.0:,.10g}"

    def wants_escape(self) -> bool:
        return False

    def refresh(self) -> None:
        if self.isVisible():
            self.redraw()
            self._graph.viewport().update()

    def add_curve(self) -> pg.PlotCurveItem:
        curve = pg.PlotCurveItem(antialias=True)
        self._box.addItem(curve)
        return curve

    def line_pen(self, color: str, width: float, dashes: tuple[float, ...] = ()) -> QPen:
        """For a curve: its width counts the screen's own pixels, whatever the axes' scales."""
        pen = ink.pen(color, width * self.devicePixelRatioF(), dashes)
        pen.setCosmetic(True)
        return pen

    def set_axes(self, x: Range, y: Range, x_ticks: list[tuple[float, str]]) -> None:
        self.ranges = x, y
        step = round_step((y[1] - y[0]) * 26 / max(self.height() - CAPTION - 22, 30))
        y_ticks = [(value, self.tick_text(value)) for value in multiples(step, y[0], y[1] - step / 5)]
        self._axes[1].setWidth(round(max((ink.width_of(text, ink.font(11)) for _, text in y_ticks), default=0)) + 14)
        for axis, ticks in zip(self._axes, (x_ticks, y_ticks), strict=True):
            axis.setTicks([ticks])
            axis.show()
        self._box.setRange(xRange=x, yRange=y, padding=0)
        self._graph.centralWidget.layout.activate()

    def hide_axes(self) -> None:
        for axis in self._axes:
            axis.hide()

    @property
    def frame(self) -> QRectF:
        """The pixels within the axes."""
        return QRectF(self._box.geometry())

    def to_pixel(self, x: float, y: float) -> QPointF:
        (left, right), (low, high), frame = *self.ranges, self.frame
        across, up = (x - left) / (right - left), (y - low) / (high - low)
        return QPointF(frame.left() + across * frame.width(), frame.bottom() - up * frame.height())

    def to_values(self, pixel: QPointF) -> tuple[float, float]:
        (left, right), (low, high), frame = *self.ranges, self.frame
        across = (pixel.x() - frame.left()) / max(frame.width(), 1)
        up = (frame.bottom() - pixel.y()) / max(frame.height(), 1)
        return left + across * (right - left), low + up * (high - low)

    def write_caption(self, painter: QPainter, text: str, color: str, room: float | None = None) -> None:
        painter.setFont(ink.font(12))
        painter.setPen(QColor(color))
        ink.write(painter, 10, CAPTION / 2, ink.one_line(text, painter.font(), (room or self.width()) - 20))

    def write_placeholder(self, painter: QPainter, text: str) -> None:
        painter.setFont(ink.font(13))
        painter.setPen(QColor(self.colors.muted))
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def paint_dot(self, painter: QPainter, at: QPointF, radius: float, fill: str, edge: str) -> None:
        painter.setPen(ink.pen(edge, 1.6))
        painter.setBrush(QColor(fill))
        painter.drawEllipse(at, radius, radius)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.document.message.emit(self.keys_help)
        self.refresh()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if event.key() == Qt.Key.Key_Escape and self.wants_escape():
                event.accept()
        return super().event(event)

    def _restyle(self) -> None:
        self._graph.setBackground(self.colors.surface)
        for axis in self._axes:
            axis.setPen(self.colors.border)
            axis.setTextPen(self.colors.muted)
            axis.setStyle(tickFont=ink.font(11), hideOverlappingLabels=False)
        self.refresh()
