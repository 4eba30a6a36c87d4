"""The products that order lines imply, made fit for planning."""

from collections.abc import Iterable, Sequence
from itertools import chain

from configurator.tables.rows import ProductRow


def is_priced(row: ProductRow) -> bool:
    return row.price is not None or row.value is not None


def out_of_stock_where_unpriced(rows: Sequence[ProductRow], beside: Iterable[ProductRow] = ()) -> Sequence[ProductRow]:
    """Among products with prices, one without would be planned at a value of 1, which means nothing."""
    if not any(map(is_priced, chain(rows, beside))):
        return rows
    return [row if is_priced(row) else row._replace(stock=0.0) for row in rows]
