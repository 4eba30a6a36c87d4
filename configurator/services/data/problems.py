"""Whole problems into a store, and out again."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import (
    Catalog,
    Friendship,
    GroupMember,
    GroupSocialUtility,
    Layout,
    Product,
    Rule,
    Shopper,
    ShoppingGroup,
    Slot,
    SocialUtility,
    Store,
)
from configurator.models.stores import CODE_LENGTH, NAME_LENGTH
from configurator.services import activity, edits, limits, snapshots
from configurator.services.errors import Refused
from configurator.services.setup import stored_preferences, stores
from configurator.tables.files.packing import Source
from configurator.tables.problems.files import problem_zip, read_problem
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import RULE_CODES, RuleRow

Keys = dict[str, int]  # from a code to the key of its row


@dataclass(frozen=True)
class Loaded:
    group: ShoppingGroup
    is_new: bool
    notices: list[str]


def load_file(store: Store | None, source: Source, name: str, user: User | None) -> Loaded:
    """Loads a problem folder or zip. With no store, the user gets a new one. Raises BadFile, and stores nothing."""
    tables, notices = read_problem(source, name)
    with transaction.atomic():
        if store is None:
            if user is None:
                raise Refused("A new store needs an owner.")
            store = stores.create(user, tidy_name(name))
        before = set(store.groups.values_list("pk", flat=True))
        group = load(store, tables, name, user)
    return Loaded(group, group.pk not in before, notices)


@transaction.atomic
def load(store: Store, tables: ProblemTables, name: str, user: User | None) -> ShoppingGroup:
    """Gives the problem its own catalog, layout and group.

    If the store holds this very problem under the name, that group is returned. If the name is taken by anything
    else, the problem is loaded beside it as "name (2)".
    """
    limits.require_within(len(tables.catalog.rows), limits.MOST_PRODUCTS_IN_A_CATALOG, "products")
    limits.require_within(len(tables.slots), limits.MOST_SLOTS_IN_A_LAYOUT, "slots")
    limits.require_within(len(tables.shoppers), limits.MOST_SHOPPERS_IN_A_GROUP, "shoppers")
    limits.require_within(
        max((len(row.aisle) for row in tables.slots), default=0), CODE_LENGTH, "characters in an aisle's name"
    )
    edits.locked(store)
    names = _numbered(tidy_name(name))
    while _is_taken(store, name := next(names)):
        group = store.groups.filter(name=name).first()
        if group and group.layout and _contents(export(group)) == _contents(tables):
            return group
    activity.record(store, user, f"Loaded the problem {name}")
    return _create(store, tables, name)


def export(group: ShoppingGroup, layout: Layout | None = None) -> ProblemTables:
    """The problem that planning the group would solve now, by default in its usual layout."""
    layout = layout or group.layout
    if layout is None:
        raise Refused("This group has no usual layout, so choose one.", "layout")
    return snapshots.capture(group, layout).tables


def export_zip(group: ShoppingGroup, layout: Layout | None = None) -> bytes:
    return problem_zip(export(group, layout))


def rule_fields(row: RuleRow, products: Keys, shoppers: Keys, slots: Keys) -> dict[str, Any]:
    fields = row.fields(product=products, shopper=shoppers, slot=slots)
    return {f"{name}_id" if name in RULE_CODES else name: value for name, value in fields.items()}


def tidy_name(name: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in name).split())[:NAME_LENGTH] or "Untitled"


def _numbered(name: str) -> Iterator[str]:
    yield name
    for number in count(2):
        suffix = f" ({number})"
        yield name[: NAME_LENGTH - len(suffix)] + suffix


def _is_taken(store: Store, name: str) -> bool:
    return any(named.filter(name=name).exists() for named in (store.groups, store.catalogs, store.layouts))


def _contents(tables: ProblemTables) -> list[Any]:
    """Equal for equal problems, in whatever order their rows came."""
    liked = tables.preferences.sorted_indices()
    return [
        (tables.catalog.rows, tables.slots, tables.shoppers, tables.settings),
        (liked.indptr.tolist(), liked.indices.tolist(), liked.data.tolist()),
        (set(tables.friendships), set(tables.social), set(tables.rules)),
        {row._replace(friends=tuple(sorted(row.friends))) for row in tables.group_social},
    ]


def _create(store: Store, tables: ProblemTables, name: str) -> ShoppingGroup:
    catalog, layout = store.catalogs.create(name=name, from_problem=True), store.layouts.create(name=name)
    group = store.groups.create(
        name=name, catalog=catalog, layout=layout, own_friendships=True, settings=tables.settings.as_dict()
    )
    products, slots = _add_products(catalog, tables), _add_slots(layout, tables)
    shoppers = _add_members(group, tables)
    _add_preferences(catalog, tables, shoppers, products)
    _add_social(group, tables, shoppers, products)
    Rule.objects.bulk_create(
        Rule(catalog=catalog, group=group, **rule_fields(row, products, shoppers, slots)) for row in tables.rules
    )
    store.groups.filter(pk=group.pk).update(revision=0)  # it is still the file, and is planned as that would be
    return group


def _add_products(catalog: Catalog, tables: ProblemTables) -> Keys:
    products = [Product(catalog=catalog, **_coded(row)) for row in tables.catalog.rows]
    return {product.code: product.pk for product in Product.objects.bulk_create(products, batch_size=2000)}


def _add_slots(layout: Layout, tables: ProblemTables) -> Keys:
    slots = [Slot(layout=layout, position=position, **_coded(row)) for position, row in enumerate(tables.slots)]
    return {slot.code: slot.pk for slot in Slot.objects.bulk_create(slots)}


def _coded(row: Any) -> dict[str, Any]:
    """A row's first field is its identifier, which models call the code."""
    return dict(zip(("code", *row._fields[1:]), row, strict=True))


