from dataclasses import replace

import ptptw
from ptptw.text.rule_notes import visit_notes
from tests.formats.trip import LAST_DAY, PLAN, TEA
from tests.plans import with_items

ANA, BEN, REST, LAST = ptptw.itineraries(PLAN)


def figures(itinerary):
    return [(r.heading, r.travel, r.arrival, r.wait, r.start, r.departure) for r in itinerary.rows]


def test_the_plan_of_these_tests_keeps_the_rules():
    assert not ptptw.audit(PLAN)


def test_a_meal_is_a_visit_under_the_name_of_its_pause():
    assert [(row.kind, row.heading, row.number, row.pause) for row in ANA.rows] == [
        ("start", "Hôtel", None, None),
        ("visit", "Louvre", 1, None),
        ("visit", "Lunch: Bistro", 2, "lunch"),
        ("end", "Hôtel", None, None),
    ]


def test_a_pause_in_mid_leg_divides_the_travel():
    assert figures(BEN) == [
        ("flat", None, None, None, None, 600),
        ("Tower", 20, 620, 0, 620, 715),
        ("Lunch on the way", 5, 720, 0, 720, 765),
        ("Park", 15, 780, 0, 780, 810),
        ("flat", 20, 830, None, None, None),
    ]
    assert BEN.rows[3].visit.travel == 20


def test_pauses_after_arriving_before_setting_out_and_at_home():
    assert figures(LAST) == [
        ("Hôtel", None, None, None, None, 580),
        ("Market", 20, 600, 0, 600, 690),
        ("Lunch near Opera", 20, 710, 10, 720, 765),
        ("Opera", None, 765, 15, 780, 910),
        (f"{TEA} near Opera", None, 910, 0, 910, 925),
        ("Gare du Nord", 20, 945, None, None, None),
    ]
    assert ptptw.time_spent([LAST]) == {"staying": 220, "travelling": 60, "waiting": 25, "pausing": 60}


def test_titles_name_the_traveller_and_the_date_once():
    assert [ANA.title, REST.title, LAST.title] == [
        "Ana, Monday 3 May",
        "Tuesday 4 May",
        f"{LAST_DAY} (Wednesday 5 May)",
    ]
    assert replace(ANA, rules=replace(ANA.rules, label="Anatomy")).title == "Anatomy (Ana, Monday 3 May)"


def test_an_empty_tour_is_idle_unless_it_ends_elsewhere():
    assert [each.idle for each in (ANA, REST)] == [False, True]
    assert not replace(REST, rules=LAST.rules).idle


def test_fees_are_set_against_the_budget():
    free = replace(PLAN, scenario=replace(PLAN.scenario, budget=None))
    assert [ptptw.describe_fees(plan) for plan in (PLAN, free, with_items(free, visits=()))] == [
        "fees 32.50 of a budget of 40",
        "fees 32.50",
        "",
    ]


def test_a_stay_of_whole_minutes_keeps_its_length_wherever_it_starts():
    row = replace(ANA.rows[1], travel=20.5, arrival=600.5, start=600.5, stay=45, departure=645.5)
    assert [ANA.times(row)[key] for key in ("Travel", "Start", "Stay", "Leave")] == [
        "21 min",
        "10:01",
        "45 min",
        "10:46",
    ]


def test_leave_by_is_told_only_before_a_must_or_a_deadline():
    def told(itinerary, **changes):
        scenario = replace(itinerary.scenario, **changes)
        row = replace(itinerary.rows[1], visit=replace(itinerary.rows[1].visit, leave_by=800.9))
        return visit_notes(replace(itinerary, scenario=scenario), row).get("leave_by")

    musts = [replace(stop, mandatory=True) for stop in PLAN.scenario.stops]
    train = [replace(base, departure=True) for base in PLAN.scenario.bases]
    assert (told(BEN), told(LAST, kind="rounds")) == (None, None)
    assert told(BEN, stops=musts) == "leave by 13:20 for Park"
    assert told(LAST, bases=train) == "leave by 13:20 for Gare du Nord"
