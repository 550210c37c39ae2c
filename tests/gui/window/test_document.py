import random
from dataclasses import replace
from functools import partial

import pytest

import ptptw
from ptptw import InputError, Matrix, Point
from ptptw.editing.places import Terminal
from ptptw.model.trace import Improvement
from ptptw_gui.document import Document
from ptptw_gui.widgets.fields.scenario_fields import with_setting
from tests.gui.edits import change_stops


def random_edit(document, rng):
    ids = list(document.scenario.place_numbers)
    some = rng.sample(ids, min(len(ids), rng.randint(1, 2)))
    place = Point(rng.uniform(-40, 40), rng.uniform(-40, 40))
    edits = [
        lambda: document.add_stop(place.x, place.y),
        lambda: document.add_stops([document.scenario.stop(id) for id in some]),
        lambda: document.delete_stops(some),
        lambda: document.move_places({rng.choice([*ids, *Terminal]): place}),
        lambda: change_stops(document, some, closes=rng.randint(500, 1100), mandatory=rng.random() < 0.2),
        lambda: document.set_route(rng.sample(ids, min(len(ids), 3))),
        lambda: document.lock_visits(rng.randint(0, 2)),
        lambda: some and document.rename_stop(some[0], f"{some[0]}+"),
        lambda: document.apply(with_setting(document.scenario, "end", rng.choice(["start", "anywhere"])), "End"),
    ]
    with document.reporting():
        rng.choice(edits)()


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_all_undone_and_all_redone_pass_through_the_same_states(scenario, seed):
    rng = random.Random(seed)
    if seed % 2:
        times = Matrix([[rng.randint(1, 40) for _ in range(6)] for _ in range(6)])
        scenario = replace(scenario, travel=replace(scenario.travel, times=times))
    document = Document(scenario)
    document.replans = seed < 2
    states = [(document.scenario, document.route)]
    for _ in range(80):
        gesture = document.begin_gesture("Several") if rng.random() < 0.3 else None
        for _ in range(3 if gesture else 1):
            random_edit(document, rng)
        if gesture:
            rng.choice([gesture.end, gesture.cancel])()
        if len(document.steps.past) == len(states):
            states.append((document.scenario, document.route))
        assert (document.scenario, document.route) == states[-1]
        assert document.plan is None or (document.plan.scenario is document.scenario and not ptptw.audit(document.plan))
    assert len(states) > 40
    for step, expected in ((document.undo, states[-2::-1]), (document.redo, states[1:])):
        for state in expected:
            step()
            assert (document.scenario, document.route) == state


def test_a_new_stop_is_like_the_last_one_edited(document):
    change_stops(document, ["market"], rate=7, mandatory=True)
    document.add_stop(1, 2)
    (stop,) = document.selected_stops
    assert (stop.rate, stop.closes, stop.name, stop.mandatory) == (7, 780, "", False)


def test_nudges_of_the_same_stop_make_one_step(document):
    for id, x in (("park", 1), ("park", 2), ("tower", 3)):
        document.move_places({id: Point(x, 0)}, merge=True)
    assert len(document.steps.past) == 2


def test_a_refused_edit_changes_nothing(document):
    before = document.snapshot
    with pytest.raises(InputError):
        change_stops(document, ["park", "museum"], closes=570)
    assert (document.snapshot, document.steps.past) == (before, [])


def test_scrubbing_shows_an_earlier_plan_until_the_next_edit(document):
    plans = [ptptw.evaluate(document.scenario, route) for route in (["park"], ["park", "museum"])]
    trace = ptptw.Trace(
        tuple(Improvement(k, k, plan.objective, "", partial(tuple, plan.routes)) for k, plan in enumerate(plans))
    )
    document.report_progress(ptptw.Progress(seconds=1, iterations=1, plan=plans[1], bound=None, trace=trace))
    document.scrub(0)
    assert document.plan == plans[0]
    document.delete_stops(["tower"])
    assert (document.scrubbed, document.route, document.history.plan) == (None, ("park",), None)
