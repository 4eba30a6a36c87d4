"""The server's time for what a VR store asks during a visit, with half of the walk behind everyone.

    python -m benchmarks.visits [FOLDER] [NAME ...]

Times are the median CPU time of a whole request, with its token check and its queries. The peer is the least that the
API can do: showing the visit's own row. A re-plan is the worker's task, from loading the visit to storing the result.
"""

from __future__ import annotations

import logging
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from django.test import Client
from django.urls import reverse

from benchmarks import harness
from benchmarks.installation import installation

if TYPE_CHECKING:
    from django.contrib.auth.models import User

    from configurator.models import Visit

_REPEATS = 7


class Store:
    """The VR store's side of one visit."""

    def __init__(self, visit: Visit, user: User) -> None:
        from configurator.services.account import tokens

        secret = tokens.issue(user, "Benchmark")[1]
        self._client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {secret}"})
        self._client.force_login(user)
        self._address = [visit.store_id, visit.pk]
        self._ids = count()

    def read(self, route: str, **query: str) -> None:
        self._check(self._client.get(reverse(route, args=self._address), query))

    def report(self, kind: str, **fields: Any) -> None:
        event = {"id": str(next(self._ids)), "kind": kind, **fields}
        answer = self._client.post(reverse("api:visit-events", args=self._address), event, "application/json")
        self._check(answer)
        if answer.json()["outcome"] != "applied":
            raise SystemExit(f"{event} changed nothing.")

    def _check(self, answer: Any) -> None:
        if answer.status_code != 200:
            raise SystemExit(f"The server answered {answer.status_code}: {answer.text}")


def main() -> None:
    options = harness.parser(__doc__, ["group-125"]).parse_args()
    with installation():
        from configurator.services.account import accounts

        logging.disable(logging.INFO)
        user = accounts.create("benchmark")[0]
        for folder in harness.folders(options):
            seconds = dict(_measured(_half_way_through(folder, user, options.seed), user))
            peer = next(iter(seconds.values()))
            rows = ([name, f"{taken * 1000:.1f}", f"{taken / peer:.1f}×"] for name, taken in seconds.items())
            harness.print_table([folder.name, "ms", "against the peer"], rows)


def _half_way_through(folder: Path, user: User, seed: int) -> Visit:
    from configurator.services import visits
    from configurator.services.data import problems
    from configurator.services.planning import publishing, runs, solving

    group = problems.load_file(None, folder, folder.name, user).group
    assert group.layout is not None
    run = runs.start(group, group.layout, None, runs.RunOptions(seed=seed))
    solving.perform(run.pk)
    run.refresh_from_db()
    visit = visits.start(publishing.publish(run, user), user)
    tables = visits.open_visit(visit).state.tables
    middle = tables.slots[len(tables.slots) // 2 - 1].slot
    visits.report(visit, *(visits.Event(f"to {code}", "reached", code, middle) for code in tables.shopper_positions))
    return visit


def _measured(visit: Visit, user: User) -> Iterator[tuple[str, float]]:
    from configurator.services import visits
    from configurator.services.visits import replanning

    store, state = Store(visit, user), visits.open_visit(visit).state
    shoppers, onward = list(state.tables.shopper_positions), state.tables.slots[len(state.tables.slots) // 2].slot
    popular = [state.tables.catalog.codes[at] for at in np.argsort(-np.bincount(state.plan[:, -1, 0]))]

    yield "Peer: the visit's row", _median(lambda _: store.read("api:visit-detail"))
    yield "Read a shelf", _median(lambda n: store.read("api:visit-shelf", shopper=shoppers[n]))
    yield "Read the state", _median(lambda _: store.read("api:visit-state"))
    yield "Reached a slot", _median(lambda n: store.report("reached", shopper=shoppers[n], slot=onward))
    yield "Read the teleports", _median(lambda _: store.read("api:visit-teleports"))
    yield "The live page", _median(lambda _: store.read("visit"))
    yield "Left", _median(lambda n: store.report("left", shopper=shoppers[n]))
    yield "Joined again", _median(lambda n: store.report("joined", shopper=shoppers[n]))
    yield "Sold out", _median(lambda n: store.report("sold_out", product=popular[n]))
    replanning.perform(visit.pk)
    joins, replans = [], []
    for number in range(_REPEATS):
        joins.append(_seconds(partial(store.report, "joined", shopper=f"guest-{number}", friends=shoppers[:2])))
        replans.append(_seconds(partial(replanning.perform, visit.pk)))
    yield "A guest joined", statistics.median(joins)
    yield "The worker's re-plan after that", statistics.median(replans)


def _median(work: Callable[[int], object]) -> float:
    return statistics.median(_seconds(partial(work, number)) for number in range(_REPEATS))


def _seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


if __name__ == "__main__":
    main()
