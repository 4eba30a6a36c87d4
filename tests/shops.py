"""Small made-up stores for tests."""

import numpy as np

from configurator.models import Friendship, GroupMember, Product, Shopper, Slot
from configurator.services.planning import runs, solving
from configurator.services.setup import stored_preferences, stores


def stock(store, name="Regulars", *, shoppers=4, products=8, slots=3, seed=0):
    """Adds a group whose members s0, s1… are friends in a ring, with products p0, p1… and slots a0, a1…"""
    random = np.random.default_rng(seed)
    catalog = stores.main_catalog(store)
    if not catalog.products.exists():
        Product.objects.bulk_create(
            Product(catalog=catalog, code=f"p{n}", name=f"Product {n}", category="ab"[n % 2], price=10 + n, cost=5)
            for n in range(products)
        )
    layout, is_new = store.layouts.get_or_create(name="Main floor")
    if is_new:
        Slot.objects.bulk_create(
            Slot(layout=layout, code=f"a{n}", position=n, weight=1 + n % 3, aisle=str(1 + n // 10))
            for n in range(slots)
        )
    first = store.shoppers.count()
    people = Shopper.objects.bulk_create(Shopper(store=store, code=f"s{first + n}") for n in range(shoppers))
    ring = {(n, (n + step) % shoppers) for n in range(shoppers) for step in (1, -1)}
    Friendship.objects.bulk_create(
        Friendship(shopper=people[u], friend=people[v], strength=0.5) for u, v in sorted(ring) if u != v
    )
    ids = list(catalog.products.values_list("pk", flat=True))
    stored_preferences.give(
        catalog, {person.pk: stored_preferences.records(ids, random.random(len(ids)).round(2)) for person in people}
    )
    group = store.groups.create(name=name, catalog=catalog, layout=layout)
    GroupMember.objects.bulk_create(GroupMember(group=group, shopper=person) for person in people)
    return group


def learn(catalog, by_shopper, from_popularity=()):
    """Stores these preferences as a learning would."""
    learning = catalog.learnings.create(store=catalog.store, status="finished")
    stored_preferences.stage(learning, by_shopper, from_popularity)


def planned(group, **options):
    """A run of the group in its layout, done in this process."""
    run = runs.start(group, group.layout, None, runs.RunOptions(**{"effort": "quick", **options}))
    solving.perform(run.pk)
    run.refresh_from_db()
    return run