def _add_members(group: ShoppingGroup, tables: ProblemTables) -> Keys:
    newcomers = (Shopper(store=group.store, **_coded(row)) for row in tables.shoppers)
    Shopper.objects.bulk_create(newcomers, ignore_conflicts=True)
    known = {shopper.code: shopper for shopper in group.store.shoppers.filter(code__in=tables.shopper_positions)}
    GroupMember.objects.bulk_create(
        GroupMember(group=group, shopper=known[code], name=None if name == known[code].name else name)
        for code, name in tables.shoppers
    )
    return {code: shopper.pk for code, shopper in known.items()}


def _add_preferences(catalog: Catalog, tables: ProblemTables, shoppers: Keys, products: Keys) -> None:
    liked, product_keys = tables.preferences, np.array([products[code] for code in tables.catalog.codes])
    spans = zip(tables.shoppers, map(slice, liked.indptr, liked.indptr[1:]), strict=True)
    given = {
        shoppers[row.shopper]: stored_preferences.records(product_keys[liked.indices[span]], liked.data[span])
        for row, span in spans
    }
    stored_preferences.give(catalog, given)


def _add_social(group: ShoppingGroup, tables: ProblemTables, shoppers: Keys, products: Keys) -> None:
    Friendship.objects.bulk_create(
        Friendship(group=group, shopper_id=shoppers[shopper], friend_id=shoppers[friend], strength=strength)
        for shopper, friend, strength in tables.friendships
    )
    SocialUtility.objects.bulk_create(
        SocialUtility(
            shopper_id=shoppers[shopper], friend_id=shoppers[friend], product_id=products[product], utility=utility
        )
        for shopper, friend, product, utility in tables.social
    )
    utilities = GroupSocialUtility.objects.bulk_create(
        GroupSocialUtility(shopper_id=shoppers[row.shopper], product_id=products[row.product], utility=row.utility)
        for row in tables.group_social
    )
    link = GroupSocialUtility.friends.through
    link.objects.bulk_create(
        link(groupsocialutility_id=utility.pk, shopper_id=shoppers[friend])
        for utility, row in zip(utilities, tables.group_social, strict=True)
        for friend in set(row.friends)
    )
