"""A store's tables: their sizes, and CSV that imports again. They hold what the user gave, not what was learned."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Length

from configurator.chunking import chunks
from configurator.models import Catalog, Layout, Rule, Store
from configurator.services.errors import Refused
from configurator.services.setup import friendships, history, layouts, stored_preferences
from configurator.services.snapshots import rule_rows
from configurator.tables.importing.reading import TABLES
from configurator.tables.rows import PreferenceRow, ProductRow, RuleRow, columns_of
from configurator.tables.writing import csv_chunks, shielded


def table_csv(
    store: Store, table: str, catalog: Catalog | None = None, layout: Layout | None = None
) -> Iterator[bytes]:
    """By default of the store's first catalog and layout."""
    if table not in TABLES:
        raise Refused(f"The table must be one of {', '.join(TABLES)}.", "table")
    rows = _rows(store, table, catalog or store.catalogs.first(), layout or store.layouts.first())
    return csv_chunks(columns_of(TABLES[table]), map(shielded, rows))


def products_of(catalog: Catalog) -> QuerySet[Any]:
    return catalog.products.values_list("code", *ProductRow._fields[1:])


def rules_of(catalog: Catalog, layout: Layout | None) -> list[RuleRow]:
    """Those for all groups. One group's own rules travel with its problem."""
    rules = Rule.objects.filter(Q(slot=None) | Q(slot__layout=layout), catalog=catalog, group=None)
    return list(rule_rows(rules))


def row_counts(store: Store, catalog: Catalog | None, layout: Layout | None) -> dict[str, int]:
    counts = {
        "shoppers": store.shoppers.count(),
        "friendships": friendships.of_store(store).count(),
        "slots": layout.slots.count() if layout else 0,
    }
    if catalog is None:
        return counts | dict.fromkeys(("products", "history", "preferences", "rules"), 0)
    return counts | {
        "products": catalog.products.count(),
        "history": catalog.histories.aggregate(all=Sum("lines", default=0))["all"],
        "preferences": catalog.preferences.aggregate(all=Sum(Length("given"), default=0))["all"]
        // stored_preferences.RECORD.itemsize,
        "rules": len(rules_of(catalog, layout)),
    }


def _rows(store: Store, table: str, catalog: Catalog | None, layout: Layout | None) -> Iterable[Any]:
    match table:
        case "shoppers":
            return store.shoppers.values_list("code", "name")
        case "friendships":
            return friendships.of_store(store).values_list("shopper__code", "friend__code", "strength")
        case "slots" if layout:
            return layouts.rows_of(layout)
        case "products" if catalog:
            return products_of(catalog)
        case "history" if catalog:
            return history.rows_of(catalog)
        case "preferences" if catalog:
            return _preferences(catalog)
        case "rules" if catalog:
            return rules_of(catalog, layout)
    return ()


def _preferences(catalog: Catalog) -> Iterator[PreferenceRow]:
    codes = dict(catalog.products.values_list("pk", "code"))
    keys = list(catalog.preferences.exclude(given=b"").order_by("shopper").values_list("pk", flat=True))
    for chunk in chunks(keys, 500):
        for row in (
            catalog.preferences.filter(pk__in=chunk).select_related("shopper").defer("learned").order_by("shopper")
        ):
            for product, preference in stored_preferences.given(row).tolist():
                if product in codes:
                    yield PreferenceRow(row.shopper.code, codes[product], preference)
