"""An import's writes and their journal, made ready before the store is locked."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from django.db.models import Model

from configurator.services import bulk
from configurator.services.imports import journal
from configurator.services.imports.journal import KINDS, ByShopper, Row, storable

AnyModel = TypeVar("AnyModel", bound=Model)


class Draft:
    """Nothing is stored until `write`. A new row has its key at once, so that later rows can refer to it."""

    def __init__(self) -> None:
        self.by_shopper: ByShopper = ()  # what the journal keeps of histories or preferences
        self._writes: list[bulk.Write] = []
        self._added: dict[str, list[Row]] = {}
        self._changed: dict[str, list[Row]] = {}

    def add(self, name: str, owners: Sequence[str], rows: Sequence[Row]) -> Sequence[int]:
        """Each row has the keys of its owners, then the fields of its kind. Returns the rows' keys."""
        model, fields = KINDS[name]
        keys = bulk.reserved_keys(model, len(rows))
        keyed = list(zip(keys, rows, strict=True))
        self.then(bulk.prepared_insert(model, ["id", *owners, *fields], ([key, *storable(row)] for key, row in keyed)))
        self._added[name] = [(key, *row[len(owners) :]) for key, row in keyed]
        return keys

    def create(self, model: type[AnyModel], rows: Iterable[Mapping[str, Any]]) -> list[AnyModel]:
        """For a few rows, whose other fields take their defaults."""
        made = [model(**row) for row in rows]
        for each, key in zip(made, bulk.reserved_keys(model, len(made)), strict=True):
            each.pk = key
        self.then(partial(model._default_manager.bulk_create, made))
        if (name := str(model._meta.model_name)) in KINDS:
            self._added[name] = [(each.pk, *map(each.serializable_value, KINDS[name].fields)) for each in made]
        return made

    def change(self, name: str, rows: Mapping[int, Row]) -> None:
        """By key, the fields of their kind."""
        model, fields = KINDS[name]
        self.then(bulk.prepared_update(model, fields, ([*storable(row), key] for key, row in rows.items())))
        self._changed[name] = [(key, *row) for key, row in rows.items()]

    def then(self, write: bulk.Write) -> None:
        self._writes.append(write)

    def journal(self) -> bytes:
        return journal.pack(self._added, self._changed, self.by_shopper)

    def write(self) -> None:
        for write in self._writes:
            write()
