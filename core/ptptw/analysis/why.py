"""The public questions. Their work loads on first use, so that importing ptptw does not import numba."""

from collections.abc import Callable

from ptptw.analysis.reasons import Conflict, Explanation
from ptptw.model.checks import check_number, check_type
from ptptw.model.plan import Plan
from ptptw.model.scenario import Scenario


def explain(plan: Plan) -> Explanation:
    """Why each other stop is left out, why each stay ends, and what more time would be worth."""
    check_type(plan, Plan, "plan")
    from ptptw.analysis.explanation import explain_plan

    return explain_plan(plan)


def find_conflict(
    scenario: Scenario, *, time_limit: float = 10.0, should_stop: Callable[[], bool] | None = None
) -> Conflict | None:
    """The mandatory stops that keep a scenario from having a plan, or None if it has one.

    When time runs out the answer says so: it is not `certain`, or not `minimal`.
    """
    check_type(scenario, Scenario, "scenario")
    check_number(time_limit, "time_limit", least=0)
    from ptptw.analysis.conflicts import minimal_conflict

    return minimal_conflict(scenario, time_limit, should_stop or (lambda: False))
