"""Asks on which day a tour goes into the calendar."""

import datetime
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from ptptw import Clock
from ptptw_gui.dialogs.form_dialog import FormDialog
from ptptw_gui.dialogs.messages import present
from ptptw_gui.fields.field import REQUIRED
from ptptw_gui.fields.scenario_fields import SCENARIO_FIELDS

INTRODUCTION = "Which day is this tour for? Give a time zone, such as Europe/Lisbon, if it is not where you are now."


def ask_calendar_day(parent: QWidget, clock: Clock, then: Callable[[Clock], object]) -> None:
    dialog = FormDialog(parent, "Export to a calendar", INTRODUCTION, "Continue")
    fields = replace(SCENARIO_FIELDS["date"], empty=REQUIRED), SCENARIO_FIELDS["time_zone"]
    dialog.ask_for(fields, {"date": clock.date or datetime.date.today(), "time_zone": clock.time_zone}, Clock)
    dialog.accepted.connect(lambda: then(Clock(**dialog.values)))
    present(dialog)
