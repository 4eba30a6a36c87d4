"""Products that run out in the catalog, or are deleted from it, leave the shelves of live visits."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import receiver

from configurator.models import Catalog, Product, Visit
from configurator.services import bulk, revisions
from configurator.services.visits import repairs, storage
from configurator.services.visits.state import State

_VISITS_AT_ONCE = 10


def with_sold_out(visit: Visit, state: State) -> State:
    """Notes on the visit, which the caller saves, how far it has followed the catalog."""
    frozen = visit.catalog
    revision = Catalog.objects.filter(pk__in=[frozen.catalog_id]).values_list("revision", flat=True).first()
    visit.stock_revision = revision or 0
    if revision in (None, frozen.revision):
        return state
    on_sale = set(Product.objects.filter(catalog=frozen.catalog_id).exclude(stock__lte=0).values_list("pk", flat=True))
    ids, then = np.frombuffer(frozen.product_ids, dtype="<i8").tolist(), state.tables.catalog
    gone = [
        code for pk, code, stock in zip(ids, then.codes, then.stock, strict=True) if stock > 0 and pk not in on_sale
    ]
    return replace(state, sold_out=tuple(dict.fromkeys([*state.sold_out, *gone])))


def catch_up() -> None:
    for visits in bulk.in_turns(list(_behind()), _VISITS_AT_ONCE):
        for visit_id in visits:
            _follow_catalog(visit_id)


@receiver(revisions.catalog_revised)
def _catch_up_the_first_few(catalog_id: int, **_: Any) -> None:
    """While the editor waits. The sweep does the rest within seconds."""
    for visit_id in _behind().filter(catalog__catalog=catalog_id)[:_VISITS_AT_ONCE]:
        _follow_catalog(visit_id)


def _behind() -> QuerySet[Visit, int]:
    behind = Visit.objects.filter(ended_at=None, stock_revision__lt=F("catalog__catalog__revision"))
    return behind.values_list("pk", flat=True)


@transaction.atomic
def _follow_catalog(visit_id: int) -> None:
    if not _behind().filter(pk=visit_id).select_for_update(no_key=True, of=["self"]):
        return
    visit, before = storage.load(visit_id)
    state = with_sold_out(visit, before)
    if state.sold_out == before.sold_out:
        visit.save(update_fields=["stock_revision"])
    else:
        storage.want_replan(visit)
        storage.save(visit, before, repairs.made_feasible(state))
