"""Importing, undoing and learning, against splitting the order lines with the csv module.

    python -m benchmarks.imports [--lines 1000000]

The order lines are those of benchmarks.reading. There are as many preferences, a quarter as many friendships and a
tenth as many products. Each step runs in a process of its own, as on a worker, against a throwaway embedded
installation. "Locked" is the longest time for which another process, asking every 10 ms, could not write to SQLite.
"""

import argparse
import logging
import random
import sqlite3
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from contextlib import closing, suppress
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.harness import peak_megabytes, print_table
from benchmarks.installation import data_folder, set_up_django
from benchmarks.reading import cpu_seconds, split, write_orders

STEPS = (
    "preview orders", "import orders", "undo orders", "import orders", "import orders again", "import products",
    "import preferences", "undo preferences", "import friends", "undo friends", "learn orders",
)  # fmt: skip


def write_files(folder: Path, lines: int) -> None:
    write_orders(folder / "orders.csv", lines)
    draw = random.Random(1).randrange
    tables = {
        "products": (
            "product,name,category,price",
            (f"S{n},Item {n},Kind {n % 50},{1 + n % 90}" for n in range(lines // 10)),
        ),
        "preferences": (
            "shopper,product,preference",
            (f"{n % 100_000},S{n // 100_000 * 100 + draw(100)},0.{1 + draw(9)}" for n in range(lines)),
        ),
        "friends": (
            "shopper,friend,strength",
            (f"{n % 100_000},{(n + 1 + n // 100_000 * 5_000 + draw(5_000)) % 100_000},0.5" for n in range(lines // 4)),
        ),
    }
    for name, (header, body) in tables.items():
        (folder / f"{name}.csv").write_text("\n".join([header, *body]))


def measure(step: str, folder: Path) -> tuple[float, float, float]:
    """Seconds, CPU seconds, and the peak in megabytes."""
    logging.disable(logging.INFO)
    from configurator.models import Job, Status, Store
    from configurator.services import imports
    from configurator.services.data import learning

    job: Job
    action, table, *_ = step.split()
    store = Store.objects.get_or_create(name="Benchmark")[0]
    started, cpu_started = time.perf_counter(), time.process_time()
    if action == "learn":
        job = learning.start(store.catalogs.get(), None)
        learning.perform(job.pk)
    elif action == "undo":
        job = imports.undo(store.imports.latest("pk"), None)
    else:
        with (folder / f"{table}.csv").open("rb") as file:
            chunks = iter(partial(file.read, 1 << 20), b"")
            job = imports.start(store, None, chunks, f"{table}.csv", imports.Choices(), dry_run=action == "preview")
        imports.perform(job.pk)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu_started
    job.refresh_from_db()
    if job.status != Status.FINISHED or getattr(job, "state", "") == "blocked":
        sys.exit(f"The step “{step}” did not succeed. {job.message}")
    return seconds, cpu, peak_megabytes()


def longest_lock(database: Path, work: Future[Any]) -> float:
    longest, last_free = 0.0, time.perf_counter()
    with closing(sqlite3.connect(database, timeout=0, isolation_level=None)) as other:
        while not work.done():
            wait([work], timeout=0.01)
            longest = max(longest, time.perf_counter() - last_free)
            with suppress(sqlite3.OperationalError):
                other.executescript("BEGIN IMMEDIATE; ROLLBACK")
                last_free = time.perf_counter()
    return longest


def rows(lines: int) -> Iterator[tuple[str, ...]]:
    with data_folder() as folder:
        write_files(folder, lines)
        bare = cpu_seconds(partial(split, [folder / "orders.csv"]))
        for step in STEPS:
            with ProcessPoolExecutor(1, get_context("spawn")) as worker:
                worker.submit(set_up_django).result()
                work = worker.submit(measure, step, folder)
                locked = longest_lock(folder / "storeplanner.sqlite3", work)
                seconds, cpu, peak = work.result()
            yield (
                f"{lines:,}",
                step,
                f"{seconds:.1f}",
                f"{cpu:.1f}",
                f"{cpu / bare:.0f}×",
                f"{locked:.1f}",
                f"{peak:.0f}",
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--lines", type=int, default=1_000_000)
    lines = parser.parse_args().lines
    header = ("lines", "step", "seconds", "CPU seconds", "against the csv module", "seconds locked", "peak MB")
    print_table(header, (row for size in (lines // 4, lines) for row in rows(size)))


if __name__ == "__main__":
    main()
