import dataclasses
import math
import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import InputError, Scenario, Stop, Tour
from ptptw.model.fields import Number, declared
from ptptw_gui.widgets.fields import stop_rows as rows
from ptptw_gui.widgets.fields.field import declared_field
from ptptw_gui.widgets.fields.stop_fields import RARE_RULES, STOP_FIELDS, text_of, with_values
from ptptw_gui.widgets.kinds import BREAKS, DURATION, NUMBER, RATE, TIME
from tests.trips import random_trip

READINGS = [
    *((TIME, text, 570) for text in ("9:30", "09:30:00", "9.30 am", "930", "9h30")),
    *((DURATION, text, 90) for text in ("90", "1:30", "1.5 h", "1,5h", "1 h 30 min", "90 minutes")),
    (TIME, "12 am", 0),
    (TIME, "noon", 720),
    (TIME, "9h", 540),
    (TIME, "٩:٣٠", 570),
    (BREAKS, "9h-10h; noon-2 pm", ((540, 600), (720, 840))),
    (TIME, "12:15 PM", 735),
    (TIME, "01:00 +1d", 1500),
    (NUMBER, "0,125", 0.125),
    (BREAKS, "12:00-14:00, 4 pm to 4:30 pm", ((720, 840), (960, 990))),
]


@pytest.mark.parametrize(("kind", "text", "value"), READINGS)
def test_values_are_read_as_people_type_them(scenario, kind, text, value):
    assert kind.read(text, scenario) == value


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (NUMBER, "1,500"),
        (NUMBER, "inf"),
        (BREAKS, "13-12"),
        (TIME, "9:75"),
        (TIME, "9.5"),
        (DURATION, "1,500"),
        (DURATION, "h"),
        (DURATION, ""),
    ],
)
def test_doubtful_values_are_refused(scenario, kind, text):
    with pytest.raises(InputError):
        kind.read(text, scenario)


@pytest.mark.parametrize("clock", [None, ptptw.Clock()])
def test_copied_rows_read_back_as_the_same_stops(scenario, clock):
    rng, scenario = random.Random(1), replace(scenario, clock=clock)
    stops = [Stop("curve", 0, 0, points=[(1, 2), (3, 4.5)], excluded=True)]
    for number, name in enumerate(["=1+1", "'-x", "tab\there", 'a "b"\nc', "Café"] * 10):
        opens = rng.randint(-3000, 3000) / 2
        hours = {"opens": opens, "closes": opens + 90, "breaks": [(opens + 10, opens + 20.5)]}
        stays = {"min_stay": rng.randint(0, 99) / 2, "max_stay": rng.randint(50, 200), "rate": rng.randint(0, 99) / 8}
        stops.append(Stop(f"-{number}", rng.randint(-99, 99) / 7 // 0.125, 1e-7, name=name, **hours, **stays))
    header, *cells = rows.split_rows(rows.stops_as_text(stops, scenario))
    assert not any(row[1].startswith(("=", "-")) for row in cells)
    assert rows.new_stops(rows.header_keys(header), cells, scenario) == stops


def test_every_field_of_a_stop_can_be_edited():
    elsewhere = {"details", "fee_unknown", "mandatory", "excluded", "here", "edited"}
    assert {field.name for field in dataclasses.fields(Stop)} - elsewhere <= STOP_FIELDS.keys()


def test_small_hours_belong_to_the_next_date_on_a_day_that_passes_midnight(scenario):
    night = replace(scenario, earliest_departure=1200, latest_return=1620)
    stop = with_values(scenario.stop("park"), {"opens": 1080, "closes": 120}, night)
    assert (stop.opens, stop.closes) == (1080, 1560)


@pytest.mark.parametrize("kind", [NUMBER, RATE, TIME, DURATION])
@pytest.mark.parametrize("value", [0, 0.5, 1.125, 59.75, 1440, 1500.25, 123456, 2e6, 1e12])
def test_what_is_written_reads_back(scenario, kind, value):
    assert kind.read(kind.write(value, scenario), scenario) == pytest.approx(value, abs=1 / 120)


def test_a_tours_lifted_limit_reads_back(scenario):
    field = declared_field(Tour, "capacity")
    assert [field.read(text, scenario) for text in (field.write(math.inf, scenario), "", "7")] == [math.inf, None, 7]


def test_every_number_of_a_scenario_a_tour_and_a_stop_has_a_labelled_field(traveller):
    workspace = traveller.workspace
    for owner, panel in ((Scenario, workspace.scenario), (Tour, workspace.tour), (Stop, workspace.inspector)):
        numbers = [key for key, field in declared(owner).items() if isinstance(field.about.kind, Number)]
        assert numbers and all(panel.form.rows[key].label.text() for key in numbers)


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_of_a_stop_reads_back(seed):
    trip = random_trip(seed, whole=True)
    for stop in trip.stops:
        for key in ("slots", *RARE_RULES):
            value = STOP_FIELDS[key].read(text_of(stop, key, trip), trip)
            assert in_order(with_values(stop, {key: value}, trip)) == in_order(stop)


def in_order(stop):
    def ordered(items):
        return tuple(replace(item, tours=item.tours and sorted(item.tours)) for item in items or ())

    return replace(stop, slots=ordered(stop.slots) or None, bonuses=ordered(stop.bonuses))
