"""The plan as a table of texts, for the report and the clipboard."""

import html

from ptptw import Plan
from ptptw_gui.wording import amount, name_of, quality

HEADINGS = "No.", "Stop", "Travel", "Arrive", "Wait", "Start", "Stay", "Leave", "Profit"


def itinerary_rows(plan: Plan) -> list[tuple[str, ...]]:
    scenario = plan.scenario
    time, duration = scenario.format_time, scenario.format_duration
    rows: list[tuple[str, ...]] = [("", "Start", "", "", "", "", "", time(plan.departure), "")]
    for number, visit in enumerate(plan.visits, 1):
        name = " ".join(name_of(scenario.stop(visit.id)).split())
        way = duration(visit.travel), time(visit.arrival), duration(visit.wait) if visit.wait > 1e-6 else ""
        stay = (
            time(visit.start),
            duration(visit.stay),
            time(visit.departure),
            f"{visit.profit:.2f}" if abs(visit.profit) >= 0.1 else f"{visit.profit:.3g}",
        )
        rows.append((str(number), name, *way, *stay))
    if scenario.end != "anywhere":
        last_leg = plan.return_time - (plan.visits[-1].departure if plan.visits else plan.departure)
        name = "End" if scenario.end else "Back at the start"
        rows.append(("", name, duration(last_leg), time(plan.return_time), "", "", "", "", ""))
    return rows


def summary(plan: Plan) -> list[str]:
    scenario, duration = plan.scenario, plan.scenario.format_duration
    worth = f"Worth {amount(plan.objective)}: profit {amount(plan.profit)} less travel cost {amount(plan.travel_cost)}"
    first = [worth, f"{len(plan.visits):,} of {len(scenario.stops):,} stops"]
    if proved := quality(plan, plan.bound):
        first.append(proved)
    spent = (plan.staying_time, "Staying"), (plan.travel_time, "travelling"), (plan.waiting_time, "waiting")
    second = [f"{name} {duration(time)}" for time, name in spent]
    if scenario.earth:
        second.append(f"{plan.distance:,.1f} km")
    if scenario.clock and scenario.clock.date:
        second.insert(0, scenario.clock.date.isoformat())
    return [" · ".join(first), " · ".join(second)]


def _for_spreadsheets(plan: Plan) -> list[tuple[str, ...]]:
    """An apostrophe keeps a name from being taken for a formula, or its quotation mark for the start of a cell."""
    rows = [HEADINGS, *itinerary_rows(plan)]
    return [(row[0], "'" * row[1].startswith(("=", "+", "-", "@", '"')) + row[1], *row[2:]) for row in rows]


def as_text(plan: Plan) -> str:
    return "".join("\t".join(row) + "\n" for row in _for_spreadsheets(plan))


def as_html(plan: Plan) -> str:
    lines = []
    for index, row in enumerate(_for_spreadsheets(plan)):
        tag = "td" if index else "th"
        lines.append("<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>")
    return f'<meta charset="utf-8"><table>{"".join(lines)}</table>'
