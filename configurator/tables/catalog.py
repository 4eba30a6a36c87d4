"""A catalog's rows, and what planning derives from them."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Literal

import numpy as np

from configurator.tables.rows import ProductRow
from configurator.wording import counted
from solvers import Floats

Measure = Literal["profit", "revenue", "score"]

_MOST_ESTIMATES_PER_COST = 10


@dataclass(frozen=True)
class CatalogTable:
    """Many problems share one of these, so what it derives is worked out once."""

    rows: tuple[ProductRow, ...]

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return tuple(row.product for row in self.rows)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {code: position for position, code in enumerate(self.codes)}

    @cached_property
    def categories(self) -> tuple[str, ...]:
        return tuple(row.category for row in self.rows)

    @cached_property
    def stock(self) -> Floats:
        return _unlimited_where_blank(row.stock for row in self.rows)

    @cached_property
    def capacities(self) -> Floats:
        return _unlimited_where_blank(row.capacity for row in self.rows)

    @cached_property
    def cost_ratio(self) -> float | None:
        """The median of cost over price, which stands in for the costs that are missing."""
        ratios = [row.cost / row.price for row in self.rows if row.cost is not None and row.price]
        return statistics.median(ratios) if ratios else None

    @cached_property
    def values(self) -> Floats:
        return np.array([commodity_value(row, self.cost_ratio) for row in self.rows])

    @cached_property
    def measure(self) -> Measure:
        """What the values add up to, and so what a plan's headline figure may be called."""
        if any(row.value is not None or (row.cost is not None and row.price is not None) for row in self.rows):
            return "profit"
        return "revenue" if any(row.price is not None for row in self.rows) else "score"

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What was assumed on the user's behalf."""
        uncosted = sum(row.value is None and row.cost is None and row.price is not None for row in self.rows)
        if not uncosted or self.cost_ratio is None:
            return ()
        products = "1 product has" if uncosted == 1 else f"{uncosted:,} products have"
        notice = f"{products} no cost, so it is taken as {self.cost_ratio:.0%} of the price, the catalog's median."
        costed = sum(row.cost is not None for row in self.rows)
        if costed * _MOST_ESTIMATES_PER_COST < uncosted:
            notice += f" That rests on only {counted(costed, 'cost')}, so add more before you trust a profit."
        return (notice,)


def commodity_value(row: ProductRow, cost_ratio: float | None) -> float:
    """The given value, else price − cost, else price, else 1."""
    if row.value is not None:
        return row.value
    if row.price is None:
        return 1.0
    return row.price - (row.price * (cost_ratio or 0.0) if row.cost is None else row.cost)


def _unlimited_where_blank(limits: Iterable[float | None]) -> Floats:
    return np.array([np.inf if limit is None else limit for limit in limits], dtype=np.float64)


def is_priced(row: ProductRow) -> bool:
    return row.price is not None or row.value is not None


def out_of_stock_where_unpriced(rows: Sequence[ProductRow], beside: Iterable[ProductRow] = ()) -> Sequence[ProductRow]:
    """Among products with prices, one without would be planned at a value of 1, which means nothing."""
    if not any(map(is_priced, chain(rows, beside))):
        return rows
    return [row if is_priced(row) else row._replace(stock=0.0) for row in rows]
