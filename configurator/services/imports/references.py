"""What has come to depend on an import's rows since, by the kinds of row that a journal has."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.db.models import Q

from configurator.chunking import chunks
from configurator.models import (
    Catalog,
    CatalogSnapshot,
    Friendship,
    GroupMember,
    Layout,
    Rule,
    Run,
    RunInputs,
    ShopperPreferences,
    ShoppingGroup,
    Slot,
    Status,
)
from configurator.models.imports import History, Import
from configurator.services import revisions, snapshots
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
        for data in given.values_list("given", flat=True).iterator():
            keys = np.frombuffer(data, stored_preferences.RECORD)["product"].tolist()
            reasons |= dict.fromkeys(keys, "You gave preferences for it.")
        for data in History.objects.filter(catalog=job.catalog).values_list("amounts", flat=True).iterator():
            reasons |= dict.fromkeys(history.amounts_in(data)["product"].tolist(), "Other imported orders name it.")
    return reasons


def mark_plans(kind: str, keys: Sequence[int]) -> None:
    """As out of date. Call it while the rows are still there."""
    for chunk in chunks(keys):
        if kind == "product":
            for catalog in Catalog.objects.filter(products__in=chunk).distinct():
                revisions.catalog_changed(catalog)
        elif kind == "slot":
            for layout in Layout.objects.filter(slots__in=chunk).distinct():
                revisions.layout_changed(layout)
        elif kind == "rule":
            revisions.groups_changed(ShoppingGroup.objects.filter(catalog__rules__in=chunk))
        elif kind == "friendship":
            friendship_strengths.mark_plans(
                set(Friendship.objects.filter(pk__in=chunk).values_list("shopper", flat=True))
            )


def _shown_in(run: Run) -> Iterator[tuple[int, int]]:
    for ids in CatalogSnapshot.objects.filter(inputs=run.pk).values_list("product_ids", flat=True):
        positions = np.unique(snapshots.plan_of(run))
        yield from ((key, run.pk) for key in np.frombuffer(ids, dtype="<i8")[positions[positions >= 0]].tolist())
