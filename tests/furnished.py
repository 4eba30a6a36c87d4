"""A store that holds one of everything that an address or a body can name."""

from configurator.models import Friendship, Membership, Rule, RunPlan
from configurator.models.imports import Learning
from configurator.services import batches, imports, publishing, snapshots, tokens
from configurator.tables import snapshot
from solvers.baselines import baseline
from tests import edits, shops


def furnish(store, user, mark):
    """The ids, by their names in URLs. Every name holds `mark`, so that a leak can be seen. No solver runs."""
    group = shops.stock(store, f"{mark} group")
    catalog, layout = group.catalog, group.layout
    for named in (store.catalogs, store.layouts, store.shoppers, catalog.products):
        named.update(name=f"{mark} name")
    product, slot, shopper = catalog.products.first(), layout.slots.first(), store.shoppers.first()
    run = edits.planned(group, score=1.0, bound=2.0, gap=0.5, seconds=0.1, trace=[[0.1, 1.0, 2.0]])
    plan = baseline(snapshots.tables_of(run).problem, "personal")
    RunPlan.objects.create(run=run, data=snapshot.pack_plan(plan))
    batch = batches.start_sweep(run, None, "max_views", [1], f"{mark} what-if")
    upload = f"product,name,price\nnew,{mark} product,3\n".encode()
    things = {
        "store": store,
        "membership": Membership.objects.get(store=store, user=user),
        "token": tokens.issue(user, f"{mark} token")[0],
        "activity": store.activity.first(),
        "catalog": catalog,
        "product": product,
        "layout": layout,
        "slot": slot,
        "shopper": shopper,
        "friendship": Friendship.objects.filter(shopper=shopper).first(),
        "group": group,
        "rule": Rule.objects.create(catalog=catalog, kind="hide", product=catalog.products.last(), shopper=shopper),
        "run": run,
        "batch": batch,
        "publication": publishing.publish(run, user),
        "import": imports.start(store, user, [upload], f"{mark}.csv", imports.Choices(table="products")),
        "learning": Learning.objects.create(store=store, catalog=catalog),
    }
    return {f"{name}_id": thing.pk for name, thing in things.items()}
