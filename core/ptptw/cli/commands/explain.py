import json
from collections.abc import Sequence
from dataclasses import asdict

import ptptw
from ptptw.cli.commands.evaluate import Route, chosen_route
from ptptw.cli.interrupts import ending_promptly, reading_file
from ptptw.cli.itinerary import headline
from ptptw.cli.outputs import AsJson
from ptptw.cli.reading import File, Reading
from ptptw.cli.terminal import paragraph, show, wait_for_compiler
from ptptw.model.words import counted
from ptptw.text.set_aside import set_aside_lines

HEADINGS = {
    "would_improve": "Left out, but would improve the {whole}",
    "not_worth_it": "Not worth it",
    "no_room": "No room in {where}",
    "unreachable": "Out of reach",
    "not_due": "Not due",
    "excluded": "Excluded",
}


def explain(file: File, reading: Reading, route: Route = None, as_json: AsJson = False) -> None:
    """Say why stops are left out of a plan, and why stays end."""
    with ending_promptly():
        with reading_file(file):
            loaded = reading.load(file, routed=bool(route))
        order = chosen_route(route, loaded)
        wait_for_compiler()
        plan = ptptw.evaluate(loaded.scenario, order)
        explanation = ptptw.explain(plan)
    if as_json:
        head = {"format": "ptptw-explanation", "version": 1, "objective": plan.objective, "route": plan.route}
        document = head | asdict(explanation) | {"routes": plan.routes, "relaxed": plan.relaxed}
        show(json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False), as_utf8=True)
    else:
        show(_as_text(plan, explanation))


def _as_text(plan: ptptw.Plan, explanation: ptptw.Explanation) -> str:
    def section(title: str, entries: Sequence[ptptw.LeftOut | ptptw.StayEnd]) -> list[str]:
        lines = [paragraph(f"{plan.scenario.stop(each.id).label}: {each.text}", "  ") for each in entries]
        return ["", paragraph(title), *lines]

    several = len(plan.tours) > 1
    lines = [headline(plan), paragraph(explanation.empty_text or explanation.day_text)]
    empty: dict[str, list[ptptw.TourRules]] = {}
    for rules, worth in zip(plan.scenario.tour_rules, explanation.tours, strict=True) if plan.visits else ():
        if stays := [each for each in explanation.stays if each.tour == rules.id]:
            title = f"{rules.label}, {counted(len(stays), 'visit')}. {worth.text}"
            lines += section(title if several else f"Visits ({len(stays):,})", stays)
        else:
            empty.setdefault(worth.text, []).append(rules)
    for text, (first, *others) in empty.items():
        lines += ["", paragraph(f"{first.label}. {text}" + f" The same holds for {len(others)} more." * bool(others))]
    words = {"whole": "plan", "where": "any tour"} if several else {"whole": "tour", "where": "this tour"}
    left_out = (each for each in explanation.left_out if each.id not in plan.scenario.set_aside_by_id)
    nearest_first = sorted(left_out, key=lambda entry: -(entry.change or 0))
    for reason, title in HEADINGS.items():
        if entries := [each for each in nearest_first if each.reason == reason]:
            lines += section(f"{title.format(**words)} ({len(entries):,})", entries)
    if set_aside := set_aside_lines(plan.scenario):
        lines += ["", *map(paragraph, set_aside)]
    return "\n".join(lines)
