"""The table of commands, and the exit code of each kind of error."""

import io
import sys
import warnings
from typing import Annotated

import typer

import ptptw
from ptptw.cli import INTERRUPTED
from ptptw.cli.commands import bench, convert, evaluate, explain, maps, paper, replan, samples, solve, update
from ptptw.cli.grouping import with_groups
from ptptw.cli.terminal import say

BAD_INPUT, NO_PLAN = 2, 3
COMMANDS = (
    solve.solve,
    replan.replan,
    evaluate.evaluate,
    explain.explain,
    convert.convert,
    update.update,
    maps.places,
    maps.areas,
    samples.generate,
    samples.examples,
    samples.template,
    bench.bench,
    paper.paper,
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in COMMANDS:
    app.command()(with_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ptptw {ptptw.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plans which stops to visit, in what order, and how long to stay at each.

    Exit codes: 0 done, 2 bad input, 3 no feasible plan.
    """


def run(arguments: list[str] | None = None) -> None:
    """Always ends with SystemExit."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show must not cost the plan
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *where, **more: say(f"Warning: {message}")
            app(arguments, prog_name="ptptw")
    except ptptw.InputError as error:
        say(*f"Error: {error}".split("\n"))
        sys.exit(BAD_INPUT)
    except ptptw.NoPlanError as error:
        say(str(error), *getattr(error, "__notes__", ()))
        sys.exit(NO_PLAN)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
