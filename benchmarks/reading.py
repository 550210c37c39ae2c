"""Times opening large files and refusing hostile ones. Run: python benchmarks/reading.py

Each figure is the median wall time of three fresh processes, Python's start and `import ptptw` included.
"""

import datetime
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import xlsxwriter

HEADER = ["Name", "Latitude", "Longitude", "Opens", "Closes", "Lunch break", "Visit (min)", "Rating", "Description"]
PROGRAM = """import sys, ptptw
try:
    print(len(ptptw.load(sys.argv[1], ptptw.ReadOptions(start="48,11")).scenario.stops), "stops")
except ptptw.InputError as error:
    print("refused:", error.cause[:70])"""


def places(count):
    rng = random.Random(1)
    for k in range(count):
        position = round(rng.uniform(47.9, 48.1), 6), round(rng.uniform(10.9, 11.1), 6)
        hours = datetime.time(rng.randint(7, 10), 30), datetime.time(rng.randint(15, 20)), "12:00-13:00"
        yield [f"Café {k}", *position, *hours, rng.randint(20, 120), rng.randint(10, 50) / 10, f"About place {k}"]


def workbook(path, count):
    with xlsxwriter.Workbook(path, {"default_date_format": "hh:mm"}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([HEADER, *places(count)]):
            sheet.write_row(row, 0, cells)


def table(path, count):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in [HEADER, *places(count)]), encoding="utf-8")


def records(path, count):
    path.write_text(json.dumps([dict(zip(HEADER, row, strict=True)) for row in places(count)], default=str))


def sparse(path, size):
    with open(path, "wb") as file:
        file.truncate(size)


def bomb(path, megabytes):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/workbook.xml", "w") as part:
        for _ in range(megabytes):
            part.write(bytes(1_000_000))


def entities(path, levels):
    nested = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(levels))
    path.write_text(f'<!DOCTYPE gpx [<!ENTITY e0 "x">{nested}]><gpx>&e{levels};</gpx>')


CASES = {
    "workbook, 5,000 rows": (workbook, 5000),
    "CSV, 5,000 rows": (table, 5000),
    "JSON, 5,000 records": (records, 5000),
    "workbook, 50,000 rows": (workbook, 50_000),
    "CSV, 300,000 rows": (table, 300_000),
    "JSON, 100,000 records": (records, 100_000),
    "file of 2 GB": (sparse, 2_000_000_000),
    "archive that unpacks to 500 MB": (bomb, 500),
    "XML entities, 12 levels": (entities, 12),
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, (make, size) in CASES.items():
            make(path, size)
            times = []
            for _ in range(3):
                began = time.perf_counter()
                run = subprocess.run([sys.executable, "-c", PROGRAM, path], capture_output=True, text=True, check=True)
                times.append(time.perf_counter() - began)
            print(f"{name}: {statistics.median(times):.2f} s ({run.stdout.strip()})", flush=True)


if __name__ == "__main__":
    main()
