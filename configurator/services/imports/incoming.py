"""Clean rows on their way into a store, and what storing them would change."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from configurator.models import Catalog, Layout, Store
from configurator.services.imports.choices import Choices
from configurator.services.imports.draft import Draft
from configurator.services.setup import stores
from configurator.tables.faults import Fault, Faults
from configurator.tables.importing.result import OrderItem, Reading

Keys = dict[str, int]  # from a code to the key of its row

FIRST_ROW = 2  # of a file, below its header
MOST_EXAMPLES = 6
COMPARISONS_UNLOCKED = 3  # a store that never stands still is then compared under the lock


class Charge(NamedTuple):
    product: str
    name: str
    is_put_back: bool


@dataclass
class Change:
    """Worked out by reading alone. `prepare` puts what stores it into a draft."""

    prepare: Callable[[Draft], None] = lambda draft: None
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    merged: int = 0  # lines summed into another for the same order and product
    removed: int = 0  # stored lines of orders that have since been cancelled
    replaced: int = 0  # stored lines that the file now gives to another shopper or product
    guest_lines: int = 0
    new_shoppers: int = 0
    new_products: int = 0
    suggested_categories: int = 0
    suggested_families: int = 0
    charges: list[Charge] = field(default_factory=list)
    skipped: Faults = field(default_factory=Faults)
    warnings: Faults = field(default_factory=Faults)
    unmatched: list[tuple[OrderItem, int]] = field(default_factory=list)  # with its number of lines, most first
    additions: list[Any] = field(default_factory=list)  # the first few rows
    edits: list[tuple[Any, Any]] = field(default_factory=list)  # the first few, as they were and as they will be

    def count(self, old: Any, new: Any, shown: Callable[[Any], Any] = lambda row: row) -> bool:
        """Tallies one row, and says whether it needs storing. `shown` turns it into a clean row."""
        if old is None:
            self.added += 1
            if self.added <= MOST_EXAMPLES:
                self.additions.append(shown(new))
        elif old != new:
            self.changed += 1
            if self.changed <= MOST_EXAMPLES:
                self.edits.append((shown(old), shown(new)))
        else:
            self.unchanged += 1
        return bool(old != new)


@dataclass(frozen=True)
class Incoming:
    store: Store
    choices: Choices
    reading: Reading
    filename: str = ""
    stated: Sequence[Collection[str]] | None = None  # of rows that came as JSON: each one's own fields

    @cached_property
    def catalog(self) -> Catalog | None:
        """None while the store has none: a preview makes nothing."""
        return self.choices.catalog or self.store.catalogs.first()

    @cached_property
    def layout(self) -> Layout | None:
        if self.choices.layout_name:
            return self.store.layouts.filter(name=self.choices.layout_name.strip()).first()
        return self.choices.layout or self.store.layouts.first()

    @property
    def suggests(self) -> bool:
        """Our own export imports again unchanged."""
        return not self.reading.is_ours if self.choices.suggest is None else self.choices.suggest

    def product_keys(self) -> Keys:
        return dict(self.catalog.products.values_list("code", "pk")) if self.catalog else {}

    def shopper_keys(self) -> Keys:
        return dict(self.store.shoppers.values_list("code", "pk"))

    def unknown_shoppers(self, codes: Iterable[str]) -> list[str]:
        known = self.shopper_keys()
        return [code for code in dict.fromkeys(codes) if code and code not in known]

    def add_shoppers(self, unknown: Sequence[str], draft: Draft) -> Keys:
        """Returns the keys of all the store's shoppers, and of these."""
        keys = draft.add("shopper", ["store"], [(self.store.pk, code, "") for code in unknown])
        return self.shopper_keys() | dict(zip(unknown, keys, strict=True))

    def catalog_in(self, draft: Draft) -> Catalog:
        """The draft adds one if the store has none."""
        return self.catalog or draft.create(Catalog, [{"store": self.store, "name": stores.FIRST_CATALOG}])[0]

    def merged(self, old: Any, row: Any, number: int) -> Any:
        """The stored row with what the file says about it. A column that the file lacks is left alone."""
        if old is None:
            return row
        if self.stated is not None:
            return old._replace(**{name: getattr(row, name) for name in self.stated[number - FIRST_ROW]})
        columns, blanks = self.reading.columns, row._field_defaults
        said = zip(row._fields, row, old, strict=True)
        return row._make(new if name in columns or new != blanks.get(name) else kept for name, new, kept in said)

    def numbered(self) -> Iterable[tuple[int, Any]]:
        return zip(self.reading.row_numbers, self.reading.rows, strict=True)

    def fault(self, number: int, name: str, value: str, message: str) -> Fault:
        return Fault(message, self.filename, number, self.reading.mapping.get(name, name), value)
