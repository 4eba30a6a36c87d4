"""What an import wrote, before and after, kept so that it can be undone.

The stored form is a zip of JSON and of the packed histories or preferences, never pickle.
"""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from configurator.chunking import chunks
from configurator.models import Friendship, Layout, Product, Rule, Shopper, Slot
from configurator.services import bulk
from configurator.tables.rows import ProductRow, SlotRow

VERSION = 1
MARKS = ("category_suggested", "family_suggested", "marked_as_charge")

Values = dict[str, Any]  # a row's fields, as JSON has them
Row = Sequence[Any]
ByShopper = Sequence[tuple[str, Sequence[bytes]]]


class Kind(NamedTuple):
    model: Any
    fields: Sequence[str]


# In the order in which they are undone: what refers to a row goes before it.
KINDS = {
    "rule": Kind(Rule, ("kind", "product", "category", "shopper", "slot", "brand", "count", "first_day", "last_day")),
    "friendship": Kind(Friendship, ("strength",)),
    "slot": Kind(Slot, ("code", *SlotRow._fields[1:], "position")),
    "layout": Kind(Layout, ("name",)),
    "product": Kind(Product, ("code", *ProductRow._fields[1:], "variants", *MARKS)),
    "shopper": Kind(Shopper, ("code", "name")),
}


def pack(added: Mapping[str, list[Row]], changed: Mapping[str, list[Row]], by_shopper: ByShopper) -> bytes:
    """Call it before the import writes. The rows are by kind, and each is its key and then the kind's fields."""
    rows = {}
    for name in {**added, **changed}:
        kind, edited = KINDS[name], changed.get(name, [])
        before = list(_rows(kind, [row[0] for row in edited]))
        rows[name] = {"fields": kind.fields, "before": before, "after": added.get(name, []) + edited}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("rows.json", json.dumps({"version": VERSION, "rows": rows}, default=str))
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


def storable(values: Iterable[Any]) -> list[Any]:
    return [bulk.as_json(value) if isinstance(value, list | tuple) else value for value in values]


def _rows(kind: Kind, keys: Iterable[int]) -> Iterator[tuple[Any, ...]]:
    for chunk in chunks(keys):
        yield from kind.model.objects.filter(pk__in=chunk).values_list("pk", *kind.fields)
