import datetime
import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import InputError, LockedVisit, Pause, Point, Slot, Stop
from ptptw_gui.document import Document, route_edits, trip_edits
from ptptw_gui.document.opening_hours import on_tour, week_of, with_hours_on_tour, with_weekday
from ptptw_gui.document.scenario_edits import changed_stop, full_value, pace_of, usual_stay, with_pace
from ptptw_gui.document.under_way import Report, under_way
from ptptw_gui.widgets.fields import stop_rows
from ptptw_gui.widgets.fields.stop_fields import set_stop_field, text_of, with_values
from tests import trips
from tests.gui.edits import change_stops


def planned(seed):
    """A random trip with its best plan, or None."""
    trip = trips.random_trip(seed)
    if (routes := trips.optimum(trip)[1]) is None:
        return None
    document = Document()
    document.open(trip, routes)
    return document


def rules_of(stop):
    slots = [(slot.opens, slot.last_start, set(slot.tours or ())) for slot in stop.slots or ()]
    return stop.tags, stop.fee, stop.hours, stop.hours_date, set(stop.tours or ()), slots


def test_copied_rows_keep_every_rule_of_a_trip(trip):
    odd = [replace(tour, name=name) for tour, name in zip(trip.tours, ("this or that", 'a; "b"'), strict=True)]
    slots = [Slot(opens=600, last_start=630, tours=["mon"]), Slot(last_start=900)]
    stop = replace(trip.stops[0], tags=["=a, b", 'c"'], slots=slots, tours=["tue"], hours_date=trips.MONDAY)
    for scenario in (
        replace(trip, tours=odd, stops=[stop]),
        *(trips.random_trip(seed, whole=True) for seed in range(30)),
    ):
        header, *cells = stop_rows.split_rows(stop_rows.stops_as_text(scenario.stops, scenario))
        read = stop_rows.new_stops(stop_rows.header_keys(header), cells, scenario)
        assert list(map(rules_of, read)) == list(map(rules_of, scenario.stops))


def test_edits_of_a_trip_lose_no_stop_and_no_leg(qapp):
    made = 0
    for seed in range(30):
        rng, document = random.Random(seed), Document(trips.random_trip(seed))
        first = document.scenario
        for _ in range(12):
            scenario, tour = document.scenario, rng.randrange(len(document.scenario.tours))
            based = trip_edits.with_new_base(scenario, "Hotel", Point(3, 4))
            change, *arguments = rng.choice(
                [
                    (trip_edits.with_day_added, scenario),
                    (trip_edits.with_traveller_added, scenario),
                    (trip_edits.without_tours, scenario, [tour]),
                    (trip_edits.with_first_date, scenario, datetime.date(2030, 1, rng.randint(1, 9))),
                    (trip_edits.with_start, based, [tour], based.bases[-1].id),
                    (trip_edits.with_end, based, [tour], based.bases[-1].id),
                    (trip_edits.with_pause, scenario, next(iter(scenario.pauses), None), None),
                    (trip_edits.with_pause, scenario, None, Pause(f"p{made}", opens=9, last_start=30, stay=5)),
                ]
            )
            with document.reporting():
                document.apply(change(*arguments), "Change")
                made += 1
        count, times = len(first.stops) + 1, document.scenario.travel.times
        assert document.scenario.place_numbers == first.place_numbers
        assert times is None or (times.values[:count, :count] == first.travel.times.values[:count, :count]).all()
    assert made > 300


def test_a_stop_pinned_to_a_person_is_theirs_on_a_new_day_too(trip):
    two = trip_edits.with_traveller_added(trip)
    pinned = with_values(two.stops[2], {"tours": ("mon", "tue")}, two)
    longer = trip_edits.with_day_added(replace(two, stops=[pinned]))
    assert text_of(longer.stops[0], "tours", longer) == "Traveller 1" and len(longer.stops[0].tours) == 3


def test_a_kept_tour_is_what_it_was_and_the_others_are_still_the_best(qapp):
    for document in filter(None, map(planned, range(40))):
        before = document.plan
        route_edits.toggle_kept(document)
        plan = ptptw.solve(document.scenario, iterations=300, prove=False)
        assert plan.routes[0] == before.routes[0] and plan.objective == pytest.approx(before.objective)


def test_whatever_happened_the_rest_is_planned_after_now(qapp):
    resumed = 0
    for seed, document in enumerate(filter(None, map(planned, range(80)))):
        rng, scenario = random.Random(seed), document.scenario
        days = trip_edits.days_of(scenario)
        day, now, reports = rng.randrange(len(days)), rng.randint(30, 70), {}
        for tour in (tour for tours in days[: day + 1] for tour in tours):
            ids = document.routes[tour][: rng.randint(0, 2)]
            times = sorted(rng.uniform(-5, now) for _ in range(2 * len(ids)))
            visits = [
                LockedVisit(id, times[2 * k], times[2 * k + 1] - times[2 * k], done=True) for k, id in enumerate(ids)
            ]
            reports[tour] = Report(visits, rng.choice([None, 0, 1]))
        try:
            outcome = under_way(scenario, document.routes, day, now, reports)
            plan = ptptw.solve(outcome.scenario, iterations=50, prove=False, start_from=outcome.routes)
        except (InputError, ptptw.NoPlanError):  # an impossible leg, or a must that is now out of reach
            continue
        resumed += 1
        for tour, report in reports.items():
            made, rest = plan.tours[tour].visits[: len(report.visits)], plan.tours[tour].visits[len(report.visits) :]
            assert [(v.id, v.start, v.stay) for v in made] == [(v.id, v.start, v.stay) for v in report.visits]
            assert all(visit.start >= now for visit in rest) if tour in days[day] else not rest
    assert resumed > 40


