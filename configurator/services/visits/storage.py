"""A visit's state in the database, and the one way to change it."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any
from uuid import UUID, uuid4

import numpy as np
from django.db import transaction
from django.http import Http404
from django.utils import timezone

from configurator.chunking import chunks
from configurator.models import Shopper, Visit, VisitInputs, VisitMention
from configurator.models.jobs import Queue
from configurator.services.visits.state import State, Visitor, Waiver
from configurator.services.workers import broker
from configurator.tables.problems import snapshot
from configurator.tables.problems.tables import ProblemTables

_VISITS_KEPT_UNPACKED = 32  # in each process


def load(visit_id: int) -> tuple[Visit, State]:
    """Of one moment, though it takes no lock."""
    visit = Visit.objects.select_related("store").filter(pk=visit_id).first()
    if visit is None:
        raise Http404("This visit has been deleted.")
    try:
        tables = _tables(visit.pk, visit.inputs_key)
    except VisitInputs.DoesNotExist:  # they changed between the two queries
        return load(visit_id)
    return visit, State(
        tables=tables,
        plan=snapshot.unpack_plan(bytes(visit.plan)),
        visitors=tuple(Visitor(*_as_tuples(row)) for row in visit.state["walkers"]),
        sold_out=tuple(visit.state["sold_out"]),
        waivers=tuple(Waiver(*row) for row in visit.state["waivers"]),
        offered=_as_tuples(visit.state["offered"]),
        swaps=_as_tuples(visit.state.get("swaps", [])),
    )


def lock(visit_id: int) -> tuple[Visit, State]:
    """Inside a transaction: nobody else changes the visit until it ends."""
    Visit.objects.select_for_update(no_key=True).filter(pk=visit_id).values("pk").first()
    return load(visit_id)


def save(visit: Visit, before: State | None, after: State) -> None:
    """Stores a locked visit under a new version, which every shelf that changed takes too."""
    visit.version += 1
    after = _with_versions(before, after, visit.version)
    visit.plan = snapshot.pack_plan(after.plan)
    visit.state = {
        "walkers": after.visitors,
        "sold_out": after.sold_out,
        "waivers": after.waivers,
        "offered": after.offered,
        "swaps": after.swaps,
    }
    visit.inside = sum(visitor.presence == "inside" for visitor in after.visitors)
    visit.changed_at = timezone.now()
    has_new_inputs = before is None or after.tables is not before.tables
    if has_new_inputs:
        visit.inputs_key = uuid4()
    visit.save()
    if has_new_inputs:
        VisitInputs(visit=visit, data=snapshot.pack_problem(after.tables)).save()


def mention(visit: Visit, codes: Collection[str]) -> None:
    for chunk in chunks(codes):
        known = dict(Shopper.objects.filter(store=visit.store_id, code__in=chunk).values_list("code", "pk"))
        rows = [VisitMention(visit=visit, code=code, shopper_id=known.get(code)) for code in chunk]
        VisitMention.objects.bulk_create(rows, ignore_conflicts=True)


def want_replan(visit: Visit) -> None:
    """Before saving a locked visit. However many events ask for one, a single re-plan waits."""
    if not visit.wants_replan:
        visit.wants_replan, visit.sent_at = True, None
        transaction.on_commit(lambda: send_replan(visit.pk))


def send_replan(visit_id: int) -> bool:
    if sent := broker.send(Visit.REPLAN_TASK, visit_id, Queue.LIVE):
        Visit.objects.filter(pk=visit_id).update(sent_at=timezone.now())
    return sent


@lru_cache(maxsize=_VISITS_KEPT_UNPACKED)
def _tables(visit_id: int, key: UUID) -> ProblemTables:
    inputs = VisitInputs.objects.values_list("data", "visit__catalog__data").get(visit=visit_id, visit__inputs_key=key)
    return snapshot.unpack_problem(*map(bytes, inputs))


def _as_tuples(stored: list[Any]) -> tuple[Any, ...]:
    return tuple(_as_tuples(part) if isinstance(part, list) else part for part in stored)


def _with_versions(before: State | None, after: State, version: int) -> State:
    def is_unchanged(code: str, shopper: int) -> bool:
        if before is None or (earlier := before.tables.shopper_positions.get(code)) is None:
            return False
        was, now = before.visitors[earlier], after.visitors[shopper]
        in_place = (was.presence, was.reached) == (now.presence, now.reached)
        return in_place and np.array_equal(before.plan[earlier], after.plan[shopper])

    visitors = tuple(
        after.visitors[shopper] if is_unchanged(code, shopper) else after.visitors[shopper]._replace(version=version)
        for code, shopper in after.tables.shopper_positions.items()
    )
    return replace(after, visitors=visitors)
