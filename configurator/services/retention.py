"""Clearing the runs and visits that are older than a store wants to keep.

Whatever must outlive that, as a publication or a measured result does, refers to its run or visit with RESTRICT.
"""

from datetime import timedelta
from typing import Any

from django.db import models, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Length
from django.utils import timezone

from configurator.models import Run, Store
from configurator.models.jobs import ACTIVE
from configurator.services import activity, bulk
from configurator.wording import counted

# Deleting takes time for each row and, since SQLite overwrites what it deletes, for each byte.
_ROWS_IN_A_TURN = 500
_BYTES_IN_A_TURN = 20_000_000


def clear_old(store: Store) -> None:
    if store.keep_days is None:
        return
    long_ago = timezone.now() - timedelta(days=store.keep_days)
    active = store.runs.filter(status__in=ACTIVE)
    old_runs = store.runs.filter(ended_at__lt=long_ago).exclude(status__in=ACTIVE)
    old_runs = old_runs.exclude(pk__in=active.exclude(start=None).values("start"))
    visits = _delete(store.visits.filter(ended_at__lt=long_ago))
    runs = _delete(old_runs)
    store.batches.filter(~Exists(Run.objects.filter(batch=OuterRef("pk"))), created_at__lt=long_ago).delete()
    if runs or visits:
        cleared = f"{counted(runs, 'plan')} and {counted(visits, 'visit')}"
        activity.record(store, None, f"Cleared {cleared}, older than {counted(store.keep_days, 'day')}")


def _delete(old: QuerySet[Any]) -> int:
    model, deleted = old.model, 0
    for relation in model._meta.get_fields(include_hidden=True):
        if getattr(relation, "on_delete", None) in (models.RESTRICT, models.PROTECT):
            old = old.filter(~Exists(relation.related_model.objects.filter(**{relation.field.name: OuterRef("pk")})))
    for (keys,) in bulk.in_turns(_portions(old), 1):
        with transaction.atomic():  # the conditions are checked again: a plan may have been published meanwhile
            deleted += old.filter(pk__in=keys).only("pk").delete()[1].get(model._meta.label, 0)
    return deleted


def _portions(old: QuerySet[Any]) -> list[list[int]]:
    portions: list[list[int]] = []
    room = 0
    for key, size in old.order_by("pk").values_list("pk", Length("inputs__data")):
        if room <= 0 or len(portions[-1]) == _ROWS_IN_A_TURN:
            portions.append([])
            room = _BYTES_IN_A_TURN
        portions[-1].append(key)
        room -= size or 0
    return portions
