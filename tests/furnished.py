"""A store that holds one of everything that an address or a body can name, and requests that leave it as it was."""

from contextlib import contextmanager

from django.db import connection, transaction

from configurator.models import Friendship, Membership, Rule, RunPlan
from configurator.models.imports import Learning
from configurator.services import imports, snapshots, visits
from configurator.services.account import tokens
from configurator.services.measuring import experiments, fits
from configurator.services.planning import batches, publishing
from configurator.tables.problems import snapshot
from solvers.baselines import baseline
from tests import edits, shops

# The parameters that hold ids, in pages and the API, each with the kind of thing that it names.
KINDS = {
    **{name: name for name in ("batch", "catalog", "group", "layout", "product", "publication", "rule", "run")},
    **{name: name for name in ("arm", "friend", "shopper", "slot", "store", "visit")},
    **dict.fromkeys(("like", "other", "plan", "start"), "run"),
    **dict.fromkeys(("circles", "members"), "shopper"),
    "groups": "group",
    "products": "product",
    "rules": "rule",
    "layouts": "layout",
    **{f"arm{number}-layout": "layout" for number in range(1, experiments.MOST_ARMS + 1)},
}
CODES = {"shopper": "s0", "slot": "a0", "product": "p0"}


def furnish(store, user, mark):
    """The ids, by kind. Every name holds `mark`, so that a leak can be seen. No solver runs."""
    group = shops.stock(store, f"{mark} group")
    catalog, layout = group.catalog, group.layout
    for named in (store.catalogs, store.layouts, store.shoppers, catalog.products):
        named.update(name=f"{mark} name")
    store.catalogs.create(name=f"{mark} spare")  # with only one, forms do not ask for it
    shopper = store.shoppers.first()
    run = edits.planned(group, score=1.0, bound=2.0, gap=0.5, seconds=0.1, trace=[[0.1, 1.0, 2.0]])
    plan = baseline(snapshots.tables_of(run).problem, "personal")
    RunPlan.objects.create(run=run, data=snapshot.pack_plan(plan))
    publication = publishing.publish(run, user)
    upload = f"product,name,price\nnew,{mark} product,3\n".encode()
    ways = [experiments.Way(f"{mark} control"), experiments.Way(f"{mark} arm", "personal")]
    experiment = experiments.create(store, user, f"{mark} experiment", ways)
    past, member = visits.start(publication, None), group.shoppers.first().code
    visits.report(past, visits.Event("step", "reached", member, "a2"), visits.Event("sale", "bought", member, "", "p0"))
    visits.end(past, None)
    fit = store.fits.create()
    fits.perform(fit.pk)
    things = {
        "experiment": experiment,
        "arm": experiment.arms.first(),
        "record": past.record,
        "fit": fit,
        "store": store,
        "membership": Membership.objects.get(store=store, user=user),
        "token": tokens.issue(user, f"{mark} token")[0],
        "activity": store.activity.first(),
        "catalog": catalog,
        "product": catalog.products.first(),
        "layout": layout,
        "slot": layout.slots.first(),
        "shopper": shopper,
        "friend": store.shoppers.all()[2],  # not yet one of the shopper's
        "friendship": Friendship.objects.filter(shopper=shopper).first(),
        "group": group,
        "rule": Rule.objects.create(catalog=catalog, kind="hide", product=catalog.products.last(), shopper=shopper),
        "run": run,
        "batch": batches.start_sweep(run, None, "max_views", [1], f"{mark} what-if"),
        "publication": publication,
        "visit": visits.start(publication, None),
        "import": imports.start(store, user, [upload], f"{mark}.csv", imports.Choices(table="products")),
        "learning": Learning.objects.create(store=store, catalog=catalog),
    }
    return {kind: thing.pk for kind, thing in things.items()}


@contextmanager
def undone():
    """Rolls the block back. Yields a list that gathers the statements by which it wrote, without their values."""
    writes = []

    def note(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            writes.append(sql)
        return execute(sql, *rest)

    with transaction.atomic():
        with connection.execute_wrapper(note):
            yield writes
        transaction.set_rollback(True)
