"""A researcher's own destroy, repair and acceptance, in the paper's loop."""

import math
from dataclasses import replace

import pytest

import ptptw
from ptptw import InputError, RouteError

DAY = ptptw.generate(25, seed=4)


def cut_two(route, random):
    return route.without(*random.permutation(route.ids)[:2].tolist())


def greedy(route, random):
    while (offers := route.insertions()) and offers[0].gain > 0:
        route = route.with_visit(offers[0].id, offers[0].position)
    return route


def test_with_the_published_operators_it_is_the_published_search():
    own, published = (ptptw.solve(DAY, method="paper", iterations=150, **more) for more in ({"destroy": "paper"}, {}))
    assert [(replace(each, seconds=0), each.routes) for each in own.run.trace.improvements] == [
        (replace(each, seconds=0), each.routes) for each in published.run.trace.improvements
    ]
    assert [each[:3] for each in own.run.trace.operators] == [each[:3] for each in published.run.trace.operators]


def test_own_operators_repeat_by_seed_and_show_in_the_statistics():
    def run():
        return ptptw.solve(DAY, method="paper", iterations=60, destroy=[cut_two, "paper"], repair=greedy)

    plan = run()
    tries = {operator.name: operator.tries for operator in plan.run.trace.operators}
    assert (
        list(tries) == ["cut_two", "destroy", "greedy"] and tries["cut_two"] + tries["destroy"] == tries["greedy"] == 60
    )
    assert "greedy" in [each.source for each in plan.run.trace.improvements]
    assert run().route == plan.route


def test_a_route_is_timed_and_priced_as_evaluate_does():
    seen = []
    ptptw.solve(DAY, method="paper", iterations=1, destroy=cut_two, repair=lambda route, _: seen.append(route) or route)
    (route,) = seen
    plan = ptptw.evaluate(DAY, route.ids)
    assert route.objective == pytest.approx(plan.objective)
    assert sum(stay.profit for stay in route.stays.values()) == pytest.approx(plan.profit)

    def worth(id, position):
        try:
            return ptptw.evaluate(DAY, route.with_visit(id, position).ids).objective
        except RouteError:
            return -math.inf

    others = [stop.id for stop in DAY.stops if stop.id not in route.ids]
    gains = {id: max(worth(id, k) for k in range(len(route) + 1)) - plan.objective for id in others}
    offers = route.insertions()
    assert offers and {each.id: each.gain for each in offers} == pytest.approx(
        {k: v for k, v in gains.items() if v > -math.inf}
    )
    assert worth(offers[0].id, offers[0].position) == pytest.approx(plan.objective + offers[0].gain)


def test_acceptance_chooses_the_next_start_and_the_best_is_kept_regardless():
    starts, candidates = [], []

    def always(candidate, current, best, random):
        assert not current.beats(best)
        candidates.append(candidate.ids)
        return True

    def noting(route, random):
        starts.append(route.ids)
        return route.ids[1:]

    plan = ptptw.solve(DAY, method="paper", iterations=30, destroy=noting, accept=always)
    assert starts[1:] == candidates[:-1]
    assert plan.objective >= max(ptptw.evaluate(DAY, ids).objective for ids in candidates) - 1e-9


def test_an_operator_that_drops_a_must_or_breaks_the_order_spoils_no_plan():
    must = replace(DAY, stops=[replace(DAY.stops[0], mandatory=True), *DAY.stops[1:]])
    wreck = [lambda route, _: route.without(DAY.stops[0].id), lambda route, _: [stop.id for stop in DAY.stops]]
    plan = ptptw.solve(must, method="paper", iterations=20, destroy=wreck, repair=lambda route, _: route)
    assert DAY.stops[0].id in plan.route and ptptw.audit(plan) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"destroy": lambda route, _: None}, "<lambda> must return a route or a list of stop ids, not"),
        ({"repair": lambda route, _: ["nowhere"]}, "'nowhere', but no stop has that id"),
        ({"repair": lambda route, _: [DAY.stops[0].id] * 2}, "twice"),
        ({"destroy": "worst"}, 'destroy must be a function, "paper" or a list of those'),
        ({"repair": []}, "repair must be a function"),
        ({"accept": True}, "accept must be a function"),
        ({"destroy": cut_two, "method": "hlns"}, 'add method="paper"'),
    ],
)
def test_a_wrong_operator_is_named(options, message):
    with pytest.raises(InputError, match=message):
        ptptw.solve(DAY, **{"method": "paper", "iterations": 2} | options)
