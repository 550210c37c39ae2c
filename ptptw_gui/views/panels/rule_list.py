"""Pauses and limits as sentences, and the dialogs that change them."""

import re
from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from ptptw import InputError, Limit, Pause, Scenario
from ptptw.editing.pauses import free_pause_id, with_pause
from ptptw_gui.document import Document
from ptptw_gui.widgets.dialogs import present
from ptptw_gui.widgets.fields.field import ASSUMED_MARK, Field, declared_field
from ptptw_gui.widgets.fields.stop_fields import known_tags
from ptptw_gui.widgets.form import FormDialog
from ptptw_gui.widgets.layouts import column, holder, icon_button, row
from ptptw_gui.widgets.text import label, shortened
from ptptw_gui.widgets.tour_names import tour_noun

PAUSE_FIELDS = (
    declared_field(Pause, "name", label="Called"),
    declared_field(Pause, "opens", label="Starts between"),
    declared_field(Pause, "last_start", label="and"),
    declared_field(Pause, "stay", label="Lasts"),
    declared_field(Pause, "at", label="At a", blank="spot on the way", offers=known_tags),
)
EATERIES = ("restaurant", "restaurants", "food", "bistro", "cafe", "café")


def eatery(tags: Collection[str]) -> str | None:
    return next((tag for word in EATERIES for tag in tags if tag.casefold() == word), None)


def pause_name(pause: Pause) -> str:
    return pause.label[:1].upper() + pause.label[1:]


def pause_sentence(pause: Pause, scenario: Scenario) -> str:
    first, last = scenario.format_time(pause.opens), scenario.format_time(pause.last_start)
    when = f"at {first}" if first == last else f"between {first} and {last}"
    where = f"at {'an' if pause.at[0] in 'aeiouAEIOU' else 'a'} {pause.at} or " if pause.at else ""
    mark = ASSUMED_MARK if "pauses" in scenario.assumed else ""
    return f"{pause_name(pause)} {when}, {where}{scenario.format_duration(pause.stay)} on the way{mark}"


def limit_sentence(limit: Limit, scenario: Scenario) -> str:
    tag = limit.tag
    if not re.fullmatch("[A-Za-z]+", tag) or tag.endswith(("ing", "s")):
        things = f"“{tag}” stop" + "s" * (limit.most != 1)
    else:
        things = tag if limit.most == 1 else re.sub("(?<=[^aeiou])y$", "ie", re.sub("(ch|sh|x)$", r"\1e", tag)) + "s"
    return f"At most {limit.most} {things} {f'a {tour_noun(scenario)}' if limit.per == 'tour' else 'in all'}"


def ask_pause(parent: QWidget, document: Document, old: Pause | None = None, tour: int | None = None) -> None:
    """For one tour, or for all."""

    def changed(name: str, **values: Any) -> Scenario:
        if values["last_start"] < values["opens"]:
            raise InputError("the latest start is before the earliest")
        id = old.id if old else free_pause_id(document.scenario, name)
        return with_pause(
            document.scenario, old, Pause(id, name="" if name == id.capitalize() else name, **values), tour
        )

    shown = old or _suggested_pause(document.scenario, tour)
    values = {field.key: getattr(shown, field.key) for field in PAUSE_FIELDS} | {"name": pause_name(shown)}
    introduction = "It is taken once on each tour: on the way, or at a kind of stop if one fits the day."
    _ask(parent, document, "pause", introduction, PAUSE_FIELDS, values, changed)


def ask_limit(parent: QWidget, document: Document, old: Limit | None = None) -> None:
    def changed(tag: str, most: int, per: Any) -> Scenario:
        others = [
            o for o in document.scenario.limits if o != old and (o.tag.casefold(), o.per) != (tag.casefold(), per)
        ]
        return replace(document.scenario, limits=(*others, Limit(tag, most, per)))

    tags, noun = known_tags(document.scenario), tour_noun(document.scenario)
    fields = (
        declared_field(Limit, "most", label="At most"),
        declared_field(Limit, "tag", label="Of the kind", offers=known_tags),
        declared_field(Limit, "per", label="Counted", choices=(("tour", f"A {noun}"), ("plan", "In all"))),
    )
    values = asdict(old or Limit("museum" if "museum" in tags or not tags else tags[0], 2))
    _ask(parent, document, "limit", "Keeps the plan from having too much of one kind.", fields, values, changed)


