"""Puts the example stores into the database, with plans to look at."""

from datetime import timedelta
from pathlib import Path

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from numpy.random import Generator

import configurator
from configurator.models import Friendship, Product, Shopper, ShoppingGroup, Store
from configurator.services import imports
from configurator.services.data import problems
from configurator.services.demo import assortment, people, pictures, results
from configurator.services.planning import runs, solving
from configurator.services.setup import groups, layout_presets, layouts, rules, stored_preferences, stores
from configurator.tables.problems.files import read_problem
from configurator.tables.rows import ProductRow
from solvers import Floats

_CAMERA_SHOP = Path(configurator.__file__).parent / "examples" / "camera-shop"


def load(owner: User) -> None:
    """One of the demo store's groups is left unplanned, for the newcomer to try."""
    store = load_demo_store(owner)
    planned = [*list(store.groups.all())[:-1], load_camera_shop(owner)]
    for group in planned:
        assert group.layout is not None
        run = runs.start(group, group.layout, None, runs.RunOptions(publish=True))
        solving.perform(run.pk)  # here and now, so that the first page the user sees has plans on it
    results.simulate(store)


@transaction.atomic
def load_demo_store(owner: User, seed: int = 0) -> Store:
    random = np.random.default_rng(seed)
    store = stores.create(owner, "Home and Outdoors (demo)", made_up=True, **stores.SHELF_LIMITS)
    catalog, rows = stores.main_catalog(store), assortment.products(random)
    today = timezone.localdate()
    rows = assortment.with_a_sale(rows, today)
    Product.objects.bulk_create(
        Product(catalog=catalog, code=row.product, **{name: getattr(row, name) for name in ProductRow._fields[1:]})
        for row in rows
    )
    pictures.add_to(catalog)
    floor = layouts.create(
        store, None, "Main floor", layout_presets.build(layout_presets.Shape(2, 4, 3), "centre-and-eye-level")
    )
    layouts.create(store, None, "Pop-up corner", layout_presets.build(layout_presets.Shape(1, 7, 1), "centre"))
    preferences = {code: row for name in people.GROUPS for code, row in _add_group(store, name, rows, random).items()}
    lines = [line._asdict() for code, row in preferences.items() for line in people.orders(random, rows, code, row)]
    imports.upsert_rows(store, None, lines, imports.Choices(table="history"))
    rules.create(catalog, None, kind="at-least", brand="Daybreak", count=1)
    rules.create(catalog, None, kind="at-most", category="Kitchen", count=12)
    first, last = today + timedelta(days=7), today + timedelta(days=13)
    promoted = catalog.products.filter(family="Hammock", stock__gt=0).last()
    rules.create(
        catalog, None, kind="pin", product=promoted, slot=floor.slots.get(code="A2-3"), first_day=first, last_day=last
    )
    return store


@transaction.atomic
def load_camera_shop(owner: User) -> ShoppingGroup:
    store = stores.create(owner, "The paper's camera shop", made_up=True)
    return problems.load(store, read_problem(_CAMERA_SHOP)[0], "Camera shop", None)


def _add_group(store: Store, name: str, rows: list[ProductRow], random: Generator) -> dict[str, Floats]:
    """Gives how much each member likes each product, by their code."""
    catalog = stores.main_catalog(store)
    product_keys = np.array(catalog.products.values_list("pk", flat=True))
    members: list[Shopper] = []
    circle_of: list[int] = []
    preferences: dict[str, Floats] = {}
    for circle, (names, categories) in enumerate(people.GROUPS[name]):
        friends = [store.shoppers.create(code=f"made-up-{each.lower()}", name=each) for each in names.split()]
        liked = list(zip(friends, people.preferences(random, rows, categories, len(friends)), strict=True))
        stored_preferences.give(
            catalog, {who.pk: stored_preferences.records(product_keys[row > 0], row[row > 0]) for who, row in liked}
        )
        preferences |= {who.code: row for who, row in liked}
        members += friends
        circle_of += [circle] * len(friends)
    Friendship.objects.bulk_create(
        Friendship(shopper=members[shopper], friend=members[friend], strength=strength)
        for shopper, friend, strength in people.friendships(random, circle_of)
    )
    groups.create(store, None, name, members=members, layout=store.layouts.first())
    return preferences
