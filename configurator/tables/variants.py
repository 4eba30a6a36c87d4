"""Variants fold into their parent product, and leave their SKUs and names for order lines to match."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from configurator.tables.rows import ProductRow


class Variant(NamedTuple):
    sku: str = ""
    name: str = ""


@dataclass
class Family:
    """A product and its variants, each of those as a row whose `product` is its SKU, if it has one."""

    index: int  # of the parent's row in the frame
    parent: ProductRow
    members: list[ProductRow] = field(default_factory=list)
    withdrawn: bool = False  # a draft, archived or disabled

    def folded(self) -> ProductRow:
        """The lowest regular price, that variant's cost, and the summed stock."""
        row = self.parent
        if self.members:
            cheapest = min((member for member in self.members if member.price is not None), key=_by_price, default=row)
            row = row._replace(
                category=row.category or self.members[0].category,
                price=cheapest.price,
                cost=row.cost if cheapest.cost is None else cheapest.cost,
                value=row.value if cheapest.value is None else cheapest.value,
                stock=_summed_stock(row.stock, [member.stock for member in self.members]),
                image=row.image or next((member.image for member in self.members if member.image), ""),
            )
        return row._replace(stock=0.0) if self.withdrawn else row

    @property
    def variants(self) -> tuple[Variant, ...]:
        return tuple(dict.fromkeys(Variant(member.product, member.name) for member in self.members))


def _by_price(member: ProductRow) -> tuple[float | None, bool]:
    return member.price, member.cost is None


def _summed_stock(shared: float | None, stocks: Sequence[float | None]) -> float | None:
    """Variants without a count draw on the parent's, and are unlimited if it has none.

    An oversold variant counts as none, for it takes nothing from the others.
    """
    if None in stocks and shared is None:
        return None
    counts = [stock for stock in stocks if stock is not None] + ([shared or 0.0] if None in stocks else [])
    return counts[0] if len(counts) == 1 else sum(max(count, 0.0) for count in counts)
