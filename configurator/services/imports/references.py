"""What has come to depend on an import's rows since, by the kinds of row that a journal has."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet

from configurator.chunking import chunks
from configurator.models import (
    CatalogSnapshot,
    Friendship,
    GroupMember,
    Layout,
    ProductPicture,
    Rule,
    Run,
    RunInputs,
    ShopperPreferences,
    ShoppingGroup,
    Slot,
    Status,
)
from configurator.models.imports import History, Import
from configurator.services import bulk, revisions, snapshots
from configurator.services.imports.journal import KINDS
from configurator.services.setup import friendship_strengths, history, stored_preferences

Reasons = dict[int, str]  # by a row's key

_USES = {
    Rule: "A rule names it.",
    GroupMember: "They are in a group.",
    Friendship: "They are on the friend list.",
    History: "They have other orders.",
    Slot: "It has slots that are kept.",
    ShoppingGroup: "A group shops in it.",
}


def planned_on(job: Import, kind: str) -> Reasons:
    """The products shown, the shoppers planned for and the slots filled, in the plans asked for since the import."""
    runs = job.store.runs.filter(created_at__gte=job.imported_at).exclude(status__in=[Status.FAILED, Status.CANCELLED])
    if kind == "product":
        pairs = [pair for run in runs.exclude(plan=None).only("pk") for pair in _shown_in(run)]
    elif kind == "shopper":
        pairs = list(RunInputs.objects.filter(run__in=runs).values_list("shoppers", "run"))
    elif kind == "slot":
        latest = dict(runs.order_by("pk").values_list("layout", "pk"))
        pairs = [
            (key, latest[layout]) for key, layout in Slot.objects.filter(layout__in=latest).values_list("pk", "layout")
        ]
    else:
        pairs = []
    return {key: f"It is in plan {run}." for key, run in pairs}


def in_use(job: Import, kind: str) -> Reasons:
    """The rows that cannot be deleted without taking something else along. Learned preferences do not count."""
    model = KINDS[kind].model
    reasons: Reasons = {}
    for relation in model._meta.get_fields(include_hidden=True):
        if relation.one_to_many and relation.related_model is not ShopperPreferences:
            name = relation.field.name
            rows = relation.related_model._base_manager.filter(**{f"{name}__{model.STORE_PATH}": job.store})
            why = _USES.get(relation.related_model, "Plans, visits or other records refer to it.")
            reasons |= dict.fromkeys(rows.order_by().values_list(name, flat=True).distinct(), why)
    given = ShopperPreferences.objects.filter(~Q(given=b""), catalog__store=job.store)
    if kind == "shopper":
        reasons |= dict.fromkeys(given.values_list("shopper", flat=True), "They have preferences that you gave.")
    if kind == "product":
        liked = _products_in(given.values_list("given", flat=True), stored_preferences.RECORD)
        reasons |= dict.fromkeys(liked, "You gave preferences for it.")
        lines = History.objects.filter(catalog=job.catalog).values_list("amounts", flat=True)
        reasons |= dict.fromkeys(_products_in(lines, history.AMOUNTS), "Other imported orders name it.")
    return reasons


def delete(kind: str, keys: Sequence[int]) -> None:
    """Rows that are not in use, with their learned preferences and pictures. The ORM takes ten times as long."""
    if kind == "shopper":
        bulk.delete(ShopperPreferences, keys, by="shopper")
    if kind == "product":
        bulk.delete(ProductPicture, keys, by="product")
    bulk.delete(KINDS[kind].model, keys)


def prepared_marks(job: Import, kind: str, keys: Sequence[int]) -> bulk.Write:
    """Returns what marks the plans that rest on these rows as out of date."""
    if kind == "friendship":
        theirs = (Friendship.objects.filter(pk__in=chunk).values_list("shopper", flat=True) for chunk in chunks(keys))
        return friendship_strengths.prepared_marks(set().union(*theirs))
    if kind == "slot" and (layout := Layout.objects.filter(slots__in=keys).first()):
        return partial(revisions.layout_changed, layout)
    if kind == "product" and job.catalog:
        return partial(revisions.catalog_changed, job.catalog)
    if kind == "rule" and job.catalog:
        return partial(revisions.groups_changed, job.catalog.groups.all())
    return lambda: None


def _products_in(packed: QuerySet[Any, Any], record: np.dtype[Any]) -> Iterator[int]:
    for chunk in chunks(packed.iterator(), 20_000):
        yield from np.unique(np.frombuffer(b"".join(chunk), record)["product"]).tolist()


def _shown_in(run: Run) -> Iterator[tuple[int, int]]:
    for ids in CatalogSnapshot.objects.filter(inputs=run.pk).values_list("product_ids", flat=True):
        positions = np.unique(snapshots.plan_of(run))
        yield from ((key, run.pk) for key in np.frombuffer(ids, dtype="<i8")[positions[positions >= 0]].tolist())
