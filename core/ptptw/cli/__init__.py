"""The `ptptw` command. Messages go to standard error, and results alone to standard output."""


def main() -> None:
    from ptptw.cli.app import run

    run()
