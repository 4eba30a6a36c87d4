"""How preferences are stored. Those that the user gave are kept apart from the learned ones, and always win."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import F
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from configurator.chunking import chunks
from configurator.models import Catalog, Shopper, ShopperPreferences, Status
from configurator.models.imports import Learning
from configurator.models.jobs import ACTIVE
from configurator.services import bulk, revisions

# The stored format of `ShopperPreferences.given` and `.learned`: records in rising order of the product's key.
# Keys are never reused, so the records of a deleted product are simply passed over.
RECORD = np.dtype([("product", "<i8"), ("preference", "<f8")])
Records = NDArray[Any]

SHOPPERS_IN_A_TURN = 1_000
_NOTHING_NEXT = {"next_learning": None, "next_learned": None, "next_from_popularity": None}


def records(products: ArrayLike, preferences: ArrayLike) -> Records:
    packed = np.empty(np.size(products), dtype=RECORD)
    packed["product"], packed["preference"] = products, preferences
    return packed[np.argsort(packed["product"])]


def given(row: ShopperPreferences) -> Records:
    return np.frombuffer(row.given, dtype=RECORD)


def in_force(row: ShopperPreferences) -> Records:
    return _overlay(given(row), np.frombuffer(row.learned_now, dtype=RECORD))


def own(row: ShopperPreferences) -> Records:
    """Two shoppers who were both given the popular products have not shown the same preferences."""
    return given(row) if row.is_from_popularity else in_force(row)


def as_matrix(liked: Sequence[Records]) -> tuple[NDArray[np.int64], csr_array]:
    """The products' key for each column, and a row for each shopper."""
    everyone = np.concatenate(liked)
    products, columns = np.unique(everyone["product"], return_inverse=True)
    starts = np.cumsum([0, *map(len, liked)])
    return products, csr_array((everyone["preference"], columns, starts), shape=(len(liked), len(products)))


def merged(fresh: Records, stored: bytes) -> bytes:
    """A shopper's given values with fresh ones over them. NaN takes a value back."""
    both = _overlay(fresh, np.frombuffer(stored, dtype=RECORD))
    return both[~np.isnan(both["preference"])].tobytes()


@transaction.atomic
def give(catalog: Catalog, by_shopper: Mapping[int, Records], *, replace: bool = False) -> int:
    """Sets the user's own values, by shopper key. NaN takes a value back. Returns how many shoppers changed."""
    changed = {
        row.shopper_id: data
        for chunk in _locked(catalog, by_shopper)
        for row in chunk
        if (data := merged(by_shopper[row.shopper_id], b"" if replace else bytes(row.given))) != bytes(row.given)
    }
    with bulk.staging():
        prepared_give(catalog, changed)()
    return len(changed)


def prepared_give(catalog: Catalog, by_shopper: Mapping[int, bytes]) -> bulk.Write:
    """Returns what makes these the whole of each shopper's given values, and marks their plans."""
    upsert = bulk.prepared_insert(
        ShopperPreferences,
        ("catalog", "shopper", "given", "learned", "from_popularity"),
        ((catalog.pk, shopper, data, b"", False) for shopper, data in sorted(by_shopper.items())),
        on_conflict="(catalog_id, shopper_id) DO UPDATE SET given = excluded.given",
    )
    mark_their_plans = revisions.prepared_for(by_shopper, catalog.groups.all())

    def write() -> None:
        Catalog.objects.select_for_update().get(pk=catalog.pk)  # a learning may be writing to the same rows
        upsert()
        mark_their_plans()

    return write


@transaction.atomic
def stage(learning: Learning, by_shopper: Mapping[int, Records], from_popularity: Collection[int] = ()) -> None:
    """Writes what was learned about these shoppers, where it differs. Nobody sees it until the learning finishes."""
    present = Shopper.objects.filter(pk__in=by_shopper).values_list("pk", flat=True)  # someone may have been erased
    for chunk in _locked(learning.catalog, list(present)):
        fresh = []
        for row in chunk:
            new = by_shopper[row.shopper_id].tobytes(), row.shopper_id in from_popularity
            if new != (old := (row.learned_now, row.is_from_popularity)) or row.next_learning_id:
                row.learned, row.from_popularity = old
                row.next_learning, (row.next_learned, row.next_from_popularity) = learning, new
                fresh.append(row)
        _save(fresh, "learned", "from_popularity", *_NOTHING_NEXT)


def mark_plans(learning: Learning) -> None:
    """In the transaction that finishes it."""
    changed = ShopperPreferences.objects.filter(next_learning=learning).values("shopper")
    revisions.groups_changed(learning.catalog.groups.filter(members__shopper__in=changed))


def settle(most: int | None = None) -> None:
    """Tidies up after the learnings that have ended, which changes nothing for readers."""
    ended = ShopperPreferences.objects.filter(next_learning__in=Learning.objects.exclude(status__in=ACTIVE))
    for keys in bulk.in_turns(list(ended.values_list("pk", flat=True)[:most]), SHOPPERS_IN_A_TURN):
        rows = ShopperPreferences.objects.filter(pk__in=keys)
        with transaction.atomic():
            list(rows.select_for_update(of=["self"]).values_list("pk"))  # a new learning may be writing to them
            rows.filter(next_learning__status=Status.FINISHED).update(
                learned=F("next_learned"), from_popularity=F("next_from_popularity"), **_NOTHING_NEXT
            )
            unfinished = rows.filter(next_learning__status__in=[Status.CANCELLED, Status.FAILED])
            unfinished.filter(given=b"", learned=b"").delete()
            unfinished.update(**_NOTHING_NEXT)


def _overlay(top: Records, below: Records) -> Records:
    both = np.concatenate([top, below])
    return both[np.unique(both["product"], return_index=True)[1]]


def _locked(catalog: Catalog, shopper_ids: Collection[int]) -> Iterator[list[ShopperPreferences]]:
    """Each shopper's row, new where there is none, a few hundred at a time to keep memory flat."""
    Catalog.objects.select_for_update().get(pk=catalog.pk)
    for chunk in chunks(sorted(shopper_ids), 500):
        stored = {row.shopper_id: row for row in catalog.preferences.filter(shopper__in=chunk)}
        yield [stored.get(shopper) or ShopperPreferences(catalog=catalog, shopper_id=shopper) for shopper in chunk]


def _save(rows: list[ShopperPreferences], *fields: str) -> None:
    ShopperPreferences.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["catalog", "shopper"], update_fields=fields
    )
