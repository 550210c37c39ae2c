"""What the map says of a place that is pointed at or reached by keyboard."""

from ptptw_gui.document import Terminal
from ptptw_gui.drawing import ink
from ptptw_gui.drawing.wording import stop_lines, visit_lines
from ptptw_gui.map.scene import Place, Scene
from ptptw_gui.wording import name_of


def describe(scene: Scene, place: Place) -> tuple[str, list[str]]:
    """A title and lines of figures."""
    scenario, plan = scene.scenario, scene.plan
    if isinstance(place, Terminal):
        time, lines = scenario.format_time, []
        if place is Terminal.START:
            lines.append(f"Leave {time(plan.departure)}" if plan else f"Leave from {time(scenario.earliest_departure)}")
        if place is Terminal.END or scenario.end is None:
            lines.append(f"Arrive {time(plan.return_time)}" if plan else f"Arrive by {time(scenario.latest_return)}")
        return place.value.capitalize(), lines
    stop, number = scenario.stop(place), scene.numbers.get(scene.places.rows[place])
    title = name_of(stop)
    lines = stop_lines(scenario, stop)
    if plan and number:
        lines += visit_lines(scenario, plan.visits[number - 1])
    elif plan:
        lines.append("Left out of the tour")
    if place in scene.conflict:
        lines.append("In conflict: the marked stops cannot all be visited")
    if scene.error is not None and scene.error.stop_id == place:
        lines.append(str(scene.error))
    return f"{number}. {title}" if number else title, lines


def place_tooltip(scene: Scene, place: Place) -> str:
    return ink.tooltip(*describe(scene, place))
