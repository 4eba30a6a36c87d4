"""Which imported order lines were bought in a visit.

It is worked out afresh from a shopper's whole history, so importing a file twice, or undoing it, needs no bookkeeping.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from django.db import connection, transaction
from django.db.models import F, Max, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from configurator.chunking import chunks
from configurator.models import Catalog, Store, VisitEvent
from configurator.models.measuring import VisitRecord, WalkRecord
from configurator.services import bulk, edits
from configurator.services.records import packing
from configurator.services.setup import history
from configurator.services.setup.history import Line

_SHOPPERS_AT_ONCE = 500

_Row = tuple[Any, float, int]  # a walk's views, profit and key


@dataclass(frozen=True)
class _Sighting:
    started_at: datetime
    ended_at: datetime
    view: Any  # an entry of a walk's views, which is written to

    @property
    def awaits_its_order(self) -> bool:
        return bool(self.view["reported"] > self.view["ordered"])

    def began_by(self, date: str) -> bool:
        """A line without a time counts from the visit's day. Shops give times to the minute or better."""
        if "T" not in date:
            return timezone.localdate(self.started_at).isoformat() <= date
        return self.started_at.replace(second=0, microsecond=0) <= _moment(date)

    def led_to(self, date: str, window: timedelta) -> bool:
        closes = timezone.make_aware(datetime.combine(timezone.localdate(self.ended_at) + window, time.max))
        return self.began_by(date) and _moment(date) <= closes


def orders_imported(catalog: Catalog) -> None:
    """In the transaction that stores them."""
    catalog.visit_records.filter(simulated=False, orders_imported=False).update(orders_imported=True)


def prepared_match(catalog: Catalog, histories: Mapping[str, tuple[bytes, str]]) -> bulk.Write:
    """Returns what matches these shoppers again. Call that in the transaction that stored these histories of theirs."""
    walks = _real_walks(catalog)
    if connection.vendor != "sqlite":  # other writers do not wait, and keys are not in the order of commits
        return lambda: match(catalog, codes_in(walks) & histories.keys())
    last_walk, last_event = (rows.objects.aggregate(key=Max("pk"))["key"] or 0 for rows in (WalkRecord, VisitEvent))

    def lines_of(codes: list[str]) -> dict[str, list[Line]]:
        return {code: list(history.unpack(*histories[code])) for code in codes if code in histories}

    changed = list(_changed(catalog, walks, codes_in(walks) & histories.keys(), lines_of))

    def write() -> None:
        bought_in = VisitEvent.objects.filter(pk__gt=last_event, kind=VisitEvent.Kind.BOUGHT).values("visit")
        since = codes_in(walks.filter(pk__gt=last_walk)) | codes_in(walks.filter(record__visit__in=bought_in))
        _save(row for code, row in changed if code not in since)
        match(catalog, since)

    return write


def visit_recorded(catalog: Catalog, record: VisitRecord) -> None:
    """In its transaction. Orders may have been imported while it lasted."""
    since = (record.started_at - timedelta(days=2)).date().isoformat()  # in any time zone
    for chunk in chunks(codes_in(record.walks.all()), _SHOPPERS_AT_ONCE):
        lines = _lines_of(catalog, chunk)
        match(catalog, [code for code, own in lines.items() if own and own[-1].date >= since])


def codes_in(walks: QuerySet[WalkRecord]) -> set[str]:
    """As they are now: a shopper may have been given another since."""
    return set(walks.order_by().values_list(Coalesce("shopper__code", "code"), flat=True).distinct())


def match(catalog: Catalog, codes: Iterable[str]) -> None:
    """In a transaction."""
    walks = _real_walks(catalog).select_for_update(of=["self"])
    _save(row for _, row in _changed(catalog, walks, codes, partial(_lines_of, catalog)))


def follow_windows() -> None:
    """Housekeeping's part: matches again in the stores whose window has been changed."""
    for store in Store.objects.exclude(matched_window=F("purchase_window")):
        for catalog in store.catalogs.all():
            for codes in bulk.in_turns(codes_in(_real_walks(catalog)), _SHOPPERS_AT_ONCE):
                with transaction.atomic():
                    edits.locked(store)
                    match(catalog, codes)
        Store.objects.filter(pk=store.pk).update(matched_window=store.purchase_window)


def not_in_orders(catalog: Catalog, codes: Collection[str] | None = None) -> Iterator[tuple[int | None, Line]]:
    """What real visits add to the imported orders, or by a return take from them. A shopper of None is a guest."""
    walks = _real_walks(catalog).filter(Q() if codes is None else _of_shoppers(catalog, codes), has_reported=True)
    arrived = catalog.store.shoppers.filter(code__in=walks.filter(shopper=None).values("code"))
    keys = dict(arrived.values_list("code", "pk"))
    for shopper, code, started_at, packed in walks.values_list("shopper", "code", "record__started_at", "views"):
        views, day = packing.unpack(packed), timezone.localdate(started_at).isoformat()
        extra = packing.units(views) - (views["ordered"] - views["ordered_back"])
        differs = (extra != 0) & packing.is_reported(views)
        for product, quantity in zip(views["product"][differs].tolist(), extra[differs].tolist(), strict=True):
            yield shopper or keys.get(code), Line(product, quantity, None, day, "")


