"""A catalog's rows, and what planning derives from them."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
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
    def families(self) -> tuple[str, ...]:
        return tuple(row.family for row in self.rows)

    @cached_property
    def brands(self) -> tuple[str, ...]:
        return tuple(row.brand for row in self.rows)

    @cached_property
    def sale_periods(self) -> set[tuple[date | None, date | None]]:
        """The first and last days of the sales that have either."""
        periods = {(row.sale_from, row.sale_to) for row in self.rows if row.sale_price is not None}
        return periods - {(None, None)}

    def on(self, day: date | None) -> "CatalogTable":
        """With only the sale prices that are in force on the day."""
        if day is None or not self.sale_periods:
            return self
        if (found := self._latest_day.get(day)) is None:
            self._latest_day.clear()
            found = self._latest_day[day] = CatalogTable(tuple(row.on(day) for row in self.rows))
        return found

    @cached_property
    def _latest_day(self) -> dict[date, "CatalogTable"]:
        return {}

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
    """The given value, else price − cost, else price, else 1. A sale price stands in for the price."""
    if row.value is not None:
        return row.value
    if row.price is None:
        return 1.0
    return (row.selling_price or 0.0) - (row.price * (cost_ratio or 0.0) if row.cost is None else row.cost)


def _unlimited_where_blank(limits: Iterable[float | None]) -> Floats:
    return np.array([np.inf if limit is None else limit for limit in limits], dtype=np.float64)


def is_priced(row: ProductRow) -> bool:
    return row.price is not None or row.value is not None


def out_of_stock_where_unpriced(rows: Sequence[ProductRow], beside: Iterable[ProductRow] = ()) -> Sequence[ProductRow]:
    """Among products with prices, one without would be planned at a value of 1, which means nothing."""
    if not any(map(is_priced, chain(rows, beside))):
        return rows
    return [row if is_priced(row) else row._replace(stock=0.0) for row in rows]


def with_parents(categories: Iterable[str]) -> set[str]:
    """All that a rule can name: “Clothing > Hoodies” brings “Clothing”."""
    paths = (category.split(" > ") for category in set(categories))
    return {" > ".join(path[: depth + 1]) for path in paths for depth in range(len(path))}
