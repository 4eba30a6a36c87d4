"""Importing order lines and learning from them, against splitting the same file with the csv module.

    python -m benchmarks.imports [--lines 1000000]

The lines are those of benchmarks.reading. Each step runs in a process of its own, as on a worker, against a throwaway
embedded installation. "Locked" is the longest transaction, during which SQLite's other writers wait.
"""

import argparse
import logging
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from django.db import connection

from benchmarks.harness import peak_megabytes, print_table
from benchmarks.installation import data_folder, set_up_django
from benchmarks.reading import cpu_seconds, split, write_orders

STEPS = ("preview", "import", "import again", "learn")


def measure(step: str, path: Path) -> tuple[float, float, float, float]:
    """Seconds, CPU seconds, seconds locked, and the peak in megabytes."""
    set_up_django()
    logging.disable(logging.INFO)
    from configurator.models import Job, Status, Store
    from configurator.services import imports
    from configurator.services.data import learning

    job: Job
    transactions = [0.0]

    def timing(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        result = execute(sql, *rest)
        if sql.startswith("BEGIN"):
            began = time.perf_counter()
            connection.run_on_commit.append((set(), lambda: transactions.append(time.perf_counter() - began), False))
        return result

    connection.execute_wrappers.append(timing)
    store = Store.objects.get_or_create(name="Benchmark")[0]
    started, cpu_started = time.perf_counter(), time.process_time()
    if step == "learn":
        job = learning.start(store.catalogs.get(), None)
        learning.perform(job.pk)
    else:
        with path.open("rb") as file:
            chunks = iter(partial(file.read, 1 << 20), b"")
            job = imports.start(store, None, chunks, path.name, imports.Choices(), dry_run=step == "preview")
        imports.perform(job.pk)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu_started
    job.refresh_from_db()
    if job.status != Status.FINISHED or getattr(job, "state", "") == "blocked":
        sys.exit(f"The step “{step}” did not succeed. {job.message}")
    return seconds, cpu, max(transactions), peak_megabytes()


def rows(lines: int) -> Iterator[tuple[str, ...]]:
    with data_folder() as folder:
        path = folder / "orders.csv"
        write_orders(path, lines)
        bare = cpu_seconds(partial(split, [path]))
        for step in STEPS:
            with ProcessPoolExecutor(1, get_context("spawn")) as worker:
                seconds, cpu, locked, peak = worker.submit(measure, step, path).result()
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
