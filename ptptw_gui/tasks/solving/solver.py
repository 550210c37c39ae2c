"""Starts and stops the search, and plans again after each edit."""

import math
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

import ptptw
from ptptw import InputError, NoPlanError, Plan, Point, Progress, Scenario, Stop
from ptptw.replanning.own_orders import solve_around
from ptptw.solving.options import Options
from ptptw_gui.document import Document
from ptptw_gui.document.status import Search
from ptptw_gui.tasks.solving.playback import Playback
from ptptw_gui.tasks.solving.runner import Job, Runner
from ptptw_gui.widgets.preferences import recall, remember

# Setting a search up holds the interpreter; past this size that would make a drag stutter, so it waits for a pause.
MOST_STOPS_REPLANNED_IN_MID_DRAG = 300


class Solver(Search):
    refused = Signal(str)
    all_hand_made = Signal()  # so Solve has nothing to plan
    finished = Signal()  # the search is over, though its proof may go on

    def __init__(self, document: Document, parent: QObject):
        super().__init__(document, parent)
        self._waiting: tuple[Options, bool] | None = None
        self._proving = self._had_bound = False
        self._warm_up, self._search = Runner(self), Runner(self)
        self.playback = Playback(self)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start_waiting)
        self._warm_up.progressed.connect(self._note_compiling)
        self._warm_up.succeeded.connect(self._become_ready)
        self._warm_up.failed.connect(self._become_ready)
        self._search.progressed.connect(self._follow_search)
        self._search.succeeded.connect(self._succeed)
        self._search.failed.connect(self._fail)
        document.can_time = False
        document.replans = recall("replan", True)
        # The old search would take half of the interpreter from the edit.
        document.about_to_edit.connect(self._search.cancel)
        document.edited.connect(self._follow_edit)
        document.restored.connect(self._follow_undo)
        document.opened.connect(self.cancel)
        document.search_wanted.connect(self.replan)

    @property
    def running(self) -> bool:
        """The proof that goes on after a search does not count."""
        return (self._search.busy and not self._proving) or self._waiting is not None

    def warm_up(self) -> None:
        self._warm_up.start(_load_kernels)

    def set_replanning(self, on: bool) -> None:
        super().set_replanning(on)
        remember("replan", on)

    def solve(self, *, afresh: bool = False) -> None:
        """Runs that are meant to be repeated or compared never lean on the tour that happens to be there."""
        self.document.close_gesture(keep=True)
        goes_on = not afresh and self.options.iterations is None and self.options.method != "paper"
        snapshot = self.document.snapshot
        # Of several tours, one that the user has made is planned again only where it does not work.
        freed = snapshot.own if len(snapshot.scenario.tours) == 1 else snapshot.broken_own
        if snapshot.hand_made and not (freed or snapshot.plan):
            freed = snapshot.own
        if goes_on and snapshot.hand_made and not freed:
            return self.all_hand_made.emit()
        self.document.begin_run(afresh=not goes_on, freed=freed)
        self._request(self.options, goes_on)
        self.playback.begin()

    @property
    def afresh(self) -> Plan | None:
        """What planning afresh gives, where re-planning has found that out."""
        return self.better if self.document.snapshot.standing else None

    def plan_afresh(self) -> None:
        if self.afresh:
            self.take_better()
        else:
            self.solve(afresh=True)

    def take_better(self) -> None:
        if better := self.better:
            self.cancel()
            self._proving = False
            self.document.begin_run(afresh=True)
            self._succeed(better)

    def replan(self) -> None:
        """Go on from the present tour with the default search, whichever method Solve is set to."""
        if self.document.snapshot.hand_made or self.document.snapshot.broken_own:
            self.cancel()
        else:
            self._request(replace(self.options, method="hlns", iterations=None), goes_on=True)

    def stop(self) -> None:
        self._waiting = None
        self._search.stop()
        self.state_changed.emit()

    def cancel(self) -> None:
        self.better = None
        self._search.cancel()
        self.stop()

    def shut_down(self) -> None:
        self._waiting = None
        self.playback.end()
        self._search.shut_down()
        self._warm_up.shut_down()

    def _follow_edit(self) -> None:
        if self.document.snapshot.settled or not (self.document.replans and self.document.scenario.stops):
            self.cancel()
        else:
            self.replan()

    def _follow_undo(self) -> None:
        """Undo brings back a tour as it was; the search resumes only where it had been cut short."""
        snapshot = self.document.snapshot
        if snapshot.settled or snapshot.routes is None:
            self.cancel()
        else:
            self._follow_edit()

    def _request(self, options: Options, goes_on: bool) -> None:
        self._search.cancel()
        self._waiting, self.better = (options, goes_on), None
        if self.document.gesture is None:
            self._pause.start(0)
        elif len(self.document.scenario.stops) > MOST_STOPS_REPLANNED_IN_MID_DRAG:
            self._pause.start(150)
        elif not self._pause.isActive():
            self._pause.start(20)
        self.state_changed.emit()

    def _start_waiting(self) -> None:
        if self._waiting is None or not self.document.can_time:
            return
        if self.document.road_trouble:
            return self.stop()
        if self.document.scenario.roads_out_of_date:  # new times are on their way, and will ask again
            return
        (options, goes_on), self._waiting = self._waiting, None
        scenario, routes = self.document.scenario, self.document.routes
        self.went_on = goes_on and any(routes)
        self.document.history.label = _run_label(options, self.went_on)
        self.document.history.start_from = start_from = routes if self.went_on else None
        keywords = {**asdict(options), "start_from": start_from, "proof_time": math.inf}
        del keywords["own"]
        self._proving, self._had_bound = False, False
        standing, solve = self.document.snapshot.standing, partial(ptptw.solve)
        if goes_on and standing and standing.visits and all(tour.date for tour in scenario.tour_rules):
            solve = partial(ptptw.replan, route=standing)
        if own := self.document.snapshot.own:
            solve = partial(solve_around, scenario, solver=solve, routes=routes, own=own)
        else:
            solve = partial(solve, scenario)
        self._search.start(lambda job: solve(on_progress=job.report, should_stop=job.should_stop, **keywords))

    def _follow_search(self, progress: Progress) -> None:
        if self._had_bound and progress.bound is None and progress.plan is not None:
            self.refused.emit("The plan is better than a bound allowed, so the bound was wrong and is withdrawn.")
        self._had_bound = progress.bound is not None
        if progress.proving and progress.plan is not None:
            self.better = progress.better or self.better
            self._succeed(progress.plan, goes_on_proving=True)
        else:
            self.document.report_progress(progress)

    def _succeed(self, plan: Plan, *, goes_on_proving: bool = False) -> None:
        """A plan that has been shown as finished only takes its bound from a later one."""
        shown, was_finished = self.document.snapshot.plan, self._proving
        self._proving = was_finished or goes_on_proving
        if was_finished and shown and self.document.owns(plan) and plan.visits != shown.visits:
            if plan.objective > shown.objective + 1e-9 * abs(shown.objective):
                self.better, plan = plan, replace(shown, bound=plan.bound)
            else:
                plan = replace(shown, bound=plan.bound, status=plan.status)
        self.document.finish_run(plan)
        if not was_finished:
            self.finished.emit()
        self.state_changed.emit()

    def _fail(self, error: Exception) -> None:
        self.state_changed.emit()
        if isinstance(error, NoPlanError):
            self.document.show_failure(error)
        elif isinstance(error, InputError):
            self.refused.emit(str(error))
        elif isinstance(error, MemoryError):
            self.refused.emit("There is not enough memory for this search. Try the default method, or fewer stops.")
        else:
            raise error

    def _note_compiling(self) -> None:
        self.compiling = True
        self.state_changed.emit()

    def _become_ready(self, error: Exception | None) -> None:
        self.compiling = False
        self.document.allow_timing()
        self._start_waiting()
        self.state_changed.emit()
        if error is not None:
            raise error


def _run_label(options: Options, went_on: bool) -> str:
    """What tells a run from others in a comparison."""
    applies = {
        f"seed {options.seed}": options.method in ("hlns", "paper"),
        f"Q {options.neighbours}": options.method == "paper",
        f"{options.threads} threads": options.threads > 1,
        "went on": went_on,
    }
    return ", ".join([options.method, *(words for words in applies if applies[words])])


def _load_kernels(job: Job) -> None:
    if not ptptw.is_compiled():
        job.report(None)
        ptptw.compile_kernels(should_stop=job.should_stop)
    if not job.should_stop():
        tiny = Scenario(start=Point(0, 0), latest_return=9, stops=(Stop("a", 1, 0, max_stay=2, rate=9),))
        ptptw.evaluate(tiny, ["a"])
        ptptw.solve(tiny, iterations=1, prove=False)
