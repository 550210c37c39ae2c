"""`python -m ptptw` is the `ptptw` command."""

from ptptw.cli import main

if __name__ == "__main__":
    main()
