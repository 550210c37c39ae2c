import contextlib
import math
import os
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import ptptw
from ptptw.exact import beside, jobs
from ptptw.exact.knapsack import quick_bound
from ptptw.exact.workers import worker
from ptptw.schedule.problem import build_problem
from ptptw.search.loop import HybridSearch
from tests.exact.trials import Witness, brute_forced_trip

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads the state of processes from /proc")


@pytest.fixture
def children(monkeypatch):
    """The processes started, at normal priority: on a busy machine an idle one would never get to answer."""
    started, start, threads = [], worker._start, set(threading.enumerate())
    monkeypatch.setattr(worker, "_start", lambda idle: started.append(start(False)) or started[-1])
    monkeypatch.setattr(worker, "SECONDS_TO_END", 30)
    monkeypatch.setattr(beside, "has_spare_core", lambda busy: True)
    yield started
    assert all(child.returncode is not None for child in started)
    assert set(threading.enumerate()) <= threads


def test_even_the_shortest_run_has_a_bound():
    plan = ptptw.solve(ptptw.generate(60, window_width=1), iterations=1)
    assert plan.objective < plan.bound < float("inf")
    assert ptptw.solve(plan.scenario, iterations=1, prove=False).bound is None


def test_a_small_scenario_is_proved_without_a_child(children, monkeypatch):
    monkeypatch.setattr(beside, "LONGEST_ATTEMPT", 60)
    plan = ptptw.solve(ptptw.generate(10))
    assert (plan.status, children) == ("optimal", [])


@pytest.mark.parametrize(("stops", "started"), [(60, 0), (61, 1)])
def test_a_trip_with_long_routes_is_proved_where_it_can_be_ended(children, stops, started):
    trip = replace(ptptw.generate(stops, seed=2), tours=[ptptw.Tour("a"), ptptw.Tour("b")])
    seen = []
    ptptw.solve(trip, method="exact", iterations=1, should_stop=lambda: seen.append(0) or len(seen) > 20)
    assert len(children) == started


def test_a_trips_bound_comes_from_the_child_if_highs_cannot_be_loaded(children, monkeypatch):
    monkeypatch.setitem(sys.modules, "ptptw.exact.mip.solver", None)
    trip, optimum = brute_forced_trip(2)
    incumbent = Witness(build_problem(trip), optimum)
    with contextlib.closing(beside.BoundBeside(incumbent.problem, incumbent, 1)) as bound:
        deadline = time.monotonic() + 60
        while incumbent.bound > optimum + 1e-6 and time.monotonic() < deadline:
            bound.tend(False)
            time.sleep(0.01)
    assert (incumbent.bound, incumbent.best_value, len(children)) == (pytest.approx(optimum), -math.inf, 1)


def test_the_bound_never_hands_the_search_a_route(monkeypatch):
    monkeypatch.setattr(beside, "LONGEST_ATTEMPT", 60)
    scenario = ptptw.generate(30, seed=5)
    proved, plain = (ptptw.solve(scenario, iterations=0, prove=prove) for prove in (True, False))
    assert proved.visits == plain.visits
    assert proved.bound == pytest.approx(ptptw.solve(scenario, method="exact").objective)
    assert proved.objective < proved.bound


@pytest.mark.parametrize("proof_time", [600, math.inf])
def test_after_the_search_the_proof_goes_on_and_its_better_route_is_taken(children, monkeypatch, proof_time):
    """With a time for it the proof runs here, and without one in a child."""
    monkeypatch.setattr(HybridSearch, "dried_up", True)
    monkeypatch.setattr(beside, "LONGEST_ATTEMPT", 0)
    scenario, seen = ptptw.generate(30, seed=5), []
    plan = ptptw.solve(scenario, proof_time=proof_time, on_progress=seen.append)
    finished = next(progress.plan for progress in seen if progress.proving)
    assert (finished.status, finished.run.iterations) == ("feasible", plan.run.iterations)
    assert finished.visits == ptptw.solve(scenario, iterations=plan.run.iterations).visits
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(ptptw.solve(scenario, method="exact").objective))
    assert finished.objective < plan.objective < finished.bound
    assert len(children) == (proof_time == math.inf)


