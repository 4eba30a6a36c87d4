"""What reading a table gives: the clean rows, and all that a preview shows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from configurator.tables.faults import Report
from configurator.tables.fields import Field
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Variant


class OrderItem(NamedTuple):
    """What an order line calls the thing that was bought. Either may be blank."""

    sku: str
    name: str


@dataclass(kw_only=True)
class Reading(Report):
    table: str
    format: str = ""  # what was recognised, in the user's words
    sheets: tuple[str, ...] = ()  # what the option `sheet` can choose from
    header: tuple[str, ...] = ()
    signature: str = ""  # of the header, to remember a mapping by
    fields: Sequence[Field] = ()  # what can be mapped
    mapping: Mapping[str, str] = field(default_factory=dict)  # field: column
    sample: Sequence[Sequence[str]] = ()  # the first rows as the file has them, without private details
    data_rows: int = 0
    tally: Counter[str] = field(default_factory=Counter)  # what the rows that stand are, by a noun
    account: str = ""  # of every row, in a sentence
    rows: Sequence[Any] = ()  # of the table's type in rows.py
    row_numbers: Sequence[int] = ()  # where each of `rows` is in the file
    columns: tuple[str, ...] = ()  # the clean columns that the file has; an upsert leaves the others' blanks alone
    items: Sequence[OrderItem] = ()  # of history: one for each row
    products: Sequence[ProductRow] = ()  # of history: the catalog that it implies
    variants: Mapping[str, tuple[Variant, ...]] = field(default_factory=dict)  # by product
    stated_stock: Mapping[str, float | None] = field(default_factory=dict)  # of products zeroed for having no price
    charges: Mapping[str, float | None] = field(default_factory=dict)  # zeroed likewise, with the stock that they had
    former: Mapping[str, Sequence[Variant]] = field(default_factory=dict)  # by product: how else it may be stored
    names_guests: bool = False  # of history: some lines have their shopper from a second column
    is_ours: bool = False  # the header is that of our own export
    undone_orders: set[str] = field(default_factory=set)  # of history: skipped as cancelled or refunded

    @property
    def ok(self) -> bool:
        return not self.errors
