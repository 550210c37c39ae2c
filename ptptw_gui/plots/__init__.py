"""The plots. Importing this loads pyqtgraph, which takes a moment."""

import PySide6.QtWidgets  # noqa: F401 (pyqtgraph takes whichever Qt binding is already loaded)

from ptptw_gui.plots.convergence import ConvergencePlot
from ptptw_gui.plots.curve import CurvePlot

__all__ = ["ConvergencePlot", "CurvePlot"]
