"""Many records as arrays, and as the tables of exposures and visits."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count
from django.utils import timezone
from numpy.typing import NDArray

from configurator.chunking import chunks
from configurator.models import Product, Store
from configurator.models.measuring import VisitRecord, VisitRecordQuerySet, WalkRecord
from configurator.services.records import packing
from configurator.services.records.packing import ELSEWHERE, Views
from configurator.tables.problems.measurements import EXPOSURES, VISITS
from configurator.tables.writing import csv_chunks
from configurator.wording import counted
from solvers.measuring import Exposures

NO_ARM = "No experiment"

_UTILITIES = ("preference", "social", "planned_social", "friends_preference")
_ROWS_AT_ONCE = 20_000

Records = VisitRecordQuerySet


class Header(NamedTuple):
    """The fields of a `VisitRecord` that reading it takes."""

    pk: int
    visit_code: str
    group_code: str
    layout_key: int
    layout_name: str
    slots: list[str]
    started_at: datetime


class VisitRow(NamedTuple):
    group: str
    arm: int | None
    arm_name: str | None
    profit: float


@dataclass(frozen=True)
class Observations:
    headers: list[Header]  # oldest first
    shoppers: list[str]  # of each walk
    slots: list[tuple[int, str]]  # a layout's key and a code, in walking order
    views: Views
    record: NDArray[np.int64]  # of each view, as are the next two
    walk: NDArray[np.int64]
    slot: NDArray[np.int64]

    @cached_property
    def is_exposure(self) -> NDArray[np.bool_]:
        return packing.is_exposure(self.views)

    @cached_property
    def layout_names(self) -> dict[int, str]:
        """The latest of each. One that was deleted may have had another's name."""
        names = {header.layout_key: header.layout_name for header in self.headers}
        uses = Counter(names.values())
        return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}

    def exposures(self) -> Exposures:
        views, records = self.views[self.is_exposure], self.record[self.is_exposure]
        reached, slot = np.unique(self.slot[self.is_exposure], return_inverse=True)
        return Exposures(
            slot_names=[(self.layout_names[key], code) for key, code in (self.slots[at] for at in reached)],
            visit=records,
            group=np.unique([header.group_code for header in self.headers], return_inverse=True)[1][records],
            slot=slot,
            bought=(packing.units(views) > 0).astype(float),
            shuffled=views["shuffled"],
            **{name: views[name].copy() for name in _UTILITIES},
        )


def records_of(store: Store, *, simulated: bool = False, days: int | None = None) -> Records:
    """Real or simulated visits, never both."""
    records = VisitRecord.objects.filter(store=store, simulated=simulated)
    return records.filter(started_at__gte=timezone.now() - timedelta(days=days)) if days else records


def load(records: Records) -> Observations:
    headers = [Header(*row) for row in records.order_by("started_at", "pk").values_list(*Header._fields)]
    places = {header.pk: place for place, header in enumerate(headers)}
    stored = WalkRecord.objects.filter(record__in=records).values_list("record", "code", "views")
    walks = sorted((row for row in stored if row[0] in places), key=lambda row: places[row[0]])
    views = packing.unpack(b"".join([packed for *_, packed in walks]))
    walk = np.arange(len(walks)).repeat([len(packed) // packing.VIEW.itemsize for *_, packed in walks])
    record = np.array([places[key] for key, *_ in walks], dtype=np.int64)[walk]

    floors = dict.fromkeys((header.layout_key, tuple(header.slots)) for header in reversed(headers))
    slots = sorted(dict.fromkeys((key, code) for key, codes in floors for code in codes), key=lambda slot: slot[0])
    numbers, starts, flat = {slot: number for number, slot in enumerate(slots)}, {}, []
    for key, codes in floors:
        flat += [ELSEWHERE, *(numbers[key, code] for code in codes)]
        starts[key, codes] = len(flat) - len(codes)
    first = np.array([starts[header.layout_key, tuple(header.slots)] for header in headers], dtype=np.int64)
    slot = np.array(flat, dtype=np.int64)[first[record] + views["slot"]]
    return Observations(headers, [code for _, code, _ in walks], slots, views, record, walk, slot)


def products(keys: Iterable[int]) -> dict[int, tuple[str, str, str]]:
    """The code, name and category of each, as they are now."""
    found = {key: (f"deleted-{key}", "A deleted product", "") for key in keys}
    for chunk in chunks(list(found)):
        for key, code, name, category in Product.objects.filter(pk__in=chunk).values_list(
            "pk", "code", "name", "category"
        ):
            found[key] = code, name or code, category
    return found


def visit_rows(records: Records) -> list[VisitRow]:
    """By arm, and so with the control first."""
    rows = map(
        VisitRow._make, records.with_amounts().order_by("pk").values_list("group_code", "arm", "arm__name", "profit")
    )
    return sorted(rows, key=lambda row: row.arm or 0)


def measure_of(records: Records) -> str:
    """That of most of them."""
    by_use = records.values("measure").annotate(visits=Count("pk")).order_by("-visits", "measure")
    return by_use.values_list("measure", flat=True).first() or "profit"


def cautions(records: Records) -> list[str]:
    notes = []
    waiting = records.filter(simulated=False, orders_imported=False).count()
    if waiting and not records.filter(walks__has_reported=True).exists():
        notes.append(
            f"No orders have been imported since the last {counted(waiting, 'visit')}, and no purchase has come as an "
            "event. Until you import them, those visits count as if nothing was bought."
        )
    if len(measures := sorted(set(records.order_by().values_list("measure", flat=True).distinct()))) > 1:
        notes.append(f"Amounts of {' and '.join(measures)} are added up, since some catalogs lacked costs or prices.")
    return notes


def exposures_csv(records: Records) -> Iterator[bytes]:
    seen = load(records)
    codes = {key: code for key, (code, *_) in products(np.unique(seen.views["product"]).tolist()).items()}
    return csv_chunks([field.name for field in EXPOSURES], _exposure_rows(seen, codes))


def visits_csv(records: Records) -> Iterator[bytes]:
    rows = [(row.group, row.arm_name or NO_ARM, row.profit) for row in visit_rows(records)]
    return csv_chunks([field.name for field in VISITS], rows)


def _exposure_rows(seen: Observations, products: dict[int, str]) -> Iterator[tuple[Any, ...]]:
    rows = np.flatnonzero(seen.is_exposure)
    for part in np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE)):
        views = seen.views[part]
        columns = [seen.record[part], seen.walk[part], seen.slot[part], views["product"], views["shuffled"] * 1]
        columns += [*(views[name] for name in _UTILITIES), (packing.units(views) > 0) * 1]
        for record, walk, slot, product, *figures in zip(*(column.tolist() for column in columns), strict=True):
            header, (layout, code) = seen.headers[record], seen.slots[slot]
            whose = header.visit_code, header.group_code, seen.shoppers[walk]
            yield *whose, code, products[product], seen.layout_names[layout], *figures
