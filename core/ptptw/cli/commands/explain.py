import json
from dataclasses import asdict

import ptptw
from ptptw.cli.commands.evaluate import Route, chosen_route
from ptptw.cli.itinerary import headline
from ptptw.cli.outputs import AsJson
from ptptw.cli.reading import File, Reading
from ptptw.cli.terminal import paragraph, show, wait_for_compiler

HEADINGS = {
    "would_improve": "Left out, but would improve the tour",
    "not_worth_it": "Not worth it",
    "no_room": "No room in this tour",
    "unreachable": "Out of reach",
    "excluded": "Excluded",
}


def explain(file: File, reading: Reading, route: Route = None, as_json: AsJson = False) -> None:
    """Say why stops are left out of a route, and why stays end."""
    loaded = reading.load(file)
    order = chosen_route(route, loaded)
    wait_for_compiler()
    plan = ptptw.evaluate(loaded.scenario, order)
    explanation = ptptw.explain(plan)
    if as_json:
        head = {"format": "ptptw-explanation", "version": 1, "objective": plan.objective, "route": plan.route}
        show(json.dumps(head | asdict(explanation), indent=1, ensure_ascii=False, allow_nan=False), as_utf8=True)
    else:
        show(_as_text(plan, explanation))


def _as_text(plan: ptptw.Plan, explanation: ptptw.Explanation) -> str:
    nearest_first = sorted(explanation.left_out, key=lambda entry: -(entry.change or 0))
    sections: dict[str, list[ptptw.LeftOut] | tuple[ptptw.StayEnd, ...]] = {"Visits": explanation.stays}
    sections |= {title: [each for each in nearest_first if each.reason == key] for key, title in HEADINGS.items()}
    lines = [paragraph(headline(plan)), paragraph(explanation.empty_text or explanation.day_text)]
    for title, entries in sections.items():
        if entries:
            lines += ["", f"{title} ({len(entries):,})"]
            lines += [paragraph(f"{plan.scenario.stop(each.id).label}: {each.text}", "  ") for each in entries]
    return "\n".join(lines)
