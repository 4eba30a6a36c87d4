"""How many shoppers the 3D store holds: `storeplanner up` on the embedded set-up, with clients over HTTP.

    python -m benchmarks.store3d [--shoppers N ...] [--seconds S]

Shoppers come in parties of five to the demo store. Like the page, each sends its pose five times a second with one
request in flight. Each reaches a shelf every 8 seconds and opens a product every 20. Times are those that a client
waits for any of these. The peer is `/healthz`, asked alongside. Without --shoppers it starts at 50, and adds 25 until
the p95 is over 250 ms or a request fails. The clients run on the same machine, and take some of its time.
"""

from __future__ import annotations

import argparse
import json
import logging
import random
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from itertools import count, cycle, islice
from typing import TYPE_CHECKING, Any

import numpy as np
from django.db.models import Q

from benchmarks import harness
from benchmarks.installation import installation

if TYPE_CHECKING:
    from configurator.models import Store

_PARTY = 5
_LIMIT_MS = 250
_SYNC_SECONDS, _SHELF_SECONDS, _PRODUCT_SECONDS = 0.2, 8, 20


class Client:
    def __init__(self, port: int, secret: str = "") -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=20)
        self._headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}
        self.waits: list[float] = []
        self.syncs = self.failures = 0

    def close(self) -> None:
        self._connection.close()

    def ask(self, path: str, body: dict[str, Any] | None = None) -> Any:
        """None if it failed."""
        started, answer = time.perf_counter(), None
        try:
            method, sent = ("GET", None) if body is None else ("POST", json.dumps(body).encode())
            self._connection.request(method, path, sent, self._headers)
            response = self._connection.getresponse()
            content = response.read()
            answer = (content if body is None else json.loads(content)) if response.status == 200 else None
        except (OSError, HTTPException):
            self._connection.close()
        self.waits.append(time.perf_counter() - started)
        self.failures += answer is None
        return answer

    def shop(self, seconds: float) -> None:
        displays: list[Any] = []
        held, shelves = "", count(2, 3)  # the demo's bays have three levels
        next_shelf, next_product = random.uniform(0, _SHELF_SECONDS), random.uniform(0, _PRODUCT_SECONDS)
        for now in _ticks(seconds):
            seen = self.ask("/enter/sync/", {"pose": [1.6, 1.55, round(-now / 6, 2), 1.57], "held": held}) or {}
            held, displays = seen.get("key", held), seen.get("displays", displays)
            self.syncs += seen.get("inside", False)
            if displays and now > next_shelf:
                slot = displays[min(next(shelves), len(displays) - 1)]["slot"]
                self.ask("/enter/event/", {"kind": "reached", "slot": slot})
                next_shelf += _SHELF_SECONDS
            elif displays and now > next_product:
                self.ask("/enter/event/", {"kind": "opened", "product": displays[0]["views"][0]["code"]})
                next_product += _PRODUCT_SECONDS

    def probe(self, seconds: float) -> None:
        for _ in _ticks(seconds):
            self.ask("/healthz")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shoppers", type=int, nargs="+", metavar="N", help=f"rounded down to parties of {_PARTY}")
    parser.add_argument("--seconds", type=float, default=30, help="for each number of shoppers")
    options = parser.parse_args()
    with installation():
        import solvers
        from configurator.services.account import accounts
        from configurator.services.demo.loading import load_demo_store

        logging.disable(logging.INFO)
        solvers.warm_up()  # or a worker would compile the kernels meanwhile
        store = load_demo_store(accounts.create("benchmark")[0])
        header = ["Shoppers", "Visits", "Median, ms", "p95, ms", "p95 against the peer", "Poses a second", "Failed"]
        with _server() as port:
            harness.print_table(
                [*header, "A party is planned in, s"], _rows(store, port, options.shoppers, options.seconds)
            )


def _rows(store: Store, port: int, sizes: Sequence[int] | None, seconds: float) -> Iterator[list[object]]:
    _measure(store, port, 2, 3)  # each process loads its code
    for size in sizes or count(50, 25):
        shoppers, peer, planning = _measure(store, port, size // _PARTY, seconds)
        median, p95 = np.percentile([wait * 1000 for each in shoppers for wait in each.waits], [50, 95])
        ratio, failed = p95 / np.percentile(peer.waits, 95) / 1000, sum(each.failures for each in shoppers)
        rate = np.mean([each.syncs for each in shoppers]) / seconds
        waits = f"{median:.0f}", f"{p95:.0f}", f"{ratio:.1f}×"
        yield [len(shoppers), size // _PARTY, *waits, f"{rate:.1f}", failed, f"{planning:.2f}"]
        if not sizes and (p95 > _LIMIT_MS or failed):
            break


def _measure(store: Store, port: int, parties: int, seconds: float) -> tuple[list[Client], Client, float]:
    """The shoppers, the peer, and the median time from a party's arrival until the worker has planned it."""
    from configurator.services import visits
    from configurator.services.visits import invites

    codes, started, secrets, planning = cycle(store.shoppers.values_list("code", flat=True)), [], [], []
    for _ in range(parties):
        party = list(islice(codes, _PARTY))
        arrived = time.perf_counter()
        started.append(visits.start_party(store, None, party))
        while store.visits.filter(Q(wants_replan=True) | Q(claimed_at__isnull=False)).exists():
            time.sleep(0.02)
        planning.append(time.perf_counter() - arrived)
        secrets += [invites.issue(started[-1], None, shopper=code)[1] for code in party]
    shoppers, peer = [Client(port, secret) for secret in secrets], Client(port)
    with ThreadPoolExecutor(len(shoppers) + 1) as pool:
        for job in [pool.submit(peer.probe, seconds), *(pool.submit(each.shop, seconds) for each in shoppers)]:
            job.result()
    for client in (peer, *shoppers):
        client.close()
    for visit in started:
        visits.end(visit, None)
    return shoppers, peer, float(np.median(planning))


def _ticks(seconds: float) -> Iterator[float]:
    """The time since the start, five times a second or as often as the caller gets round."""
    time.sleep(random.uniform(0, _SYNC_SECONDS))
    start = time.monotonic()
    while (now := time.monotonic() - start) < seconds:
        yield now
        time.sleep(max(0, start + now + _SYNC_SECONDS - time.monotonic()))


@contextmanager
def _server() -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    command = [sys.executable, str(harness.ROOT / "manage.py"), "up", f"--port={port}"]
    log = harness.scratch_folder() / "log"
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as launcher:
        try:
            client = Client(port)
            while client.ask("/readyz") is None:
                if launcher.poll() is not None:
                    sys.exit(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.5)
            client.close()
            yield port
        finally:
            launcher.terminate()


if __name__ == "__main__":
    main()
