"""HLNS as Gómez Rodríguez and Schmid published it."""

from ptptw.rules.primitives import LEG_COSTS, LOADS, PROFITS, WINDOWS, Handles

PAPER = Handles(PROFITS, LEG_COSTS, WINDOWS, LOADS)


def warm_up() -> None:
    import numpy as np

    from ptptw.paper.loop import PaperSearch
    from ptptw.paper.operators import count_iteration
    from ptptw.schedule.problem import build_problem
    from ptptw.schedule.sample import SAMPLE
    from ptptw.schedule.tally import ROWS, columns_for

    count_iteration(np.zeros((ROWS, columns_for(2))), (0, False, 0.0), (1, False, 0.0), 0.0)
    PaperSearch(build_problem(SAMPLE).tours[0], lambda *offer: None, 1, 1, []).run_round(1)
