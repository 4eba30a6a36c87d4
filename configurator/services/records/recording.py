"""Making a visit's record, adding to it, and taking it or a shopper's part away."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from numpy.typing import NDArray

from configurator.chunking import chunks
from configurator.models import Shopper, Visit, VisitEvent
from configurator.models.measuring import VisitRecord, WalkRecord
from configurator.services import activity
from configurator.services.records import packing, purchases
from configurator.services.records.packing import ELSEWHERE, VIEW, Views
from configurator.tables.problems.tables import ProblemTables
from solvers import Plan
from solvers.measuring import Swap, Utilities, purchase_chances, utilities

Kind = VisitEvent.Kind


def views_of(
    tables: ProblemTables, product_keys: NDArray[Any], seen: Plan, swaps: Sequence[Swap], conversion: float
) -> list[Views]:
    """For each shopper, with nothing opened or bought yet."""
    problem = tables.problem
    rows = np.array(list(utilities(problem, seen, swaps)), dtype=float).reshape(-1, len(Utilities._fields))
    columns, views = dict(zip(Utilities._fields, rows.T, strict=True)), np.zeros(len(rows), VIEW)
    shoppers, products = columns.pop("shopper"), columns.pop("product").astype(int)
    for name, column in columns.items():
        views[name] = column
    views["product"], views["value"] = product_keys[products], problem.values[products]
    weights = problem.slot_weights[views["slot"]] / (problem.slot_weights.mean() or np.inf) * (views["view"] == 0)
    social_weight = problem.settings.social_weight
    views["chance"] = purchase_chances(conversion, social_weight, weights, views["preference"], views["social"])
    return np.split(views, np.searchsorted(shoppers, range(1, len(seen))))


def record(visit: Visit, tables: ProblemTables, seen: Plan, swaps: Sequence[Swap]) -> None:
    """In the transaction that ends the visit. One in which nobody got to a slot or bought anything leaves no record."""
    if tables.shoppers:
        walks = views_of(tables, _product_keys(visit), seen, swaps, visit.store.conversion)
        _save(visit, tables, dict(zip(tables.shopper_positions, walks, strict=True)))


def add_late_purchase(visit: Visit, tables: ProblemTables, code: str) -> None:
    """With the visit locked, after it has ended. What the shopper saw stays as it was recorded."""
    stored = WalkRecord.objects.filter(record__visit=visit, code=code).select_for_update(of=["self"]).first()
    _save(visit, tables, {code: packing.unpack(stored.views if stored else b"")})


def forget(shopper: Shopper) -> None:
    theirs = WalkRecord.objects.filter(Q(shopper=shopper) | Q(code=shopper.code), record__store=shopper.store_id)
    records = list(theirs.values_list("record", flat=True))
    theirs.delete()
    for chunk in chunks(records):
        VisitRecord.objects.filter(pk__in=chunk, walks=None).delete()


@transaction.atomic
def delete(record: VisitRecord, user: User | None) -> None:
    """An order that counted for it may then count for another visit."""
    activity.record(record.store, user, f"Deleted the {record}")
    codes = purchases.codes_in(record.walks.all())
    record.delete()
    if record.catalog is not None:
        purchases.match(record.catalog, codes)


def _save(visit: Visit, tables: ProblemTables, by_code: dict[str, Views]) -> None:
    events: dict[str, list[VisitEvent]] = defaultdict(list)
    for event in visit.events.filter(kind__in=(Kind.OPENED, Kind.BOUGHT), outcome=VisitEvent.Outcome.APPLIED):
        events[event.shopper].append(event)
    keys = _product_keys(visit)
    by_code = {code: _with_events(views, events[code], tables, keys) for code, views in by_code.items()}
    if not (by_code := {code: views for code, views in by_code.items() if len(views)}):
        return
    known = dict(visit.mentions.exclude(shopper=None).values_list("code", "shopper"))
    record = VisitRecord.objects.filter(visit=visit).first() or _new_record(visit, tables)
    walks = [
        packing.pack(WalkRecord(record=record, code=code, shopper_id=known.get(code)), views)
        for code, views in by_code.items()
    ]
    WalkRecord.objects.bulk_create(
        walks, 500, update_conflicts=True, update_fields=packing.STORED_FIELDS, unique_fields=["record", "code"]
    )
    if record.catalog is not None and not record.simulated:
        purchases.visit_recorded(record.catalog, record)


def _new_record(visit: Visit, tables: ProblemTables) -> VisitRecord:
    return VisitRecord.objects.create(
        store_id=visit.store_id,
        visit=visit,
        run_id=visit.run_id,
        catalog_id=visit.catalog.catalog_id,
        arm_id=visit.arm_id,
        visit_code=str(visit.pk),
        group_code=visit.group_code or f"visit-{visit.pk}",
        layout_key=visit.layout_id or 0,
        layout_name=visit.layout_name,
        slots=list(tables.slot_positions),
        measure=visit.measure,
        simulated=visit.simulated,
        started_at=visit.created_at,
        ended_at=visit.ended_at or visit.changed_at,
    )


def _with_events(views: Views, events: Sequence[VisitEvent], tables: ProblemTables, keys: NDArray[Any]) -> Views:
    """`events` are all of the shopper's."""
    places = {key: place for place, key in enumerate(views["product"].tolist())}
    positions = [tables.catalog.positions[event.product] for event in events]
    unseen = [position for position in dict.fromkeys(positions) if keys[position] not in places]
    places |= {keys[position]: place for place, position in enumerate(unseen, len(views))}
    elsewhere = np.zeros(len(unseen), VIEW)
    elsewhere["product"], elsewhere["value"], elsewhere["slot"] = keys[unseen], tables.catalog.values[unseen], ELSEWHERE
    views = np.concatenate([views, elsewhere])
    views["reported"] = views["reported_back"] = 0
    for event, position in zip(events, positions, strict=True):
        view, quantity = views[places[keys[position]]], event.quantity or 1
        if event.kind == Kind.OPENED:
            view["opened"] = True
        else:
            view["reported" if quantity > 0 else "reported_back"] += abs(quantity)
    return views


def _product_keys(visit: Visit) -> NDArray[Any]:
    return np.frombuffer(visit.catalog.product_ids, dtype="<i8")
