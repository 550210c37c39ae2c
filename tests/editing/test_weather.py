"""Rain keeps what is outdoors out of a part of a day."""

import itertools
import random
from dataclasses import replace

import pytest

import ptptw
from ptptw import Clock, Point, Scenario, Stop, Tour, Travel
from ptptw.editing.weather import with_rain


def two_days(seed):
    rng = random.Random(seed)
    stops = [
        Stop(str(k), rng.uniform(0, 20), 0, min_stay=100, max_stay=100, prize=rng.randint(1, 9), tags=[shelter])
        for k, shelter in enumerate(["outdoors"] * 5 + ["indoors"])
    ]
    day = {"earliest_departure": 600, "latest_return": 1000, "clock": Clock(), "travel": Travel(cost_per_distance=0)}
    return Scenario(start=Point(0, 0), tours=[Tour("1"), Tour("2")], stops=stops, **day)


def fits(scenario, order, dry_until):
    time, x = 600, 0
    for stop in order:
        time, x = time + abs(stop.x - x) + 100, stop.x
        if stop.has_tag("outdoors") and time > dry_until:
            return False
    return time + x <= 1000


@pytest.mark.parametrize("method", ["hlns", "exact", "mip"])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_plan_for_a_wet_afternoon_is_that_of_brute_force(seed, method, tmp_path):
    ptptw.write(with_rain(two_days(seed), [0], "afternoon", True), tmp_path / "wet.json")
    scenario = ptptw.read(tmp_path / "wet.json")
    orders = [order for size in range(4) for order in itertools.permutations(scenario.stops, size)]
    wet, dry = ({frozenset(o) for o in orders if fits(scenario, o, until)} for until in (780, 1000))
    best = max(sum(stop.prize for stop in a | b) for a in wet for b in dry if not a & b)
    plan = ptptw.solve(scenario, method=method, iterations=300 if method == "hlns" else None)
    assert plan.objective == pytest.approx(best) and best < sum(stop.prize for stop in scenario.stops)


def test_the_audit_sees_a_wet_visit_but_a_must_is_made_all_the_same():
    dry = two_days(0)
    plan, wet = ptptw.evaluate(dry, [["0"], []]), with_rain(dry, [0], "morning", True)
    assert "in the rain" in ptptw.audit(replace(plan, scenario=wet))[0]
    all_day = with_rain(replace(wet, stops=[replace(dry.stops[0], opens=480, closes=1200)]), [0], "afternoon", True)
    with pytest.raises(ptptw.RouteError, match="it rains whenever it is open"):
        ptptw.evaluate(all_day, [["0"], []])
    must = replace(all_day, stops=[replace(dry.stops[0], mandatory=True)])
    assert ptptw.evaluate(must, [["0"], []]).visits
    assert with_rain(wet, [0], "morning", False) == dry
