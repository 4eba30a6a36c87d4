"""What an import wrote, before and after, kept so that it can be undone.

The stored form is a zip of JSON and of the packed histories or preferences, never pickle.
"""

import io
import json
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Max, QuerySet

from configurator.chunking import chunks
from configurator.models import Friendship, Layout, Product, Rule, Shopper, Slot, Store
from configurator.services.imports import products, slots

VERSION = 1

Values = dict[str, Any]  # a row's fields, as JSON has them


class Kind(NamedTuple):
    model: Any
    fields: Sequence[str]


# In the order in which they are undone: what refers to a row goes before it.
KINDS = {
    "rule": Kind(Rule, ("kind", "product", "category", "shopper", "slot", "brand", "count", "first_day", "last_day")),
    "friendship": Kind(Friendship, ("strength",)),
    "slot": Kind(Slot, slots.FIELDS),
    "layout": Kind(Layout, ("name",)),
    "product": Kind(Product, products.FIELDS),
    "shopper": Kind(Shopper, ("code", "name")),
}
_WRITTEN = {  # by table; only the first kind's stored rows are ever changed
    "products": ("product",),
    "history": ("product", "shopper"),
    "shoppers": ("shopper",),
    "friendships": ("friendship", "shopper"),
    "preferences": ("shopper",),
    "slots": ("slot", "layout"),
    "rules": ("rule",),
}


class Recorder:
    """Make it just before the import writes, with the store locked. Keys only rise, so new rows are those above."""

    def __init__(self, store: Store, table: str, edited_keys: Collection[int], packed: bytes) -> None:
        self._store, self._kinds, self._packed = store, _WRITTEN[table], packed
        self._highest = {name: KINDS[name].model.objects.aggregate(key=Max("pk"))["key"] or 0 for name in self._kinds}
        self._before = list(_rows(KINDS[self._kinds[0]], edited_keys))

    def close(self) -> bytes:
        rows = {}
        for name in self._kinds:
            kind, before = KINDS[name], self._before if name == self._kinds[0] else []
            added = of_store(kind.model, self._store).filter(pk__gt=self._highest[name]).order_by("pk")
            after = [*added.values_list("pk", *kind.fields), *_rows(kind, [row[0] for row in before])]
            rows[name] = {"fields": kind.fields, "before": before, "after": after}
        buffer = io.BytesIO(self._packed)
        with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("rows.json", json.dumps({"version": VERSION, "rows": rows}, default=str))
        return buffer.getvalue()


def pack(by_shopper: Sequence[tuple[str, Sequence[bytes]]]) -> bytes:
    """The large part of a journal, which is made before the store is locked."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("packed.json", json.dumps([(code, list(map(len, parts))) for code, parts in by_shopper]))
        with archive.open("packed.bin", "w", force_zip64=True) as member:
            for chunk in chunks(by_shopper):
                member.write(b"".join([part for _, parts in chunk for part in parts]))
    return buffer.getvalue()


@dataclass(frozen=True)
class Journal:
    rows: dict[str, Any]
    archive: zipfile.ZipFile

    @classmethod
    def of(cls, data: bytes) -> "Journal":
        archive = zipfile.ZipFile(io.BytesIO(data))
        return cls(json.loads(archive.read("rows.json"))["rows"], archive)

    def added_keys(self, name: str) -> list[int]:
        part = self.rows.get(name, {"before": (), "after": ()})
        return [row[0] for row in islice(part["after"], len(part["after"]) - len(part["before"]))]

    def changes(self, name: str) -> Iterator[tuple[int, Values | None, Values, Values]]:
        """The key of each row that still exists, with its values before, after and now. An added row has no before."""
        part = self.rows[name]
        fields, before = part["fields"], {key: values for key, *values in part["before"]}
        for chunk in chunks(part["after"]):
            stored = list(_rows(Kind(KINDS[name].model, fields), [row[0] for row in chunk]))
            now = {key: values for key, *values in json.loads(json.dumps(stored, default=str))}
            for key, *after in (row for row in chunk if row[0] in now):
                old = dict(zip(fields, before[key], strict=True)) if key in before else None
                yield key, old, dict(zip(fields, after, strict=True)), dict(zip(fields, now[key], strict=True))

    def packed(self) -> Iterator[tuple[str, list[bytes]]]:
        with self.archive.open("packed.bin") as member:
            for code, sizes in json.loads(self.archive.read("packed.json")):
                yield code, [member.read(size) for size in sizes]


def of_store(model: Any, store: Store) -> QuerySet[Any]:
    rows: QuerySet[models.Model] = model.objects.filter(**{model.STORE_PATH: store})
    return rows


def _rows(kind: Kind, keys: Iterable[int]) -> Iterator[tuple[Any, ...]]:
    for chunk in chunks(keys):
        yield from kind.model.objects.filter(pk__in=chunk).values_list("pk", *kind.fields)
