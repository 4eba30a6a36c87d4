"""Reading order lines and a problem, against splitting the same files with the csv module and nothing more.

    python -m benchmarks.reading [PROBLEM ...] [--lines 1000000]

The order lines are made up: two to an order, 100,000 customers, 20,000 products, and dates with the day first.
"""

import argparse
import csv
import gzip
import random
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from benchmarks.harness import peak_megabytes, problem_folder
from configurator.tables.importing.reading import read_table
from configurator.tables.problems.files import read_problem

_FIRST_DAY = datetime(2022, 1, 13)  # no month is the 13th, so even a short file shows that the day comes first


def write_orders(path: Path, lines: int) -> None:
    draw = random.Random(0).randrange
    with path.open("w") as file:
        file.write("InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country\n")
        for order in range(lines // 2):
            customer, moment = draw(100_000), f"{_FIRST_DAY + timedelta(seconds=97 * order):%d/%m/%Y %X}"
            for item in (draw(20_000), draw(20_000)):
                file.write(f"{order},S{item},Product {item},{1 + draw(4)},{moment},{item % 90}.95,{customer},France\n")


def split(paths: list[Path]) -> None:
    for path in paths:
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
            deque(csv.reader(file), maxlen=0)


def read_orders(path: Path) -> None:
    if not (reading := read_table("history", path)).ok:
        sys.exit("\n".join(reading.errors.lines()))


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def compare(label: str, read: Callable[[], object], paths: list[Path]) -> None:
    ours, bare = cpu_seconds(read), cpu_seconds(partial(split, paths))
    peak = peak_megabytes()
    print(f"{label:<24} {ours:6.2f} CPU s {ours / bare:5.1f} times the csv module {peak:5.0f} MB at the peak so far")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", nargs="*", default=["group-1250"], help="problem folders, or names to generate")
    parser.add_argument("--lines", type=int, default=1_000_000)
    arguments = parser.parse_args()
    for folder in map(problem_folder, arguments.problems):
        compare(folder.name, partial(read_problem, folder), sorted(folder.glob("*.csv*")))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "orders.csv"
        for lines in (arguments.lines // 4, arguments.lines):
            write_orders(path, lines)
            compare(f"{lines:,} order lines", partial(read_orders, path), [path])


if __name__ == "__main__":
    main()
