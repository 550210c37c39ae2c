"""What a plan is worth, as a sum whose terms have names."""

from collections.abc import Callable

from ptptw.model.plan import Plan


def other_costs(plan: Plan) -> dict[str, float]:
    """Those of "time", "lateness" and "fixed costs" that the plan pays."""
    scenario = plan.scenario
    used = [rules for rules, tour in zip(scenario.tour_rules, plan.tours, strict=False) if tour.visits]
    lateness = sum(scenario.stop(visit.id).tolerance.cost * visit.late for visit in plan.visits)
    fixed = sum(rules.fixed_cost for rules in used)
    costs = {"time": plan.other_costs - lateness - fixed, "lateness": lateness, "fixed costs": fixed}
    return {name: cost for name, cost in costs.items() if cost > 1e-9 * plan.other_costs}


def worth_sum(plan: Plan, figure: Callable[[float], str], minus: str = "−") -> str:
    """Such as "90 = profit 100 + bonuses 5 − travel 3 − time 12". The `figure` writes a number, and nothing else."""
    terms = {"profit": plan.profit}
    if plan.bonuses:
        terms["bonuses"] = plan.bonuses
    terms |= {"travel": plan.travel_cost, **other_costs(plan)}
    signs = {name: 1 if name in ("profit", "bonuses") else -1 for name in terms}
    if len(terms) > 2 and (large := [name for name in terms if terms[name] >= 1]):
        # The rounding of many terms would show in their sum, so the last large one takes up the difference.
        others = sum(signs[name] * float(figure(terms[name])) for name in terms if name != large[-1])
        terms[large[-1]] = signs[large[-1]] * (float(figure(plan.objective)) - others)
    words = [f"{figure(plan.objective)} = profit {figure(terms.pop('profit'))}"]
    words += [f"{'+' if signs[name] > 0 else minus} {name} {figure(value)}" for name, value in terms.items()]
    return " ".join(words)