def _ask(
    parent: QWidget,
    document: Document,
    noun: str,
    introduction: str,
    fields: tuple[Field, ...],
    values: dict[str, Any],
    changed: Callable[..., Scenario],
) -> None:
    def apply() -> None:
        with document.reporting():
            document.apply(changed(**dialog.values), f"Set a {noun}")

    dialog = FormDialog(parent.window(), noun.capitalize(), introduction, "Set", lambda: document.scenario)
    dialog.ask_for(fields, values, changed)
    dialog.accepted.connect(apply)
    present(dialog)


def _suggested_pause(scenario: Scenario, tour: int | None) -> Pause:
    rules, tags = scenario.tour_rules[tour or 0], known_tags(scenario)
    begin, length = rules.earliest_departure, rules.latest_return - rules.earliest_departure
    meals = (
        Pause("lunch", opens=720, last_start=810, stay=45, at=eatery(tags)),
        Pause("dinner", opens=1140, last_start=1230, stay=60, at=eatery(tags)),
    )
    for meal in meals if scenario.clock else ():
        fits = begin <= meal.last_start and meal.opens + meal.stay <= rules.latest_return
        if fits and not any(
            other.opens <= meal.last_start and meal.opens <= other.last_start for other in rules.pauses
        ):
            return meal
    step = 15 if scenario.clock and length > 240 else 1
    opens, last_start, stay = (
        round(value / step) * step for value in (begin + length * 0.65, begin + length * 0.8, length / 30)
    )
    return Pause("pause", opens=opens, last_start=last_start, stay=stay)


class RuleList(QWidget):
    """The pauses and the limits of the whole scenario, or the pauses of one tour."""

    def __init__(self, document: Document):
        super().__init__()
        self._document = document
        self._column = column(spacing=2)
        self._shown: object = None
        self._lines: list[QWidget] = []
        self.setLayout(self._column)

    def show_rules(self, tour: int | None) -> None:
        scenario = self._document.scenario
        rules: list[Pause | Limit] = (
            [*scenario.pauses, *scenario.limits] if tour is None else [*scenario.tour_rules[tour].pauses]
        )
        if tour is None and len(scenario.tours) == 1:
            rules = [*scenario.tour_rules[0].pauses, *scenario.limits]
        texts = [pause_sentence(r, scenario) if isinstance(r, Pause) else limit_sentence(r, scenario) for r in rules]
        self.setVisible(bool(rules))
        if (rules, texts, tour) == self._shown:
            return
        self._shown = rules, texts, tour
        for line in self._lines:
            line.hide()
            line.deleteLater()
        self._lines = [self._line(rule, shortened(text, 200), tour) for rule, text in zip(rules, texts, strict=True)]
        before: QWidget = self
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # latecomers take this widget's place in the tab order
        for line in self._lines:
            self._column.addWidget(line)
            for button in line.findChildren(QToolButton):
                QWidget.setTabOrder(before, button)
                before = button
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def _line(self, rule: Pause | Limit, text: str, tour: int | None) -> QWidget:
        line = row(spacing=0)
        line.addWidget(label(text, wrap=True), 1)
        line.addWidget(icon_button("pencil-outline", f"Change: {text}", partial(self._change, rule, tour)))
        line.addWidget(icon_button("close", f"Remove: {text}", partial(self._remove, rule, tour)))
        return holder(line)

    def _change(self, rule: Pause | Limit, tour: int | None) -> None:
        if isinstance(rule, Pause):
            ask_pause(self, self._document, rule, tour)
        else:
            ask_limit(self, self._document, rule)

    def _remove(self, rule: Pause | Limit, tour: int | None) -> None:
        scenario = self._document.scenario
        with self._document.reporting():
            if isinstance(rule, Pause):
                self._document.apply(with_pause(scenario, rule, None, tour), "Remove a pause")
            else:
                limits = tuple(limit for limit in scenario.limits if limit != rule)
                self._document.apply(replace(scenario, limits=limits), "Remove a limit")
