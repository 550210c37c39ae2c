"""The `ptptw` command. Messages go to standard error, and results alone to standard output."""

import gc


def main() -> None:
    # Start-up makes many objects and little garbage, so frequent collections only delay the search.
    gc.set_threshold(50_000)
    from ptptw.cli.app import run

    run()
