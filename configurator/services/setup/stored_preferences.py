"""How preferences are stored. Those that the user gave are kept apart from the learned ones, and always win."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from django.db import transaction
from numpy.typing import ArrayLike, NDArray

from configurator.chunking import chunks
from configurator.models import Catalog, ShopperPreferences
from configurator.services import revisions

# The stored format of `ShopperPreferences.given` and `.learned`: records in rising order of the product's key.
# Keys are never reused, so the records of a deleted product are simply passed over.
RECORD = np.dtype([("product", "<i8"), ("preference", "<f8")])
Records = NDArray[Any]


def records(products: ArrayLike, preferences: ArrayLike) -> Records:
    packed = np.empty(np.size(products), dtype=RECORD)
    packed["product"], packed["preference"] = products, preferences
    return packed[np.argsort(packed["product"])]


def given(row: ShopperPreferences) -> Records:
    return np.frombuffer(row.given, dtype=RECORD)


def in_force(row: ShopperPreferences) -> Records:
    return _overlay(given(row), np.frombuffer(row.learned, dtype=RECORD))


@transaction.atomic
def give(catalog: Catalog, by_shopper: Mapping[int, Records], *, replace: bool = False) -> int:
    """Sets the user's own values, by shopper key. NaN takes a value back. Returns how many shoppers changed."""

    def updated(row: ShopperPreferences) -> bytes:
        merged = _overlay(by_shopper[row.shopper_id], given(row)[: 0 if replace else None])
        return merged[~np.isnan(merged["preference"])].tobytes()

    changed = []
    for chunk in _locked(catalog, by_shopper):
        fresh = [(row, data) for row in chunk if (data := updated(row)) != bytes(row.given)]
        for row, data in fresh:
            row.given = data
        changed += _save([row for row, _ in fresh], "given")
    revisions.shoppers_changed(changed, catalog)
    return len(changed)


@transaction.atomic
def store_learned(catalog: Catalog, by_shopper: Mapping[int, Records], from_popularity: Collection[int] = ()) -> int:
    """Replaces what was learned about these shoppers. Returns how many changed."""
    changed = []
    for chunk in _locked(catalog, by_shopper):
        fresh = []
        for row in chunk:
            learned = by_shopper[row.shopper_id].tobytes(), row.shopper_id in from_popularity
            if learned != (bytes(row.learned), row.from_popularity):
                row.learned, row.from_popularity = learned
                fresh.append(row)
        changed += _save(fresh, "learned", "from_popularity")
    revisions.shoppers_changed(changed, catalog)
    return len(changed)


def _overlay(top: Records, below: Records) -> Records:
    both = np.concatenate([top, below])
    return both[np.unique(both["product"], return_index=True)[1]]


def _locked(catalog: Catalog, shopper_ids: Collection[int]) -> Iterator[list[ShopperPreferences]]:
    """Each shopper's row, new where there is none, a few hundred at a time to keep memory flat."""
    Catalog.objects.select_for_update().get(pk=catalog.pk)
    for chunk in chunks(sorted(shopper_ids), 500):
        stored = {row.shopper_id: row for row in catalog.preferences.filter(shopper__in=chunk)}
        yield [stored.get(shopper) or ShopperPreferences(catalog=catalog, shopper_id=shopper) for shopper in chunk]


def _save(rows: list[ShopperPreferences], *fields: str) -> list[int]:
    ShopperPreferences.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["catalog", "shopper"], update_fields=fields
    )
    return [row.shopper_id for row in rows]
