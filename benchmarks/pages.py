"""The server's time for each main page, with a large plan, a large batch and a large catalog.

    python -m benchmarks.pages [PROBLEM] [--products 100000] [--groups 1000] [--method auto]

Times are CPU time for a whole request. "First" is with the run's snapshot not yet unpacked, as when a plan is first
opened; "again" is the median of the next five. The peer is the plain way to show the same plan: Django's template
engine writing all of it as one bare table, from rows that are already in memory.
"""

from __future__ import annotations

import argparse
import logging
import random
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import urlencode

from django.db import connection
from django.template import Context, Template
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.harness import print_table, problem_folder
from benchmarks.installation import installation
from configurator.tables.problems import snapshot

if TYPE_CHECKING:
    from configurator.models import Batch, Catalog, Run, ShoppingGroup, Store

_REPEATS = 5
_WORDS = ["alpine", "cedar", "copper", "harbour", "kettle", "lantern", "linen", "meadow", "rucksack", "tent"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", nargs="?", default="group-125", help="a problem folder, or a name to generate")
    parser.add_argument("--products", type=int, default=100_000)
    parser.add_argument("--groups", type=int, default=1_000)
    parser.add_argument("--method", default="auto")
    options = parser.parse_args()
    folder = problem_folder(options.problem)
    with installation():
        from configurator.services.account import accounts
        from configurator.services.data import problems

        logging.disable(logging.INFO)
        user = accounts.create("benchmark")[0]
        group = problems.load_file(None, folder, folder.name, user).group
        run, rival = _planned(group, options.method), _planned(group, "personal")
        pages = _pages(group, run, rival, _batch(group, run, options.groups), _catalog(group.store, options.products))
        client = Client(headers={"Host": "localhost"})
        client.force_login(user)
        peer = _median_seconds(_bare_table(run))
        rows = [["Peer: the whole plan as one bare table", "", f"{peer * 1000:.0f}", "1.0×", ""]]
        rows += [[name, *_measure(partial(_get, client, path), peer)] for name, path in pages]
        print_table(["page", "first, ms", "again, ms", "again, against the peer", "queries"], rows)


def _pages(group: ShoppingGroup, run: Run, rival: Run, batch: Batch, catalog: Catalog) -> Iterator[tuple[str, str]]:
    def path(name: str, *ids: int | None, **query: object) -> str:
        return f"{reverse(name, args=[group.store_id, *ids])}?{urlencode(query, doseq=True)}"

    assert group.layout is not None
    shopper, slot = group.shoppers.earliest("pk"), group.layout.slots.earliest("position")
    products, groups = catalog.products.count(), batch.runs.count()
    yield "Plan: overview", path("run", run.pk)
    yield "Plan: why", path("run-why", run.pk, shopper=shopper.code, slot=slot.code)
    yield "Plan: one shopper's store", path("run-shopper", run.pk)
    yield "Plan: subgroups", path("run-subgroups", run.pk)
    yield "Plan: where it earns", path("run-profit", run.pk)
    yield "Plan: measures", path("run-measures", run.pk)
    yield "Plan: what if", path("run-what-if", run.pk)
    yield "Plan: report", path("run-report", run.pk)
    yield "Plan: CSV", path("run-csv", run.pk)
    yield "Two plans compared", path("run-compare", plan=[rival.pk, run.pk])
    yield f"Home, {groups:,} groups", path("store-home")
    yield "Plans", path("runs")
    yield "New plan", path("run-new")
    yield "New batch", path("batch-new")
    yield f"Batch of {groups:,}", path("batch", batch.pk)
    yield f"Catalog of {products:,}", path("catalog", catalog=catalog.pk)
    yield "Catalog: search", path("catalog", catalog=catalog.pk, q="copper kettle")
    yield "Catalog: by price, last page", path("catalog", catalog=catalog.pk, sort="-price", page=products)
    yield "Layout", path("layout", group.layout_id)
    yield "Groups", path("groups")
    yield "Group", path("group", group.pk)
    yield "Shopper", path("shopper", shopper.pk)
    yield "Rules", path("rules")


def _planned(group: ShoppingGroup, method: str) -> Run:
    from configurator.services.planning import runs, solving

    assert group.layout is not None
    run = runs.start(group, group.layout, None, runs.RunOptions(method=method, effort="quick"))
    solving.perform(run.pk)
    run.refresh_from_db()
    return run


def _batch(group: ShoppingGroup, run: Run, count: int) -> Batch:
    """Lists read only a run's stored figures, so each new group gets a copy of those of `run`."""
    from configurator.models import Run, ShoppingGroup

    store, batch = group.store, group.store.batches.create(name="Every group")
    groups = ShoppingGroup.objects.bulk_create(
        ShoppingGroup(store=store, name=f"Group {number}", catalog=group.catalog, layout=group.layout)
        for number in range(count)
    )
    copied = {name: getattr(run, name) for name in ("layout", "layout_name", "status", "settings", "gap", "report")}
    Run.objects.bulk_create(
        Run(store=store, batch=batch, group=each, group_name=each.name, **copied) for each in groups
    )
    return batch


def _catalog(store: Store, count: int) -> Catalog:
    from configurator.models import Product

    catalog, chance = store.catalogs.create(name="Made up"), random.Random(0)
    Product.objects.bulk_create(
        Product(
            catalog=catalog,
            code=f"SKU-{number}",
            name=" ".join(chance.sample(_WORDS, 3)),
            category=f"Category {number % 200}",
            price=chance.randrange(500, 20_000) / 100,
            cost=4,
        )
        for number in range(count)
    )
    return catalog


def _bare_table(run: Run) -> Callable[[], str]:
    from configurator.services import snapshots

    codes = snapshots.tables_of(run).catalog.codes
    rows = [[codes[product] for product in walk] for walk in snapshots.plan_of(run)[:, :, 0].tolist()]
    table = Template("{% for row in rows %}<tr>{% for cell in row %}<td>{{ cell }}{% endfor %}{% endfor %}")
    return partial(table.render, Context({"rows": rows}))


def _measure(request: Callable[[], object], peer: float) -> list[str]:
    with CaptureQueriesContext(connection) as queries:
        request()  # also imports what the page needs, which a server does once
    count = len(queries)
    snapshot.unpack_problem.cache_clear()
    snapshot.unpack_catalog.cache_clear()
    first, again = _seconds(request), _median_seconds(request)
    return [f"{first * 1000:.0f}", f"{again * 1000:.0f}", f"{again / peer:.1f}×", str(count)]


def _get(client: Client, path: str) -> None:
    if (status := client.get(path).status_code) != 200:
        raise SystemExit(f"{path} answered {status}.")


def _median_seconds(work: Callable[[], object]) -> float:
    return statistics.median(_seconds(work) for _ in range(_REPEATS))


def _seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


if __name__ == "__main__":
    main()