def test_a_missed_booking_is_given_up_and_a_late_day_ends_later(trip):
    booked = replace(trip.stop("zoo"), mandatory=True, slots=[Slot(opens=600, last_start=600, tours=["mon"])])
    trip = replace(trip, stops=[*trip.stops[:-1], booked])
    outcome = under_way(trip, (("zoo",), ()), 0, 1070, {0: Report([], Point(30, 40))})
    assert (outcome.missed, outcome.late, outcome.scenario.tour_rules[0].latest_return) == (["zoo"], [0], 1120)


def test_adding_to_a_tour_finds_an_order_that_works_though_a_must_is_missing(document):
    # The shortest detour for the market is after the park, when it has closed.
    change_stops(document, ["market"], closes=620)
    change_stops(document, ["tower"], mandatory=True)
    for route in (["museum", "park"], ["park", "museum"]):
        document.set_route(route)
        document.select(["market"])
        route_edits.add_visits(document)
        assert (document.route[0], document.route_error.obstacle) == ("market", "mandatory")


def test_a_fixed_stay_on_a_locked_visit_is_refused(document):
    document.set_route(["park"])
    document.lock_visits(1)
    with pytest.raises(InputError, match="unlock it first"):
        set_stop_field(document, ("park",), "fixed_stay", 25)


@pytest.mark.parametrize("stay", [0, 5, 300])
@pytest.mark.parametrize("curve", [{"rate": 2}, {"rate": 2, "decay": 0.1, "prize": 3}, {"points": [(20, 9), (60, 11)]}])
def test_any_stay_can_be_fixed_and_the_stop_is_worth_no_more(stay, curve):
    stop = Stop("a", 0, 0, min_stay=20, max_stay=60, **curve)
    fixed = changed_stop(stop, {"fixed_stay": stay})
    assert fixed.fixed_stay == stay and full_value(fixed) == pytest.approx(full_value(stop))


def test_value_usual_stay_and_pace_leave_each_other_alone(scenario):
    stop = with_values(scenario.stop("park"), {"value": 4.7, "usual_stay": 180}, scenario)
    visits = []
    for pace in (0.9, 0.5):
        day = with_pace(replace(scenario, stops=[replace(stop, id=str(k), x=0, y=0) for k in range(8)]), pace)
        assert (pace_of(day), usual_stay(day.stops[0])) == (pace, 180)
        assert text_of(day.stops[0], "value", day) == "4.7"
        visits.append(min(visit.stay for visit in ptptw.solve(day, iterations=100, prove=False).visits))
    assert visits[0] >= 162 and visits[1] < 162


@pytest.mark.parametrize("hours", ["Tu-Su 10:00-17:00", "24/7", "Apr-Oct Mo-Sa 09:00-18:00; PH off", "Fr 20:00-02:00"])
def test_changing_one_weekday_leaves_the_others(trip, hours):
    stop = replace(trip.stop("museum"), hours=hours)
    week = week_of(trip, stop)
    for weekday, periods in ((1, ((480, 600), (660, 1500))), (6, ()), (1, ((0, 1440),))):
        stop, week[weekday] = with_weekday(trip, stop, weekday, periods), periods
        assert week_of(trip, stop) == week
    assert stop.hours.endswith("PH off") == hours.endswith("PH off")


def test_an_edge_moved_on_one_day_changes_that_weekday(trip):
    tuesday = trip.tour_rules[1]
    stop = with_hours_on_tour(trip, replace(on_tour(trip, trip.stop("museum"), tuesday), closes=900), tuesday)
    assert stop.hours == "Mo off; Tu 10:00-15:00; We-Su 10:00-17:00"


@pytest.mark.parametrize(("now", "missed"), [(550, []), (590, ["zoo"])])
def test_a_booking_still_ahead_is_given_up_only_if_it_is_out_of_reach(trip, now, missed):
    booked = replace(trip.stop("zoo"), mandatory=True, slots=[Slot(opens=600, last_start=600, tours=["mon"])])
    outcome = under_way(replace(trip, stops=[booked]), (("zoo",), ()), 0, now, {0: Report([])})
    assert outcome.missed == missed  # it lies 43 minutes from the start


def test_each_traveller_is_where_they_said(trip):
    team = trip_edits.with_traveller_added(trip)
    pier, (first, second) = len(team.places) - 1, trip_edits.days_of(team)[0]
    reports = {first: Report([], team.place_numbers["park"]), second: Report([], pier)}
    scenario = under_way(team, ((),) * 4, 0, 600, reports).scenario
    heres = [scenario.stop(scenario.tour_rules[tour].locked[-1].id) for tour in (first, second)]
    assert [(here.name, here.x) for here in heres] == [("Here at 10:00: Park", 35), ("Here at 10:00: Pier", 45)]


def test_a_stop_added_under_way_is_like_a_real_one(qapp, trip):
    document = Document(under_way(trip, ((), ()), 0, 600, {0: Report([], Point(3, 4))}).scenario)
    added = document.add_stop(5, 5)
    assert full_value(document.scenario.stop(added)) == full_value(trip.stops[-1])
