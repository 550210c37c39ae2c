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
    gains = {"profit": plan.profit, "bonuses": plan.bonuses} if plan.bonuses else {"profit": plan.profit}
    costs = {"travel": plan.travel_cost, **other_costs(plan)}
    terms = gains | {name: -cost for name, cost in costs.items()}
    if plan.scenario.clock or len(terms) > 2:  # a benchmark's figures are compared with published ones
        terms = _adding_up(terms, plan.objective, figure)
    words = [f"{figure(plan.objective)} = profit {figure(terms.pop('profit'))}"]
    words += [f"{'+' if name in gains else minus} {name} {figure(abs(value))}" for name, value in terms.items()]
    return " ".join(words)


def _adding_up(terms: dict[str, float], total: float, figure: Callable[[float], str]) -> dict[str, float]:
    """Rounded terms may miss their rounded total. The one that it changes least then takes up the difference."""
    shown = {name: float(figure(value)) for name, value in terms.items()}
    gap = round(float(figure(total)) - sum(shown.values()), 2)
    if large := [name for name in terms if abs(shown[name]) >= 0.1 + abs(gap)]:
        shown[min(large, key=lambda name: abs(shown[name] + gap - terms[name]))] += gap
    return shown
