"""Re-planning with a price on change."""

import datetime
import random
from dataclasses import replace
from itertools import permutations, product

import pytest

import ptptw
from ptptw import Change, Clock, InputError, Point, RouteError, Scenario, Stop, Tour, Travel
from ptptw.text.changes import change_sentences

MONDAY = datetime.date(2027, 5, 3)


def week(seed, count, days=5, people="AB", last=1020):
    rng = random.Random(seed)
    stops = [
        Stop(f"c{k}", rng.uniform(-20, 20), rng.uniform(-20, 20), min_stay=25, max_stay=25, prize=rng.randint(40, 90))
        for k in range(count)
    ]
    dates = [MONDAY + datetime.timedelta(day) for day in range(days)]
    return Scenario(
        start=Point(0, 0),
        earliest_departure=540,
        latest_return=last,
        clock=Clock(date=MONDAY),
        travel=Travel(speed=0.7, cost_per_distance=0.4),
        tours=[Tour(f"{who}{date.day}", traveller=who, date=date) for date in dates for who in people],
        stops=stops,
    )


def without(scenario, id):
    return scenario.with_places([stop for stop in scenario.stops if stop.id != id], scenario.end)


@pytest.fixture(scope="module")
def full_week():
    return ptptw.solve(week(1, 150), iterations=30_000, prove=False)


@pytest.mark.parametrize("visit", [3, 40, 77])
def test_one_cancellation_moves_few_others_and_loses_little(full_week, visit):
    cancelled = full_week.visits[visit]
    scenario = without(full_week.scenario, cancelled.id)
    plan = ptptw.replan(scenario, full_week, iterations=8000, prove=False)
    free = ptptw.solve(scenario, start_from=full_week.routes, iterations=8000, prove=False)
    changes = ptptw.changes_between(full_week, plan)
    assert len(full_week.visits) >= 100
    assert Change(cancelled.id, cancelled.tour, None) in changes.dropped
    assert len(changes.moved) + len(changes.dropped) - 1 <= 3
    assert plan.objective >= 0.99 * free.objective
    assert plan.scenario is scenario and not plan.bonuses
    assert plan.objective == pytest.approx(ptptw.evaluate(scenario, plan.routes).objective)


def all_plans(scenario):
    ids = [stop.id for stop in scenario.stops]
    for places in product((0, 1, None), repeat=len(ids)):
        own = [[id for id, place in zip(ids, places, strict=True) if place == tour] for tour in (0, 1)]
        for routes in product(*map(permutations, own)):
            try:
                yield ptptw.evaluate(scenario, routes)
            except RouteError:
                continue


@pytest.mark.parametrize("seed", range(4))
def test_the_visits_are_shared_out_as_brute_force_would_with_that_price(seed):
    scenario, orders, price = week(seed, 4, days=2, people="A", last=700), [["c0", "c1"], ["c2"]], 6

    def priced(plan):
        kept = sum(len(set(new) & set(old)) for new, old in zip(plan.routes, orders, strict=True))
        return plan.objective + price * kept

    plans = list(all_plans(scenario))
    plan = ptptw.replan(scenario, orders, change_cost=price)
    optimum = max(each.objective for each in plans)
    assert priced(plan) == pytest.approx(max(map(priced, plans)), abs=0.2 * price)
    assert plan.bound == pytest.approx(optimum)
    assert (plan.status == "optimal") == (plan.objective == pytest.approx(optimum))


def square_day(**changes):
    corners = {"a": (10, 0), "b": (10, 10), "c": (0, 10)}
    stops = [Stop(id, *spot, prize=100) for id, spot in corners.items()]
    return replace(week(0, 0, days=1, people="A"), stops=stops, **changes)


@pytest.mark.parametrize("order", ["abc", "cba"])
def test_a_day_keeps_an_order_that_is_nearly_the_best(order):
    day = square_day(end=Point(0.5, 0))
    assert ptptw.replan(day, list(order)).route == tuple(order)


def test_a_day_gives_up_an_order_that_is_a_real_detour():
    assert ptptw.replan(square_day(), list("bac")).route[1] == "b"


def test_what_planning_afresh_gives_is_reported_and_not_taken():
    scenario, seen = replace(square_day(), tours=week(0, 0, days=2, people="A").tours), []
    plan = ptptw.replan(scenario, [["a", "c"], ["b"]], on_progress=seen.append)
    assert (sorted(plan.routes[0]), plan.status) == (["a", "c"], "feasible")
    assert seen[-1].better.objective == pytest.approx(300 - 0.4 * 40) == plan.bound
    assert all(progress.plan.scenario is scenario for progress in seen if progress.plan)


def test_visits_move_freely_to_a_day_that_was_added():
    day = square_day(duration_costs=[ptptw.DurationCost(45, 1)])
    longer = replace(day, tours=week(0, 0, days=2, people="A").tours)
    assert all(ptptw.replan(longer, ptptw.solve(day)).routes)


@pytest.mark.parametrize("moment", ["Tue 11:45", "2027-05-04 11:45", "day 2 11:45"])
def test_what_has_begun_by_now_stays_as_it_was(full_week, moment):
    plan = ptptw.replan(full_week.scenario, full_week, now=moment, iterations=200, prove=False)
    begun = [v for v in full_week.visits if v.tour[1] == "3" or (v.tour[1] == "4" and v.start <= 705)]
    done = [lock for tour in plan.scenario.tour_rules for lock in tour.locked if not plan.scenario.stop(lock.id).here]
    assert [(lock.id, lock.start, lock.done) for lock in done] == [(visit.id, visit.start, True) for visit in begun]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"now": "Sun 10:00"}, "none of the plan's days"),
        ({"now": "10:00"}, "several of the plan's days"),
        ({"now": "soon"}, "is no moment"),
        ({"change_cost": -1}, "0 or more"),
        ({"change_cost": float("nan")}, "0 or more"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        ptptw.replan(week(0, 3), [], **options)


def test_a_repeated_visit_on_another_day_has_moved():
    scenario = week(0, 1, days=3, people="A")
    scenario = replace(scenario, stops=[replace(scenario.stops[0], patterns=[[1, 2], [1, 3]])])
    before, after = (ptptw.evaluate(scenario, orders) for orders in ([["c0"], ["c0"], []], [["c0"], [], ["c0"]]))
    assert ptptw.changes_between(before, after) == ptptw.Changes((), (), (Change("c0", "A4", "A5"),), ("A4", "A5"))
    nothing = ptptw.evaluate(scenario, [[]])
    told = change_sentences(ptptw.changes_between(before, nothing), scenario, scenario)
    assert told == ["Dropped: 2 visits to c0.", "To be sent again: the plan of A."]
