"""Variants fold into their parent product, and leave their SKUs and names for order lines to match."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from configurator.tables.rows import ProductRow

_DESCRIPTIVE = ("category", "image", "family", "brand", "url")  # a parent that lacks one takes a variant's


class Variant(NamedTuple):
    sku: str = ""
    name: str = ""


@dataclass
class VariantGroup:
    """A product and its variants, each of those as a row whose `product` is its SKU, if it has one."""

    index: int  # of the parent's row in the frame
    parent: ProductRow
    offered: list[ProductRow] = field(default_factory=list)
    withdrawn: bool = False  # a draft, archived, hidden or disabled
    disabled: list[ProductRow] = field(default_factory=list)  # the variants that are not on offer
    is_gift_card: bool = False
    listing_id: str = ""  # the shop's own number for it, which stands in for a SKU that is taken
    indexes: list[int] = field(default_factory=list)  # of the variants' rows

    def add(self, index: int, variant: ProductRow, *, is_disabled: bool = False) -> None:
        (self.disabled if is_disabled else self.offered).append(variant)
        self.indexes.append(index)

    def folded(self) -> ProductRow:
        """The lowest regular price on offer, that variant's sale and cost, and the summed stock."""
        row = self.parent
        if members := self.offered or self.disabled:
            lowest = min((member.price for member in members if member.price is not None), default=None)
            ties = sorted((member for member in members if member.price == lowest), key=_by_sale)
            cheapest = row if lowest is None else ties[0]
            row = row._replace(
                price=cheapest.price,
                sale_price=cheapest.sale_price,
                sale_from=cheapest.sale_from,
                sale_to=cheapest.sale_to,
                cost=next((each.cost for each in (*ties, row) if each.cost is not None), None),
                value=row.value if cheapest.value is None else cheapest.value,
                stock=_summed_stock(row.stock, [member.stock for member in members]) if self.offered else 0.0,
                **{name: _first(name, (row, *members)) for name in _DESCRIPTIVE},
            )
        return row._replace(stock=0.0) if self.withdrawn else row

    @property
    def variants(self) -> tuple[Variant, ...]:
        return tuple(dict.fromkeys(Variant(member.product, member.name) for member in (*self.offered, *self.disabled)))


def _first(name: str, rows: Sequence[ProductRow]) -> Any:
    return next(filter(None, (getattr(row, name) for row in rows)), "")


def _by_sale(member: ProductRow) -> tuple[bool, float]:
    """The lowest first, of those that are in force."""
    if member.sale_price is None:
        return True, math.inf
    return member.on(date.today()).sale_price is None, member.sale_price


def _summed_stock(shared: float | None, stocks: Sequence[float | None]) -> float | None:
    """Variants without a count draw on the parent's, and are unlimited if it has none.

    An oversold variant counts as none, for it takes nothing from the others.
    """
    if math.inf in stocks or (None in stocks and shared is None):
        return None
    counts = [stock for stock in stocks if stock is not None] + ([shared or 0.0] if None in stocks else [])
    return counts[0] if len(counts) == 1 else sum(max(count, 0.0) for count in counts)