def test_a_starved_child_gets_the_core_of_a_search_that_has_dried_up(monkeypatch):
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    child = SimpleNamespace(finished=False, worked=0.0, exchange=lambda: None)
    monkeypatch.setattr(beside, "time", clock)
    monkeypatch.setattr(beside, "Worker", lambda *job, beside: child)
    problem = build_problem(ptptw.generate(60, window_width=1))
    bound = beside.BoundBeside(problem, Witness(problem, -math.inf), 1)
    for dried_up, worked, waits in ((True, 0, 0), (False, 0, 0), (True, 30, 0), (True, 0, 40)):
        clock.now, child.worked = clock.now + 10, worked
        before = clock.now
        bound.tend(dried_up)
        assert clock.now - before == pytest.approx(waits, abs=0.1)


@pytest.mark.parametrize("early", [True, False])
def test_a_bound_that_a_plan_refutes_is_withdrawn_with_a_warning(monkeypatch, early):
    scenario = ptptw.generate(60, window_width=1)
    expected = ptptw.solve(scenario, iterations=500, prove=False)
    monkeypatch.setattr(beside, "quick_bound", lambda problem: 1.0 if early else math.inf)
    monkeypatch.setattr(beside.BoundBeside, "tend", lambda self, dried_up: self._incumbent.offer_bound(1.0))
    with pytest.warns(RuntimeWarning, match="withdrawn") as warned:
        plan = ptptw.solve(scenario, iterations=500)
    assert (plan.status, plan.bound, plan.visits, len(warned)) == ("feasible", None, expected.visits, 1)


def test_the_childs_proof_ends_a_run_that_can_be_replayed(children, monkeypatch):
    monkeypatch.setattr(beside, "LONGEST_ATTEMPT", 0)
    monkeypatch.setattr(beside, "CHILD_AFTER", 0)
    scenario, bounds = ptptw.generate(14, seed=2), []
    plan = ptptw.solve(scenario, time_limit=200, on_progress=lambda progress: bounds.append(progress.bound))
    assert (plan.status, len(children)) == ("optimal", 1)
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1]
    assert ptptw.solve(scenario, iterations=plan.run.iterations, prove=False).visits == plan.visits


@pytest.mark.parametrize("method", ["exact", "mip"])
def test_a_method_in_a_child_gives_the_same_optimum(children, monkeypatch, method):
    scenario = ptptw.generate(6, seed=7)
    here = ptptw.solve(scenario, method=method, iterations=0)
    monkeypatch.setitem(jobs.MOST_STOPS_HERE, method, 0)
    there = ptptw.solve(scenario, method=method, iterations=0)
    assert (there.status, there.objective, len(children)) == ("optimal", pytest.approx(here.objective), 1)


def test_the_mip_reports_live_and_can_be_stopped(children):
    scenario, seen = ptptw.generate(30, window_width=1), []
    first = quick_bound(build_problem(scenario))
    plan = ptptw.solve(
        scenario,
        method="mip",
        on_progress=seen.append,
        should_stop=lambda: bool(seen and seen[-1].plan.visits and seen[-1].bound < first),
    )
    assert plan.status == "feasible"
    assert 0 < plan.objective < plan.bound < first


def test_a_run_goes_on_if_no_process_can_be_started(monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    monkeypatch.setitem(jobs.MOST_STOPS_HERE, "exact", 0)
    assert ptptw.solve(ptptw.generate(9), method="exact", iterations=0).status == "optimal"


@linux
def test_the_bounds_child_is_idle():
    with worker._start(idle=True) as child:
        policy = os.sched_getscheduler(child.pid)
        worker.set_idle(child.pid, False)
        child.kill()
    assert policy == os.SCHED_IDLE


PARENT = """
import ptptw
from ptptw.exact.workers import worker
started, start = [], worker._start
worker._start = lambda idle: started.append(start(idle)) or started[-1]
report = lambda progress: progress.plan.visits and print(started[0].pid, flush=True)
ptptw.solve(ptptw.generate(30, window_width=1), method="mip", on_progress=report)
"""


@linux
def test_a_child_ends_when_its_parent_is_killed():
    def running(process):
        try:
            return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
        except OSError:
            return False

    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        assert running(child)
        parent.kill()
    deadline = time.monotonic() + 60
    while running(child) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not running(child)
