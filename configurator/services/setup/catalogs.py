"""A store's catalogs, and what a manager should know about one at a glance."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Q
from django.utils import timezone

from configurator.models import Catalog, Store
from configurator.services import activity, bulk, edits
from configurator.services.errors import Refused
from configurator.services.setup import groupings
from configurator.services.setup.products import CONCERNS
from configurator.tables.catalog import CatalogTable
from configurator.tables.rows import ProductRow
from configurator.wording import counted


@dataclass(frozen=True)
class Summary:
    products: int
    concerns: dict[str, int]  # how many products have each of `products.CONCERNS`
    categories: list[tuple[str, int]]
    notices: tuple[str, ...]


@transaction.atomic
def create(store: Store, user: User | None, name: str) -> Catalog:
    catalog = edits.insert(Catalog(store=store, **edits.checked(Catalog, {"name": name}, ["name"])), "name")
    activity.record(store, user, f"Created the catalog {catalog}")
    return catalog


@transaction.atomic
def update(catalog: Catalog, user: User | None, **fields: Any) -> Catalog:
    catalog, changes = edits.change(catalog, edits.checked(Catalog, fields, ["name"]), "name")
    if changes:
        activity.record(catalog.store, user, f"Changed a catalog's {edits.in_words(changes)}")
    return catalog


@transaction.atomic
def delete(catalog: Catalog, user: User | None) -> None:
    if groups := edits.locked(catalog).groups.count():
        raise Refused(f"This catalog is used by {counted(groups, 'group')}. Give them another, or delete them first.")
    activity.record(catalog.store, user, f"Deleted the catalog {catalog}")
    bulk.delete_all(catalog.products.all())
    catalog.delete()


def summary(catalog: Catalog) -> Summary:
    """It reads every product, so it is kept until the catalog changes."""
    return _summary(catalog, catalog.revision, catalog.store.created_at, timezone.localdate())


@lru_cache(maxsize=32)
def _summary(catalog: Catalog, *version: object) -> Summary:
    counts = catalog.products.aggregate(
        products=Count("pk"),
        costed=Count("pk", filter=Q(cost__isnull=False, price__gt=0)),
        **{name: Count("pk", filter=concern.condition) for name, concern in CONCERNS.items()},
    )
    notices: tuple[str, ...] = ()
    if counts["no-cost"] and counts["costed"]:
        priced = catalog.products.filter(price__isnull=False).order_by().values_list("price", "cost", "value")
        notices = CatalogTable(tuple(ProductRow("", "", "", *amounts) for amounts in priced)).notices
    elif counts["no-cost"]:
        notices = ("No product has a cost, so plans aim for revenue. Add costs to plan for profit.",)
    return Summary(
        counts["products"], {name: counts[name] for name in CONCERNS}, groupings.largest(catalog, "category"), notices
    )
