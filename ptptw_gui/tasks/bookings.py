"""Asks what is to become of the bookings that an edit would leave without a tour."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from ptptw import Scenario
from ptptw.editing import bookings
from ptptw.model.words import counted
from ptptw_gui.document import Document
from ptptw_gui.widgets.dialogs import ask
from ptptw_gui.widgets.text import menu_text, shortened

MOST_PEOPLE = 4


def ask_about_bookings(window: QWidget, document: Document, edited: Scenario, make: Callable[[Scenario], None]) -> None:
    before = document.scenario
    stranded, answers = bookings.stranded_by(before, edited), dict[str, Scenario]()
    for who in bookings.stand_ins(stranded)[:MOST_PEOPLE]:
        words = f"Send {menu_text(shortened(who, 24))}" if who else "&Send someone else"
        answers[words] = bookings.with_stand_in(edited, stranded, who)
    if days := bookings.days_moved(before, edited):
        moved = bookings.with_bookings_moved(before, edited)
        if not bookings.stranded_by(before, moved):
            answers[f"&Move all bookings {counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}"] = moved
    answers["&Drop the booking" + ("s" if len(stranded) > 1 else "")] = bookings.with_cancelled(edited, stranded)

    def take(scenario: Scenario) -> None:
        with document.reporting():
            make(scenario)

    text = "\n".join(
        [*bookings.stranded_sentences(before, edited, stranded), "", "Whatever you choose, tell the other side."]
    )
    ask(window, "Bookings", text, {words: partial(take, each) for words, each in answers.items()}, is_safe=False)
