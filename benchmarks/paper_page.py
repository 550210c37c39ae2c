"""Rewrites the tables in docs/paper.md. Run: python benchmarks/paper_page.py R101.txt [options of `ptptw paper`]"""

import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"
FIRST_TABLE = "### Table 5.2"


def main():
    done = subprocess.run([sys.executable, "-m", "ptptw", "paper", *sys.argv[1:]], stdout=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit(done.returncode)
    tables = done.stdout.decode()
    print(tables)
    PAGE.write_text(PAGE.read_text(encoding="utf-8").partition(FIRST_TABLE)[0] + tables, encoding="utf-8")


if __name__ == "__main__":
    main()
