"""Runs HiGHS on the model, and reports what it finds as it goes."""

import math
from typing import Any

import highspy
import numpy as np

from ptptw.exact.mip.formulation import Formulation
from ptptw.race import Race
from ptptw.schedule.problem import Problem

Status = highspy.HighsModelStatus
OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
# HiGHS's bounds hold to its tolerances: about this share of the objective, or of the typical profit.
ACCURACY = 1e-7


def run_highs(problem: Problem, race: Race, seed: int = 1) -> None:
    """HiGHS asks whether to go on only now and then, so a run that must stop promptly belongs in a child process."""
    formulation = Formulation(problem)
    model, highs = formulation.model, highspy.Highs()
    # HiGHS's tolerances are absolute, so it gets the objective in a unit that suits them.
    worths = np.abs(model.col_cost_)
    typical = float(np.median(worths[worths > 0])) if worths.any() else 1.0
    unit = 2.0 ** round(math.log2(max(typical / 32, worths.max() * 1e-12)))
    model.col_cost_, model.offset_ = np.divide(model.col_cost_, unit), 0.0
    for name, value in (OPTIONS | {"random_seed": seed % 2**31}).items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    if race.best_route is not None:
        highs.setSolution(len(formulation.x), formulation.x.astype(np.int32), formulation.leg_values(race.best_route))

    def offer_bound(scaled: float) -> None:
        if math.isfinite(scaled):
            bound, error = problem.settled + scaled * unit, ACCURACY * max(abs(scaled * unit), typical)
            race.offer_bound(race.best_value if bound <= race.best_value + error else bound + error)

    def on_pause(event: Any) -> None:
        offer_bound(event.data_out.mip_dual_bound)
        if not race.keep_going():
            event.interrupt()

    highs.cbMipImprovingSolution += lambda event: race.offer_route(formulation.route(event.data_out.mip_solution))
    highs.cbMipInterrupt += on_pause
    while race.keep_going():
        highs.run()
        if highs.getModelStatus() == Status.kInfeasible:
            race.offer_bound(race.best_value)
        if highs.getModelStatus() != Status.kOptimal:
            return
        route = formulation.route(highs.getSolution().col_value)
        race.offer_route(route)
        bound = highs.getInfo().mip_dual_bound
        offer_bound(bound)
        if problem.settled + bound * unit <= race.best_value + ACCURACY * max(abs(bound * unit), typical):
            return
        # Tolerances made this route look better than it is. It has been timed exactly now, so leave it out.
        legs = formulation.x[formulation.leg_values(route) > 0].astype(np.int32)
        highs.addRow(-highspy.kHighsInf, len(legs) - 1, len(legs), legs, np.ones(len(legs)))
