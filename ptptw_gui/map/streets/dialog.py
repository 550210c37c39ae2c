"""Asks which server the street map comes from."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from ptptw import InputError
from ptptw_gui.map.streets.source import TileSource
from ptptw_gui.widgets.buttons import accept_or_cancel, lay_out_dialog
from ptptw_gui.widgets.guard import guarded
from ptptw_gui.widgets.text import label

ABOUT = (
    "The street map is fetched in tiles from this server, which thereby learns what area you look at. "
    "Tiles are kept on this computer, and those you have seen also show without a connection."
)
POLICY = "OpenStreetMap's own server runs on donations and is meant for light use. Any XYZ tile server will do."


@guarded
class StreetsDialog(QDialog):
    """Saves the choice when accepted."""

    def __init__(self, parent: QWidget):
        super().__init__(parent)
        self.setWindowTitle("Street map")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        source = TileSource.saved() or TileSource()
        self.address = QLineEdit(source.address)
        self.attribution = QLineEdit(source.attribution)
        self.max_zoom = QSpinBox(minimum=0, maximum=22, value=source.max_zoom)
        self.problem = label(role="error", wrap=True)
        buttons, self.show_button = accept_or_cancel("Show street map")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout()
        form.addRow("Tile &address", self.address)
        form.addRow("C&redit", self.attribution)
        form.addRow("Closest &zoom", self.max_zoom)
        lay_out_dialog(self, label(ABOUT, wrap=True), form, label(POLICY, "hint", wrap=True), self.problem, buttons)

    def accept(self) -> None:
        try:
            TileSource(self.address.text().strip(), self.attribution.text().strip(), self.max_zoom.value()).save()
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()
