"""An iteration in four frames, each with what it shows and says."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ptptw import Scenario, Trace
from ptptw.model.words import counted, listing
from ptptw.solving.replay import Choice, Solution, Step
from ptptw_gui.widgets.text import shortened
from ptptw_gui.widgets.wording import amount

PHASES = ("Destroy", "Repair", "Re-time", "Decide")
DESTROY, REPAIR, RETIME, DECIDE = range(len(PHASES))
MOST_NAMES = 6
OPERATORS = {
    "destroy": "Destroy draws visits, most often those whose removal promises most",
    "cluster": "Cluster cuts strings of visits around one place",
    "scatter": "Scatter cuts short strings anywhere",
    "force": "Force puts a stop in, whatever it costs",
    "force_into_gap": "Force into gap clears a string and puts a stop in beside it",
    "shuffle": "Shuffle reverses a stretch, or lets two trade places",
    "cross": "Cross lets two routes trade their tails",
    "relink": "Relink follows a stretch of a good earlier plan",
    "mend": "Mend moves an impossible leg along the route",
}
OTHER_SOURCES = {"polish": "Filling up the run's best", "packing": "Recombining routes", "proof": "The proof"}


class Frame(NamedTuple):
    """The map has `shown` over the legs of `earlier`, and the timeline has `timed` over the stays of `earlier`."""

    step: Step
    phase: int
    words: str
    shown: Solution
    timed: Solution
    earlier: Solution | None = None
    leaving: Sequence[str] = ()
    entering: Sequence[str] = ()
    choices: Sequence[Choice] = ()


def operator_title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def frame_of(step: Step, phase: int, scenario: Scenario, trace: Trace) -> Frame:
    before, ruined, rebuilt = step.before, step.ruined, step.rebuilt
    if phase == DESTROY:
        words = _destroying(step, scenario)
        return Frame(step, phase, words, ruined, before, before, step.removed, step.forced, step.removals)
    if phase == REPAIR:
        words = _repairing(step, scenario)
        return Frame(step, phase, words, rebuilt, ruined, ruined, step.dropped, step.inserted, step.insertions)
    gone, new = before.beyond(rebuilt), rebuilt.beyond(before)
    if phase == RETIME:
        placed = [id for id in (*step.forced, *step.inserted) if id in rebuilt.ids]
        return Frame(step, phase, _retiming(step), rebuilt, rebuilt, before, gone, placed)
    return Frame(step, phase, _deciding(step, len(gone), len(new), trace), step.kept, step.kept)


def worth_of(solution: Solution) -> str:
    if solution.plan is None:
        return f"a route {listing(solution.flaws)}"
    return amount(solution.plan.objective) + (f" ({listing(solution.flaws)})" if solution.flaws else "")


def best_so_far(frame: Frame, trace: Trace) -> str:
    """On long routes the trace lacks some bests, since the search has no time to let the DP value each."""
    step, is_decided = frame.step, frame.phase == DECIDE
    recorded = [each.best for each in trace.improvements if each.iteration < step.move.iteration + is_decided]
    held = (step.before, step.kept) if is_decided else (step.before,)
    seen = max((each.plan.objective for each in held if each.plan and not each.flaws), default=-math.inf)
    if seen > max(recorded, default=-math.inf) + 1e-5 * abs(seen):
        return f"{amount(seen)} or more; the run did not record this one"
    return amount(recorded[-1]) if recorded else "none"


def _named(ids: Sequence[str], scenario: Scenario) -> str:
    labels = [shortened(scenario.stop(id).label, 24) for id in ids]
    noun = ("stop " if len(ids) == 1 else "stops ") if labels[0].isdecimal() else ""
    return noun + listing(labels, most=MOST_NAMES if len(labels) > MOST_NAMES + 1 else None)


def _destroying(step: Step, scenario: Scenario) -> str:
    deeds = [f"takes out {_named(step.removed, scenario)}"] if step.removed else []
    if step.forced:
        deeds.append(f"puts in {_named(step.forced, scenario)}")
    if not deeds:
        deeds.append("leaves the route as it is" if step.ruined.routes == step.before.routes else "changes the order")
    opening = "A new annealing run begins here. " if step.move.begins_run else ""
    return f"{opening}{OPERATORS[step.move.operator]}. This time it {', and '.join(deeds)}."


def _repairing(step: Step, scenario: Scenario) -> str:
    deeds = [f"inserts {_named(step.inserted, scenario) if step.inserted else 'nothing'}"]
    if step.dropped:
        deeds.append(f"drops {_named(step.dropped, scenario)}, which no longer paid")
    kept = set(step.ruined.ids) & set(step.rebuilt.ids)
    if [id for id in step.ruined.ids if id in kept] != [id for id in step.rebuilt.ids if id in kept]:
        deeds.append("reorders the rest")
    if not step.neighbours:
        return f"The repair {listing(deeds)}."
    failed = counted(sum(not choice.fits for choice in step.insertions), "draw")
    nearest = len(step.neighbours[None])
    return f"Repair draws among the {nearest} nearest stops of each visit. It {deeds[0]}; {failed} fitted nowhere."


def _retiming(step: Step) -> str:
    before, rebuilt = step.before.plan, step.rebuilt.plan
    if before is None or rebuilt is None:
        return "The DP cannot time a route with a leg that is impossible."
    if step.rebuilt.routes == step.before.routes:
        return f"The order is as before, so the DP gives the same times. It is worth {worth_of(step.rebuilt)}."
    earlier = {visit.id: visit for visit in before.visits}
    changes = [visit.stay - earlier[visit.id].stay for visit in rebuilt.visits if visit.id in earlier]
    longer, shorter = sum(change > 1e-6 for change in changes), sum(change < -1e-6 for change in changes)
    effects = [
        f"{verb} {counted(count, 'stay')}" for verb, count in (("lengthens", longer), ("shortens", shorter)) if count
    ]
    effect = f"it {listing(effects)}" if effects else "no stay changes its length"
    return f"The DP times the new order: {effect}. It is worth {worth_of(step.rebuilt)}."


def _deciding(step: Step, gone: int, new: int, trace: Trace) -> str:
    move, is_paper = step.move, bool(step.neighbours)
    who = "Destroy and repair" if is_paper else f"{operator_title(move.operator)} and the repair"
    change = f"from {worth_of(step.before)} to {worth_of(step.rebuilt)}"
    deed = f"traded {counted(gone, 'visit')} for {new}" if gone and new else "changed the order"
    if bool(gone) != bool(new):
        deed = f"{'dropped' if gone else 'added'} {counted(gone or new, 'visit')}"
    if step.rebuilt.routes == step.before.routes and step.kept is not step.ruined:
        sentence = f"{who} gave the same route again, worth {worth_of(step.before)}."
    else:
        sentence = f"{who} {deed}, {change}: {_paper_verdict(step) if is_paper else _annealing_verdict(step)}."
    for found in (each for each in trace.improvements if each.iteration == move.iteration):
        if found.source in OTHER_SOURCES:
            sentence += f" {OTHER_SOURCES[found.source]} then gave a new best, {amount(found.best)}."
        elif step.kept is step.before:
            sentence += " All the same it is a new best, since it keeps every rule, and the search remembers it."
        else:
            sentence += " A new best!"
    return sentence


def _paper_verdict(step: Step) -> str:
    if step.kept is step.ruined:
        return f"the route was better before its repair, at {worth_of(step.ruined)}, and that one is kept"
    return "accepted, since it is better" if step.kept is step.rebuilt else "rejected, since it is no better"


def _annealing_verdict(step: Step) -> str:
    move = step.move
    if move.change >= 0:
        return "accepted"
    loss = f"a loss of {amount(-move.change)}"
    if step.before.flaws or step.rebuilt.flaws:
        loss += " with the penalties"
    if step.kept is step.rebuilt:
        return f"accepted, since annealing allows {loss} this time"
    return f"rejected, since {loss} is more than the {amount(move.allowance)} that annealing allows this time"
