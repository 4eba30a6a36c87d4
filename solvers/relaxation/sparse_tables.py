"""Sparse numbers by product and shopper, and look-up by key."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.problem import Floats, Problem

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Table(NamedTuple):
    """Rows of numbers for some shoppers. Those of product c are `starts[c]:starts[c + 1]`, by rising shopper."""

    starts: Integers
    shoppers: Integers
    rows: Floats

    @property
    def products(self) -> Integers:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class Ranges(NamedTuple):
    """The quotas that each product is in, and then its category under sections, numbered on from the quotas."""

    starts: Integers  # by product
    numbers: Integers
    total: int


def table_of(keys: Integers, rows: Floats, problem: Problem) -> Table:
    """`keys` are product · shoppers + shopper, and rise."""
    products, shoppers = np.divmod(keys, len(problem.shoppers))
    return Table(np.searchsorted(products, np.arange(len(problem.products) + 1)), shoppers, np.ascontiguousarray(rows))


def rows_of(table: Table, shoppers: Integers, products: Integers, problem: Problem) -> Floats:
    """Zeros where the table has no row."""
    count = len(problem.shoppers)
    return look_up(table.products * count + table.shoppers, table.rows, products * count + shoppers, 0.0)


def look_up(known: Integers, values: NDArray[Any], keys: Integers, default: ArrayLike) -> NDArray[Any]:
    """The values (or rows) of `keys` among the rising `known` keys."""
    if not len(known):
        return np.full((len(keys), *values.shape[1:]), default)
    places = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    return np.where(known[places] == keys, values[places].T, default).T
