"""Preferences as a manager reads and edits them: product by product, with where each value came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction

from configurator.chunking import chunks
from configurator.models import Catalog, Product, Shopper, ShopperPreferences
from configurator.services import activity
from configurator.services.errors import Refused
from configurator.services.setup import stored_preferences

Source = Literal["given", "learned", "popular"]

_SPARE = 20  # read a few more than are shown, in case some of the products have been deleted


@dataclass(frozen=True)
class Preference:
    product_id: int
    preference: float
    source: Source


def of(shopper: Shopper, catalog: Catalog) -> list[Preference]:
    """Every preference in force, the strongest first."""
    stored = shopper.preferences.filter(catalog=catalog).first()
    ranked = _ranked(stored) if stored else []
    existing: set[int] = set()
    for ids in chunks(entry.product_id for entry in ranked):
        existing.update(Product.objects.filter(pk__in=ids).order_by().values_list("pk", flat=True))
    return [entry for entry in ranked if entry.product_id in existing]


def with_products(listed: Sequence[Preference]) -> list[tuple[Product, Preference]]:
    products = Product.objects.in_bulk([entry.product_id for entry in listed])
    return [(products[entry.product_id], entry) for entry in listed if entry.product_id in products]


def favourites(
    shoppers: Sequence[Shopper], catalog: Catalog, most: int = 3
) -> dict[int, list[tuple[Product, Preference]]]:
    """The strongest preferences of each of a page of shoppers, by their key."""
    best = {row.shopper_id: _ranked(row, most + _SPARE) for row in catalog.preferences.filter(shopper__in=shoppers)}
    products = Product.objects.only("code", "name").in_bulk({t.product_id for listed in best.values() for t in listed})
    return {
        shopper: [(products[entry.product_id], entry) for entry in listed if entry.product_id in products][:most]
        for shopper, listed in best.items()
    }


@transaction.atomic
def give(shopper: Shopper, product: Product, user: User | None, preference: float | None) -> None:
    """Sets the user's own value, which learning never overwrites. None takes it back, leaving what was learned."""
    if preference is not None and not 0 <= preference <= 1:
        raise Refused("A preference must be from 0 to 1.", "preference")
    record = stored_preferences.records([product.pk], [np.nan if preference is None else preference])
    if stored_preferences.give(product.catalog, {shopper.pk: record}):
        what = f"the taste of {shopper} for {product}"
        text = f"Took back {what}" if preference is None else f"Set {what} to {preference:g}"
        activity.record(shopper.store, user, text, naming=[shopper])


def _ranked(stored: ShopperPreferences, most: int | None = None) -> list[Preference]:
    records = stored_preferences.in_force(stored)
    records = records[np.argsort(-records["preference"], kind="stable")[:most]]
    given = np.isin(records["product"], stored_preferences.given(stored)["product"])
    otherwise: Source = "popular" if stored.is_from_popularity else "learned"
    return [
        Preference(product, preference, "given" if is_given else otherwise)
        for (product, preference), is_given in zip(records.tolist(), given, strict=True)
    ]
