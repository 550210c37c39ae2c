"""One tour's own date, hours, start, end and pauses."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from ptptw import Base, InputError, Point, Scenario, Tour, Traveller
from ptptw.editing.days import days_of, first_date
from ptptw.editing.moving import with_first_date
from ptptw.editing.places import (
    place_id,
    terminal_rows,
    with_departure,
    with_end,
    with_new_base,
    with_place_named,
    with_start,
)
from ptptw.editing.roster import has_named_shifts, people_of, with_traveller
from ptptw.editing.tours import with_tour_changed, with_traveller_renamed
from ptptw.editing.ways import ways_on_offer, with_way
from ptptw.model.clock import MINUTES_A_DAY
from ptptw.model.livable import set_by_user
from ptptw_gui.document import Document
from ptptw_gui.views.panels.rule_list import RuleList, ask_pause
from ptptw_gui.widgets.fields.field import Assumed, Field, declared_field, declared_fields, with_other_numbers
from ptptw_gui.widgets.fields.traveller_fields import DAYS_OFF, WORKING_HOURS
from ptptw_gui.widgets.form import Form
from ptptw_gui.widgets.kinds import DURATION_COSTS
from ptptw_gui.widgets.layouts import STRETCH, action_button, button, column, row
from ptptw_gui.widgets.lazy import Refresher
from ptptw_gui.widgets.text import label, shortened
from ptptw_gui.widgets.tour_groups import tour_letter
from ptptw_gui.widgets.tour_names import short_label
from ptptw_gui.widgets.wording import place_name

NEW_PLACE = ("", "A new place, on the map")
END_KINDS = ((False, "A place to stay"), (True, "A station or airport"))
DEPARTURE_TIP = "Before a train or a flight, some time to spare is assumed"
USUAL_WAY = (None, "As the others")
WAY_TIP = "How this tour travels. In a team it holds for that traveller on all their days."
DAYS_OFF_TIP = "The dates on which they get no tour, such as Wed; 2027-01-18 to 2027-01-22"
FIELDS = with_other_numbers(
    Tour,
    Field("tour", "Settings of", "The tour that these settings are for", choices=((0, ""),)),
    declared_field(Tour, "date"),
    declared_field(Tour, "traveller", tip="Renames them on all their days"),
    declared_field(Traveller, "hours", kind=WORKING_HOURS, empty=None),
    declared_field(Traveller, "days_off", kind=DAYS_OFF, tip=DAYS_OFF_TIP),
    *declared_fields(Tour, "earliest_departure latest_return max_duration"),
    declared_field(Tour, "profile", label="Going by", tip=WAY_TIP, choices=(USUAL_WAY,)),
    Field("start", "Starts at", "Drag the place on the map to move it", choices=(NEW_PLACE,)),
    Field("start_name", "    called", "The name of the place where it starts", empty="", blank="no name"),
    Field("end", "Ends at", "The next day starts there, if it started where this one ended", choices=(NEW_PLACE,)),
    Field("end_name", "    called", "The name of the place where it ends", empty="", blank="no name"),
    declared_field(Base, "departure", label="    which is", tip=DEPARTURE_TIP, choices=END_KINDS),
    declared_field(Tour, "duration_costs", kind=DURATION_COSTS),
)
FIRST_KEYS = tuple(FIELDS)[: tuple(FIELDS).index("duration_costs")]


def name_shift_rows(form: Form, scenario: Scenario) -> None:
    """Without a clock there are no days or minutes."""
    for key, words in (("max_duration", "Longest tour"), ("duration_costs", "Duration cost")):
        form.rows[key].rename(FIELDS[key].label if scenario.clock else words)


def tell_of_lost_pauses(document: Document, before: Scenario) -> None:
    counts = {tour.id: len(tour.pauses) for tour in before.tour_rules}
    if lost := [tour for tour in document.scenario.tour_rules if len(tour.pauses) < counts.get(tour.id, 0)]:
        which = "this tour goes" if len(lost) == 1 else f"{len(lost)} tours go"
        document.message.emit(f"A pause no longer fits these hours, so {which} without it.")


class TourPanel(QWidget):
    """For the tour that is shown alone, or else the first in view."""

    def __init__(self, document: Document, actions: Mapping[str, QAction]):
        super().__init__()
        self._document = document
        self.form = Form(self._change, lambda: document.scenario)
        self.form.add_section("", *(FIELDS[key] for key in FIRST_KEYS), declared_field(Tour, "name"))
        self.more_fold = self.form.add_fold("Limits and costs")
        self.form.add_section("", *(field for key, field in FIELDS.items() if key not in FIRST_KEYS))
        self.pauses = RuleList(document)
        add = button("Add a pause…", lambda: ask_pause(self, document, tour=self._tour), "link")
        self.usual = button("Pauses as on the others", lambda: self._try("pauses", None), "link")
        buttons = action_button(actions["remove_tour"])
        pauses = column(label("Pauses", "heading"), self.pauses, row(add, STRETCH), row(self.usual, STRETCH), spacing=2)
        self.setLayout(column(self.form, pauses, buttons, STRETCH, margins=(12, 8), spacing=10))
        Refresher(self, self._refresh, document.scenario_changed, document.focus_changed)

    @property
    def _tour(self) -> int:
        return self._document.shown_tours[0]

    def _try(self, key: str, value: Any) -> None:
        with self._document.reporting():
            self._change(key, value)

    def _change(self, key: str, value: Any) -> None:
        document, tour = self._document, self._tour
        if key == "tour":
            return document.focus_on(value)
        before = document.scenario
        document.apply(_with_setting(before, tour, key, value), "Change a tour's settings")
        if key not in ("pauses", "hours", "days_off"):
            tell_of_lost_pauses(document, before)
        if key in ("start", "end") and not value:
            document.message.emit("The new place is in the middle of the map. Drag it to where it is.")

    def _refresh(self) -> None:
        scenario, number, rows = self._document.scenario, self._tour, self.form.rows
        tour, rules = scenario.tours[number], scenario.tour_rules[number]
        names = (f"{tour_letter(scenario, k)}  {shortened(short_label(r))}" for k, r in enumerate(scenario.tour_rules))
        rows["tour"].offer(tuple(enumerate(names)))
        terminals = terminal_rows(scenario)
        places = [(place_id(scenario, row), shortened(place_name(scenario, row))) for row in terminals]
        rows["start"].offer((*(place for place in places if place[0] != "end"), NEW_PLACE))
        rows["end"].offer((*places, ("anywhere", "The last visit"), NEW_PLACE))
        values: dict[str, Any] = {key: getattr(tour, key, None) for key in rows} | {"tour": number, "date": rules.date}
        for key, place in (("start", rules.start), ("end", rules.end)):
            values |= {key: place_id(scenario, place), f"{key}_name": scenario.places[place or 0].name}
        end = scenario.places[rules.end or 0]
        values["departure"] = isinstance(end, Base) and end.departure
        rows["departure"].set_visible(
            isinstance(end, Base) and rules.end != rules.start and "margin" in scenario.assumed
        )
        ways = [(way, shortened(way[:1].upper() + way[1:])) for way in ways_on_offer(scenario)]
        plain = [("", "The usual way")] if scenario.profile or tour.profile == "" else []
        rows["profile"].offer((USUAL_WAY, *plain, *ways))
        rows["profile"].set_visible(bool(ways))
        person = _traveller_of(scenario, number)
        for key in ("hours", "days_off"):
            values[key] = getattr(person or Traveller("nobody"), key)
            rows[key].set_visible(person is not None)
        for key in {"max_distance", "margin"}.intersection(scenario.assumed):
            values[key] = None if values[key] is None else Assumed(values[key])
        self.form.show_values(values)
        name_shift_rows(self.form, scenario)
        for key in ("earliest_departure", "latest_return", "max_duration", "margin", "max_distance", "max_travel_time"):
            if (usual := getattr(scenario, key)) or key in ("earliest_departure", "latest_return"):
                rows[key].editor.setPlaceholderText(f"{FIELDS[key].write(usual, scenario)}, as usual")
        if any(values[key] is not None for key in FIELDS.keys() - FIRST_KEYS):
            self.more_fold.set_open(True)
        rows["date"].set_visible(scenario.clock is not None or rules.date is not None)
        rows["end_name"].set_visible(rules.end not in (None, rules.start))
        rows["capacity"].set_visible(tour.capacity is not None or any(stop.demand for stop in scenario.stops))
        self.pauses.show_rules(number)
        self.usual.setVisible(tour.pauses is not None)


def _traveller_of(scenario: Scenario, tour: int) -> Traveller | None:
    """Only a named person with dated tours can have working days."""
    rules = scenario.tour_rules[tour]
    people = people_of(scenario) if has_named_shifts(scenario) else []
    return next((person for person in people if person.name == rules.traveller), None)


def _with_setting(scenario: Scenario, tour: int, key: str, value: Any) -> Scenario:
    rules = scenario.tour_rules[tour]
    if key in ("start", "end"):
        if not value:
            middle = Point(*scenario.positions.mean(axis=0).round(6))
            scenario = with_new_base(scenario, "Place" if key == "start" else "Hotel", middle)
        change = with_start if key == "start" else with_end
        return change(scenario, [tour], value or scenario.bases[-1].id)
    if key in ("start_name", "end_name"):
        return with_place_named(scenario, getattr(rules, key.removesuffix("_name")) or 0, value)
    if key in ("hours", "days_off") and (person := _traveller_of(scenario, tour)):
        return with_traveller(scenario, replace(person, **{key: value}, edited=person.edited or key == "hours"))
    if key == "departure":
        return with_departure(scenario, rules.end or 0, value)
    if key == "profile":
        return with_way(scenario, tour, value)
    if key != "duration_costs":  # the other tours' go on following the pace
        scenario = set_by_user(scenario, key)
    if key == "traveller":
        return with_traveller_renamed(scenario, tour, value)
    if key == "date" and not first_date(scenario) and value:
        day = next(day for day, tours in enumerate(days_of(scenario)) if tour in tours)
        return with_first_date(scenario, value.fromordinal(max(1, value.toordinal() - day)))
    if key == "latest_return" and scenario.clock and value is not None and value < rules.earliest_departure:
        value += MINUTES_A_DAY
    if key == "earliest_departure" and value is not None and value > rules.latest_return:
        raise InputError(f"that is after this tour ends, at {scenario.format_time(rules.latest_return)}")
    return with_tour_changed(scenario, tour, **{key: value})
