"""Real mouse events at pixels, for the drawn widgets."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, MIDDLE, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton, Qt.MouseButton.RightButton
PLAIN, SHIFT, CTRL = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)


def shown(qtbot, widget, width, height):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    with qtbot.waitActive(widget):
        widget.show()
        widget.activateWindow()
    widget.setFocus()
    QApplication.processEvents()
    return widget


def point(pixel):
    return pixel.toPoint() if isinstance(pixel, QPointF) else QPoint(round(pixel[0]), round(pixel[1]))


def click(widget, pixel, modifier=PLAIN, button=LEFT):
    QTest.mouseClick(widget, button, modifier, point(pixel))


def hold(widget, start, end, button=LEFT, modifier=PLAIN):
    """Press, and move in a few steps with a repaint after each."""
    start, end = point(start), point(end)
    QTest.mousePress(widget, button, modifier, start)
    for share in (0.3, 0.6, 1):
        QTest.mouseMove(widget, start + (end - start) * share)
        QApplication.processEvents()


def release(widget, pixel, button=LEFT, modifier=PLAIN):
    QTest.mouseRelease(widget, button, modifier, point(pixel))


def drag(widget, start, end, button=LEFT, modifier=PLAIN):
    hold(widget, start, end, button, modifier)
    release(widget, end, button, modifier)


def wheel(widget, pixel, notches, modifier=PLAIN):
    at, phase = QPointF(point(pixel)), Qt.ScrollPhase.NoScrollPhase
    turn = QPoint(0, 120 * notches)
    event = QWheelEvent(at, widget.mapToGlobal(at), QPoint(), turn, Qt.MouseButton.NoButton, modifier, phase, False)
    QApplication.sendEvent(widget, event)


def pixels_of(widget):
    """What the widget shows, as rows of (red, green, blue)."""
    image = widget.grab().toImage()
    image.convertTo(image.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def matching(pixels, color, tolerance=12):
    return (np.abs(pixels - list(bytes.fromhex(color[1:]))) <= tolerance).all(axis=-1)
