"""Marks plans as out of date. Call these in the transaction that makes the change, and only if it changed something.

Catalog snapshots are shared by revision, so a product edit that skips `catalog_changed` would never reach a plan.
Save catalogs, layouts and groups with `update_fields`, lest an older revision be written back.
"""

from collections.abc import Callable, Iterable

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from configurator.chunking import chunks
from configurator.models import Catalog, Layout, Shopper, ShoppingGroup

_NEXT = F("revision") + 1

catalog_revised = Signal()  # with `catalog_id`, after the commit


def catalog_changed(catalog: Catalog) -> None:
    Catalog.objects.filter(pk=catalog.pk).update(revision=_NEXT)
    transaction.on_commit(lambda: catalog_revised.send_robust(Catalog, catalog_id=catalog.pk))


def layout_changed(layout: Layout) -> None:
    Layout.objects.filter(pk=layout.pk).update(revision=_NEXT)


def group_changed(group: ShoppingGroup) -> None:
    groups_changed(ShoppingGroup.objects.filter(pk=group.pk))


def groups_changed(groups: QuerySet[ShoppingGroup]) -> None:
    groups.update(revision=_NEXT)


def prepared_for(shoppers: Iterable[int], groups: QuerySet[ShoppingGroup]) -> Callable[[], None]:
    """Finds which of the groups these shoppers are in now, and returns what marks them."""
    theirs = (groups.filter(members__shopper__in=chunk).values_list("pk", flat=True) for chunk in chunks(shoppers))
    keys = set().union(*theirs)

    def mark() -> None:
        for chunk in chunks(keys):
            groups_changed(ShoppingGroup.objects.filter(pk__in=chunk))

    return mark


def shoppers_changed(shoppers: Iterable[Shopper | int], catalog: Catalog | None = None) -> None:
    """Their friendships changed, or their preferences in one catalog."""
    groups = catalog.groups.all() if catalog else ShoppingGroup.objects.all()
    for chunk in chunks(shoppers):
        groups_changed(groups.filter(members__shopper__in=chunk))