def _real_walks(catalog: Catalog) -> QuerySet[WalkRecord]:
    return WalkRecord.objects.filter(record__catalog=catalog, record__simulated=False)


def _of_shoppers(catalog: Catalog, codes: Collection[str]) -> Q:
    """A guest who has since become a shopper of the store is found by their code."""
    return Q(shopper__in=catalog.store.shoppers.filter(code__in=codes)) | Q(shopper=None, code__in=codes)


def _lines_of(catalog: Catalog, codes: list[str]) -> dict[str, list[Line]]:
    """Each shopper's, the oldest first."""
    shoppers = catalog.store.shoppers.filter(code__in=codes)
    stored = catalog.histories.filter(shopper__in=shoppers).values_list("shopper__code", "amounts", "orders")
    return {code: list(history.unpack(amounts, orders)) for code, amounts, orders in stored}


def _changed(
    catalog: Catalog,
    among: QuerySet[WalkRecord],
    codes: Iterable[str],
    lines_of: Callable[[list[str]], Mapping[str, list[Line]]],
) -> Iterator[tuple[str, _Row]]:
    """The walks that these shoppers' lines change, each with its shopper's code."""
    window = timedelta(days=catalog.store.purchase_window)
    for chunk in chunks(sorted(codes), _SHOPPERS_AT_ONCE):
        walks = defaultdict(list)
        for walk in among.filter(_of_shoppers(catalog, chunk)).annotate(
            known_as=Coalesce("shopper__code", "code"),
            started_at=F("record__started_at"),
            ended_at=F("record__ended_at"),
        ):
            walks[walk.known_as].append(walk)
        lines = lines_of(list(walks))
        for code, own in walks.items():
            for changed in _matched(own, lines.get(code, []), window):
                yield code, (changed.views, changed.profit, changed.pk)


def _save(rows: Iterable[_Row]) -> None:
    bulk.update(WalkRecord, ("views", "profit"), rows)


def _matched(walks: list[Any], lines: list[Line], window: timedelta) -> Iterator[WalkRecord]:
    """Those of one shopper's walks that change."""
    by_product = defaultdict(list)
    for line in lines:
        if line.quantity or (line.quantity is None and line.rating is None):  # a rating is no purchase
            by_product[line.product].append(line)
    walks = sorted(walks, key=lambda walk: walk.started_at)
    unpacked = [packing.unpack(walk.views).copy() for walk in walks]
    sightings = defaultdict(list)
    for walk, views in zip(walks, unpacked, strict=True):
        views["ordered"] = views["ordered_back"] = 0
        for place, product in enumerate(views["product"].tolist()):
            if product in by_product:
                sightings[product].append(_Sighting(walk.started_at, walk.ended_at, views[place]))
    for product, seen in sightings.items():
        _credit(by_product[product], seen, window)
    for walk, views in zip(walks, unpacked, strict=True):
        if views.tobytes() != bytes(walk.views):
            yield packing.pack(walk, views)


def _credit(lines: list[Line], sightings: list[_Sighting], window: timedelta) -> None:
    """Of one product, each oldest first. A line counts for the visit that reported it, or else for the latest."""
    sales: list[tuple[Line, _Sighting | None]] = []
    for line in (line for line in lines if (line.quantity or 1) > 0):
        recent = [sighting for sighting in sightings if line.date and sighting.led_to(line.date, window)]
        credited = next((each for each in recent if each.awaits_its_order), recent[-1]) if recent else None
        if credited:
            credited.view["ordered"] += line.quantity or 1
        sales.append((line, credited))
    for line in lines:
        if line.quantity and line.quantity < 0 and (credited := _returned_from(line, sales, sightings)):
            credited.view["ordered_back"] -= line.quantity


def _returned_from(
    refund: Line, sales: list[tuple[Line, _Sighting | None]], sightings: list[_Sighting]
) -> _Sighting | None:
    """The sale of the same order, else the latest before it, else one that came only as an event."""
    same_order = [credited for line, credited in sales if refund.order and line.order == refund.order]
    earlier = [credited for line, credited in sales if not refund.date or line.date[:10] <= refund.date[:10]]
    reported = [each for each in sightings if each.awaits_its_order and (not refund.date or each.began_by(refund.date))]
    kept = [each for each in earlier if each is None or each.view["ordered"] > each.view["ordered_back"]]
    return next(reversed(same_order or kept or reported), None)


def _moment(date: str) -> datetime:
    """One without an offset is in the server's time zone."""
    moment = datetime.fromisoformat(date)
    return moment if timezone.is_aware(moment) else timezone.make_aware(moment)
