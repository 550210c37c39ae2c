"""The plots. Importing this loads pyqtgraph, which takes a moment."""

import PySide6.QtWidgets  # noqa: F401 (pyqtgraph takes whichever Qt binding is already loaded)

from ptptw_gui.views.plots.curve_plot import CurvePlot
from ptptw_gui.views.plots.dp_plot import DpPanel
from ptptw_gui.views.plots.progress_plot import ConvergencePlot, MomentPlot, TracePlot

__all__ = ["ConvergencePlot", "CurvePlot", "DpPanel", "MomentPlot", "TracePlot"]
