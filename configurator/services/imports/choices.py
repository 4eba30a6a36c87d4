"""The user's choices for an import: what the file holds, where it goes, and how to read it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from configurator.models import Catalog, Layout, Store
from configurator.models.imports import Import
from configurator.services import bulk, edits
from configurator.services.errors import Refused
from configurator.tables.importing.reading import TABLES
from configurator.tables.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions


@dataclass(frozen=True, kw_only=True)
class Choices:
    table: str = ""  # blank to have it recognised
    catalog: Catalog | None = None  # by default the store's first, or a new one
    layout: Layout | None = None  # likewise, for slots and rules
    layout_name: str = ""  # for slots, instead of `layout`: made if there is none of that name
    reading: ReadOptions = field(default_factory=ReadOptions)
    add_products: bool | None = None  # of history, those that the catalog lacks; by default only to an empty catalog
    mutual: bool = False  # of friendships: each row counts both ways
    suggest: bool | None = None  # blank families and categories; by default for the products that a shop's file adds
    put_back: Sequence[str] | None = None  # the codes of the charges to shelve; by default those shelved before

    def check(self, store: Store) -> None:
        for name, value, allowed in (
            ("table", self.table, tuple(TABLES)),
            ("decimal", self.reading.decimal, DECIMAL_MARKS),
            ("date_order", self.reading.date_order, DATE_ORDERS),
        ):
            if value and value not in allowed:
                raise Refused(f"The {name.replace('_', ' ')} must be one of: {' '.join(allowed)}", name)
        for name, place in (("catalog", self.catalog), ("layout", self.layout)):
            if place and place.store_id != store.pk:
                raise Refused(f"That {name} is not in this store.", name)
        if self.layout_name:
            edits.checked(Layout, {"name": self.layout_name}, ["name"])
        if "\\u0000" in bulk.as_json([asdict(self.reading), self.put_back]):
            raise Refused("A column, sheet or encoding cannot hold a NUL character.")

    def as_fields(self) -> dict[str, Any]:
        """As an `Import` keeps them."""
        options: dict[str, Any] = {
            "layout_name": self.layout_name.strip(),
            "add_products": self.add_products,
            "mutual": self.mutual,
        }
        options |= {"suggest": self.suggest, "put_back": self.put_back}
        return {
            "table": self.table,
            "catalog": self.catalog,
            "layout": self.layout,
            "options": options | {"reading": asdict(self.reading)},
        }


def choices_of(job: Import) -> Choices:
    options = job.options | {"reading": ReadOptions(**job.options["reading"])}
    return Choices(table=job.table, catalog=job.catalog, layout=job.layout, **options)
