"""Batches of small groups from one catalog, on one real worker and on two.

    python -m benchmarks.batch [PROBLEM] [--groups 1000] [--size 10] [--turns 5]

The groups are drawn from the problem's shoppers, each a connected set of friends. One worker and two take turns at
each part of them, so that a machine whose speed drifts treats both alike. It runs on a throwaway embedded installation.
"""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
from django.db import connection
from django.db.models import Max, Min, Sum

from benchmarks.harness import print_table, problem_folder
from benchmarks.installation import installation

if TYPE_CHECKING:
    from configurator.models import ShoppingGroup, Store


class Timing(NamedTuple):
    runs: int
    seconds: float  # from the first run's start to the last one's end
    solving_seconds: float
    bytes_stored: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", nargs="?", default="group-1250", help="a problem folder, or a name to generate")
    parser.add_argument("--groups", type=int, default=1000)
    parser.add_argument("--size", type=int, default=10)
    parser.add_argument("--turns", type=int, default=5)
    arguments = parser.parse_args()
    with installation():
        from configurator.models import CatalogSnapshot

        store = _store(problem_folder(arguments.problem), arguments.groups, arguments.size)
        groups = list(store.groups.all())
        parts = [groups[turn :: arguments.turns] for turn in range(min(arguments.turns, len(groups)))]
        turns = [[_time_a_batch(store, part, workers) for workers in (1, 2)] for part in parts]
        one, two = (Timing(*map(sum, zip(*timings, strict=True))) for timings in zip(*turns, strict=True))
        header = ("workers", "seconds", "speed against one worker", "all but solving", "stored per run")
        print_table(header, [_row(1, one, one), _row(2, two, one)])
        sizes = [f"{len(snapshot.data) / 1000:.0f} kB" for snapshot in CatalogSnapshot.objects.all()]
        print(f"Copies of the catalog stored for all {store.runs.count():,} runs: {len(sizes)} ({', '.join(sizes)}).")


def _row(workers: int, timing: Timing, alone: Timing) -> tuple[object, ...]:
    overhead = 1 - timing.solving_seconds / (timing.seconds * workers)
    speed, stored = alone.seconds / timing.seconds, timing.bytes_stored / timing.runs / 1000
    return workers, f"{timing.seconds:.1f}", f"{speed:.2f}×", f"{overhead:.1%}", f"{stored:.0f} kB"


def _store(problem: Path, count: int, size: int) -> Store:
    from configurator.models import Friendship, GroupMember
    from configurator.services.account import accounts
    from configurator.services.data import problems

    everyone = problems.load_file(None, problem, problem.name, accounts.create("benchmark")[0]).group
    graph = nx.Graph(list(everyone.friendships().values_list("shopper", "friend")))
    Friendship.objects.update(group=None)
    seeds = [shopper for part in nx.connected_components(graph) if len(part) >= size for shopper in sorted(part)]
    for number, seed in enumerate(random.Random(0).choices(seeds, k=count)):
        members = [seed, *(friend for _, friend in islice(nx.bfs_edges(graph, seed), size - 1))]
        group = everyone.store.groups.create(name=f"Group {number}", catalog=everyone.catalog, layout=everyone.layout)
        GroupMember.objects.bulk_create(GroupMember(group=group, shopper_id=member) for member in members)
    everyone.delete()
    return everyone.store


def _time_a_batch(store: Store, groups: list[ShoppingGroup], workers: int) -> Timing:
    from configurator.services.planning import batches

    before = _database_bytes()
    command = [sys.executable, "-m", "storeplanner", "worker", "batches"]
    batch = batches.start(store, None, groups=groups)
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(workers)]
    try:
        while (progress := batches.progress(batch)).is_active and all(each.poll() is None for each in processes):
            time.sleep(1)
    finally:
        for process in processes:
            process.kill()
            process.wait()
    if progress.finished < progress.total:
        sys.exit(f"Not every run finished: {progress}")
    spent = batch.runs.aggregate(first=Min("started_at"), last=Max("ended_at"), solving=Sum("seconds"))
    seconds = (spent["last"] - spent["first"]).total_seconds()
    return Timing(progress.total, seconds, spent["solving"], _database_bytes() - before)


def _database_bytes() -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()")
        return cursor.fetchone()[0]


if __name__ == "__main__":
    main()
