from typing import Annotated

import ptptw
from ptptw.cli.outputs import Outputs
from ptptw.cli.reading import File, Reading, option, read_route
from ptptw.cli.terminal import wait_for_compiler

Route = Annotated[
    str | None,
    option("ID,ID,...", 'The stops in order ("" for none), or a route file. Default: the one saved in FILE.'),
]


def evaluate(file: File, outputs: Outputs, reading: Reading, route: Route = None) -> None:
    """Give the best stays for an order of stops."""
    loaded = reading.load(file)
    order = chosen_route(route, loaded)
    outputs.prepare(loaded.scenario, reading.inputs(file))
    wait_for_compiler()
    outputs.deliver(ptptw.evaluate(loaded.scenario, order), reading.osrm)


def chosen_route(text: str | None, loaded: ptptw.Loaded) -> tuple[str, ...]:
    if text is not None:
        return read_route(text, loaded.scenario, "--route")
    if loaded.route is None:
        raise ptptw.InputError("the file holds no route; add --route ID,ID,... or --route with a plan file")
    return loaded.route
