"""What the actions and the menus see of the window."""

from PySide6.QtWidgets import QMainWindow, QStackedWidget

from ptptw import InputError, Point
from ptptw.solving.replay import STEPPED_METHODS
from ptptw_gui.app.workspace import Workspace
from ptptw_gui.document import Document
from ptptw_gui.tasks.catching_up import CatchUpDialog
from ptptw_gui.tasks.clipboard import StopClipboard
from ptptw_gui.tasks.exporting.exports import Exports
from ptptw_gui.tasks.maps import Maps
from ptptw_gui.tasks.opening import Files
from ptptw_gui.tasks.solving.solver import Solver
from ptptw_gui.widgets.dialogs import present, tell
from ptptw_gui.widgets.fields.field import plain_cause
from ptptw_gui.widgets.preferences import remember
from ptptw_gui.widgets.theme import Mode, theme


class WindowParts(QMainWindow):
    """`MainWindow` makes them."""

    document: Document
    solver: Solver
    files: Files
    clipboard: StopClipboard
    exports: Exports
    maps: Maps
    workspace: Workspace
    _pages: QStackedWidget

    @property
    def editing(self) -> bool:
        """False while the welcome page is up."""
        return self._pages.currentWidget() is self.workspace

    def paste(self) -> None:
        stops = self.workspace.stops
        try:
            self.clipboard.paste(self.workspace.map.centre(), stops.paste_target() if stops.hasFocus() else None)
        except InputError as error:
            text = "\n".join(filter(None, [error.place and f"{error.place}:", plain_cause(error)]))
            tell(self, "Nothing was pasted", text, warning=True)

    def update_from_file(self) -> None:
        from ptptw_gui.tasks.updating import choose_newer_file

        choose_newer_file(self, self.document)

    def catch_up(self, spot: Point | None = None) -> None:
        self.solver.cancel()  # the plan must hold still while it is ticked off
        present(CatchUpDialog(self.document, self, spot))

    @property
    def can_step(self) -> bool:
        run = self.document.history.run
        return bool(
            run
            and run.trace.improvements
            and run.iterations
            and run.method in STEPPED_METHODS
            and not self.solver.running
        )

    def step_through(self, iteration: int | None = None) -> None:
        """From there, or else from the earlier plan on show, or from the beginning."""
        from ptptw_gui.tasks.stepping.window import StepWindow

        history, scrubbed = self.document.history, self.document.scrubbed
        if not (self.can_step and history.plan and history.run):
            return
        if iteration is None:
            iteration = 1 if scrubbed is None else history.trace.improvements[scrubbed].iteration
        window = StepWindow(history.plan.scenario, history.run, history, self)
        window.show()
        window.stepper.go_to(iteration)

    def set_appearance(self, mode: Mode) -> None:
        theme().set_mode(mode)
        remember("appearance", mode)
